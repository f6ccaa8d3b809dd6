/* C as a DPU has it. Returns the line of the first check that fails. */
#include <barrier.h>
#include <defs.h>
#include <limits.h>
#include <mram.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    if (!(condition)) {                                                                            \
        return __LINE__;                                                                           \
    }
#define WIDE(number) number##UL

typedef struct {
    char tag;
    long count;
    void *place;
} record_t;

typedef struct {
    long words[40];
} table_t;

__extension__ _Static_assert(sizeof(long) == 8 && sizeof(size_t) == 4 && sizeof(void *) == 4,
                             "sizes");
__extension__ _Static_assert(offsetof(record_t, count) == 8 && sizeof(record_t) == 24,
                             "as on the host");
__extension__ _Static_assert(LONG_MAX == 0x7fffffffffffffff && CHAR_MIN == -128, "limits");
__extension__ _Static_assert(WIDE(1) << 40 == 0x10000000000 && sizeof(long double) == 8,
                             "literals");
__extension__ _Static_assert(_Generic(1L, long : 1, long long : 0), "long is a type of its own");

BARRIER_INIT(barrier, NR_TASKLETS);
static volatile char letter = -1;
static volatile long large = 0x1ffffffffL;
static volatile int count = 5;
static __mram_noinit table_t stored;
static __mram_noinit record_t records[2];
static __thread volatile int own = 7;

static __thread int visits;

/* None is declared __dma_aligned, and no order of them aligns all by chance. */
char name[9] = "name";
char other_name[9] = "other";
struct {
    int parts[3];
} triple = {{1}}, other_triple = {{2}};

static __noinline long sum(int terms, ...)
{
    va_list rest;
    va_start(rest, terms);
    long total = va_arg(rest, int);
    while (--terms != 0) {
        total += va_arg(rest, long);
    }
    va_end(rest);
    return total;
}

static __noinline int is_aligned(const void *buffer)
{
    return (uintptr_t)buffer % 8 == 0;
}

/* The parameter's type has a variable length, though no such array is made. */
static __noinline int corner(int size, int square[size][size])
{
    return square[size - 1][size - 1];
}

static __noinline __mram_ptr record_t *record_if(int is_wanted)
{
    return is_wanted ? records : NULL;
}

static __noinline record_t doubled(record_t record)
{
    record.count *= 2;
    return record;
}

static int check_arithmetic(void)
{
    CHECK(letter < 0)
    CHECK(large + 1 == 0x200000000 && 0x200000000 - large == 1)
    CHECK(large > 0xffffffff && -large < 0 && (unsigned long)-large > (unsigned long)large)
    CHECK(large >= 0x1ffffffff)
    CHECK(large <= 0x1ffffffff)
    CHECK(large != 0x2ffffffff)
    CHECK(large * large == (long)0xfffffffc00000001 && large * 10 == 85899345910)
    CHECK(large / 1000 == 8589934 && -large % 1000 == -591 && count / 3 == 1)
    CHECK(letter * letter == 1 && (short)(count * 100) * (short)-count == -2500)
    CHECK(__builtin_clzl((unsigned long)large) == 31 &&
          __builtin_popcountl((unsigned long)large) == 33)
    CHECK((long)(double)-large == -large && __builtin_powi(count, -2) == 0.04)
    CHECK(sum(3, 1, large, 2L) == 0x200000002)
    CHECK(doubled((record_t){'x', large, NULL}).count == 0x3fffffffe)
    return 0;
}

static int check_memory(void)
{
    char odd[3];
    char buffer[13];
    CHECK(is_aligned(odd) && is_aligned(buffer))
    CHECK(is_aligned(name) && is_aligned(other_name))
    CHECK(is_aligned(&triple) && is_aligned(&other_triple))
    CHECK(corner(count - 3, (int[2][2]){{1, 2}, {3, 4}}) == 4)
    CHECK(!record_if(count - 5) && (uintptr_t)record_if(count - 5) == 0)
    table_t table;
    for (int index = 0; index < 40; index++) {
        table.words[index] = large + index;
    }
    stored = table;
    records[count % 2] = (record_t){'x', large, NULL};
    records[count % 2 - 1] = records[count % 2];
    memset(&stored.words[1], 0xff, (size_t)count);
    memcpy(buffer, &stored.words[2], (size_t)count);
    CHECK(stored.words[count + 34] == large + 39 && stored.words[count - 4] == 0xffffffffff)
    CHECK(buffer[0] == 1 && buffer[4] == 2 && records[count - 5].count == large)
    return 0;
}

static int check_assembly(void)
{
    static int lock;
    int first = 1;
    int second = 1;
    __asm__ volatile("acquire %1, 0, z, .+2; move %0, 0" : "+r"(first) : "r"(&lock));
    __asm__ volatile("acquire %1, 0, z, .+2; move %0, 0" : "+r"(second) : "r"(&lock));
    __asm__ volatile("release %0, 0, nz, .+1" ::"r"(&lock));
    __asm__ volatile("acquire %0, 0, nz, ." ::"r"(&lock));
    __asm__ volatile("release %0, 0, nz, .+1" ::"r"(&lock));
    CHECK(first == 1 && second == 0)
    int place = 0;
    int carries = 0;
    for (int step = 0; step < 20; step++) {
        __asm__("add %0, %0, 1 << 2, nc5, .+2\n\tadd %1, %1, 5000" : "+r"(place), "+r"(carries));
    }
    CHECK(place == 80 && carries == 10000)
    __asm__("andn %0, %1, %2" : "=r"(place) : "r"(count), "r"(7));
    CHECK(place == 2)
    return 0;
}

int main(void)
{
    own += (int)me();
    visits++;
    barrier_wait(&barrier);
    CHECK(own == 7 + (int)me() && visits == 1)
    if (me() != 0) {
        return 0;
    }
    printf("%ld %lx\n", -large, (unsigned long)large);
    int line = check_arithmetic();
    line = line != 0 ? line : check_memory();
    return line != 0 ? line : check_assembly();
}
