#include "report.h"

#include "device/wording.h"
#include "platform/frames.h"
#include "timed/lines.h"

#include <pim_malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_FRAMES 10u

const char *const pim_class_names[CLASSES] = {"block", "leak", "bounds", "unwritten", "race"};

static const char *const deeds[] = {
    [DID_LOAD] = "load",
    [DID_STORE] = "store",
    [DID_DMA_READ] = "DMA read",
    [DID_DMA_WRITE] = "DMA write",
    [DID_CALL] = "call",
    [DID_BRANCH_ON] = "decides a branch",
    [DID_ADDRESS_BY] = "decides an address",
    [DID_PASS_ON] = "decides a DMA, or a call of the runtime or the allocator",
    [DID_KEEP] = "is stored in a global variable",
    [DID_KEEP_FOR_HOST] = "is stored in a __host variable",
    [DID_KEEP_IN_MRAM] = "is written to MRAM",
    [DID_SHOW] = "is printed or returned",
};

static bool overruns(const finding_t *finding)
{
    return finding->kind <= FOUND_OVERREAD;
}

class_t pim_report_class(const finding_t *finding)
{
    if (overruns(finding)) {
        return finding->object.kind >= HEAP_BLOCK ? CLASS_BLOCK : CLASS_BOUNDS;
    }
    if (finding->kind >= FOUND_RACE) {
        return CLASS_RACE;
    }
    if (finding->kind == FOUND_UNWRITTEN) {
        return CLASS_UNWRITTEN;
    }
    return finding->kind == FOUND_LEAK ? CLASS_LEAK : CLASS_BLOCK;
}

/* ---- Places in the code ---- */

typedef struct {
    pim_frame_t items[MOST_FRAMES];
    size_t count;
} frames_t;

/* The user's frames, innermost first. Without debugging information they have only functions. */
static frames_t frames_of(const check_t *check, event_t event)
{
    frames_t frames = {.count = 0};
    while (event.deed != DID_NOTHING && event.deed != DID_ON_HOST) {
        const context_t *context = &check->journal->contexts[event.context];
        const pim_program_t *program = context->known->program;
        size_t count;
        const pim_frame_t *inlined = pim_source_frames(program, event.pc, &count);
        for (size_t index = 0; index < count && frames.count < MOST_FRAMES; index++) {
            if (!pim_is_library_file(inlined[index].file)) {
                frames.items[frames.count++] = inlined[index];
            }
        }
        const char *function = pim_program_function_name(program, event.pc);
        if (count == 0 && frames.count < MOST_FRAMES && strcmp(function, "_start") != 0) {
            frames.items[frames.count++] = (pim_frame_t){function, NULL, 0};
        }
        event = context->call;
    }
    return frames;
}

static void add_frames(pim_error_t *text, const check_t *check, event_t event)
{
    frames_t frames = frames_of(check, event);
    for (size_t index = 0; index < frames.count; index++) {
        pim_frame_describe(&frames.items[index], text->text, sizeof text->text);
    }
}

static char *line_of(const check_t *check, event_t event)
{
    frames_t frames = frames_of(check, event);
    const pim_frame_t *frame = &frames.items[0];
    if (frames.count == 0 || frame->file == NULL) {
        return pim_format("%u", event.deed != DID_NOTHING ? event.pc : 0u);
    }
    return pim_format("%s:%lu", frame->file, frame->line);
}

char *pim_report_key(const check_t *check, const finding_t *finding)
{
    if (finding->kind == FOUND_LEAK) { /* many may come from the one line of a wrapper */
        pim_error_t calls = {""};
        add_frames(&calls, check, finding->event);
        return pim_format("%s", calls.text);
    }
    event_t other = finding->kind == FOUND_UNWRITTEN ? finding->use : finding->rival;
    char *first = line_of(check, finding->event);
    char *second = line_of(check, other);
    bool swap = finding->kind >= FOUND_RACE && strcmp(first, second) > 0;
    char *key = pim_format("%d %s %s", overruns(finding) ? FOUND_OVERFLOW : (int)finding->kind,
                           swap ? second : first, swap ? first : second);
    free(first);
    free(second);
    return key;
}

/* ---- Objects ---- */

static const known_t *known_of(const check_t *check, const finding_t *finding)
{
    return check->journal->contexts[finding->event.context].known;
}

/* A race or an unwritten byte may have been reached through a pointer without a tag. */
static const object_t *object_in(const check_t *check, const finding_t *finding)
{
    if (finding->object.kind != NO_OBJECT) {
        return &finding->object;
    }
    bool by_address = finding->kind >= FOUND_UNWRITTEN && finding->kind < FOUND_UNORDERED_RESET;
    return by_address ? pim_known_variable(known_of(check, finding), finding->culprit) : NULL;
}

pim_words_t pim_report_names(const check_t *check, const finding_t *finding)
{
    pim_words_t names = {0};
    const object_t *object = object_in(check, finding);
    if (object != NULL && object->name != NULL) {
        pim_words_add(&names, "%s", object->name);
    }
    const event_t events[] = {finding->event, finding->rival, finding->use};
    for (size_t which = 0; which < sizeof events / sizeof events[0]; which++) {
        frames_t frames = frames_of(check, events[which]);
        for (const pim_frame_t *frame = frames.items; frame != frames.items + frames.count;
             frame++) {
            pim_words_add(&names, "%s", frame->function);
            if (frame->file != NULL) {
                pim_words_add(&names, "%s", frame->file);
                pim_words_add(&names, "%s:%lu", frame->file, frame->line);
            }
        }
    }
    return names;
}

/* As the program's own pointers have it. */
static uint32_t shown(const check_t *check, const finding_t *finding, uint32_t address)
{
    bool as_is = in_mram(finding->address) || known_of(check, finding)->is_standin;
    return as_is ? address : address - PIM_ABI_WRAM_BASE;
}

static void add_history(pim_error_t *text, const check_t *check, const char *verb, event_t event)
{
    if (event.deed == DID_ON_HOST) {
        pim_add_error(text, "\n  %s by the host", verb);
    } else if (event.deed != DID_NOTHING) {
        pim_word_history(text, verb, event.tasklet);
        add_frames(text, check, event);
    }
}

static void add_object(pim_error_t *text, const check_t *check, const finding_t *finding)
{
    const object_t *object = object_in(check, finding);
    if (object == NULL) {
        if (finding->kind == FOUND_USE_AFTER_FREE || finding->kind == FOUND_DOUBLE_FREE) {
            pim_add_error(text, "\n  its block was freed too long ago for more to be known");
        }
        return;
    }
    if (object->state == NEVER_MADE) {
        add_history(text, check, "the NULL is from a failed allocation", object->allocated);
        return;
    }
    if (finding->kind != FOUND_DOUBLE_FREE) {
        char *noun = object->kind == VARIABLE ? pim_format("variable %s", object->name)
                                              : pim_format("block");
        pim_word_position(text, shown(check, finding, finding->culprit),
                          shown(check, finding, object->start), object->bytes, noun);
        free(noun);
    }
    add_history(text, check, "allocated", object->allocated);
    if (object->state == FREED) {
        add_history(text, check, "freed", object->freed);
    }
}

/* ---- The whole ---- */

static const char *title_of(const finding_t *finding)
{
    static const char *const titles[] = {
        [FOUND_USE_AFTER_FREE] = PIM_USE_AFTER_FREE,   [FOUND_NULL_USE] = "use of NULL",
        [FOUND_UNWRITTEN] = "use of unwritten memory", [FOUND_RACE] = "data race",
        [FOUND_SHARED_WORD] = "race on an MRAM word",
    };
    if (overruns(finding)) {
        return finding->object.kind >= HEAP_BLOCK ? PIM_HEAP_OVERFLOW : "out of bounds";
    }
    return titles[finding->kind];
}

static const char *refusal(uint32_t status)
{
    switch (status) {
    case PIM_ERR_NO_HEAP:
        return "there is no heap";
    case PIM_ERR_FOREIGN_POINTER:
        return "it is outside the heap";
    case PIM_ERR_DOUBLE_FREE:
        return "it is free already";
    default:
        return "no block starts there";
    }
}

static void add_headline(pim_error_t *text, const check_t *check, const finding_t *finding)
{
    if (finding->kind == FOUND_LEAK) {
        pim_word_leak(text, finding->bytes, finding->number, finding->address);
        return;
    }
    pim_add_error(text, "tasklet %u: ", finding->event.tasklet);
    if (finding->kind == FOUND_UNORDERED_RESET) {
        pim_add_error(text, "unordered mem_reset: it may take away another tasklet's WRAM");
    } else if (finding->kind == FOUND_CROWDED_CALL) {
        pim_add_error(text, "exclusive call: it opens, empties or leaves the heap while another "
                            "tasklet uses it. Is a barrier missing?");
    } else if (finding->kind == FOUND_DOUBLE_FREE && finding->object.kind != NO_OBJECT) {
        pim_word_double_free(text, finding->call, finding->address, finding->object.bytes);
    } else if (finding->call != NULL) {
        pim_word_invalid_free(text, finding->call, finding->address);
        if (finding->number != PIM_OK) {
            pim_add_error(text, ", refused since %s", refusal(finding->number));
        }
    } else {
        pim_word_access(text, title_of(finding), deeds[finding->event.deed], finding->bytes,
                        in_mram(finding->address) ? "MRAM" : "WRAM",
                        shown(check, finding, finding->address));
    }
}

void pim_report_print(const check_t *check, const finding_t *finding)
{
    /* Each part has a text of its own, so that long paths in one cannot cut the others off. */
    pim_error_t head = {""};
    pim_error_t object = {""};
    pim_error_t rival = {""};
    pim_error_t use = {""};
    add_headline(&head, check, finding);
    add_frames(&head, check, finding->event);
    add_object(&object, check, finding);
    if (finding->kind == FOUND_SHARED_WORD) {
        pim_add_error(&rival, "\n  a store of less than 8 bytes rewrites its whole word");
    }
    if (finding->rival.deed != DID_NOTHING) {
        pim_add_error(&rival, "\n  nothing orders it with a %s by tasklet %u",
                      finding->kind == FOUND_UNORDERED_RESET ? "mem_alloc"
                                                             : deeds[finding->rival.deed],
                      finding->rival.tasklet);
        add_frames(&rival, check, finding->rival);
    }
    if (finding->use.deed != DID_NOTHING) {
        pim_add_error(&use, "\n  in tasklet %u, the value %s", finding->use.tasklet,
                      deeds[finding->use.deed]);
        add_frames(&use, check, finding->use);
    }
    (void)fprintf(stderr, "pim-emu: DPU %u: %s%s%s%s\n", check->number, head.text, object.text,
                  rival.text, use.text);
}
