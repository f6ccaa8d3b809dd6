/* Queues in WRAM, which the host fills and empties while the DPU runs. */
#ifndef PIM_SDK_WRAMFIFO_H
#define PIM_SDK_WRAMFIFO_H

#include <barrier.h>
#include <mutex.h>

/* The host reads these structures, so their layout is the SDK's. A queue has 2^ptr_size cells of
 * data_size bytes. Its two pointers count elements, and never wrap. */
struct dpu_input_fifo_t {
    uint64_t read_ptr;
    volatile uint64_t write_ptr;
    uint8_t *data;
    uint8_t *tmp_data; /* a cell for each tasklet */
    const uint32_t ptr_size;
    const uint32_t data_size;
};

struct dpu_output_fifo_t {
    volatile uint64_t read_ptr;
    uint64_t write_ptr;
    uint8_t *data;
    uint8_t *tmp_data;
    const uint32_t ptr_size;
    const uint32_t data_size;
    uint32_t nb_reserved; /* cells promised to tasklets that are still at work */
};

#define WRAM_FIFO_SIZE(bits) (1 << (bits))
#define MASK_WRAM_FIFO_PTR(bits, pointer) ((pointer) & (WRAM_FIFO_SIZE(bits) - 1u))
#define __get_fifo_data_name(name) __CONCAT(__, __CONCAT(name, _data))
#define __get_fifo_tmp_data_name(name) __CONCAT(__, __CONCAT(name, _tmp_data))

#define PIM_FIFO_INIT(tag, name, bits, bytes)                                                      \
    PIM_REQUIRE((bits) <= 10, "a WRAM queue has at most 2^10 cells");                              \
    PIM_REQUIRE((bytes) > 0 && (bytes) % 8 == 0, "a cell's size must be a multiple of 8");         \
    __host uint8_t __get_fifo_data_name(name)[WRAM_FIFO_SIZE(bits) * (bytes)];                     \
    __dma_aligned uint8_t __get_fifo_tmp_data_name(name)[NR_TASKLETS * (bytes)];                   \
    __host struct tag name = {.data = __get_fifo_data_name(name),                                  \
                              .tmp_data = __get_fifo_tmp_data_name(name),                          \
                              .ptr_size = (bits),                                                  \
                              .data_size = (bytes)};                                               \
    PIM_SEMICOLON_OPTIONAL
#define INPUT_FIFO_INIT(name, bits, bytes) PIM_FIFO_INIT(dpu_input_fifo_t, name, bits, bytes)
#define OUTPUT_FIFO_INIT(name, bits, bytes) PIM_FIFO_INIT(dpu_output_fifo_t, name, bits, bytes)

/* For one tasklet at a time. Peek and pop need an element, and push needs room. */
bool is_input_fifo_empty(struct dpu_input_fifo_t *fifo);
uint8_t *input_fifo_peek(struct dpu_input_fifo_t *fifo);
void input_fifo_pop(struct dpu_input_fifo_t *fifo);
bool is_output_fifo_full(struct dpu_output_fifo_t *fifo);
void output_fifo_push(struct dpu_output_fifo_t *fifo, const uint8_t *element);

/* Every tasklet calls one of these loops, which end once *active is 0 and no input is left. */

/* All tasklets call process(input, context) on each element; then tasklet 0 calls
 * reduce(input, output, context). */
void process_inputs_all_tasklets(struct dpu_input_fifo_t *inputs, struct dpu_output_fifo_t *outputs,
                                 void (*process)(uint8_t *, void *),
                                 void (*reduce)(uint8_t *, uint8_t *, void *), void *context,
                                 barrier_t *barrier, volatile uint64_t *active);

/* Any one tasklet calls process(input, output) on each element, so outputs come in any order. */
void process_inputs_each_tasklet(struct dpu_input_fifo_t *inputs, struct dpu_output_fifo_t *outputs,
                                 void (*process)(uint8_t *, uint8_t *), mutex_id_t mutex,
                                 volatile uint64_t *active);

#endif
