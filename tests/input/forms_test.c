/* The forms of a graph other than a plain edge list, and files that leave their form in doubt. */
#include "bench/input/graph.h"
#include "spelling.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `edges` has the vertices as letters, in the order in which they first appear: "ab bc". */
typedef struct {
    const char *text;
    const char *edges;
    const char *how;
} case_t;

static const case_t *current;
static pim_reading_t reading;

static void check_current(void)
{
    pim_graph_t graph;
    pim_error_t error;
    char edges[128] = "";
    if (!pim_graph_read_as("g", &reading, &graph, &error)) {
        fail_msg("%s%s", current->text, error.text);
    }
    for (uint32_t index = 0; index < graph.count; index++) {
        size_t used = strlen(edges);
        (void)snprintf(edges + used, sizeof edges - used, "%s%c%c", index != 0 ? " " : "",
                       (int)('a' + graph.edges[index].source),
                       (int)('a' + graph.edges[index].target));
    }
    free(graph.edges);
    assert_string_equal(edges, current->edges);
    assert_contains(graph.how, current->how);
}

static void check(const case_t *each, const char *format, const char *columns)
{
    current = each;
    reading = (pim_reading_t){.format = format, .columns = columns};
    for_each_encoding("g", each->text, check_current);
}

static void each_form_gives_its_graph(void **state)
{
    (void)state;
    static const case_t cases[] = {
        {"4 4\n2 3\n1 3\n1 2 4\n3\n", "ab ac ba bc ca cb cd dc", "METIS: 4 undirected edges"},
        {"% a gap\n4 2\n2\n1 4\n\n2\n", "ab ba bc cb", "without an edge are left out: 1 of 4"},
        {"3 2 11\n9 2 7\n8 1 7 3 0.5\n1 2 0.5\n", "ab ba bc cb", "METIS"},
        {"3 2 110 2\n5 9 9 2\n5 8 8 1 3\n5 1 1 2\n", "ab ba bc cb", "METIS"},
        /* As many edges as rows, so the header could be counts above an edge list. */
        {"4 4\n2 4\n1 3\n2 4\n1 3\n", "ab ac ba bd db dc ca cd", "METIS"},
        {"3 3\n2 3\n3\n\n", "ab ac bc", "METIS: 3 directed edges"},
        {"c 1 2\nc\np sp 4 2\na 1 2 9\na 4 2 9\n", "ab cb", "DIMACS: 2 directed edges"},
        {"p edge 3 2\nn 1 5\ne 1 2\ne 3 2\n", "ab ba cb bc", "DIMACS: 2 undirected edges"},
        {"p edge 2 2\ne 1 2\ne 2 1\n", "ab ba", "DIMACS: 1 undirected edges"},
        {"p tw 3 2\n1 2\n2 3\n", "ab ba bc cb", "DIMACS"},
        {"p ocr 1 2 2\n1 2\n1 3\n", "ab ba ac ca", "DIMACS: 2 undirected edges"},
        {"p tww 3 2\n1 2\n2 3\n", "ab ba bc cb", "DIMACS"},
        {"% sym positive\n% 2 2 2\n1 2 5 99\n2 2\n", "ab ba bb", "KONECT: 2 undirected"},
        {"% asym unweighted\n% 3 3 3\n1 2\n3 2\n", "ab cb", "declares 3 edges, not the 2"},
        {"% bip unweighted\n1 1\n2 1\n", "ab ba cb bc", "two separate sets"},
        {"AdjacencyGraph\n5\n4\n0\n0\n3\n3\n4\n3\n0\n4\n1\n", "ab ac ad ba",
         "Ligra's form: 4 directed edges. Vertices without an edge are left out: 1 of 5"},
        {"Roads\nWeightedAdjacencyGraph 2 3\n0 1\n1 0 1\n7 -2 0.5\n", "ab ba bb", "Ligra"},
        {"#make.py\n# GMT Tue Jan  2 10:00:00 2024\n# \n7 8 9\n8 9\n9\n", "ab ac bc", "adjacency"},
        {"7: 8, 9\n8: 9\n", "ab ac bc", "adjacency list"},
        {"7 8 9\n8 7\n9 7\n", "ab ac ba ca", "adjacency list"},
        {"# made from an adjacency list\n1 2 9\n1 3 9\n", "ab ac", "edge list"},
        {"50 2\n0 1\n1 0\n", "ab ba", "is counts"},
        {"3 2\n1 2 40\n2 3 50\n", "ab bc", "is counts"},
        {"3 3 2\n1 2\n2 3\n", "ab bc", "is counts"},
        {"3\n2\n0 1\n1 2\n", "ab bc", "is counts"},
        {"3 3\n10 20\n20 30\n30 10\n", "ab bc ca", "is counts"},
        {"ts,caller,callee\n90,1,2\n91,3,2\n", "ab cb", "column 2 to column 3, as line 1"},
        {"dst_node\tweight\tsrc_node\n2\t9\t1\n2\t9\t3\n", "ab cb", "column 3 to column 1"},
        {"score protein1 protein2\n9 1 2\n9 3 2\n", "ab cb", "column 2 to column 3"},
        {"line,x_id_1,x_id_2,name_1,name_2\n9,1,2,7,8\n9,3,2,7,8\n", "ab cb",
         "column 2 to column 3"},
        {"line,TagID1,TagID2\n9,1,2\n9,3,2\n", "ab cb", "column 2 to column 3"},
        {"set,split,nodeid1,nodeid2\n9,9,1,2\n9,9,3,2\n", "ab cb", "column 3 to column 4"},
        {"user1,user2,bid1,bid2\n1,2,8,7\n3,2,8,7\n", "ab cb", "column 1 to column 2"},
        {"aid,bid\n1,2\n3,2\n", "ab cb", "column 1 to column 2"},
        {"1 1\n2 2\n1 2\n", "aa bb ab", "edge list"},
        {"when label src dst w\n2024-01-02 x 1 2 9\n2024-01-03 y 3 2 9\n", "ab cb", "column 3 to"},
        {"% columns: time, to, from\n% 2024\n90 2 1\n91 2 3\n", "ab cb", "column 3 to column 2"},
        {"# edges from here to there\n1 2 x y z\n3 2 x y z\n", "ab cb", "column 1 to column 2"},
        {"a,b,weight,time\n1,2,9,90\n3,2,9,91\n", "ab cb", "down to line 1 is skipped"},
        {"0 1 1\n1 2 1\n2 0 1\n", "ab bc ca", "column 1 to column 2"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        check(&cases[index], NULL, NULL);
    }
}

static void options_settle_a_doubt(void **state)
{
    (void)state;
    static const char ragged[] = "1 2 3\n2 3\n";
    static const char counted[] = "3 2\n3 2\n2 1\n";
    check(&(case_t){ragged, "ab ac bc", "adjacency list"}, "adjacency", NULL);
    check(&(case_t){ragged, "ab bc", "edge list"}, "edges", NULL);
    check(&(case_t){counted, "ab bc", "is counts"}, "counted", NULL);
    check(&(case_t){counted, "ab ab bc", "edge list"}, "edges", NULL);
    check(&(case_t){"% sym unweighted\n1 2\n", "ab", "edge list"}, "edges", NULL);
    check(&(case_t){"x,y,z\n9,2,1\n9,2,3\n", "ab cb", "column 3 to column 2"}, NULL, "Z,y");
    check(&(case_t){"# x y z\n9 2 1\n9 2 3\n", "ab cb", "column 3 to column 2"}, NULL, "z,2");
    check(&(case_t){"9 9 9 1 2\n9 9 9 3 2\n", "ab cb", "column 4 to column 5"}, NULL, "4,5");
}

static void assert_refused(const char *text, const pim_reading_t *how, const char *cause)
{
    pim_graph_t graph;
    pim_error_t error;
    write_file("g", text, strlen(text));
    if (pim_graph_read_as("g", how, &graph, &error)) {
        fail_msg("accepted: %s%s", text, graph.how);
    }
    assert_contains(error.text, cause);
}

static void a_file_in_doubt_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"1 2\n2 3 4\n3 4\n", "g:3: the rows are ragged"},
        {"1 2 3\n2 3\n", "Say what the file is with --format"},
        {"1,2,3,4\n2,3,,\n3,4,,\n", "ragged"},
        {"0 1 0 1 1\n", "more than the 4 numbers"},
        {"0 1 1\n1 0 1\n1 1 0\n", "adjacency matrix"},
        {"0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "each vertex has one row"},
        {"# adjacency list\n0 2 1 2\n1 1 2\n2 0\n", "may be a degree"},
        {"# adjacency list\n3 3\n0 1 2\n1 2\n2\n", "may be a count"},
        {"900 1 2\n901 2 3\n905 3 1\n", "as a time"},
        {"3\n1 2 3\n2 4 3\n1 3 4\n", "elements of a mesh"},
        {"x,y,z\n1,2,3\n", "does not name the two ends"},
        {"user,item,rating\n1,1,5\n", "does not name the two ends"},
        {"LINK,A,B,a0,a1,a2\n0,1,2,6,0,0\n", "does not name the two ends"},
        {"a1,a2,a3\n1,2,3\n", "does not name the two ends"},
        {"user,item,feat1,feat2\n1,2,3,4\n", "does not name the two ends"},
        {"user,item,bid1,bid2\n1,2,3,4\n", "does not name the two ends"},
        {"bid1,bid2,user,item\n1,2,3,4\n", "does not name the two ends"},
        {"user,GRID_1,GRID_2\n1,2,3\n", "does not name the two ends"},
        {"buyer,seller,offer_id1,offer_id2\n1,2,3,4\n", "does not name the two ends"},
        {"lat1,lat2,stop1,stop2\n1,2,3,4\n", "does not name the two ends"},
        {"0,0\n1,1\n2,2\n\n0,1\n0,2\n", "g:5: the rows above the gap"},
        {"WeightedAdjacencyGraph\n2\n1\n0\n1\n1\n", "g:6: the file ends after 0 of its 1 weights"},
        {"AdjacencyGraph\n2\n1\n0\n1\n1\n5\n", "g:7: more numbers than 2 vertices and 1 edges"},
        {"AdjacencyGraph\n3\n2\n0\n2\n1\n", "g:6: the offsets rise from 0"},
        {"AdjacencyGraph\n2\n1\n0\n1\n2\n", "g:6: an edge leads to 2"},
        {"version https://git-lfs.example/spec/v1\nsize 9\n", "g:1: this is a pointer of Git LFS"},
        {"id,label\n1,0\n", "does not name the two ends"},
        {"# time a b\n7 1 2\n", "leaves the two ends in doubt"},
        {"# unix time src dst\n7 1 2\n", "leaves the two ends in doubt"},
        {"\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 7\n\"3\" 5 7\n", "one cell more than the header"},
        {"3 2\n3 2\n2 1\n", "may be a line of counts"},
        {"4 9\n0 1\n1 2\n2 3\n", "may be a line of counts"},
        {"4\n9\n0 1\n1 2\n", "does not count the 2 edges"},
        {"4 4\n2 3\n1 3\n1 2 4\n2\n", "As METIS, at line 5: a vertex lists a neighbour that"},
        {"6 5\n2 3 4\n1 3\n", "As METIS, at line 3: the file ends after 2 of its 6"},
        {"p sp 3 2\na 1 2 1\n", "declares 2 edges, but 1 follow"},
        {"p sp 3 1\na 1 4 1\n", "g:2: the DIMACS problem line declares only 3"},
        {"p cnf 3 1\n1 2 0\n", "'cnf' is not known to be a graph"},
        {"% sym dynamic\n1 2 +1 5\n1 2 -1 6\n", "also lists the removal"},
        {"graph [\n node [\n", "looks like GML"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        assert_refused(cases[index][0], &(pim_reading_t){0}, cases[index][1]);
    }
}

static void wrong_options_are_refused(void **state)
{
    (void)state;
    assert_refused("1 2\n", &(pim_reading_t){.format = "gml"}, "not 'gml'");
    assert_refused("1 2\n", &(pim_reading_t){.format = "konect"}, "KONECT's first line");
    assert_refused("1 2\n", &(pim_reading_t){.format = "ligra"}, "Ligra's first word");
    assert_refused("1 2\n", &(pim_reading_t){.columns = "0,1"}, "--columns takes");
    assert_refused("1 2\n", &(pim_reading_t){.columns = "2,2"}, "--columns takes");
    assert_refused("a,b\n1,2\n", &(pim_reading_t){.columns = "a,c"}, "has the names of --columns");
    assert_refused("p sp 2 1\na 1 2 1\n", &(pim_reading_t){.columns = "2,3"}, "this is DIMACS");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_gives_its_graph),
        cmocka_unit_test(options_settle_a_doubt),
        cmocka_unit_test(a_file_in_doubt_is_refused),
        cmocka_unit_test(wrong_options_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
