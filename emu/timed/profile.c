#include "profile.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    unsigned long long cycles[PIM_ACTIVITIES];
    unsigned long long awake;
} line_t;

void pim_print_counters(const pim_program_t *program, const pim_dpu_t *dpu)
{
    const pim_dpu_counters_t *counters = pim_dpu_counters(dpu);
    (void)fprintf(stderr,
                  "cycles         %llu (modelled; %.3f ms at %u MHz)\nissue slots    %llu\n"
                  "DMA transfers  %llu\nDMA bytes      %llu\nIRAM           %u instructions\n"
                  "WRAM           %u bytes of variables\n",
                  (unsigned long long)counters->cycles,
                  (double)counters->cycles / program->model->megahertz / 1000,
                  program->model->megahertz, (unsigned long long)counters->issues,
                  (unsigned long long)counters->dmas, (unsigned long long)counters->dma_bytes,
                  program->iram_instructions, program->variable_bytes);
}

static int busiest_first(const void *a, const void *b)
{
    const line_t *first = a;
    const line_t *second = b;
    return (first->awake < second->awake) - (first->awake > second->awake);
}

void pim_print_profile(const pim_program_t *program, const pim_dpu_t *dpu)
{
    line_t *lines = pim_zalloc(program->instructions, sizeof *lines);
    size_t count = 0;
    for (uint32_t pc = 0; pc < program->instructions; pc++) {
        const char *name = pim_program_function_name(program, pc);
        if (count == 0 || lines[count - 1].name != name) {
            lines[count++].name = name;
        }
        for (int activity = 0; activity < PIM_ACTIVITIES; activity++) {
            uint64_t cycles = pim_dpu_accounts(dpu)[pc].cycles[activity];
            lines[count - 1].cycles[activity] += cycles;
            lines[count - 1].awake += activity != PIM_ASLEEP ? cycles : 0;
        }
    }
    qsort(lines, count, sizeof *lines, busiest_first);
    (void)fprintf(stderr, "%12s %12s %12s %12s  cycles, summed over tasklets\n", "running",
                  "spinning", "DMA", "asleep");
    for (const line_t *line = lines; line != lines + count && line->awake != 0; line++) {
        (void)fprintf(stderr, "%12llu %12llu %12llu %12llu  %s\n", line->cycles[PIM_RUNNING],
                      line->cycles[PIM_SPINNING], line->cycles[PIM_IN_DMA],
                      line->cycles[PIM_ASLEEP], line->name);
    }
    free(lines);
}
