#include "serving.h"

#include "bench/bench.h"
#include "device/transfer.h"

#include <math.h>
#include <stdlib.h>

/* A request is admitted only if every request of the group can then grow by so many blocks. */
#define HEADROOM_BLOCKS 32u

typedef struct {
    const pim_prompt_t *prompt;
    uint32_t produced;
    uint32_t cached; /* tokens on the DPUs */
    uint32_t slot;
    double first_token;
} sequence_t;

typedef struct {
    sequence_t running[ATTENTION_SLOTS]; /* the oldest first */
    uint32_t count;
    uint32_t tokens;     /* after the coming step */
    uint32_t blocks;     /* likewise */
    uint64_t used_slots; /* a bit for each of the kernel's slots */
    pim_step_t step;
} group_t;

typedef struct {
    const pim_server_t *server;
    pim_service_t *service;
    group_t *groups;
    /* An evicted request goes back in front, into a place that an admission has emptied. */
    sequence_t *queue;
    uint32_t head;
    uint32_t tail;
    double now;
} loop_t;

/* The cache holds the prompt and every output token but the one being produced. */
static uint32_t next_length(const sequence_t *sequence)
{
    uint32_t input = sequence->prompt->input_tokens;
    return (input != 0 ? input : 1) + sequence->produced;
}

static uint32_t blocks_for(const pim_server_t *server, uint32_t tokens)
{
    return ATTENTION_BLOCKS(server->reserve ? server->context : tokens);
}

/* Adds up the tokens and the blocks that the group will hold after the coming step. */
static void weigh(const pim_server_t *server, group_t *group)
{
    group->tokens = group->blocks = 0;
    for (uint32_t index = 0; index < group->count; index++) {
        uint32_t tokens = next_length(&group->running[index]);
        group->tokens += tokens;
        group->blocks += blocks_for(server, tokens);
    }
}

static void release(group_t *group, sequence_t *sequence)
{
    group->step.released[group->step.releases++] =
        (attention_job_t){sequence->slot, 0, sequence->cached};
    group->used_slots &= ~(UINT64_C(1) << sequence->slot);
    sequence->cached = 0;
}

static void make_room(loop_t *loop, group_t *group)
{
    weigh(loop->server, group);
    while (group->blocks > loop->server->capacity) {
        sequence_t *newest = &group->running[--group->count];
        release(group, newest);
        loop->queue[--loop->head] = *newest;
        loop->service->evictions++;
        weigh(loop->server, group);
    }
}

static bool has_room(const pim_server_t *server, const group_t *group, uint32_t tokens)
{
    uint32_t headroom = server->reserve ? 0 : HEADROOM_BLOCKS * (group->count + 1);
    return group->count == 0 ||
           (group->count < ATTENTION_SLOTS &&
            group->blocks + blocks_for(server, tokens) + headroom <= server->capacity);
}

static double arrival_of(const sequence_t *sequence)
{
    return (double)sequence->prompt->arrival / 1e6;
}

static void admit(loop_t *loop)
{
    for (; loop->head != loop->tail && arrival_of(&loop->queue[loop->head]) <= loop->now;
         loop->head++) {
        sequence_t sequence = loop->queue[loop->head];
        group_t *best = NULL;
        for (group_t *group = loop->groups; group != loop->groups + loop->server->groups; group++) {
            if (has_room(loop->server, group, next_length(&sequence)) &&
                (best == NULL || group->tokens < best->tokens)) {
                best = group;
            }
        }
        if (best == NULL) {
            return;
        }
        sequence.slot = (uint32_t)__builtin_ctzll(~best->used_slots);
        best->used_slots |= UINT64_C(1) << sequence.slot;
        best->running[best->count++] = sequence;
        weigh(loop->server, best);
    }
}

/* Lists the group's jobs, and gives how many tokens are new to it. */
static uint32_t plan(group_t *group)
{
    uint32_t tokens = 0;
    group->step.count = group->count;
    for (uint32_t index = 0; index < group->count; index++) {
        sequence_t *sequence = &group->running[index];
        attention_job_t job = {sequence->slot, sequence->cached, next_length(sequence)};
        group->step.jobs[index] = job;
        sequence->cached = job.to;
        tokens += job.to - job.from;
    }
    return tokens;
}

/* The host, the transfers and the DPUs take turns, layer by layer; nothing overlaps. */
static bool take_step(loop_t *loop)
{
    const pim_server_t *server = loop->server;
    double cycles = 0;
    uint32_t tokens = 0;
    uint32_t batch = 0;
    uint32_t dpus = 0;
    uint32_t bytes_in = 0;
    uint32_t bytes_out = 0;
    for (group_t *group = loop->groups; group != loop->groups + server->groups; group++) {
        uint32_t fresh = plan(group);
        double cost = server->cost(&group->step, server->cost_context);
        if (cost < 0) {
            return false;
        }
        uint32_t out = group->count * ATTENTION_DIMENSIONS;
        uint32_t in = out + fresh * ATTENTION_TOKEN_BYTES;
        group->step.releases = 0;
        cycles = fmax(cycles, cost);
        tokens += fresh;
        batch += group->count;
        dpus += group->count != 0 ? ATTENTION_HEADS : 0;
        bytes_in = in > bytes_in ? in : bytes_in;
        bytes_out = out > bytes_out ? out : bytes_out;
    }
    loop->service->dpu_cycles += cycles;
    loop->now += pim_seconds(cycles);
    if (batch != 0) {
        loop->now += PIM_HOST_SECONDS_A_STEP + tokens * PIM_HOST_SECONDS_A_TOKEN +
                     ATTENTION_LAYERS * (pim_transfer_seconds(true, dpus, bytes_in) +
                                         pim_transfer_seconds(false, dpus, bytes_out));
    }
    if (batch > loop->service->max_batch) {
        loop->service->max_batch = batch;
    }
    return true;
}

static void emit_tokens(loop_t *loop, group_t *group)
{
    pim_service_t *service = loop->service;
    uint32_t kept = 0;
    for (uint32_t index = 0; index < group->count; index++) {
        sequence_t *sequence = &group->running[index];
        service->output_tokens++;
        service->seconds = loop->now;
        if (sequence->produced++ == 0) {
            sequence->first_token = loop->now;
        }
        if (sequence->produced < sequence->prompt->output_tokens) {
            group->running[kept++] = *sequence;
            continue;
        }
        if (sequence->produced > 1) {
            service->token_seconds[service->timed++] =
                (loop->now - sequence->first_token) / (sequence->produced - 1);
        }
        service->served++;
        release(group, sequence);
    }
    group->count = kept;
}

static void enqueue(loop_t *loop, const pim_prompts_t *prompts)
{
    const pim_server_t *server = loop->server;
    double blocks = 0;
    for (const pim_prompt_t *prompt = prompts->items; prompt != prompts->items + prompts->count;
         prompt++) {
        uint32_t tokens = prompt->input_tokens + prompt->output_tokens;
        if (prompt->output_tokens == 0 && prompts->marks_failures) {
            loop->service->failed++;
        } else if (tokens > server->context || blocks_for(server, tokens) > server->capacity) {
            loop->service->too_long++;
        } else if (prompt->output_tokens == 0) {
            loop->service->served++;
        } else {
            loop->queue[loop->tail++] = (sequence_t){.prompt = prompt};
            blocks += blocks_for(server, tokens);
        }
    }
    if (blocks != 0) {
        double fitting = fmin((double)server->capacity * loop->tail / blocks, ATTENTION_SLOTS);
        loop->service->fit_at_mean_length = server->groups * (uint32_t)fitting;
    }
}

static bool is_idle(const loop_t *loop)
{
    for (const group_t *group = loop->groups; group != loop->groups + loop->server->groups;
         group++) {
        if (group->count != 0 || group->step.releases != 0) {
            return false;
        }
    }
    return true;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool pim_serve(const pim_server_t *server, const pim_prompts_t *prompts, pim_service_t *service)
{
    *service = (pim_service_t){.token_seconds = pim_zalloc(prompts->count, sizeof(double))};
    loop_t loop = {.server = server,
                   .service = service,
                   .groups = pim_zalloc(server->groups, sizeof *loop.groups),
                   .queue = pim_zalloc(prompts->count, sizeof *loop.queue)};
    enqueue(&loop, prompts);
    bool ok = true;
    while (ok && (loop.head != loop.tail || !is_idle(&loop))) {
        if (is_idle(&loop)) {
            loop.now = fmax(loop.now, arrival_of(&loop.queue[loop.head]));
        }
        for (uint32_t index = 0; index < server->groups; index++) {
            make_room(&loop, &loop.groups[index]);
        }
        admit(&loop);
        ok = take_step(&loop);
        for (uint32_t index = 0; index < server->groups; index++) {
            emit_tokens(&loop, &loop.groups[index]);
        }
    }
    qsort(service->token_seconds, service->timed, sizeof(double), ascending);
    free(loop.groups);
    free(loop.queue);
    return ok;
}
