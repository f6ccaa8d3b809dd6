/* What a stretch of the stand-in's code can do to memory that other tasklets see. */
#ifndef PIM_TIMED_CHECK_EFFECTS_H
#define PIM_TIMED_CHECK_EFFECTS_H

#include "known.h"
#include "timed/standin/flow.h"

#define NO_TARGET UINT32_MAX

/* The instructions from `first` to `last`, all of one function. */
typedef struct {
    const pim_program_t *program;
    uint32_t first, last;
    bool has_frame_pointer;
} stretch_t;

static inline bool is_load(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_LB && instruction->op <= OP_LHU;
}

static inline bool is_store(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_SB && instruction->op <= OP_SW;
}

static inline bool is_in_frame(stretch_t stretch, const pim_instruction_t *access)
{
    return access->rs1 == REG_SP || (access->rs1 == REG_FP && stretch.has_frame_pointer);
}

static inline bool is_within(stretch_t stretch, uint32_t pc)
{
    return pc >= stretch.first && pc <= stretch.last;
}

/* Keeps `has_frame_pointer` up to date while instructions are gone through in order. */
void pim_effects_pass(stretch_t *stretch, const pim_instruction_t *instruction);

/* Where a branch, jump or call leads, or NO_TARGET if only a run can tell. */
uint32_t pim_effects_target(const pim_program_t *program, uint32_t pc);

/* Whether the stretch, or the function that is called at `pc`, may write outside its frames. */
bool pim_effects_of_stretch(stretch_t stretch);
bool pim_effects_of_call(const pim_program_t *program, uint32_t pc);

#endif
