/* Each tasklet's stack of calls, which names the callers in a report and says whose code runs. */
#include "state.h"

#define FIRST_FRAMES 8u

/* The watched call that the tasklet is inside, which must exist. */
static const call_t *watched_call(const actor_t *actor)
{
    size_t depth = actor->depth;
    while (actor->frames[depth - 1].call.watched == NULL) {
        depth--;
    }
    return &actor->frames[depth - 1].call;
}

/* It reports only calls that really overlap. An exclusive one takes so long that a missing barrier
 * nearly always shows. */
static void find_crowding(check_t *check, const call_t *call)
{
    bool replaces = call->watched->heap_use == REPLACES_HEAP;
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        const actor_t *other = &check->launch->actors[id];
        const call_t *rival = other->trust == ALLOCATOR ? watched_call(other) : NULL;
        if (rival != NULL && rival->watched->heap_use == (replaces ? USES_HEAP : REPLACES_HEAP)) {
            pim_journal_find(check, &(finding_t){.kind = FOUND_CROWDED_CALL,
                                                 .event = (replaces ? call : rival)->event,
                                                 .rival = (replaces ? rival : call)->event});
        }
    }
}

/* Nothing is followed through a watched function, so the shadows of the registers that it must
 * preserve simply stay as they are. */
static void begin_watched(check_t *check, actor_t *actor, call_t *call)
{
    const watched_t *watched = call->watched;
    uint32_t first = check->known->program->isa->first_argument;
    for (uint32_t index = 0; index < CALL_ARGUMENTS; index++) {
        shadow_t shadow = call->shadows[index] = actor->reg[first + index];
        call->arguments[index] = actor->tasklet->reg[first + index];
        if (index >= watched->arguments || shadow.doubts == 0) {
            continue;
        }
        if (watched->computes) {
            call->result_shadow = (shadow_t){ALL_BITS, shadow.tag};
        } else {
            (void)pim_journal_use(check, actor, shadow, DID_PASS_ON);
        }
    }
    if (watched->heap_use != LEAVES_HEAP_ALONE) {
        find_crowding(check, call);
    }
    if (watched->enter != NULL) {
        watched->enter(check, call);
    }
    actor->trust = watched->trust;
}

static void end_watched(check_t *check, actor_t *actor, call_t *call)
{
    uint32_t first = check->known->program->isa->first_argument;
    call->result = actor->tasklet->reg[first];
    if (call->watched->leave != NULL) {
        call->watched->leave(check, call);
    }
    actor->reg[first] = call->result_shadow;
    actor->reg[first + 1] = call->watched->computes ? call->result_shadow : SHADOW_CLEAN;
}

/* Whether unchecked code is calling the visitor that the user gave it. */
static bool is_visitor(const check_t *check, const actor_t *actor, uint32_t target)
{
    const call_t *call = watched_call(actor);
    return call->watched->visits &&
           check->known->program->isa->link_target(call->arguments[0]) == target;
}

static void begin_visit(check_t *check, actor_t *actor)
{
    uint32_t first = check->known->program->isa->first_argument;
    const uint32_t *arguments = &actor->tasklet->reg[first];
    actor->reg[first] = pim_heap_calls_visit(check, arguments[0], arguments[1]);
    actor->reg[first + 1] = actor->reg[first + 2] = SHADOW_CLEAN;
    actor->trust = CHECKED;
}

void pim_calls_enter(check_t *check, actor_t *actor, uint32_t target)
{
    uint32_t stack_pointer = actor->tasklet->reg[check->known->program->isa->stack_pointer];
    if (target >= check->known->program->code_room || actor->depth == PIM_TIMED_WRAM_BYTES) {
        return; /* the engine is about to fault, or this program's calls never return */
    }
    if (actor->depth == actor->room) {
        actor->room = actor->room != 0 ? 2 * actor->room : FIRST_FRAMES;
        actor->frames = pim_regrow(actor->frames, actor->room, sizeof *actor->frames);
    }
    frame_t *frame = &actor->frames[actor->depth];
    *frame = (frame_t){.call = {.function = target, .event = event_now(actor, DID_CALL)},
                       .stack_pointer = stack_pointer,
                       .trust = actor->trust,
                       .poll = actor->poll};
    actor->poll = poll_now(check, actor) != POLL_NONE ? POLL_GLANCES : POLL_NONE;
    if (actor->trust == CHECKED) {
        frame->call.watched = check->known->notes[target].watched;
    } else if (is_visitor(check, actor, target)) {
        begin_visit(check, actor);
    }
    actor->depth++;
    if (frame->call.watched != NULL) {
        begin_watched(check, actor, &frame->call);
    } else if (frame->trust == CHECKED) {
        actor->context = pim_journal_call(check->journal, frame->call.event, actor->depth);
    }
}

void pim_calls_jump(check_t *check, actor_t *actor, uint32_t target)
{
    if (actor->depth == 0 || actor->frames[actor->depth - 1].call.event.pc + 1u != target) {
        return;
    }
    frame_t *frame = &actor->frames[--actor->depth];
    actor->trust = frame->trust;
    actor->poll = frame->poll;
    actor->context = frame->call.event.context;
    if (frame->call.watched != NULL) {
        end_watched(check, actor, &frame->call);
    }
}
