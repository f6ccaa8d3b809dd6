/* What `pim-emu run` or `pim-emu debug` was asked to do, and the two engines that do it. */
#ifndef PIM_CLI_RUN_H
#define PIM_CLI_RUN_H

#include "timed/check/check.h"
#include "timed/debug/debug.h"
#include "toolchain/toolchain.h"

/* A path that was not given is NULL. */
typedef struct {
    pim_build_t build;
    const char *program; /* a linked program, in place of the build */
    const char *load_image;
    const char *save_image;
    const char *record; /* where to write the allocations as a trace */
    uint64_t dpus;
    bool stats;
    bool on_native_engine;
    struct {
        pim_checker_t *checker;   /* NULL without --check */
        pim_debugger_t *debugger; /* NULL but for `debug`, which gives it the first DPU */
        bool profile;
        uint64_t cycle_limit;
    } timed;
    struct {
        bool seeded;
        uint64_t seed;
        bool leaks;
        uint64_t failing_allocation; /* counted from 1; 0: none */
    } native;
} pim_run_t;

/* The kernel's output goes to standard output, and all else to standard error. */
bool pim_run_timed(const pim_run_t *run, pim_error_t *error);
bool pim_run_native(const pim_run_t *run, pim_error_t *error);

#endif
