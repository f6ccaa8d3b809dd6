/* A loaded program. */
#ifndef PIM_DPU_PROGRAM_H
#define PIM_DPU_PROGRAM_H

#include <dpu_elf.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

struct dpu_program_t {
    uint8_t nr_threads_enabled; /* NR_TASKLETS */
    dpu_elf_symbols_t *symbols; /* those that the host may name */
    int32_t reference_count;
    char *program_path; /* NULL if it was loaded from memory */
};

/* NULL if the DPU has none. */
struct dpu_program_t *dpu_get_program(struct dpu_t *dpu);

/* The program that one load gave to every DPU of the set. */
dpu_error_t dpu_get_common_program(struct dpu_set_t *set, struct dpu_program_t **program);

/* Keep a program after the DPUs have dropped it, and let it go. */
void dpu_take_program_ref(struct dpu_program_t *program);
void dpu_free_program(struct dpu_program_t *program);

#define dpu_init_program_ref(...) pim_dpu_unsupported("dpu_init_program_ref", __VA_ARGS__)
#define dpu_set_program(...) pim_dpu_unsupported("dpu_set_program", __VA_ARGS__)
#define dpu_load_elf_program(...) pim_dpu_unsupported("dpu_load_elf_program", __VA_ARGS__)
#define dpu_load_elf_program_from_memory(...)                                                      \
    pim_dpu_unsupported("dpu_load_elf_program_from_memory", __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
