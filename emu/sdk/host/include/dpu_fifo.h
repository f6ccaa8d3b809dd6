/* The host's end of the queues in WRAM that a kernel declares with wramfifo.h. */
#ifndef PIM_DPU_FIFO_H
#define PIM_DPU_FIFO_H

#include <dpu_error.h>
#include <dpu_transfer_matrix.h>

#ifdef __cplusplus
extern "C" {
#endif

enum dpu_fifo_direction_t { DPU_INPUT_FIFO, DPU_OUTPUT_FIFO };

struct dpu_fifo_rank_t;

struct dpu_fifo_link_t {
    enum dpu_fifo_direction_t direction;
    struct dpu_symbol_t fifo_symbol;
    struct dpu_fifo_rank_t *rank_fifos;
};

dpu_error_t dpu_link_input_fifo(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                                const char *name);
dpu_error_t dpu_link_output_fifo(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                                 const char *name);
dpu_error_t dpu_fifo_link_free(struct dpu_fifo_link_t *link);

/* How many elements the last dpu_fifo_push_xfer took from a DPU, and where each is in `buffer`. */
uint16_t get_fifo_size(struct dpu_fifo_link_t *link, struct dpu_set_t dpu);
uint8_t *get_fifo_elem(struct dpu_fifo_link_t *link, struct dpu_set_t dpu, uint8_t *buffer,
                       uint8_t index);

/* The largest of those counts in a rank. */
struct dpu_fifo_rank_t *get_rank_fifo(struct dpu_fifo_link_t *link, struct dpu_rank_t *rank);
uint16_t get_fifo_max_size(struct dpu_rank_t *rank, struct dpu_fifo_rank_t *fifo);

/* How long a push waits for room before DPU_ERR_WRAM_FIFO_FULL: 1,000 tries, 10 microseconds apart
 * unless these say otherwise. The emulator is slower than a DPU, so it waits 1,000 times as long.
 */
void dpu_fifo_set_push_max_retries(struct dpu_fifo_link_t *link, struct dpu_set_t set,
                                   uint32_t tries);
void dpu_fifo_set_time_for_push_retries(struct dpu_fifo_link_t *link, struct dpu_set_t set,
                                        uint32_t microseconds);

#ifdef __cplusplus
}
#endif

#endif
