/* The stopped DPU as gdb sees it: a RISC-V whose one address space holds WRAM and MRAM. */
#include "state.h"
#include "timed/check/check.h"

#include <stdlib.h>

/* After x0 to x31. The second is ours, and gives gdb's expressions $tasklet. */
enum { PC_REGISTER = 32, TASKLET_REGISTER };

char *pim_target_description(void)
{
    char *text = pim_format("<target><architecture>riscv:rv32</architecture>"
                            "<feature name='org.gnu.gdb.riscv.cpu'>");
    for (int number = 0; number < PC_REGISTER; number++) {
        pim_text_add(&text, "<reg name='x%d' bitsize='32'/>", number);
    }
    pim_text_add(&text, "<reg name='pc' bitsize='32'/></feature><feature name='pim.dpu'>"
                        "<reg name='tasklet' bitsize='32' type='int'/></feature></target>");
    return text;
}

static const tasklet_t *shown_tasklet(const pim_debugger_t *debugger, uint32_t id)
{
    const thread_t *thread = &debugger->threads[id];
    return thread->held_count != 0 ? thread->held : &debugger->shown->tasklets[id];
}

static char *describe_activity(const pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    if (tasklet->activity == PIM_SPINNING && *tasklet->awaited != 0) {
        char *name = pim_program_bit_name(dpu->program, (uint32_t)(tasklet->awaited - dpu->holder));
        char *text = pim_format("spins on %s, which tasklet %d holds", name, *tasklet->awaited - 1);
        free(name);
        return text;
    }
    if (tasklet->activity == PIM_ASLEEP) {
        return pim_format("%s", tasklet->ended ? "ended" : "asleep");
    }
    return pim_format("%s", tasklet->activity == PIM_IN_DMA ? "waits for a DMA" : "running");
}

char *pim_target_threads(const pim_debugger_t *debugger)
{
    char *text = pim_format("<threads>");
    for (uint32_t id = 0; id < debugger->shown->program->tasklets; id++) {
        pim_text_add(&text, "<thread id='%x' name='tasklet %u'>", thread_of(id), id);
        pim_text_take(&text, describe_activity(debugger->shown, shown_tasklet(debugger, id)));
        pim_text_add(&text, "</thread>");
    }
    pim_text_add(&text, "</threads>");
    return text;
}

/* A tasklet that has exited stays at that instruction. It is shown at the entry point instead,
 * where it will start again, or gdb would never get it past a breakpoint on `exit`. */
static uint32_t shown_pc(const pim_debugger_t *debugger, const tasklet_t *tasklet)
{
    bool has_exited = tasklet->ended && tasklet->pc == debugger->threads[tasklet->id].last_pc;
    return has_exited ? debugger->shown->program->entry : tasklet->pc;
}

uint32_t pim_target_register(const pim_debugger_t *debugger, uint32_t tasklet, uint32_t number)
{
    const tasklet_t *shown = shown_tasklet(debugger, tasklet);
    if (number == PC_REGISTER) {
        return address_of_instruction(shown_pc(debugger, shown));
    }
    return number == TASKLET_REGISTER ? tasklet : shown->reg[number];
}

/* The pc cannot be set, since the engine has already fetched the issuing tasklet's instruction.
 * Nor can a held tasklet's registers, since it has in truth gone on. */
bool pim_target_set_register(pim_debugger_t *debugger, uint32_t number, uint32_t value)
{
    if (number == 0 || number >= PC_REGISTER ||
        debugger->threads[debugger->selected].held_count != 0) {
        return false;
    }
    debugger->shown->tasklets[debugger->selected].reg[number] = value;
    return true;
}

char *pim_target_read(const pim_debugger_t *debugger, uint32_t address, uint32_t bytes)
{
    const uint8_t *memory = pim_dpu_memory(debugger->shown, address, bytes);
    uint32_t bit = address - PIM_ABI_ATOMIC_BASE;
    if (bit < ATOMIC_BITS && bytes <= ATOMIC_BITS - bit) {
        memory = &debugger->shown->holder[bit];
    }
    return memory != NULL && bytes <= PACKET_BYTES ? pim_hex_encode(memory, bytes) : NULL;
}

bool pim_target_write(pim_debugger_t *debugger, uint32_t address, uint32_t bytes, const char *hex)
{
    uint8_t *memory = pim_dpu_memory(debugger->shown, address, bytes);
    if (memory == NULL || !pim_hex_decode(hex, memory, bytes)) {
        return false;
    }
    pim_check_transfer(debugger->shown, true, memory, bytes);
    return true;
}
