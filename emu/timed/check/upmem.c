/* Follows a real DPU's instructions, as far as that goes without following values: its calls, and
 * the DMAs that start at the first byte of a variable or a block. */
#include "state.h"
#include "timed/dpu/execute.h"

static tag_t tag_at(const check_t *check, uint32_t address)
{
    const object_t *variable = pim_known_variable(check->known, address);
    if (variable != NULL && variable->start == address) {
        return TAG_VARIABLES + (tag_t)(variable - check->known->variables);
    }
    return guess_block(check, address);
}

void pim_check_upmem(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    check_t *check = dpu->hook_state;
    actor_t *actor = actor_of(check, tasklet);
    const dpu_instruction_t *instruction = &dpu->code[tasklet->pc];
    uint32_t a = tasklet->reg[instruction->ra];
    uint32_t b = tasklet->reg[instruction->rb];
    check->launch->waker = actor;
    if (instruction->op == OP_CALL) {
        uint32_t target = dpu->program->isa->link_target(a + b + instruction->immediate);
        if (instruction->rc == REG_LINK) {
            pim_calls_enter(check, actor, target);
        } else {
            pim_calls_jump(check, actor, target);
        }
    } else if (instruction->op == OP_SDMA) {
        actor->dma_mram = tag_at(check, b);
        actor->dma_wram = TAG_NONE;
    } else if (instruction->op == OP_LDMA) {
        actor->dma_mram = TAG_NONE;
        actor->dma_wram = tag_at(check, PIM_ABI_WRAM_BASE + (a & DMA_ADDRESS_MASK));
    }
}
