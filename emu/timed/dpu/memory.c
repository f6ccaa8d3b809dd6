/* DMA, and the loads and stores that are rare or wrong. */
#include "device/dma.h"
#include "result.h"

#include <string.h>

/* ---- Loads and stores ---- */

static uint32_t access_bytes(uint32_t op)
{
    if (op == OP_LBU || op == OP_LBS || op == OP_SB) {
        return 1;
    }
    if (op == OP_LHU || op == OP_LHS || op == OP_SH) {
        return 2;
    }
    return op == OP_LW || op == OP_SW ? 4 : 8;
}

/* The place in WRAM of a load or store, or NULL after a fault. */
static uint8_t *locate(pim_dpu_t *dpu, const tasklet_t *tasklet,
                       const dpu_instruction_t *instruction, uint32_t bytes)
{
    uint32_t base = tasklet->reg[instruction->ra];
    bool bounded = (instruction->access & BOUNDED_ACCESS) != 0;
    uint32_t address = (bounded ? base & UINT16_MAX : base) + instruction->immediate;
    const char *fault = NULL;
    if (address % bytes != 0) {
        fault = "misaligned";
    } else if (address >= dpu->wram_bytes) {
        fault = "outside WRAM";
    } else if (bounded && address + bytes >= base >> 16) {
        fault = "past the bound in its stack register";
    } else {
        return dpu->wram + address;
    }
    pim_timed_fault(dpu, tasklet, "%s of %u bytes at 0x%x: %s",
                    instruction->op >= OP_SB ? "store" : "load", bytes, address, fault);
    return NULL;
}

static uint64_t in_byte_order(const dpu_instruction_t *instruction, uint64_t value, uint32_t bytes)
{
    return (instruction->access & BIG_ENDIAN_ACCESS) != 0
               ? __builtin_bswap64(value) >> (64 - 8 * bytes)
               : value;
}

static void load(tasklet_t *tasklet, const dpu_instruction_t *instruction, const uint8_t *place,
                 uint32_t bytes)
{
    uint64_t value = 0;
    memcpy(&value, place, bytes);
    value = in_byte_order(instruction, value, bytes);
    uint64_t sign =
        instruction->op == OP_LBS || instruction->op == OP_LHS ? 1ull << (8 * bytes - 1) : 0;
    write_result(tasklet, instruction, (uint32_t)((value ^ sign) - sign));
    if (instruction->op == OP_LD) {
        tasklet->reg[instruction->rc - 1] = (uint32_t)(value >> 32);
    }
}

void pim_upmem_access(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    uint32_t bytes = access_bytes(instruction->op);
    uint8_t *place = locate(dpu, tasklet, instruction, bytes);
    if (place == NULL) {
        return;
    }
    if (instruction->op >= OP_SB) {
        uint64_t value =
            in_byte_order(instruction, stored_value(tasklet, instruction, bytes), bytes);
        memcpy(place, &value, bytes);
    } else {
        load(tasklet, instruction, place, bytes);
    }
    tasklet->pc++;
}

/* ---- DMA ---- */

static void load_instructions(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t iram,
                              uint32_t bytes)
{
    uint32_t room = dpu->program->code_room;
    uint32_t first = iram / WORD_BYTES;
    mram -= mram % WORD_BYTES;
    if (first + bytes / WORD_BYTES > room || mram > PIM_BANK_BYTES - bytes) {
        pim_timed_fault(dpu, tasklet,
                        "DMA of %u instructions from MRAM 0x%x to number %u: outside MRAM or IRAM",
                        bytes / WORD_BYTES, mram, first);
        return;
    }
    if (dpu->own_code == NULL) {
        dpu->own_code = pim_zalloc(room + 1, sizeof *dpu->own_code);
        dpu->code = memcpy(dpu->own_code, dpu->code, (room + 1) * sizeof *dpu->own_code);
    }
    for (uint32_t index = 0; index < bytes / WORD_BYTES; index++) {
        uint64_t word;
        memcpy(&word, dpu->bank.bytes + mram + (size_t)index * WORD_BYTES, sizeof word);
        dpu->own_code[first + index] = prepared(pim_upmem_decode(word), room);
    }
    pim_timed_await_dma(dpu, tasklet, mram, bytes, false);
}

/* Whether a DMA uses the word of WRAM through which the compiler dereferences MRAM pointers. */
static bool is_dereference(const pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t wram,
                           uint32_t bytes)
{
    uint32_t cache = dpu->program->word_cache;
    return cache != 0 && bytes == PIM_DMA_WORD_BYTES &&
           wram - (cache + tasklet->id * PIM_DMA_WORD_BYTES) < PIM_DMA_WORD_BYTES;
}

/* The compiler's dereferences and the runtime's memcpy and its kin rely on a DMA dropping the low
 * bits of both addresses, so they get no warning for that. In a dereference the two addresses have
 * different low bits only if the program stored through a misaligned pointer. */
static void transfer(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction,
                     uint32_t mram, uint32_t wram, uint32_t bytes)
{
    bool write = instruction->op == OP_SDMA;
    bool in_runtime = instruction->role == ROLE_RUNTIME_DMA;
    if (in_runtime || is_dereference(dpu, tasklet, wram, bytes)) {
        if (!in_runtime && write && (mram ^ wram) % PIM_DMA_WORD_BYTES != 0 &&
            !pim_timed_lapse(dpu, tasklet, "the address was rounded down",
                             "store at MRAM 0x%x: misaligned", mram)) {
            return;
        }
        mram -= mram % PIM_DMA_WORD_BYTES;
        wram -= wram % PIM_DMA_WORD_BYTES;
    }
    pim_timed_dma(dpu, tasklet, mram, PIM_ABI_WRAM_BASE + wram, bytes, write);
}

void pim_upmem_dma(pim_dpu_t *dpu, tasklet_t *tasklet, const dpu_instruction_t *instruction)
{
    uint32_t a = tasklet->reg[instruction->ra];
    uint32_t mram = tasklet->reg[instruction->rb];
    uint32_t bytes = ((uint8_t)((a >> 24) + instruction->immediate) + 1u) * PIM_DMA_WORD_BYTES;
    if (instruction->op == OP_LDMAI) {
        load_instructions(dpu, tasklet, mram, a & DMA_ADDRESS_MASK, bytes);
    } else {
        transfer(dpu, tasklet, instruction, mram, a & DMA_ADDRESS_MASK, bytes);
    }
    tasklet->pc++;
}
