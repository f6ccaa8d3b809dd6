/* The code under test in unit_test.c and fuzz_kernel.c: a queue of messages in MRAM that any
 * tasklet may use. */
#ifndef QUEUE_H
#define QUEUE_H

#include <pim_emu.h>
#include <pim_malloc.h>
#include <string.h>

#define QUEUE_MUTEX 0

typedef struct message {
    __mram_ptr struct message *next;
    uint32_t length;
    uint8_t text[];
} message_t;

typedef struct {
    __mram_ptr message_t *first;
    __mram_ptr message_t *last;
} queue_t;

static inline bool queue_push(queue_t *queue, const void *text, uint32_t length)
{
    __mram_ptr message_t *message = pim_malloc(sizeof *message + length);
    if (message == NULL) {
        return false;
    }
    message->next = NULL;
    message->length = length;
    memcpy(message->text, text, length);
    pim_emu_lock(QUEUE_MUTEX);
    if (queue->first == NULL) {
        queue->first = message;
    } else {
        queue->last->next = message;
    }
    queue->last = message;
    pim_emu_unlock(QUEUE_MUTEX);
    return true;
}

/* Drops the oldest message and gives its length; 0 if there is none. */
static inline uint32_t queue_pop(queue_t *queue)
{
    pim_emu_lock(QUEUE_MUTEX);
    __mram_ptr message_t *message = queue->first;
    queue->first = message != NULL ? message->next : NULL;
    pim_emu_unlock(QUEUE_MUTEX);
    uint32_t length = message != NULL ? message->length : 0;
    (void)pim_free(message);
    return length;
}

#endif
