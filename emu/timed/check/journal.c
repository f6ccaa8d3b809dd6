/* A DPU's record of call chains, causes and findings. */
#include "state.h"

#include <stdlib.h>

/* Recursion could make chains without number. One that passes a limit starts again at its root. */
#define LONGEST_CHAIN 12u
#define MOST_CONTEXTS (1u << 18)

static uint32_t add_context(journal_t *journal, context_t context, uint64_t key, uint64_t more)
{
    uint32_t *number = pim_map_at(&journal->context_numbers, key, more);
    if (*number == 0) {
        journal->contexts =
            pim_room_for_one(journal->contexts, journal->context_count, sizeof context);
        journal->contexts[journal->context_count++] = context;
        *number = (uint32_t)journal->context_count;
    }
    return *number - 1;
}

uint32_t pim_journal_root(journal_t *journal, const known_t *known)
{
    return add_context(journal, (context_t){.known = known}, 0, (uintptr_t)known);
}

static uint64_t place_of(event_t event)
{
    return (uint64_t)event.context << 16 | event.pc;
}

uint32_t pim_journal_call(journal_t *journal, event_t call, size_t depth)
{
    const known_t *known = journal->contexts[call.context].known;
    if (depth % LONGEST_CHAIN == 0 || journal->context_count >= MOST_CONTEXTS) {
        call.context = pim_journal_root(journal, known);
    }
    return add_context(journal, (context_t){call, known}, place_of(call), 0);
}

/* Inline heap calls guard their variables in a way of their own, and pass blocks from one tasklet
 * to another unseen. */
static bool is_of_hidden_heap(const known_t *known, const finding_t *finding)
{
    const object_t *variable = pim_known_variable(known, finding->culprit);
    if (variable != NULL && !in_mram(finding->culprit)) {
        return pim_matches("pim_*", variable->name);
    }
    return finding->kind >= FOUND_RACE && in_mram(finding->address) &&
           finding->object.kind == NO_OBJECT && finding->kind < FOUND_UNORDERED_RESET;
}

static bool is_dropped(check_t *check, const finding_t *finding)
{
    if (check->is_replay && finding->kind != FOUND_RACE) {
        return true; /* a replay does not know the blocks and the writes of earlier launches */
    }
    if (finding->kind == FOUND_UNWRITTEN && !in_mram(finding->address) &&
        __atomic_load_n(&check->disturbed, __ATOMIC_RELAXED)) {
        return true; /* the host may have written it while the DPU ran */
    }
    if (check->known->hides_heap && is_of_hidden_heap(check->known, finding)) {
        return true;
    }
    return check->journal->wram_heap_spoiled && finding->address >= check->known->wram_heap &&
           !in_mram(finding->address);
}

void pim_journal_find(check_t *check, const finding_t *finding)
{
    journal_t *journal = check->journal;
    event_t second = finding->rival.deed != DID_NOTHING ? finding->rival : finding->use;
    uint32_t *found = pim_map_at(&journal->found, place_of(finding->event) << 8 | finding->kind,
                                 place_of(second));
    if (*found != 0 || is_dropped(check, finding)) {
        return;
    }
    *found = 1;
    journal->findings =
        pim_room_for_one(journal->findings, journal->finding_count, sizeof *finding);
    journal->findings[journal->finding_count++] = *finding;
    if (journal->observe != NULL && check->launch != NULL) {
        event_t last = finding->use.deed != DID_NOTHING ? finding->use : finding->event;
        journal->observe(check->dpu, last.tasklet, journal->observer_context);
    }
}

void pim_journal_excuse_flag(journal_t *journal, uint32_t address)
{
    size_t kept = 0;
    for (size_t index = 0; index < journal->finding_count; index++) {
        const finding_t *finding = &journal->findings[index];
        if (finding->kind != FOUND_RACE || finding->event.deed != DID_STORE ||
            finding->culprit - address >= SHADOW_BYTES) {
            journal->findings[kept++] = *finding;
        }
    }
    journal->finding_count = kept;
}

uint32_t pim_journal_cause(check_t *check, const finding_t *cause)
{
    journal_t *journal = check->journal;
    uint32_t *number =
        pim_map_at(&journal->cause_numbers, place_of(cause->event) << 8 | cause->kind,
                   place_of(cause->rival) << 8 | cause->event.tasklet);
    if (*number == 0) {
        journal->causes = pim_room_for_one(journal->causes, journal->cause_count, sizeof *cause);
        *number = (uint32_t)++journal->cause_count;
    }
    journal->causes[*number - 1] = *cause;
    return *number;
}

/* Unwritten bytes may be copied anywhere, as a structure's padding is, and so may the end of a DMA
 * that read too much. */
static bool counts(finding_kind_t cause, deed_t use)
{
    if (use <= DID_PASS_ON) {
        return true;
    }
    return cause == FOUND_OVERREAD ? use == DID_KEEP_FOR_HOST : cause != FOUND_UNWRITTEN;
}

bool pim_journal_use(check_t *check, const actor_t *actor, shadow_t value, deed_t use)
{
    if (value.tag == 0 || !counts(check->journal->causes[value.tag - 1].kind, use)) {
        return false;
    }
    finding_t finding = check->journal->causes[value.tag - 1];
    finding.use = event_now(actor, use);
    pim_journal_find(check, &finding);
    return true;
}

void pim_journal_free(journal_t *journal)
{
    free(journal->contexts);
    free(journal->causes);
    free(journal->findings);
    pim_map_free(&journal->context_numbers);
    pim_map_free(&journal->cause_numbers);
    pim_map_free(&journal->found);
    free(journal);
}
