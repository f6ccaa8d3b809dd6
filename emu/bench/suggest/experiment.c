/* The size classes and slabs with which a trace takes the least memory. Each candidate is replayed,
 * and only measured figures are shown. */
#include "bench/input/obtain.h"
#include "bench/replay.h"
#include "classes.h"

#include <stdlib.h>
#include <string.h>

/* A size with fewer blocks live is not worth a slab of its own. */
#define FEWEST_SLAB_NODES 8u

typedef struct {
    const pim_request_t *request;
    const pim_design_t *design;
    pim_trace_t trace;
} study_t;

/* One way to set up the heap, and what its replay measured. */
typedef struct {
    replay_t plan;
    uint32_t slab_bytes[REPLAY_MAX_SLABS]; /* of a node */
    uint32_t slabs;
    uint64_t cycles;
} setup_t;

static char *slab_flags(const setup_t *setup)
{
    char *flags = pim_format("%s", "");
    for (uint32_t index = 0; index < setup->slabs; index++) {
        pim_text_add(&flags, " -DSLAB_%u=%u", index, setup->slab_bytes[index]);
    }
    return flags;
}

static bool replay(const study_t *study, setup_t *setup, pim_error_t *error)
{
    char *flags = slab_flags(setup);
    bool ok =
        pim_replay_trace(&study->trace, study->design, flags, &setup->plan, &setup->cycles, error);
    free(flags);
    return ok;
}

static bool is_smaller(const setup_t *setup, const setup_t *other)
{
    return setup->plan.peak_footprint_bytes < other->plan.peak_footprint_bytes;
}

/* Replays a candidate. If it fills the heap it merely gets the worst footprint; any other failure
 * ends the run. */
static bool try_out(const study_t *study, setup_t *setup, pim_error_t *error)
{
    if (replay(study, setup, error)) {
        return true;
    }
    setup->plan.peak_footprint_bytes = UINT32_MAX;
    return strstr(error->text, PIM_REPLAY_HEAP_FULL) != NULL;
}

/* Leaves `best` alone unless some classes need less memory. */
static bool find_classes(const study_t *study, const pim_census_t *census, setup_t *best,
                         pim_error_t *error)
{
    setup_t setups[PIM_COUNTS];
    for (int count = 0; count < PIM_COUNTS; count++) {
        setup_t *setup = &setups[count];
        *setup = *best;
        pim_choose_classes(census, (pim_count_t)count, setup->plan.size_classes);
        bool is_new = setup->plan.size_classes[0] != 0;
        for (int earlier = 0; earlier < count; earlier++) {
            is_new &= memcmp(setups[earlier].plan.size_classes, setup->plan.size_classes,
                             sizeof setup->plan.size_classes) != 0;
        }
        if (is_new && !try_out(study, setup, error)) {
            return false;
        }
        if (is_smaller(setup, best)) {
            *best = *setup;
        }
    }
    return true;
}

/* Of the sizes that could have a slab, the one with the most bytes live at the peak; or NULL. */
static pim_size_count_t *next_slab_size(const pim_census_t *census)
{
    pim_size_count_t *best = NULL;
    uint64_t most_bytes = 0;
    for (pim_size_count_t *size = census->sizes; size != census->sizes + census->count; size++) {
        uint64_t bytes = (uint64_t)size->bytes * size->at_peak;
        if (!size->resized && size->at_peak >= FEWEST_SLAB_NODES && bytes > most_bytes) {
            best = size;
            most_bytes = bytes;
        }
    }
    return best;
}

/* Tries one slab after another on top of `base`, and keeps those that lower the footprint. If none
 * does, `best` has the slab that costs least, and if no size could have one it has no slabs. A size
 * that has been tried gets an at_peak of 0 in the census. */
static bool find_slabs(const study_t *study, pim_census_t *census, setup_t base, setup_t *best,
                       pim_error_t *error)
{
    *best = (setup_t){.plan.peak_footprint_bytes = UINT32_MAX};
    pim_size_count_t *size;
    for (uint32_t tried = 0; tried < REPLAY_MAX_SLABS && (size = next_slab_size(census)) != NULL;
         tried++) {
        setup_t setup = base;
        setup.plan.slab_nodes[setup.slabs] = size->most * study->trace.copies;
        setup.slab_bytes[setup.slabs++] = size->bytes;
        size->at_peak = 0;
        if (!try_out(study, &setup, error)) {
            return false;
        }
        *best = is_smaller(&setup, best) ? setup : *best;
        base = is_smaller(&setup, &base) ? setup : base;
    }
    return true;
}

static void add_row(const study_t *study, const char *name, const setup_t *setup,
                    const setup_t *usual, cJSON *rows)
{
    double live = (double)study->trace.peak_live_bytes * study->trace.copies;
    double footprint = setup->plan.peak_footprint_bytes;
    double before = usual->plan.peak_footprint_bytes;
    cJSON *row = pim_row(rows, study->design->name, study->trace.tasklets);
    cJSON_AddStringToObject(row, "setup", name);
    pim_row_add(row, "peak_live_bytes", live);
    pim_row_add(row, "peak_footprint_bytes", footprint);
    pim_row_add(row, "x_live", live != 0 ? footprint / live : 0);
    pim_row_add(row, "saved_bytes", before - footprint);
    pim_row_add(row, "saved_percent", before != 0 ? 100 * (before - footprint) / before : 0);
    pim_row_add(row, "cycles_per_call", (double)setup->cycles / study->trace.count);
    cJSON *classes = cJSON_AddArrayToObject(row, "size_classes");
    for (const uint16_t *size = setup->plan.size_classes; *size != 0; size++) {
        cJSON_AddItemToArray(classes, cJSON_CreateNumber(*size));
    }
    cJSON *slabs = cJSON_AddArrayToObject(row, "slabs");
    for (uint32_t index = 0; index < setup->slabs; index++) {
        cJSON *slab = cJSON_CreateObject();
        pim_row_add(slab, "node_bytes", setup->slab_bytes[index]);
        pim_row_add(slab, "nodes", setup->plan.slab_nodes[index]);
        cJSON_AddItemToArray(slabs, slab);
    }
}

static void advise_classes(const study_t *study, const setup_t *setup)
{
    const pim_request_t *request = study->request;
    if (setup->plan.size_classes[0] == 0) {
        pim_note(request,
                 "Keep the default size classes of %s: no others that were tried take less.",
                 study->design->name);
        return;
    }
    char *list = NULL;
    for (const uint16_t *size = setup->plan.size_classes; *size != 0; size++) {
        pim_text_add(&list, "%u, ", *size);
    }
    pim_note(request,
             "The size classes for %s, for the field size_classes of pim_init's configuration:",
             study->design->name);
    pim_note(request, "static const uint16_t classes[] = {%s0};", list);
    free(list);
}

static void advise_slabs(const study_t *study, const setup_t *setup, const setup_t *without)
{
    const pim_request_t *request = study->request;
    if (setup->slabs == 0) {
        pim_note(
            request,
            "No slab is suggested: each size has under %u blocks live at the peak, or is resized.",
            FEWEST_SLAB_NODES);
        return;
    }
    pim_note(request, "%s",
             is_smaller(setup, without)
                 ? "The slabs beside those classes, each in a block of pim_malloc:"
                 : "No slab that was tried saves more than the row before. The last row has the "
                   "one that costs least:");
    for (uint32_t index = 0; index < setup->slabs; index++) {
        uint32_t bytes = setup->slab_bytes[index];
        pim_note(request, "PIM_SLAB_DEFINE(nodes_%u, %u); /* at most %u are live */", bytes, bytes,
                 setup->plan.slab_nodes[index]);
    }
}

static bool suggest(const study_t *study, cJSON *rows, pim_error_t *error)
{
    setup_t usual = {0};
    if (!replay(study, &usual, error)) {
        return false;
    }
    pim_census_t census = pim_census_take(&study->trace);
    setup_t classes = usual;
    setup_t slabs;
    bool ok = find_classes(study, &census, &classes, error) &&
              find_slabs(study, &census, classes, &slabs, error);
    free(census.sizes);
    if (!ok) {
        return false;
    }
    add_row(study, "default", &usual, &usual, rows);
    if (classes.plan.size_classes[0] != 0) {
        add_row(study, "own classes", &classes, &usual, rows);
    }
    if (slabs.slabs != 0) {
        add_row(study, "with slabs", &slabs, &usual, rows);
    }
    advise_classes(study, &classes);
    advise_slabs(study, &slabs, &classes);
    return true;
}

static pim_outcome_t run_suggest(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    study_t study = {.request = request};
    pim_outcome_t outcome =
        pim_obtain_trace(request, &study.trace, error) ? PIM_SUCCEEDED : PIM_BAD_INPUT;
    for (const pim_design_t *const *design = request->designs;
         outcome == PIM_SUCCEEDED && *design != NULL; design++) {
        study.design = *design;
        outcome = suggest(&study, rows, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
    }
    free(study.trace.operations);
    return outcome;
}

const pim_experiment_t pim_bench_suggest = {
    .name = "suggest",
    .caption = "the size classes and slabs that waste least on a trace; each measured by a replay",
    .takes_file = true,
    .designs = "fast",
    .run = run_suggest};
