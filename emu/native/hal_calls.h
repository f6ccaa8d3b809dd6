/* What the HAL's host port asks of the engine. Each call acts for the calling tasklet. */
#ifndef PIM_NATIVE_HAL_CALLS_H
#define PIM_NATIVE_HAL_CALLS_H

#include <pim_emu.h>

/* A scheduling point: another tasklet may run, and the launch may end here. */
void pim_native_step(void);

uint32_t pim_native_program_tasklets(void);
uint32_t pim_native_heap_start(void);

/* A pointer outside the bank gives an offset outside it. */
uint32_t pim_native_offset(const void *pointer);
void *pim_native_pointer(uint32_t offset);

/* Where the bank ends, or for one of address.h's places among the `__mram` variables, those. */
uint32_t pim_native_mram_end(uint32_t place);
#define PIM_HAL_MRAM_END pim_native_mram_end

void pim_native_hal_read(uint32_t from, void *to, uint32_t bytes);
void pim_native_hal_write(const void *from, uint32_t to, uint32_t bytes);
void pim_native_hal_lock(uint32_t lock);
bool pim_native_hal_try_lock(uint32_t lock);
void pim_native_hal_unlock(uint32_t lock);
void pim_native_hal_await_zero(const uint32_t *word);

/* Both end the launch with a fault. */
__attribute__((noreturn)) void pim_native_stop_shared_init(void);
__attribute__((noreturn)) void pim_native_broken_invariant(const char *condition, const char *file,
                                                           int line);

void pim_native_init_bc(void);
int32_t pim_native_lookup_bc(uint32_t tag);
uint32_t pim_native_read_bc(uint32_t index);
void pim_native_write_bc(uint32_t index, uint32_t tag, uint32_t value);

#endif
