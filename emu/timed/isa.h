/* All that the timed engine knows of an instruction set. */
#ifndef PIM_TIMED_ISA_H
#define PIM_TIMED_ISA_H

#include "engine.h"

#define MAX_CALLERS 8u

struct tasklet;

struct pim_isa {
    const char *name;
    uint16_t elf_machine;
    uint32_t word_bytes; /* what an instruction takes in the file */

    /* Translates an address of the file into the map of standin_abi.h. */
    uint32_t (*map_address)(uint32_t address);

    /* Fills in `code`, the model and the stacks of a program whose sections and symbols have been
     * read. `words` are its instructions. */
    void (*decode)(pim_program_t *program, const uint8_t *words);
    uint32_t (*stack_depth)(const pim_program_t *program, const pim_symbol_t *function);

    /* Starts the tasklets, and runs the pipeline until they stop. */
    void (*run)(pim_dpu_t *dpu);

    /* The calling convention, as register numbers. The second argument is in the register after the
     * first, and the result comes back in the first. `link` holds the return address, which
     * `link_target` turns into an instruction's number. */
    uint32_t first_argument;
    uint32_t stack_pointer;
    uint32_t link;
    uint32_t (*link_target)(uint32_t value);

    /* Gives the calls that led a tasklet from main to where it is, the last first. May be NULL. */
    size_t (*callers)(const pim_dpu_t *dpu, const struct tasklet *tasklet,
                      uint32_t calls[MAX_CALLERS]);
};

#endif
