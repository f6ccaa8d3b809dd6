#include "welcome.h"

#include "bench/pairs.h"
#include "platform/paths.h"
#include "toolchain/sources.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define TASKLETS 16u
#define NAME_COLUMNS 6
#define WHAT_COLUMNS 50
#define CELL_COLUMNS 8

/* The three sizes that the paper measures. */
static const uint32_t sizes[] = {32, 256, 4096};

/* The speed-ups are over the first of these. */
static const struct {
    const char *name;
    const char *what;
} allocators[] = {
    {"hwsw", "the PIM-malloc paper's best; needs new hardware"},
    {"fast", "our pim_malloc, for any size, on today's DPU"},
    {"slab", "our pim_slab_alloc, for nodes of one size"},
};

static void print_heading(void)
{
    printf(
        "pim-malloc is malloc for a DPU: a small processor inside a memory chip. Its threads are\n"
        "called tasklets. Three allocators are now compiled for an emulated DPU, and run on it.\n\n"
        "Modelled cycles for a malloc and its free, when %u tasklets each allocate a batch of "
        "blocks\n"
        "from new memory. Fewer is better.\n\n%*s",
        TASKLETS, NAME_COLUMNS + WHAT_COLUMNS, "");
    for (size_t size = 0; size < COUNT(sizes); size++) {
        printf("%*u B", CELL_COLUMNS - 2, sizes[size]);
    }
    printf("   speed-up\n");
    (void)fflush(stdout);
}

static void print_row(size_t row, const double *cycles, const double *baseline)
{
    double least = HUGE_VAL;
    double most = 0;
    printf("%-*s%-*s", NAME_COLUMNS, allocators[row].name, WHAT_COLUMNS, allocators[row].what);
    for (size_t size = 0; size < COUNT(sizes); size++) {
        printf(" %*.0f", CELL_COLUMNS - 1, cycles[size]);
        least = fmin(least, baseline[size] / cycles[size]);
        most = fmax(most, baseline[size] / cycles[size]);
    }
    if (row != 0) {
        printf("   %.*f to %.*f times", least < 10 ? 1 : 0, least, most < 10 ? 1 : 0, most);
    }
    putchar('\n');
    (void)fflush(stdout);
}

/* A path below the source root, as it would be typed in the working directory. */
static void print_path(const char *path)
{
    char *whole = pim_format("%s/%s", pim_source_root, path);
    char *quoted = pim_shell_word(pim_same_file(".", pim_source_root) ? path : whole);
    printf("%s", quoted);
    free(quoted);
    free(whole);
}

/* Prints a command to try, with its purpose. `file` is its last argument, and may be NULL. */
static void suggest(const char *purpose, const char *words, const char *file)
{
    printf("\n%s\n  ", purpose);
    if (pim_is_installed) {
        printf("pim-emu");
    } else {
        print_path("emu/pim-emu");
    }
    printf(" %s", words);
    if (file != NULL) {
        putchar(' ');
        print_path(file);
    }
}

bool pim_welcome(pim_error_t *error)
{
    double cycles[COUNT(allocators)][COUNT(sizes)];
    print_heading();
    for (size_t row = 0; row < COUNT(allocators); row++) {
        if (!pim_measure_pairs(allocators[row].name, TASKLETS, sizes, COUNT(sizes), cycles[row],
                               error)) {
            return false;
        }
        print_row(row, cycles[row], cycles[0]);
    }
    suggest("To run a small program, and see where its cycles go:", "run --profile",
            "docs/examples/list.c");
    suggest("To measure more sizes, and one tasklet too:", "bench sizes", NULL);
    suggest("To list the commands:", "--help", NULL);
    printf("\nTo test, fuzz and time a program of your own, read ");
    print_path("docs/guide.md");
    putchar('\n');
    return true;
}
