/* The queues in WRAM. They are filled before the tasklets start, in several rounds. */
#include <assert.h>
#include <defs.h>
#include <stdio.h>
#include <wramfifo.h>

#define BITS 2
#define CELLS WRAM_FIFO_SIZE(BITS)

INPUT_FIFO_INIT(inputs, BITS, 8);
OUTPUT_FIFO_INIT(outputs, BITS, 16);
BARRIER_INIT(together, NR_TASKLETS);
MUTEX_INIT(mutex);

static volatile uint64_t active;
static uint8_t shares[NR_TASKLETS];

static void double_it(uint8_t *input, uint8_t *output)
{
    output[15] = (uint8_t)(2 * input[7]);
}

static void share(uint8_t *input, void *context)
{
    ((uint8_t *)context)[me()] = input[7];
}

static void add_shares(uint8_t *input, uint8_t *output, void *context)
{
    output[15] = (uint8_t)(input[7] + ((uint8_t *)context)[NR_TASKLETS - 1]);
}

static void push_as_the_host(uint32_t count)
{
    for (uint32_t value = 1; value <= count; value++) {
        inputs.data[MASK_WRAM_FIFO_PTR(BITS, inputs.write_ptr) * 8 + 7] = (uint8_t)value;
        inputs.write_ptr++;
    }
}

static void pull_as_the_host(uint32_t count)
{
    assert(is_input_fifo_empty(&inputs) && outputs.write_ptr - outputs.read_ptr == count);
    assert(is_output_fifo_full(&outputs) == (count == CELLS));
    uint32_t sum = 0;
    for (; outputs.read_ptr != outputs.write_ptr; outputs.read_ptr++) {
        sum += __outputs_data[MASK_WRAM_FIFO_PTR(BITS, outputs.read_ptr) * 16 + 15];
    }
    printf("%u ", sum);
}

int main(void)
{
    for (uint32_t round = 0; round < 4; round++) {
        uint32_t count = CELLS - round / 2;
        if (me() == 0) {
            push_as_the_host(count);
        }
        barrier_wait(&together);
        if (round % 2 == 0) {
            process_inputs_each_tasklet(&inputs, &outputs, double_it, mutex, &active);
        } else {
            process_inputs_all_tasklets(&inputs, &outputs, share, add_shares, shares, &together,
                                        &active);
        }
        barrier_wait(&together);
        if (me() == 0) {
            pull_as_the_host(count);
        }
    }
    return 0;
}
