/* Measures what the attention kernel costs on one DPU, and extrapolates the cost of any step from
 * that. */
#ifndef PIM_ATTENTION_COSTS_H
#define PIM_ATTENTION_COSTS_H

#include "cache.h"
#include "serving.h"

#define PIM_MEASURED_LENGTHS 14u

/* In cycles. A row is one block in every layer. */
typedef struct {
    double attend[PIM_MEASURED_LENGTHS]; /* attention in one layer, with storing its new token */
    double store_token;                  /* storing each of many tokens in one layer */
    double grow_lone_row;                /* allocating a row in a launch of its own */
    double grow_row;                     /* allocating each of many rows in one launch */
    double free_row;
    uint32_t capacity; /* the rows that fit in the heap */
    pim_calls_t calls; /* the caller frees the items, also after a failure */
} pim_costs_t;

/* `reserve` says whether the program was built without a design. */
bool pim_costs_measure(const pim_program_t *program, bool reserve, uint64_t seed,
                       pim_costs_t *costs, pim_error_t *error);

/* A pim_server_t's cost function, for a pim_costs_t. */
double pim_costs_of_step(const pim_step_t *step, void *costs);

/* Serves a small case twice, once extrapolated and once fully executed. Gives the percentage by
 * which the first is off. */
bool pim_costs_check(const pim_program_t *program, bool reserve, uint64_t seed, pim_costs_t *costs,
                     double *percent, pim_error_t *error);

#endif
