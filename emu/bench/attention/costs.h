/* What the attention kernel costs on one DPU, measured; and any step's cost, extrapolated. */
#ifndef PIM_ATTENTION_COSTS_H
#define PIM_ATTENTION_COSTS_H

#include "cache.h"
#include "serving.h"

#define PIM_MEASURED_LENGTHS 14u

/* In cycles. A row is one block in every layer. */
typedef struct {
    double attend[PIM_MEASURED_LENGTHS]; /* one layer, and storing its one new token */
    double store_token;                  /* one of many, in one layer */
    double grow_lone_row;
    double grow_row; /* one of many */
    double free_row;
    uint32_t capacity; /* rows */
    pim_calls_t calls; /* the caller frees the items, also after a failure */
} pim_costs_t;

/* `reserve` says whether the program was built without a design. */
bool pim_costs_measure(const pim_program_t *program, bool reserve, uint64_t seed,
                       pim_costs_t *costs, pim_error_t *error);

/* A pim_server_t's cost function, for a pim_costs_t. */
double pim_costs_of_step(const pim_step_t *step, void *costs);

/* Serves a small case twice, extrapolated and fully executed, and gives how far the first is off.
 */
bool pim_costs_check(const pim_program_t *program, bool reserve, uint64_t seed, pim_costs_t *costs,
                     double *percent, pim_error_t *error);

#endif
