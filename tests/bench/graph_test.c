#include "bench/graph/update.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define HUB_EDGES 700u
#define VERTICES 602u /* several windows of the merge on few tasklets */

static pim_error_t error;

static bool open_partition(const char *file, uint32_t dpus, pim_partition_t *partition)
{
    pim_request_t request = {.file = file, .dpus = dpus, .seed = 1, .notes = cJSON_CreateArray()};
    bool ok = pim_partition_open(&request, partition, &error);
    cJSON_Delete(request.notes);
    return ok;
}

static void write_ring(uint32_t edges)
{
    FILE *file = fopen("ring", "w");
    for (uint32_t index = 0; index < edges; index++) {
        (void)fprintf(file, "%u %u\n", index, (index + 1) % edges);
    }
    assert_int_equal(fclose(file), 0);
}

static void a_partition_keeps_every_edge_and_makes_a_third_new(void **state)
{
    (void)state;
    pim_partition_t partition;
    bool reached[900] = {false};
    uint32_t fresh = 0;
    write_ring(COUNT(reached));
    assert_true(open_partition("ring", 7, &partition));
    for (const pim_share_t *share = partition.shares; share != partition.shares + 7; share++) {
        for (uint32_t index = 0; index < share->existing + share->fresh; index++) {
            assert_in_range(share->edges[index].source, 0, share->vertices - 1);
            reached[share->edges[index].target] = true;
        }
        fresh += share->fresh;
    }
    assert_null(memchr(reached, false, sizeof reached));
    assert_int_equal(fresh, 300);
    pim_partition_free(&partition);
}

static void a_graph_that_does_not_fit_names_its_dpus(void **state)
{
    (void)state;
    pim_partition_t partition;
    write_ring(250000); /* each vertex needs 256 B */
    assert_false(open_partition("ring", 1, &partition));
    assert_contains(error.text, "ring: the graph does not fit in 1 DPU; it needs 3");
    pim_partition_free(&partition);
    assert_true(open_partition("ring", 3, &partition));
    pim_partition_free(&partition);
}

/* Edges of a hub alternate with edges spread from the first vertex to the last. */
static pim_update_t update_with(pim_layout_t layout, const char *design, uint32_t tasklets)
{
    static graph_edge_t edges[2 * HUB_EDGES];
    for (uint32_t index = 0; index < COUNT(edges); index++) {
        edges[index] = (graph_edge_t){index % 2 == 0 ? 301 : index / 2 * 5 % VERTICES, index};
    }
    edges[COUNT(edges) - 1].source = VERTICES - 1;
    edges[COUNT(edges) - 3].source = 0;
    pim_share_t share = {edges, 900, COUNT(edges) - 900, VERTICES};
    pim_program_t *program = pim_update_build(layout, pim_design_named(design), tasklets, &error);
    pim_update_t update = {0};
    if (program == NULL ||
        !pim_update_run(&(pim_update_plan_t){program, layout, PIM_PREFILL_DEFAULT, true}, &share,
                        &update, &error)) {
        fail_msg("%s, %s, %u tasklets: %s", pim_layout_names[layout], design, tasklets, error.text);
    }
    assert_int_equal(update.executed, share.fresh);
    pim_program_close(program);
    return update;
}

static void every_layout_gives_the_hosts_graph(void **state)
{
    (void)state;
    static const uint32_t tasklets[] = {1, 5, 24};
    for (pim_layout_t layout = PIM_CSR; layout < PIM_LAYOUTS; layout++) {
        for (size_t index = 0; index < COUNT(tasklets); index++) {
            pim_update_t update = update_with(layout, "fast", tasklets[index]);
            assert_int_equal(update.calls.count != 0, pim_layout_has_heap(layout));
            free(update.calls.items);
        }
    }
}

static void calls_are_told_apart_by_the_end_that_served_them(void **state)
{
    (void)state;
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        pim_update_t update = update_with(PIM_LIST, design->name, 2);
        size_t back = 0;
        for (size_t index = 0; index < update.calls.count; index++) {
            back += update.calls.items[index].back_end;
        }
        if (strcmp(design->name, "strawman") == 0) {
            assert_int_equal(back, update.calls.count);
        } else {
            assert_in_range(back, 1, update.calls.count / 8);
        }
        free(update.calls.items);
    }
}

static void the_verifier_sees_any_wrong_word(void **state)
{
    (void)state;
    static const graph_edge_t edges[] = {{0, 7}, {0, 8}};
    static const struct {
        pim_layout_t layout;
        uint32_t words[8]; /* two vertices, the second empty; then the edges */
    } banks[] = {
        {PIM_ARRAY, {16, 2, 0, 0, 0, 7, 0, 8}},
        {PIM_LIST, {8, 2, 0, 0, 0, 7, 0, 8}},
    };
    static const uint32_t used_words[] = {0, 1, 4, 5, 6, 7};
    pim_grouped_t expected = pim_group_edges(edges, COUNT(edges), 2, 1);
    for (size_t index = 0; index < COUNT(banks); index++) {
        uint32_t bank[32] = {0};
        memcpy(bank, banks[index].words, sizeof banks[index].words);
        assert_true(pim_graph_matches((uint8_t *)bank, banks[index].layout, &expected, &error));
        for (const uint32_t *word = used_words; word != used_words + COUNT(used_words); word++) {
            bank[*word] += 8;
            assert_false(
                pim_graph_matches((uint8_t *)bank, banks[index].layout, &expected, &error));
            bank[*word] -= 8;
        }
    }
    pim_grouped_free(&expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_partition_keeps_every_edge_and_makes_a_third_new),
        cmocka_unit_test(a_graph_that_does_not_fit_names_its_dpus),
        cmocka_unit_test(every_layout_gives_the_hosts_graph),
        cmocka_unit_test(calls_are_told_apart_by_the_end_that_served_them),
        cmocka_unit_test(the_verifier_sees_any_wrong_word),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
