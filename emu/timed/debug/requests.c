/* Answering gdb while the DPU is stopped. The appendix "Remote Serial Protocol" of gdb's manual has
 * the packets. An empty reply says that a request is not supported. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

#define REFUSED "E01"

enum { SOFTWARE_BREAKPOINT, HARDWARE_BREAKPOINT, WRITE_WATCHPOINT };

/* Gets what follows the request's name, and gives a reply for the caller to free. */
typedef char *answer_t(pim_debugger_t *debugger, const char *arguments);

static char *verdict(bool ok)
{
    return pim_format("%s", ok ? "OK" : REFUSED);
}

static bool is_tasklet(const pim_debugger_t *debugger, uint32_t id)
{
    return id < debugger->shown->program->tasklets;
}

/* gdb's words for "any thread" and "all threads" give a number that is no tasklet's. */
static uint32_t take_tasklet(const char **text)
{
    return pim_hex_take(text) - 1;
}

static char *tell_features(pim_debugger_t *debugger, const char *arguments)
{
    (void)debugger, (void)arguments;
    return pim_format("PacketSize=%x;QStartNoAckMode+;qXfer:features:read+;qXfer:threads:read+;"
                      "exec-events+",
                      PACKET_BYTES - 1);
}

static char *tell_actions(pim_debugger_t *debugger, const char *arguments)
{
    (void)debugger, (void)arguments;
    return pim_format("vCont;c;C;s;S;r");
}

static char *stop_acknowledging(pim_debugger_t *debugger, const char *arguments)
{
    (void)arguments;
    debugger->acknowledges = false;
    return verdict(true);
}

/* On quitting, gdb detaches from a program that it has attached to, and kills any other. */
static char *tell_if_attached(pim_debugger_t *debugger, const char *arguments)
{
    (void)arguments;
    return pim_format("%d", debugger->mode == PIM_DEBUG_UNDER_HOST);
}

static char *repeat_stop(pim_debugger_t *debugger, const char *arguments)
{
    (void)arguments;
    return pim_format("%s", debugger->stop_reply);
}

/* Gives the part of a document that OFFSET,LENGTH asks for, and frees the document. */
static char *part_of(char *document, const char *range)
{
    size_t offset = pim_hex_take(&range);
    size_t length = pim_hex_take(&range);
    const char *rest = offset < strlen(document) ? document + offset : "";
    bool is_last = strlen(rest) <= length;
    char *part = is_last ? pim_format("l%s", rest) : pim_format("m%.*s", (int)length, rest);
    free(document);
    return part;
}

static char *describe_target(pim_debugger_t *debugger, const char *range)
{
    (void)debugger;
    return part_of(pim_target_description(), range);
}

static char *list_threads(pim_debugger_t *debugger, const char *range)
{
    return part_of(pim_target_threads(debugger), range);
}

static char *tell_if_alive(pim_debugger_t *debugger, const char *thread)
{
    return verdict(is_tasklet(debugger, take_tasklet(&thread)));
}

static char *select_thread(pim_debugger_t *debugger, const char *thread)
{
    uint32_t id = take_tasklet(&thread);
    if (is_tasklet(debugger, id)) {
        debugger->selected = id;
    }
    return verdict(true);
}

static char *read_registers(pim_debugger_t *debugger, const char *arguments)
{
    (void)arguments;
    uint32_t values[TARGET_REGISTERS];
    for (uint32_t number = 0; number < TARGET_REGISTERS; number++) {
        values[number] = pim_target_register(debugger, debugger->selected, number);
    }
    return pim_hex_encode(values, sizeof values);
}

static char *write_register(pim_debugger_t *debugger, const char *arguments)
{
    uint32_t number = pim_hex_take(&arguments);
    uint32_t value;
    return verdict(pim_hex_decode(arguments, (uint8_t *)&value, sizeof value) &&
                   pim_target_set_register(debugger, number, value));
}

static char *read_memory(pim_debugger_t *debugger, const char *arguments)
{
    uint32_t address = pim_hex_take(&arguments);
    char *contents = pim_target_read(debugger, address, pim_hex_take(&arguments));
    return contents != NULL ? contents : verdict(false);
}

static char *write_memory(pim_debugger_t *debugger, const char *arguments)
{
    uint32_t address = pim_hex_take(&arguments);
    uint32_t bytes = pim_hex_take(&arguments);
    return verdict(pim_target_write(debugger, address, bytes, arguments));
}

static char *change_point(pim_debugger_t *debugger, const char *arguments, bool on)
{
    uint32_t kind = pim_hex_take(&arguments);
    uint32_t address = pim_hex_take(&arguments);
    uint32_t bytes = pim_hex_take(&arguments);
    switch (kind) {
    case SOFTWARE_BREAKPOINT:
    case HARDWARE_BREAKPOINT:
        return verdict(pim_points_break(&debugger->points, debugger->shown, address, on));
    case WRITE_WATCHPOINT:
        return verdict(pim_points_watch(&debugger->points, debugger->dpu, address, bytes, on));
    default:
        return pim_zalloc(1, 1);
    }
}

static char *insert_point(pim_debugger_t *debugger, const char *arguments)
{
    return change_point(debugger, arguments, true);
}

static char *remove_point(pim_debugger_t *debugger, const char *arguments)
{
    return change_point(debugger, arguments, false);
}

static const struct {
    const char *name;
    answer_t *answer;
} requests[] = {
    {"?", repeat_stop},
    {"g", read_registers},
    {"P", write_register},
    {"m", read_memory},
    {"M", write_memory},
    {"Z", insert_point},
    {"z", remove_point},
    {"Hg", select_thread},
    {"T", tell_if_alive},
    {"qSupported", tell_features},
    {"qAttached", tell_if_attached},
    {"qXfer:features:read:target.xml:", describe_target},
    {"qXfer:threads:read::", list_threads},
    {"QStartNoAckMode", stop_acknowledging},
    {"vCont?", tell_actions},
};

/* What follows the name, or NULL if the packet does not start with it. */
static const char *after(const char *packet, const char *name)
{
    return strncmp(packet, name, strlen(name)) == 0 ? packet + strlen(name) : NULL;
}

static char *reply_to(pim_debugger_t *debugger, const char *packet)
{
    for (size_t index = 0; index < sizeof requests / sizeof requests[0]; index++) {
        const char *arguments = after(packet, requests[index].name);
        if (arguments != NULL) {
            return requests[index].answer(debugger, arguments);
        }
    }
    return pim_zalloc(1, 1);
}

/* The actions are ACTION[:THREAD], perhaps followed by ";c" for all other threads. A DPU has no
 * signals, so one that comes with C or S is dropped. */
static resumption_t read_actions(const pim_debugger_t *debugger, const char *actions)
{
    const char *thread = strchr(actions, ':');
    thread = thread != NULL ? thread + 1 : "";
    resumption_t how = {.kind = CONTINUE, .tasklet = take_tasklet(&thread)};
    if (!is_tasklet(debugger, how.tasklet)) {
        return (resumption_t){.kind = CONTINUE};
    }
    how.alone = strchr(actions, ';') == NULL;
    how.from = debugger->shown->tasklets[how.tasklet].pc;
    char action = *actions++;
    if (action == 's' || action == 'S') {
        how.kind = STEP;
    } else if (action == 'r') {
        how.kind = STEP_RANGE;
        how.low = pim_hex_take(&actions);
        how.high = pim_hex_take(&actions);
    }
    return how;
}

static wish_t serve_one(pim_debugger_t *debugger, const char *packet)
{
    const char *actions = after(packet, "vCont;");
    if (actions != NULL) {
        debugger->resumption = read_actions(debugger, actions);
        return RESUMES;
    }
    if (after(packet, "D") != NULL || after(packet, "vKill") != NULL) {
        pim_packet_send(debugger, "OK");
        return packet[0] == 'D' ? DETACHES : KILLS;
    }
    if (after(packet, "k") != NULL) {
        return KILLS;
    }
    char *reply = reply_to(debugger, packet);
    pim_packet_send(debugger, reply);
    free(reply);
    return STAYS;
}

wish_t pim_requests_serve(pim_debugger_t *debugger)
{
    char packet[PACKET_BYTES];
    wish_t wish = STAYS;
    while (wish == STAYS) {
        if (!pim_packet_receive(debugger, packet)) {
            return debugger->mode == PIM_DEBUG_KERNEL ? KILLS : DETACHES;
        }
        wish = serve_one(debugger, packet);
    }
    return wish;
}
