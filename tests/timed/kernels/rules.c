/* Loops whose cost the DPU's rules predict, and ways to break those rules. */
#include "rules.h"

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>

__host rules_t rules;
static __dma_aligned uint8_t buffer[2048];
static volatile uint32_t sink;
MUTEX_INIT(mutex);
BARRIER_INIT(barrier, NR_TASKLETS);

#define MRAM(offset) ((__mram_ptr void *)(offset))
#define REPEAT(statement)                                                                          \
    for (uint32_t pass = 0; pass < RULES_PASSES; pass++) {                                         \
        statement;                                                                                 \
    }

static __noinline void deep_frame(void)
{
    volatile uint8_t frame[2000];
    frame[sink] = 1;
    sink = frame[0];
}

int main(void)
{
    uint32_t a = rules.a;
    uint32_t b = rules.b;
    if (me() >= rules.active) {
        return 0;
    }
    switch (rules.action) {
    case RULES_STORE:
        REPEAT(sink = pass)
        break;
    case RULES_READ:
        REPEAT(mram_read(MRAM(a), buffer, b))
        break;
    case RULES_WRITE:
        REPEAT(mram_write(buffer, MRAM(a), b))
        break;
    case RULES_READ_TO:
        mram_read(MRAM(0), buffer + a, b);
        break;
    case RULES_MULTIPLY:
        REPEAT(__asm__ volatile("mul x0, %0, %1" ::"r"(a), "r"(b)))
        break;
    case RULES_DIVIDE:
        REPEAT(__asm__ volatile("divu x0, %0, %1" ::"r"(a), "r"(b)))
        break;
    case RULES_DEREFERENCE:
        REPEAT(*(__mram_ptr volatile uint32_t *)a = pass)
        break;
    case RULES_LOCK:
        mutex_lock(mutex);
        break;
    case RULES_BARRIER:
        barrier_wait(&barrier);
        break;
    case RULES_DEEP_FRAME:
        deep_frame();
        break;
    default:
        return (int)a;
    }
    return 0;
}

#ifdef TOO_MUCH_WRAM
__host uint8_t ballast[60000];
#endif
#ifdef TOO_MUCH_IRAM
__noinline static void long_function(void)
{
    __asm__ volatile(".rept 5000\nnop\n.endr");
}
__host void (*keep_long_function)(void) = long_function;
#endif
