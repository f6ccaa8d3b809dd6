#include "bench/input/graph.h"
#include "spelling.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MATRIX "%%MatrixMarket matrix coordinate pattern "

static void assert_edges(const graph_edge_t *expected, size_t count, uint32_t vertices)
{
    pim_graph_t graph;
    pim_error_t error;
    if (!pim_graph_read("g", &graph, &error)) {
        fail_msg("%s", error.text);
    }
    assert_int_equal(graph.count, count);
    assert_int_equal(graph.vertices, vertices);
    assert_memory_equal(graph.edges, expected, count * sizeof *expected);
    free(graph.edges);
}

/* The sample graph has a self-loop and a repeated edge, both of which must be kept. */
static void assert_the_sample(void)
{
    static const graph_edge_t expected[] = {{0, 1}, {1, 2}, {2, 2}, {0, 1}};
    assert_edges(expected, COUNT(expected), 3);
}

static void spellings_read_alike(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "# Nodes: 3 Edges: 4\n# FromNodeId\tToNodeId\n7\t3\n3\t9\n9\t9\n7\t3\n",
        "  7   3\n3 9\n\n9\t9\n7 3 \n",
        "18446744073709551615,0\n0,4294967296\n4294967296,4294967296\n18446744073709551615,0\n",
        "Friends of 2024\n\nFROM;TO\n7;3\n3;9\n;\n9;9\n7;3\n",
        "Table 1,\na,b\n\"7\",\"3\"\n3, 9\n9.0,9\n7,3\n",
        ",Weight,Target,Source\n0,\"1,5\",3,7\n1,,9,3\n2,x,9,9\n3,2,3,7\n",
        "7 3 {'weight': 1, 'kind': 2}\n3 9 {}\n9 9 0,5\n7 3 a;b\n",
        "1e+05 3.000000000000000000e+00\n3 6.194E+03\n6194 6194\n100000 3\n",
        "%%MatrixMarket;matrix;coordinate;pattern;general\n9;9;4\n7;3\n3;9\n9;9\n7;3\n",
        "source target\n7,3\n3,9\n9,9\n7,3\n",
        "Edges from Twitch to plot\n7 3\n3 9\n9 9\n7 3\n",
        "%%matrixmarket matrix coordinate real GENERAL\n%\n9 9 4\n7 3 .5\n3 9 1\n9 9 -2\n7 3 1e3\n",
    };
    for (size_t index = 0; index < COUNT(texts); index++) {
        for_each_encoding("g", texts[index], assert_the_sample);
    }
}

static void a_symmetric_matrix_gives_both_directions(void **state)
{
    (void)state;
    static const char text[] = MATRIX "symmetric\n3 3 2\n2 1\n3 3\n";
    static const graph_edge_t expected[] = {{0, 1}, {1, 0}, {2, 2}};
    write_file("g", text, strlen(text));
    assert_edges(expected, COUNT(expected), 3);
}

static void ids_keep_their_numbers_as_the_table_grows(void **state)
{
    (void)state;
    enum { RING = 5000 };
    static graph_edge_t expected[RING];
    FILE *file = fopen("g", "w");
    for (uint32_t index = 0; index < RING; index++) {
        expected[index] = (graph_edge_t){index, (index + 1) % RING};
        (void)fprintf(file, "%llu %llu\n", (unsigned long long)index << 40,
                      (unsigned long long)expected[index].target << 40);
    }
    assert_int_equal(fclose(file), 0);
    assert_edges(expected, RING, RING);
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "g:1: no line has two vertex ids"},
        {"ann bob\nbob eve\n", "g:2: no line has two vertex ids"},
        {"1 2\n3\n", "g:2: an edge needs two vertex ids"},
        {"1\t2\n3\t\t4\n", "g:2: an edge needs two vertex ids"},
        {"1 2\n3 x\n", "g:2: a vertex id is a whole number"},
        {"1,2\n#N/A,3\n", "g:2: a vertex id is a whole number"},
        {"1;2\n1.000;3\n", "g:2: a vertex id is a whole number"},
        {"1 2\n18446744073709551616 1\n", "g:2: a vertex id is a whole number"},
        {"1 2\n1.23457E+11 1\n", "g:2: a vertex id is a whole number"},
        {"> " MATRIX "general\n2 2 1\n1 2\n", "g:1: the Matrix Market banner must start"},
        {"-1 2\n3 4\n", "g:1: expected two vertex ids"},
        {"1.5,2\n3,4\n", "g:1: expected two vertex ids"},
        {"1x 2\n3 4\n", "line 1, '1x 2', is neither"},
        {"1,2,\"a\n3,4,b\"\n", "g:1: a quote is not closed"},
        {",a,b\n0,5,6\n", "g:2: the first column seems to number the rows"},
        {"%%MatrixMarket matrix array real general\n", "g:1: only a Matrix Market coordinate"},
        {MATRIX "general\n2 3 1\n1 1\n", "g:2: a graph's matrix is square"},
        {MATRIX "general\n2 2 1\n0 1\n", "g:3: rows and columns count from 1 to 2"},
        {MATRIX "general\n2 2 2\n1 2\n", "g:3: the file ends after 1 of its 2"},
        {MATRIX "general\n2 2 1\n1 2\n2 1\n", "g:4: more than the 1 entries"},
        {MATRIX "general\n2 2 16777217\n", "g:2: a graph may have at most 16777216"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        pim_graph_t graph;
        pim_error_t error;
        write_file("g", cases[index][0], strlen(cases[index][0]));
        if (pim_graph_read("g", &graph, &error)) {
            fail_msg("accepted: %s", cases[index][0]);
        }
        assert_contains(error.text, cases[index][1]);
        free(graph.edges);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_read_alike),
        cmocka_unit_test(a_symmetric_matrix_gives_both_directions),
        cmocka_unit_test(ids_keep_their_numbers_as_the_table_grows),
        cmocka_unit_test(mistakes_name_their_line),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
