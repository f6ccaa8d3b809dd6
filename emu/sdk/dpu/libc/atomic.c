/* The calls that the compiler makes for __sync_* and __atomic_*. They share one atomic bit. */
#include <pim_engine.h>
#include <stdbool.h>
#include <stdint.h>

static uint8_t __atomic_bit atomic_lock;

/* NOLINTBEGIN(bugprone-macro-parentheses): types */
#define FETCH(name, bytes, type, result)                                                           \
    type pim_##name##bytes(type *place, type value) __asm__("__atomic_" #name "_" #bytes);         \
    type pim_##name##bytes(type *place, type value)                                                \
    {                                                                                              \
        pim_engine_acquire(&atomic_lock);                                                          \
        type old = *place;                                                                         \
        *place = (type)(result);                                                                   \
        pim_engine_release(&atomic_lock);                                                          \
        return old;                                                                                \
    }

#define WIDTH(bytes, type)                                                                         \
    FETCH(load, bytes, type, ((void)value, old))                                                   \
    FETCH(store, bytes, type, value)                                                               \
    FETCH(exchange, bytes, type, value)                                                            \
    FETCH(fetch_add, bytes, type, old + value)                                                     \
    FETCH(fetch_sub, bytes, type, old - value)                                                     \
    FETCH(fetch_and, bytes, type, value &old)                                                      \
    FETCH(fetch_or, bytes, type, old | value)                                                      \
    FETCH(fetch_xor, bytes, type, old ^ value)                                                     \
    FETCH(fetch_nand, bytes, type, ~(value & old))                                                 \
    bool pim_swap##bytes(type *place, type *expected,                                              \
                         type value) __asm__("__atomic_compare_exchange_" #bytes);                 \
    bool pim_swap##bytes(type *place, type *expected, type value)                                  \
    {                                                                                              \
        pim_engine_acquire(&atomic_lock);                                                          \
        bool same = *place == *expected;                                                           \
        *expected = *place;                                                                        \
        *place = same ? value : *place;                                                            \
        pim_engine_release(&atomic_lock);                                                          \
        return same;                                                                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

WIDTH(1, uint8_t)
WIDTH(2, uint16_t)
WIDTH(4, uint32_t)
WIDTH(8, uint64_t)
