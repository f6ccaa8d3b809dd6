/* Any file is refused, or runs without harm to the host. An input that is not an ELF file is
 * wrapped into a DPU executable as its code, and its first bytes say how to damage that
 * executable's headers. */
#include "../tests/timed/dpu/executable.h"
#include "input.h"
#include "timed/engine.h"

#define CYCLE_LIMIT 20000u

/* Two records of four bytes: an offset of 16 bits, the value to write there, and whether to do so.
 */
#define DAMAGE_BYTES 8u

#define LOG_BYTES 4096u

static void run(const uint8_t *file, size_t file_bytes, const uint8_t *log, size_t log_bytes)
{
    pim_error_t error;
    pim_program_t *program;
    if (pim_program_read(file, file_bytes, &program, &error) != PIM_PROGRAM_LOADED) {
        return;
    }
    pim_dpu_t *dpu = pim_dpu_create(program, &error);
    EXPECT(dpu != NULL);
    uint32_t written = (uint32_t)(log_bytes < LOG_BYTES ? log_bytes : LOG_BYTES);
    memcpy(pim_dpu_bank(dpu)->bytes, log, written);
    memcpy(pim_dpu_memory(dpu, PIM_ABI_WRAM_BASE, sizeof written), &written, sizeof written);
    (void)pim_dpu_run(dpu, CYCLE_LIMIT, &error);
    (void)pim_dpu_launch(dpu, CYCLE_LIMIT, &error);
    EXPECT(pim_dpu_counters(dpu)->cycles <= CYCLE_LIMIT);
    pim_dpu_destroy(dpu);
    pim_program_close(program);
}

static void run_as_code(const uint8_t *data, size_t size)
{
    static const symbol_t symbols[] = {
        {"NR_TASKLETS", 2, 0, SHN_ABS},
        {"DPU_NR_THREADS", 24, 0, SHN_ABS},
        {"STACK_SIZE_TASKLET_0", 64, 0, SHN_ABS},
        {"__pim_buddy_cache", 1, 0, SHN_ABS},
        {"__sys_stack_thread_0", 64, 0, IN_WRAM},
        {"__sw_cache_buffer", 8, 0, IN_WRAM},
        {"__stdout_buffer_state", 0, 8, IN_WRAM},
        {"__stdout_buffer", MRAM_AT(0), LOG_BYTES, IN_WRAM},
        {"mem_alloc", IRAM_AT(0), 32, IN_CODE},
        {"mem_reset", IRAM_AT(4), 32, IN_CODE},
        {NULL, 0, 0, 0},
    };
    static uint8_t file[EXECUTABLE_BYTES];
    size_t bytes = write_executable(file, data + DAMAGE_BYTES, size - DAMAGE_BYTES, symbols);
    for (const uint8_t *damage = data; damage != data + DAMAGE_BYTES; damage += DAMAGE_BYTES / 2) {
        if (damage[3] % 4 == 1) {
            file[(damage[0] + 256u * damage[1]) % sizeof(file_head_t)] = damage[2];
        }
    }
    run(file, bytes, data, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= SELFMAG && memcmp(data, ELFMAG, SELFMAG) == 0) {
        run(data, size, data, 0);
    } else if (size >= DAMAGE_BYTES && size <= EXECUTABLE_BYTES - sizeof(file_head_t)) {
        run_as_code(data, size);
    }
    return 0;
}
