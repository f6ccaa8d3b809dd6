#include "header.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define ROW_NUMBERS "id index row unnamed0 edge edgeid"

#define ATTRIBUTES                                                                                 \
    "weight weights w wt cost length distance dist capacity count value score rating sign label "  \
    "type class color colour time timestamp ts t date datetime year unixtime unixts when amount "  \
    "probability prob duration degree edgeweight relation"

/* Like attributes, these are no ends when they come as a numbered pair. */
#define PRICES "bid ask price"

/* Tools call the columns of a table without a header V1, V2, V3 or the like. */
#define AUTOMATIC_NAMES "v x c col column field var unnamed"

/* A column with one of these names numbers its own kind of thing. Item 7 is not user 7, so the two
 * columns are not the ends of an edge in one graph. */
#define OTHER_SIDES "item itemid movie movieid product productid"

/* Each pair has names for the source and names for the target. The first pair that a header has
 * decides. */
static const char *const end_names[][2] = {
    {"source src from fromnodeid fromnode fromid sourceid srcid sourcenode id1 node1 u",
     "target dst dest destination to tonodeid tonode toid targetid dstid targetnode id2 node2 v"},
    {"source src from origin sender caller follower citing parent payer",
     "target tgt trg dst dest destination to receiver recipient callee followee followed cited "
     "child payee"},
    {"startid startnode startvertex", "endid endnode endvertex"},
    {"nodea vertexa usera", "nodeb vertexb userb"},
};

#define PAIRS (sizeof end_names / sizeof end_names[0])

/* Whether a name is one of `names`, alone or with a word such as "id" or "node" on either side. */
static bool is_end(pim_cell_t cell, const char *names)
{
    static const char *const affixes[] = {"id", "idx", "index", "node", "vertex", "user"};
    char name[PIM_NAME_BYTES];
    char *start = name;
    pim_cell_name(cell, name);
    for (size_t index = 0; index < sizeof affixes / sizeof affixes[0]; index++) {
        size_t length = strlen(start);
        size_t affix = strlen(affixes[index]);
        if (length > affix && strcmp(start + length - affix, affixes[index]) == 0) {
            start[length - affix] = '\0';
        } else if (length > affix && strncmp(start, affixes[index], affix) == 0) {
            start += affix;
        }
    }
    return pim_is_among(start, names);
}

static bool find_end(const pim_cells_t *header, const char *names, bool exact, size_t *column)
{
    size_t found = 0;
    for (size_t index = 0; index < header->count; index++) {
        pim_cell_t cell = header->at[index];
        if (pim_cell_named(cell, names) || (!exact && is_end(cell, names))) {
            *column = index;
            found++;
        }
    }
    return found == 1;
}

static bool has_numbered(const pim_cells_t *header, const char *stem, char digit, size_t *column)
{
    char name[PIM_NAME_BYTES + 1];
    (void)snprintf(name, sizeof name, "%s%c", stem, digit);
    return pim_find_column(header, name, column) != 0;
}

/* Whether a column and the next have names such as "protein1" and "protein2", and no column is
 * "protein0" or "protein3". If so, `stem` becomes "protein". */
static bool starts_pair(const pim_cells_t *header, size_t index, char stem[PIM_NAME_BYTES])
{
    size_t other;
    pim_cell_name(header->at[index], stem);
    size_t length = strlen(stem);
    if (length < 2 || stem[length - 1] != '1' || pim_cell_numeric(header->at[index])) {
        return false;
    }
    stem[length - 1] = '\0';
    return has_numbered(header, stem, '2', &other) && other == index + 1 &&
           !has_numbered(header, stem, '0', &other) && !has_numbered(header, stem, '3', &other) &&
           !pim_is_among(stem, ATTRIBUTES " " PRICES " " AUTOMATIC_NAMES);
}

/* What a numbered pair of columns holds, as far as its name tells. */
typedef enum {
    ANYTHING,
    SOME_IDS,  /* tag_id1: ids, but perhaps of something other than vertices */
    VERTEX_IDS /* id_1, node1, UserId1 */
} pair_kind_t;

static bool ends_with(const char *name, const char *ending)
{
    return strlen(name) >= strlen(ending) &&
           strcmp(name + strlen(name) - strlen(ending), ending) == 0;
}

/* Whether the last letters of the cell are "id" as a word of its own, as in tag_id1 and TagId1 but
 * not in grid1. `stem` is the cell's name without its number. */
static bool ends_with_word_id(pim_cell_t cell, const char *stem)
{
    if (!ends_with(stem, "id")) {
        return false;
    }
    const char *word = cell.text + cell.length - 1;
    while (tolower((unsigned char)*word) != 'i') {
        word--;
    }
    return word == cell.text || !isalpha((unsigned char)word[-1]) ||
           (islower((unsigned char)word[-1]) && *word == 'I');
}

static pair_kind_t kind_of_pair(pim_cell_t first, const char *stem)
{
    if (pim_is_among(stem, "id userid") || ends_with(stem, "node") || ends_with(stem, "nodeid") ||
        ends_with(stem, "vertex") || ends_with(stem, "vertexid")) {
        return VERTEX_IDS;
    }
    return ends_with_word_id(first, stem) ? SOME_IDS : ANYTHING;
}

/* Looks for the ends in two columns such as id_1 and id_2. Such a pair may also be two properties
 * of an edge whose ends stand before it under names that we do not know. So the less the pair's own
 * name says, the fewer unknown columns may precede it: any number for ids of vertices, one for
 * other ids, and none for any other name, which must also be the header's only pair. */
static bool find_numbered_pair(const pim_cells_t *header, size_t columns[2])
{
    size_t pairs = 0;
    size_t pairs_of_ids = 0;
    size_t unknown_columns = 0;
    bool leads = false;
    for (size_t index = 0; index + 1 < header->count; index++) {
        char stem[PIM_NAME_BYTES];
        pim_cell_t cell = header->at[index];
        if (starts_pair(header, index, stem)) {
            pair_kind_t kind = kind_of_pair(cell, stem);
            bool of_ids = kind == VERTEX_IDS || (kind == SOME_IDS && unknown_columns <= 1);
            if (of_ids || pairs == 0) {
                columns[0] = index;
                columns[1] = index + 1;
            }
            leads |= unknown_columns == 0;
            pairs++;
            pairs_of_ids += of_ids;
        }
        if (cell.length != 0 && !pim_cell_named(cell, ATTRIBUTES " " ROW_NUMBERS)) {
            unknown_columns++;
        }
    }
    return pairs_of_ids == 1 || (pairs == 1 && leads);
}

bool pim_header_names_ends(const pim_cells_t *header, size_t columns[2])
{
    size_t found[2];
    bool named = false;
    for (size_t pair = 0; !named && pair < PAIRS; pair++) {
        named = find_end(header, end_names[pair][0], pair == 0, &found[0]) &&
                find_end(header, end_names[pair][1], pair == 0, &found[1]);
    }
    if (!named && !find_numbered_pair(header, found)) {
        return false;
    }
    memcpy(columns, found, sizeof found);
    return true;
}

bool pim_header_numbers_rows(const pim_cells_t *header)
{
    return header->count > 2 &&
           (header->at[0].length == 0 || pim_cell_named(header->at[0], ROW_NUMBERS));
}

bool pim_header_casts_doubt(const pim_cells_t *header)
{
    for (size_t index = 0; index < header->count; index++) {
        pim_cell_t cell = header->at[index];
        if ((index < 2 && pim_cell_named(cell, ATTRIBUTES " " OTHER_SIDES)) ||
            (index != 0 && is_end(cell, "source src sender")) ||
            (index != 1 && is_end(cell, "target dst dest destination receiver"))) {
            return true;
        }
    }
    return false;
}

bool pim_header_explains_rest(const pim_cells_t *header)
{
    for (size_t index = 2; index < header->count; index++) {
        if (header->at[index].length != 0 && !pim_cell_named(header->at[index], ATTRIBUTES)) {
            return false;
        }
    }
    return true;
}
