/* Loads and stores through a pointer into MRAM. UPMEM's compiler makes each a DMA of one word of 8
 * bytes, through a buffer of the tasklet's own (EmitMram* in DPUTargetLowering.cpp). */
#include "execute.h"

#include <string.h>

#define WORD_BYTES 8u
#define HALF_BYTES 4u

/* The slots that those sequences take. A store of less than a word reads the word first. */
#define WHOLE_WORD_SLOTS 3u
#define LOAD_SLOTS 5u
#define STORE_SLOTS 6u

static bool stores(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_SB;
}

static uint32_t address_of(const tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    return tasklet->reg[instruction->rs1] + instruction->immediate;
}

/* Faults and gives false if the access is outside MRAM, or misaligned where that is not let pass.
 */
static bool check(pim_dpu_t *dpu, tasklet_t *tasklet, const char *access, uint32_t address,
                  uint32_t bytes)
{
    if (address >= PIM_BANK_BYTES) {
        pim_timed_fault(dpu, tasklet, "%s of %u bytes at 0x%x: %s", access, bytes, address,
                        address % bytes != 0 ? "misaligned" : "outside WRAM and MRAM");
        return false;
    }
    return address % bytes == 0 ||
           pim_timed_lapse(dpu, tasklet, "the address was rounded down",
                           "%s of %u bytes at 0x%x: misaligned", access, bytes, address);
}

/* Moves the bytes of one instruction, and steps over it. */
static void transfer(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction)
{
    uint32_t bytes = access_bytes(instruction);
    bool is_half = (instruction->marks & (MARK_LOW_WORD | MARK_HIGH_WORD)) != 0;
    uint32_t skipped = (instruction->marks & MARK_HIGH_WORD) != 0 ? HALF_BYTES : 0;
    uint32_t whole = is_half ? WORD_BYTES : bytes;
    uint32_t address = address_of(tasklet, instruction) - skipped;
    bool is_checked = skipped != 0 && address < PIM_BANK_BYTES; /* the low word has had the check */
    if (!is_checked &&
        !check(dpu, tasklet, stores(instruction) ? "store" : "load", address, whole)) {
        return;
    }
    uint8_t *place = dpu->bank.bytes + (address - address % whole) + skipped;
    if (stores(instruction)) {
        memcpy(place, &tasklet->reg[instruction->rs2], bytes);
    } else {
        uint32_t value = 0;
        memcpy(&value, place, bytes);
        tasklet->reg[instruction->rd] = instruction->op <= OP_LH ? extend(value, 8 * bytes) : value;
    }
    tasklet->pc++;
}

void pim_standin_access_mram(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    const pim_instruction_t *instruction = &dpu->program->code[tasklet->pc];
    bool store = stores(instruction);
    transfer(dpu, tasklet, instruction);
    if ((instruction->marks & MARK_LOW_WORD) != 0) {
        if ((instruction[1].marks & MARK_HIGH_WORD) == 0 || dpu->stop_at == 0) {
            return; /* the DMA of both words is charged with the high one */
        }
        if (dpu->hooks != NULL) {
            dpu->hooks->standin_instruction(dpu, tasklet);
        }
        transfer(dpu, tasklet, ++instruction);
    }
    bool is_whole = (instruction->marks & MARK_HIGH_WORD) != 0;
    pim_timed_await_word(dpu, tasklet, !store || !is_whole, store);
    tasklet->extra_slots = (is_whole ? WHOLE_WORD_SLOTS : store ? STORE_SLOTS : LOAD_SLOTS) - 1;
}
