/* pim-emu size */
#include "allocators.h"
#include "bench/pairs.h"

#include <pim_malloc.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TASKLETS 16u
#define NODE_BYTES 136u

enum { DESIGN, TASKLETS, CALLS, JSON };

typedef struct {
    uint32_t instructions;
    uint32_t stack_bytes;
} code_t;

static code_t measure_code(const pim_program_t *program)
{
    code_t code = {0, 0};
    for (const pim_symbol_t *symbol = program->symbols;
         symbol != program->symbols + program->symbol_count; symbol++) {
        if (symbol->is_function && strcmp(symbol->name, "main") != 0 &&
            strcmp(symbol->name, "_start") != 0) {
            uint32_t depth = pim_program_stack_depth(program, symbol);
            code.instructions += symbol->instructions;
            code.stack_bytes = depth > code.stack_bytes ? depth : code.stack_bytes;
        }
    }
    return code;
}

static bool add_row(cJSON *rows, const pim_design_t *design, uint32_t tasklets, pim_error_t *error)
{
    pim_kernel_t basic = {0};
    pim_kernel_t all = {0};
    /* The second is run, for the metadata, and so has one tasklet. */
    bool ok = pim_kernel_open(&basic, "size.c", "-DCALLS=INIT", design, tasklets, error) &&
              pim_kernel_open(&all, "size.c", "-DCALLS=ALL", design, 1, error) &&
              pim_dpu_launch(all.dpu, 0, error);
    if (ok) {
        const uint32_t *stats = pim_dpu_variable(all.dpu, "stats", sizeof(pim_stats_t));
        uint32_t metadata = stats[offsetof(pim_stats_t, metadata_bytes) / sizeof *stats];
        code_t code = measure_code(basic.program);
        code_t all_code = measure_code(all.program);
        cJSON *row = pim_row(rows, design->name, tasklets);
        pim_row_add(row, "instructions", code.instructions);
        pim_row_add(row, "wram_bytes", basic.program->variable_bytes);
        pim_row_add(row, "stack_bytes", code.stack_bytes);
        pim_row_add(row, "atomic_bits", basic.program->atomic_bits);
        pim_row_add(row, "metadata_bytes", metadata);
        pim_row_add(row, "heap_percent", 100.0 * metadata / PIM_DEFAULT_HEAP_BYTES);
        pim_row_add(row, "all_instructions", all_code.instructions);
        pim_row_add(row, "all_stack_bytes", all_code.stack_bytes);
    }
    pim_kernel_close(&basic);
    pim_kernel_close(&all);
    return ok;
}

/* Each set has pim_malloc and pim_free too. The flags are those of kernels/size.c. */
static const struct {
    const char *name;
    const char *flags;
} call_sets[] = {
    {"init", "-DCALLS=INIT"},
    {"init with own classes", "-DCALLS=OWN_CLASSES"},
    {"resume, suspend", "-DCALLS=RESUME"},
    {"attach, detach", "-DCALLS=ATTACH"},
    {"recover, detach", "-DCALLS=RECOVER"},
    {"init, new, delete", "-DCALLS=INIT|NEW"},
    {"init, calloc", "-DCALLS=INIT|CALLOC"},
    {"init, realloc", "-DCALLS=INIT|REALLOC"},
    {"init, aligned_alloc", "-DCALLS=INIT|ALIGNED"},
    {"init, trim, reset, root", "-DCALLS=INIT|TRIM|RESET|ROOT"},
    {"init, stats, walk", "-DCALLS=INIT|STATS|WALK"},
    {"init, check", "-DCALLS=INIT|CHECK"},
    {"all but new, delete", "-DCALLS=ALL"},
};

static bool add_call_rows(cJSON *rows, const pim_design_t *design, uint32_t tasklets,
                          pim_error_t *error)
{
    for (size_t index = 0; index < sizeof call_sets / sizeof *call_sets; index++) {
        pim_program_t *program =
            pim_kernel_build("size.c", call_sets[index].flags, design, tasklets, error);
        if (program == NULL) {
            return false;
        }
        code_t code = measure_code(program);
        cJSON *row = pim_row(rows, design->name, tasklets);
        cJSON_AddStringToObject(row, "calls", call_sets[index].name);
        pim_row_add(row, "instructions", code.instructions);
        pim_row_add(row, "wram_bytes", program->variable_bytes);
        pim_row_add(row, "stack_bytes", code.stack_bytes);
        pim_row_add(row, "atomic_bits", program->atomic_bits);
        pim_program_close(program);
    }
    return true;
}

/* A whole program's, since calls of a node allocator are inline. */
typedef struct {
    double instructions;
    double wram_bytes;
    double atomic_bits;
} program_size_t;

static bool measure_nodes(const pim_rival_t *rival, const char *flags, uint32_t tasklets,
                          program_size_t *size, pim_error_t *error)
{
    pim_program_t *program =
        pim_rival_build(rival, "size_nodes.c", flags, NODE_BYTES, tasklets, error);
    if (program == NULL) {
        return false;
    }
    *size =
        (program_size_t){program->iram_instructions, program->variable_bytes, program->atomic_bits};
    pim_program_close(program);
    return true;
}

static bool add_node_rows(cJSON *rows, uint32_t tasklets, pim_error_t *error)
{
    const pim_rival_t *slab = &pim_node_allocators[PIM_SLAB];
    program_size_t empty;
    program_size_t stored;
    program_size_t two;
    if (!measure_nodes(&pim_no_allocator, "", tasklets, &empty, error) ||
        !measure_nodes(slab, "-DSTORED", tasklets, &stored, error) ||
        !measure_nodes(slab, "-DSECOND", tasklets, &two, error)) {
        return false;
    }
    for (size_t index = 0; index < PIM_NODE_ALLOCATORS; index++) {
        program_size_t one;
        if (!measure_nodes(&pim_node_allocators[index], "", tasklets, &one, error)) {
            return false;
        }
        bool is_slab = index == PIM_SLAB;
        cJSON *row = pim_row(rows, pim_node_allocators[index].name, tasklets);
        pim_row_add(row, "instructions", one.instructions - empty.instructions);
        pim_row_add(row, "wram_bytes", one.wram_bytes - empty.wram_bytes);
        pim_row_add(row, "atomic_bits", one.atomic_bits - empty.atomic_bits);
        pim_row_add(row, "with_detach_and_attach",
                    is_slab ? stored.instructions - empty.instructions : PIM_NO_VALUE);
        pim_row_add(row, "a_second_slab_adds",
                    is_slab ? two.instructions - one.instructions : PIM_NO_VALUE);
    }
    return true;
}

static void print_tables(const cJSON *rows, const cJSON *node_rows, bool by_calls)
{
    if (rows->child != NULL) {
        puts(by_calls ? "size: what pim_malloc and pim_free link, together with other calls\n"
                      : "size: what pim_init, pim_malloc and pim_free link, with a 32 MiB heap\n");
        pim_print_rows(rows);
    }
    if (node_rows->child != NULL) {
        printf("%snodes of one size: what one call each of init, alloc and free adds to a "
               "program\n\n",
               rows->child != NULL ? "\n" : "");
        pim_print_rows(node_rows);
    }
}

static pim_outcome_t size(const pim_arguments_t *arguments, pim_error_t *error)
{
    const pim_design_t *designs[PIM_MAX_DESIGNS + 1] = {NULL};
    uint64_t tasklets = DEFAULT_TASKLETS;
    bool slab = false;
    if (!(arguments->operands.count == 0 || pim_fail(error, "size takes no file")) ||
        !pim_parse_allocators(arguments->values[DESIGN], designs, &slab, error) ||
        !pim_parse_number("--tasklets", arguments->values[TASKLETS], 1, PIM_TIMED_TASKLETS,
                          &tasklets, error)) {
        return PIM_BAD_INPUT;
    }
    cJSON *result = cJSON_CreateObject();
    cJSON *rows = cJSON_AddArrayToObject(result, "rows");
    cJSON *node_rows = cJSON_AddArrayToObject(result, "slabs");
    bool by_calls = arguments->values[CALLS] != NULL;
    bool ok = true;
    for (const pim_design_t *const *design = designs; ok && *design != NULL; design++) {
        ok = (by_calls ? add_call_rows : add_row)(rows, *design, (uint32_t)tasklets, error);
    }
    if (ok && (slab || (arguments->values[DESIGN] == NULL && !by_calls))) {
        ok = add_node_rows(node_rows, (uint32_t)tasklets, error);
    }
    if (ok && arguments->values[JSON] != NULL) {
        pim_print_json(result);
    } else if (ok) {
        print_tables(rows, node_rows, by_calls);
    }
    cJSON_Delete(result);
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_command_t pim_command_size = {
    "size",
    "[OPTION...]\n"
    "Shows the instructions, WRAM, stack, atomic bits and MRAM that each design takes.",
    PIM_OPTIONS_ONLY,
    {
        [DESIGN] = {"--design", "D[,D...]", "designs of the heap, or slab; default: all"},
        [TASKLETS] = {"--tasklets", "N", "1 to 24; default: 16"},
        [CALLS] = {"--calls", NULL, "a row for each set of calls that a program may make"},
        [JSON] = {"--json", NULL, "print JSON instead of a table"},
    },
    size};
