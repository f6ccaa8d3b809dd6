/* Sets, programs, warnings, and what only the emulator accepts. */
#include "fixture.h"

#include <dpu_config.h>
#include <dpu_debug.h>
#include <dpu_program.h>

static void a_set_shows_its_ranks_and_dpus(void **state)
{
    (void)state;
    assert_int_equal(set.kind, DPU_SET_RANKS);
    assert_int_equal(set.list.nr_ranks, 2);
    struct dpu_set_t dpu = dpu_number(21);
    assert_int_equal(dpu.kind, DPU_SET_DPU);
    assert_int_equal(dpu_get_id(dpu.dpu), 0x0205);
    assert_ptr_equal(dpu_get(set.list.ranks[0], 2, 5), dpu_from_set(dpu));
    assert_ptr_equal(dpu_get_rank(dpu_number(64).dpu), set.list.ranks[1]);
    assert_null(dpu_from_set(set));
    assert_null(dpu_rank_from_set(set));
    assert_null(dpu_get(set.list.ranks[0], 8, 0));
    assert_true(dpu_is_enabled(dpu_get(set.list.ranks[1], 0, 1)));
    assert_false(dpu_is_enabled(dpu_get(set.list.ranks[1], 0, 2)));

    /* Programs make sets of their own. */
    struct dpu_rank_t *backwards[] = {set.list.ranks[1], set.list.ranks[0]};
    struct dpu_set_t own = {.kind = DPU_SET_RANKS, .list = {2, backwards}};
    assert_ptr_equal(pim_dpu_part(own, 2, false).dpu, dpu_number(0).dpu);
    own.list.nr_ranks = 1;
    OK(dpu_launch(own, DPU_SYNCHRONOUS));
    assert_int_equal(get(dpu_number(63), "total"), 0);
    assert_int_equal(get(dpu_number(64), "total"), 1000);
}

static void loops_leave_their_last_part_and_the_count(void **state)
{
    (void)state;
    struct dpu_set_t rank;
    struct dpu_set_t dpu = {0};
    struct dpu_t *bare;
    int ranks;
    size_t dpus = 0;
    uint32_t visits = 0;
    DPU_RANK_FOREACH (set, rank, ranks) {
        DPU_FOREACH (rank, dpu, dpus) {
            assert_ptr_equal(dpu.dpu, dpu_number(visits++).dpu);
        }
    }
    assert_int_equal(visits, DPUS);
    assert_int_equal(ranks, 2);
    assert_int_equal(dpus, 2);
    assert_ptr_equal(dpu_rank_from_set(rank), set.list.ranks[1]);
    assert_int_equal(get(dpu, "input"), 1);
    STRUCT_DPU_FOREACH(set.list.ranks[1], bare, dpus)
    {
        visits++;
    }
    assert_ptr_equal(bare, dpu.dpu);
    DPU_FOREACH (dpu_number(3), dpu) {
        visits++;
    }
    assert_int_equal(visits, DPUS + 2 + 1);
}

static void a_description_has_the_models_sizes(void **state)
{
    (void)state;
    dpu_description_t machine = dpu_get_description(set.list.ranks[0]);
    assert_int_equal(machine->hw.memories.mram_size, 64 << 20);
    assert_int_equal(machine->hw.memories.wram_size, 16384);
    assert_int_equal(machine->hw.timings.fck_frequency_in_mhz / machine->hw.timings.clock_division,
                     350);
    assert_string_equal(dpu_type_to_string(machine->type), "FUNCTIONAL_SIMULATOR");
    OK(dpu_get_profile_description("chipId=0x42", &machine));
    assert_int_equal(machine->hw.dpu.nr_of_threads, 16);
    assert_int_equal(chip_id_to_idx(machine->hw.signature.chip_id), 9);
    dpu_free_description(machine);
}

static void a_program_loads_from_memory_and_knows_its_clock(void **state)
{
    (void)state;
    size_t bytes;
    struct dpu_program_t *program;
    struct dpu_program_t *common;
    assert_int_equal(get(dpu_number(0), "CLOCKS_PER_SEC"), 350000000);
    tool(0, "cc -O2 -mcpu=v1B -DNR_TASKLETS=2 -o v1b " HERE "kernels/careless.c");
    char *file = read_file("v1b", &bytes);
    start_listening();
    assert_int_equal(dpu_load_from_memory(set, (uint8_t *)file, 40, NULL),
                     DPU_ERR_ELF_INVALID_FILE);
    assert_contains(heard(), "the program in memory");
    OK(dpu_load_from_memory(set, (uint8_t *)file, bytes, &program));
    free(file);
    OK(dpu_get_common_program(&set, &common));
    assert_ptr_equal(common, program);
    assert_int_equal(program->nr_threads_enabled, 2);
    assert_int_equal(get(dpu_number(65), "CLOCKS_PER_SEC"), 400000000);
}

static void what_hardware_lets_pass_is_told_once(void **state)
{
    (void)state;
    tool(0, "cc -O2 -g -o careless " HERE "kernels/careless.c");
    OK(dpu_load(set, "careless", NULL));
    start_listening();
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    const char *text = heard();
    assert_contains(text, "pim-emu: warning: DPU 0: tasklet 0 in main");
    assert_contains(text, "careless.c:9");
    assert_null(strstr(text + 1, "pim-emu: "));
}

static void what_is_not_emulated_is_named(void **state)
{
    (void)state;
    struct dpu_context_t context;
    struct dpu_set_t other;
    start_listening();
    assert_int_equal(dpu_extract_context_for_dpu(dpu_number(0).dpu, &context), DPU_ERR_INTERNAL);
    OK(dpu_alloc(1, "enableProfiling=sections,nrJobsPerRank=8", &other));
    assert_string_equal(
        heard(),
        "pim-emu: dpu_extract_context_for_dpu is not supported\n"
        "pim-emu: warning: the profile's enableProfiling is not supported, and has no effect\n");
    OK(dpu_free(other));
}

static void a_checkpoint_moves_a_dpu_to_another(void **state)
{
    (void)state;
    struct dpu_set_t fresh;
    struct dpu_context_t context;
    uint8_t *bytes = NULL;
    uint32_t size;
    uint64_t word = 77;
    OK(dpu_launch(dpu_number(0), DPU_SYNCHRONOUS));
    OK(dpu_copy_to(set, "block", 8, &word, 8));
    assert_int_equal(dpu_checkpoint_save(set, DPU_CHECKPOINT_ALL, &context),
                     DPU_ERR_INVALID_DPU_SET);
    OK(dpu_checkpoint_save(dpu_number(0), DPU_CHECKPOINT_ALL, &context));
    OK(dpu_checkpoint_serialize(&context, &bytes, &size));
    OK(dpu_checkpoint_free(&context));
    assert_int_equal(dpu_checkpoint_deserialize(bytes, size - 1, &context),
                     DPU_ERR_INVALID_BUFFER_SIZE);
    assert_int_equal(dpu_checkpoint_deserialize(bytes + 1, size - 1, &context),
                     DPU_ERR_CORRUPTED_MEMORY);
    OK(dpu_checkpoint_deserialize(bytes, size, &context));
    free(bytes);
    OK(dpu_alloc(1, NULL, &fresh));
    struct dpu_set_t dpu = pim_dpu_part(fresh, 0, false);
    OK(dpu_checkpoint_restore(dpu, DPU_CHECKPOINT_ALL, &context));
    OK(dpu_checkpoint_free(&context));
    OK(dpu_launch(fresh, DPU_SYNCHRONOUS));
    assert_int_equal(get(dpu, "total"), 2000);
    OK(dpu_reset_dpu(dpu.dpu));
    assert_int_equal(get(dpu, "total"), 0);
    OK(dpu_copy_from(dpu, "block", 8, &word, 8));
    assert_int_equal(word, 77);
    OK(dpu_free(fresh));
}

/* ---- What only the emulator accepts. Each gives its status, and checks what it moved. ---- */

static dpu_error_t read_hidden_variable(void)
{
    uint32_t value = 0;
    dpu_error_t status = dpu_copy_from(dpu_number(0), "hidden", 0, &value, 4);
    assert_int_equal(value, status == DPU_OK ? 5 : 0);
    return status;
}

static dpu_error_t with_a_set_of_one(dpu_error_t (*call)(struct dpu_set_t))
{
    struct dpu_set_t one;
    OK(dpu_alloc(1, NULL, &one));
    OK(dpu_load(one, "worker", NULL));
    dpu_error_t status = call(one);
    (void)dpu_free(one);
    return status;
}

static dpu_error_t copy_from(struct dpu_set_t one)
{
    return dpu_copy_from(one, "input", 0, &(uint32_t){0}, 4);
}

static dpu_error_t read_log(struct dpu_set_t one)
{
    FILE *file = fopen("log", "w");
    dpu_error_t status = dpu_log_read(one, file);
    (void)fclose(file);
    return status;
}

static dpu_error_t free_its_dpu(struct dpu_set_t one)
{
    return dpu_free(pim_dpu_part(one, 0, false));
}

static dpu_error_t copy_from_whole_set(void)
{
    return with_a_set_of_one(copy_from);
}

static dpu_error_t read_log_of_whole_set(void)
{
    return with_a_set_of_one(read_log);
}

static dpu_error_t free_a_dpu(void)
{
    return with_a_set_of_one(free_its_dpu);
}

static dpu_error_t copy_to_different_programs(void)
{
    OK(dpu_load(dpu_number(65), "worker", NULL));
    dpu_error_t status = dpu_copy_to(set, "input", 0, &(uint32_t){9}, 4);
    assert_int_equal(get(dpu_number(65), "input"), status == DPU_OK ? 9 : 1);
    return status;
}

static dpu_error_t take_a_pointer_for_a_symbols_address(void)
{
    struct dpu_symbol_t block;
    uint64_t words[2] = {0};
    OK(dpu_get_symbol(dpu_get_program(dpu_number(0).dpu), "block", &block));
    OK(dpu_copy_to(dpu_number(0), "block", 8, &(uint64_t){42}, 8));
    uint32_t pointer = block.address - 0x08000000 + 8;
    dpu_error_t status =
        dpu_copy_from_symbol(dpu_number(0), (struct dpu_symbol_t){pointer, 8}, 0, &words[0], 8);
    assert_int_equal(dpu_copy_from(dpu_number(0), "block", pointer - block.address, &words[1], 8),
                     status);
    assert_int_equal(words[0] + words[1], status == DPU_OK ? 84 : 0);
    return status;
}

static dpu_error_t name_an_unknown_backend(void)
{
    struct dpu_set_t other;
    dpu_error_t status = dpu_alloc(1, "backend=abacus", &other);
    return status != DPU_OK ? status : dpu_free(other);
}

static dpu_error_t take_a_rank_too_many(void)
{
    struct dpu_set_t others[39];
    size_t count = 0;
    dpu_error_t status = DPU_OK;
    while (count < COUNT(others) && (status = dpu_alloc(1, NULL, &others[count])) == DPU_OK) {
        count++;
    }
    assert_in_range(count, 38, 39);
    while (count != 0) {
        OK(dpu_free(others[--count]));
    }
    return status;
}

static void what_the_sdk_refuses_warns_once_or_fails_when_strict(void **state)
{
    (void)state;
    static const struct {
        dpu_error_t (*act)(void);
        dpu_error_t refusal;
        const char *reason;
    } cases[] = {
        {read_hidden_variable, DPU_ERR_UNKNOWN_SYMBOL, "'hidden', since it is not declared __host"},
        {copy_from_whole_set, DPU_ERR_INVALID_DPU_SET, "dpu_copy_from on a whole set"},
        {read_log_of_whole_set, DPU_ERR_INVALID_DPU_SET, "dpu_log_read on a whole set"},
        {free_a_dpu, DPU_ERR_INVALID_DPU_SET, "frees only the set"},
        {copy_to_different_programs, DPU_ERR_DIFFERENT_DPU_PROGRAMS, "different programs"},
        {take_a_pointer_for_a_symbols_address, DPU_ERR_INVALID_SYMBOL_ACCESS, "plus 0x08000000"},
        {name_an_unknown_backend, DPU_ERR_INVALID_PROFILE, "backend=abacus"},
        {take_a_rank_too_many, DPU_ERR_ALLOCATION, "share a rank"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        for (int pass = 0; pass < 3; pass++) {
            bool strict = pass == 2;
            assert_int_equal(setenv("PIM_STRICT", strict ? "1" : "0", 1), 0);
            start_listening();
            dpu_error_t status = cases[index].act();
            const char *text = heard();
            assert_int_equal(status, strict ? cases[index].refusal : DPU_OK);
            assert_int_equal(strstr(text, cases[index].reason) != NULL, pass != 1);
            assert_int_equal(strstr(text, "warning") != NULL, pass == 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SET_TEST(a_set_shows_its_ranks_and_dpus),
        SET_TEST(loops_leave_their_last_part_and_the_count),
        SET_TEST(a_description_has_the_models_sizes),
        SET_TEST(a_program_loads_from_memory_and_knows_its_clock),
        SET_TEST(what_hardware_lets_pass_is_told_once),
        SET_TEST(what_is_not_emulated_is_named),
        SET_TEST(a_checkpoint_moves_a_dpu_to_another),
        SET_TEST(what_the_sdk_refuses_warns_once_or_fails_when_strict),
    };
    return cmocka_run_group_tests(tests, build_worker, leave_shell);
}
