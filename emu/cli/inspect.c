/* pim-emu inspect */
#include "cli.h"

#include <pim_inspect.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAP_COLUMNS 64u

enum { BASE, JSON };

static const char *const causes[] = {
    [PIM_ERR_NO_HEAP] = "the host is out of memory",
    [PIM_ERR_CORRUPT] = "its metadata contradicts itself (PIM_ERR_CORRUPT)",
    [PIM_ERR_HEAP_ABSENT] = "no heap is stored there (PIM_ERR_HEAP_ABSENT)",
    [PIM_ERR_HEAP_DAMAGED] = "it is damaged or cut short (PIM_ERR_HEAP_DAMAGED)",
    [PIM_ERR_HEAP_NEWER] = "a later release stored it (PIM_ERR_HEAP_NEWER)",
    [PIM_ERR_HEAP_DESIGN] = "its design is unknown (PIM_ERR_HEAP_DESIGN)",
    [PIM_ERR_HEAP_NOT_DETACHED] = ("part of its state was left in WRAM; call pim_detach before the "
                                   "image is taken (PIM_ERR_HEAP_NOT_DETACHED)"),
};

static double percent(uint32_t part, uint32_t whole)
{
    return whole != 0 ? 100.0 * part / whole : 0;
}

static char page_sign(const pim_inspection_t *heap, uint32_t page)
{
    uint32_t live = heap->page_live_bytes[page];
    if (live == 0) {
        return page * PIM_PAGE_BYTES < heap->base % PIM_PAGE_BYTES + heap->stats.metadata_bytes
                   ? 'm'
                   : '.';
    }
    return "0123456789#"[live * 10 / PIM_PAGE_BYTES];
}

static cJSON *describe(const pim_inspection_t *heap)
{
    const pim_stats_t *stats = &heap->stats;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "design", heap->design);
    pim_row_add(object, "format_version", heap->version);
    pim_row_add(object, "base", heap->base);
    pim_row_add(object, "root", heap->root);
    pim_row_add(object, "heap_bytes", stats->heap_bytes);
    pim_row_add(object, "metadata_bytes", stats->metadata_bytes);
    pim_row_add(object, "live_blocks", stats->live_blocks);
    pim_row_add(object, "live_bytes", stats->live_bytes);
    pim_row_add(object, "footprint_bytes", stats->footprint_bytes);
    pim_row_add(object, "free_bytes", stats->free_bytes);
    pim_row_add(object, "largest_free_bytes", stats->largest_free_bytes);
    pim_row_add(object, "internal_fragmentation_percent",
                percent(stats->footprint_bytes - stats->live_bytes, stats->footprint_bytes));
    pim_row_add(object, "external_fragmentation_percent",
                percent(stats->free_bytes - stats->largest_free_bytes, stats->free_bytes));
    cJSON_AddBoolToObject(object, "detached", heap->detached);
    cJSON *sizes = cJSON_AddArrayToObject(object, "sizes");
    for (const pim_size_use_t *use = heap->sizes; use != heap->sizes + heap->size_count; use++) {
        cJSON *row = cJSON_CreateObject();
        cJSON_AddItemToArray(sizes, row);
        pim_row_add(row, "size", use->usable_size);
        pim_row_add(row, "blocks", use->blocks);
        pim_row_add(row, "live_bytes", (double)use->usable_size * use->blocks);
    }
    char *map = pim_zalloc(heap->page_count + 1, 1);
    for (uint32_t page = 0; page < heap->page_count; page++) {
        map[page] = page_sign(heap, page);
    }
    cJSON_AddStringToObject(object, "page_map", map);
    free(map);
    return object;
}

static void print_map(const char *map, uint32_t first_address)
{
    puts("\nPages of 4 KB. m: metadata  .: no live block  0-9: tenths live  #: full  *: as above");
    size_t pages = strlen(map);
    bool repeating = false;
    for (size_t page = 0; page < pages; page += MAP_COLUMNS) {
        bool same = page != 0 && page + MAP_COLUMNS < pages &&
                    strncmp(map + page, map + page - MAP_COLUMNS, MAP_COLUMNS) == 0;
        if (!same) {
            printf("0x%08zx  %.*s\n", first_address + page * PIM_PAGE_BYTES, (int)MAP_COLUMNS,
                   map + page);
        } else if (!repeating) {
            puts("*");
        }
        repeating = same;
    }
}

static void print_heap(const cJSON *heap)
{
    uint32_t base = (uint32_t)cJSON_GetObjectItem(heap, "base")->valuedouble;
    printf("A sound %s heap at 0x%08x\n", heap->child->valuestring, base);
    if (cJSON_IsFalse(cJSON_GetObjectItem(heap, "detached"))) {
        puts("It was never detached, so the free blocks that tasklets had cached count as live.");
    }
    for (const cJSON *field = heap->child->next; cJSON_IsNumber(field); field = field->next) {
        printf("  %-31s %.10g\n", field->string, field->valuedouble);
    }
    putchar('\n');
    pim_print_rows(cJSON_GetObjectItem(heap, "sizes"));
    print_map(cJSON_GetObjectItem(heap, "page_map")->valuestring, base - base % PIM_PAGE_BYTES);
}

static bool add_heap(const char *path, const uint8_t *image, size_t offset, cJSON *heaps,
                     pim_error_t *error)
{
    pim_inspection_t heap;
    pim_status_t status = pim_inspect(image + offset, PIM_BANK_BYTES - offset, &heap);
    if (status != PIM_OK) {
        pim_add_error(error, "%s%s: the heap at offset %zu cannot be read: %s",
                      error->text[0] != '\0' ? "\n" : "", path, offset, causes[status]);
        return false;
    }
    cJSON_AddItemToArray(heaps, describe(&heap));
    pim_inspection_free(&heap);
    return true;
}

static pim_outcome_t add_heaps(const char *path, const uint8_t *image, cJSON *heaps,
                               pim_error_t *error)
{
    size_t offset = 0;
    if (!pim_find_heap(image, PIM_BANK_BYTES, &offset)) {
        pim_set_error(error, "%s: holds no heap (PIM_ERR_HEAP_ABSENT)", path);
        return PIM_RUN_FAILED;
    }
    bool ok = true;
    do {
        ok &= add_heap(path, image, offset++, heaps, error);
    } while (pim_find_heap(image, PIM_BANK_BYTES, &offset));
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

static pim_outcome_t inspect(const pim_arguments_t *arguments, pim_error_t *error)
{
    uint64_t base = 0;
    if (!(arguments->operands.count == 1 || pim_fail(error, "inspect takes one image")) ||
        !pim_parse_number("--base", arguments->values[BASE], 0, PIM_BANK_BYTES - 8, &base, error)) {
        return PIM_BAD_INPUT;
    }
    const char *path = arguments->operands.items[0];
    pim_bank_t image;
    const char *cause =
        pim_bank_open(&image) ? pim_bank_load(&image, path) : causes[PIM_ERR_NO_HEAP];
    cJSON *result = cJSON_CreateObject();
    cJSON *heaps = cJSON_AddArrayToObject(result, "heaps");
    pim_outcome_t outcome = PIM_BAD_INPUT;
    if (cause != NULL) {
        pim_set_error(error, "%s: %s", path, cause);
    } else if (arguments->values[BASE] == NULL) {
        outcome = add_heaps(path, image.bytes, heaps, error);
    } else {
        outcome = add_heap(path, image.bytes, (size_t)(base + 7) / 8 * 8, heaps, error)
                      ? PIM_SUCCEEDED
                      : PIM_RUN_FAILED;
    }
    if (arguments->values[JSON] != NULL && heaps->child != NULL) {
        pim_print_json(result);
    }
    for (const cJSON *heap = heaps->child; arguments->values[JSON] == NULL && heap != NULL;
         heap = heap->next) {
        print_heap(heap);
    }
    cJSON_Delete(result);
    pim_bank_close(&image);
    return outcome;
}

const pim_command_t pim_command_inspect = {
    "inspect",
    "IMAGE [OPTION...]\n"
    "Checks each heap in an MRAM image, and shows how it is used.",
    PIM_OPTIONS_ONLY,
    {
        [BASE] = {"--base", "OFFSET", "only the heap at this offset of the file"},
        [JSON] = {"--json", NULL, "print JSON"},
    },
    inspect};
