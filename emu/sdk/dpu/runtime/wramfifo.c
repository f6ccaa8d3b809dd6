/* The DPU's ends of the queues in WRAM. */
#include <defs.h>
#include <string.h>
#include <wramfifo.h>

#define CELL(fifo, cells, index) ((fifo)->cells + (index) * (fifo)->data_size)
#define CELL_AT(fifo, pointer)                                                                     \
    CELL(fifo, data, MASK_WRAM_FIFO_PTR((fifo)->ptr_size, (uint32_t)(pointer)))

bool is_input_fifo_empty(struct dpu_input_fifo_t *fifo)
{
    return fifo->write_ptr == fifo->read_ptr;
}

uint8_t *input_fifo_peek(struct dpu_input_fifo_t *fifo)
{
    return CELL_AT(fifo, fifo->read_ptr);
}

void input_fifo_pop(struct dpu_input_fifo_t *fifo)
{
    fifo->read_ptr += 1;
}

bool is_output_fifo_full(struct dpu_output_fifo_t *fifo)
{
    uint32_t taken = (uint32_t)(fifo->write_ptr - fifo->read_ptr) + fifo->nb_reserved;
    return taken >> fifo->ptr_size != 0;
}

void output_fifo_push(struct dpu_output_fifo_t *fifo, const uint8_t *element)
{
    memcpy(CELL_AT(fifo, fifo->write_ptr), element, fifo->data_size);
    __asm__ volatile("" ::: "memory"); /* the host may take the element once the pointer moves */
    fifo->write_ptr += 1;
}

typedef enum { WORK, WAIT, STOP } verdict_t;

/* The host clears `active` after its last push, so that is read first. */
static verdict_t look(struct dpu_input_fifo_t *inputs, struct dpu_output_fifo_t *outputs,
                      const volatile uint64_t *active)
{
    bool more_may_come = *active != 0;
    if (is_input_fifo_empty(inputs)) {
        return more_may_come ? WAIT : STOP;
    }
    return is_output_fifo_full(outputs) ? WAIT : WORK;
}

void process_inputs_all_tasklets(struct dpu_input_fifo_t *inputs, struct dpu_output_fifo_t *outputs,
                                 void (*process)(uint8_t *, void *),
                                 void (*reduce)(uint8_t *, uint8_t *, void *), void *context,
                                 barrier_t *barrier, volatile uint64_t *active)
{
    for (verdict_t verdict; (verdict = look(inputs, outputs, active)) != STOP;) {
        if (verdict == WORK) {
            barrier_wait(barrier);
            process(input_fifo_peek(inputs), context);
            barrier_wait(barrier);
            if (me() == 0) {
                reduce(input_fifo_peek(inputs), outputs->tmp_data, context);
                output_fifo_push(outputs, outputs->tmp_data);
                input_fifo_pop(inputs);
            }
            barrier_wait(barrier);
        }
    }
}

void process_inputs_each_tasklet(struct dpu_input_fifo_t *inputs, struct dpu_output_fifo_t *outputs,
                                 void (*process)(uint8_t *, uint8_t *), mutex_id_t mutex,
                                 volatile uint64_t *active)
{
    uint8_t *input = CELL(inputs, tmp_data, me());
    uint8_t *output = CELL(outputs, tmp_data, me());
    for (verdict_t verdict = WAIT; verdict != STOP;) {
        mutex_lock(mutex);
        verdict = look(inputs, outputs, active);
        if (verdict == WORK) {
            memcpy(input, input_fifo_peek(inputs), inputs->data_size);
            input_fifo_pop(inputs);
            outputs->nb_reserved++;
            mutex_unlock(mutex);
            process(input, output);
            mutex_lock(mutex);
            output_fifo_push(outputs, output);
            outputs->nb_reserved--;
        }
        mutex_unlock(mutex);
    }
}
