/* A checked DPU's life: its programs, its launches, and their replays. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

static void start_checking(check_t *check, pim_dpu_t *dpu);

static check_t *new_check(pim_checker_t *checker, uint32_t number, journal_t *journal)
{
    check_t *check = pim_zalloc(1, sizeof *check);
    check->checker = checker;
    check->number = number;
    check->journal = journal;
    check->pages = pim_zalloc(MRAM_PAGES + WRAM_PAGES, sizeof(page_t *));
    pim_os_mutex_init(&check->lock);
    return check;
}

static void free_check(check_t *check)
{
    pim_shadow_free(check);
    pim_blocks_free_table(&check->blocks);
    pim_os_mutex_destroy(&check->lock);
    free(check->slabs);
    free(check->waiting_news);
    free(check);
}

/* ---- Programs ---- */

/* The variables are written by the loader, unless they are declared __mram_noinit. */
static void begin_program(pim_dpu_t *dpu)
{
    check_t *check = dpu->hook_state;
    const pim_program_t *program = dpu->program;
    const known_t *known = pim_checker_know(check->checker, program);
    if (check->known != NULL && check->known != known) {
        pim_shadow_forget_variables(check);
    }
    check->known = known;
    if (known->hides_heap) { /* it may free the blocks of earlier programs unseen */
        pim_blocks_end_pools(check, HEAP_BLOCK, 0, PIM_BANK_BYTES, (event_t){0});
    }
    pim_shadow_fill(check, PIM_ABI_WRAM_BASE, WRAM_PAGES * PAGE_BYTES, false);
    for (uint32_t offset = 0; offset < program->variable_bytes; offset += SHADOW_BYTES) {
        pim_shadow_set(check, PIM_ABI_WRAM_BASE + offset, (shadow_t){0, TAG_INERT});
    }
    for (size_t index = 0; index < program->segment_count; index++) {
        const pim_segment_t *segment = &program->segments[index];
        if (in_mram(segment->address)) {
            pim_shadow_fill(check, segment->address, segment->bytes, true);
        }
    }
}

/* Its variables are about to go, and with them the pointers that they hold. */
static void end_program(pim_dpu_t *dpu)
{
    check_t *check = dpu->hook_state;
    pim_leaks_find(check);
    (void)pim_check_report(dpu);
    pim_blocks_end_pools(check, WRAM_BLOCK, PIM_ABI_WRAM_BASE, 1, (event_t){0});
    check->slab_count = 0;
    check->disturbed = check->journal->wram_heap_spoiled = false;
}

static void end_dpu(pim_dpu_t *dpu)
{
    check_t *check = dpu->hook_state;
    if (!check->is_replay) {
        end_program(dpu);
        pim_checker_enlist(check, false);
        pim_journal_free(check->journal);
    }
    free_check(check);
}

/* ---- Launches ---- */

static void begin_launch(pim_dpu_t *dpu)
{
    check_t *check = dpu->hook_state;
    launch_t *launch = pim_zalloc(1, sizeof *launch);
    launch->cam = dpu->cam;
    pim_os_lock(&check->lock);
    check->launch = launch;
    pim_os_unlock(&check->lock);
    uint32_t root = pim_journal_root(check->journal, check->known);
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        launch->actors[id].tasklet = &dpu->tasklets[id];
        launch->actors[id].context = root;
    }
    if (!check->is_replay) {
        check->suspects = pim_zalloc(1, sizeof *check->suspects);
    }
}

static void free_pages(open_page_t *pages)
{
    for (open_page_t *next; pages != NULL; pages = next) {
        next = pages->next;
        free(pages);
    }
}

/* A DPU as this one was at the start of its launch, in all that the launch touched. NULL if the
 * host has no room for one. */
static pim_dpu_t *copy_as_launched(const check_t *check, const open_page_t *pages)
{
    pim_error_t ignored;
    pim_dpu_t *copy = pim_dpu_create(check->dpu->program, &ignored);
    if (copy == NULL) {
        return NULL;
    }
    copy->cam = check->launch->cam;
    memcpy(copy->wram, check->dpu->wram, sizeof copy->wram);
    for (; pages != NULL; pages = pages->next) {
        memcpy(memory_at(copy, pages->address), pages->at_launch,
               page_length(copy, pages->address));
    }
    return copy;
}

/* The launch is run again on a copy, since the host has seen the DPU itself and may not repeat. */
static void replay(const check_t *check, pim_dpu_t *copy)
{
    check_t *again = new_check(check->checker, check->number, check->journal);
    again->is_replay = true;
    again->known = check->known;
    again->suspects = check->suspects;
    for (size_t index = 0; index < check->slab_count; index++) {
        again->slabs = pim_room_for_one(again->slabs, again->slab_count, sizeof *again->slabs);
        again->slabs[again->slab_count++] = check->slabs[index];
    }
    start_checking(again, copy);
    uint64_t limit = check->dpu->counters.cycles + 1;
    (void)(check->dpu->as_hardware ? pim_dpu_run : pim_dpu_launch)(copy, limit, NULL);
    pim_dpu_destroy(copy);
}

static void end_launch(pim_dpu_t *dpu)
{
    check_t *check = dpu->hook_state;
    launch_t *launch = check->launch;
    open_page_t *pages = pim_shadow_close(check);
    /* A launch that the host wrote into would not take the same course again. */
    bool replays = !check->is_replay && check->suspects->count != 0 &&
                   !__atomic_load_n(&check->disturbed, __ATOMIC_RELAXED);
    pim_dpu_t *copy = replays ? copy_as_launched(check, pages) : NULL;
    free_pages(pages);
    if (copy != NULL) {
        replay(check, copy);
    }
    if (!check->is_replay) {
        pim_race_free_suspects(check->suspects);
    }
    if (dpu->stop_at == 0) {
        pim_blocks_keep(check, ALL_POOLS); /* pointers were lost with the tasklets that held them */
    }
    pim_os_lock(&check->lock);
    check->launch = NULL;
    pim_check_catch_up(check);
    pim_os_unlock(&check->lock);
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        free(launch->actors[id].frames);
    }
    free(launch);
}

static void start_checking(check_t *check, pim_dpu_t *dpu)
{
    static const pim_hooks_t hooks = {
        .before_load = end_program,
        .after_load = begin_program,
        .before_destroy = end_dpu,
        .before_launch = begin_launch,
        .after_launch = end_launch,
        .standin_instruction = pim_check_standin,
        .upmem_instruction = pim_check_upmem,
        .dma = pim_access_dma,
        .acquire = pim_order_acquire,
        .release = pim_order_release,
        .wake = pim_order_wake,
    };
    check->dpu = dpu;
    dpu->hooks = &hooks;
    dpu->hook_state = check;
}

void pim_check_dpu(pim_checker_t *checker, pim_dpu_t *dpu, uint32_t number)
{
    check_t *check = new_check(checker, number, pim_zalloc(1, sizeof(journal_t)));
    start_checking(check, dpu);
    pim_checker_enlist(check, true);
    if (dpu->program != NULL) {
        begin_program(dpu);
    }
}

void pim_check_observe(pim_dpu_t *dpu, pim_finding_observer_t *observe, void *context)
{
    const check_t *check = dpu->hook_state;
    if (check != NULL) {
        check->journal->observe = observe;
        check->journal->observer_context = context;
    }
}
