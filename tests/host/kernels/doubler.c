/* Doubles the numbers of one FIFO into another, until it meets a 0. */
#include <wramfifo.h>

INPUT_FIFO_INIT(numbers, 1, 8);
OUTPUT_FIFO_INIT(doubles, 2, 8);

int main(void)
{
    for (;;) {
        while (is_input_fifo_empty(&numbers)) {
        }
        uint64_t twice = 2 * *(uint64_t *)input_fifo_peek(&numbers);
        input_fifo_pop(&numbers);
        if (twice == 0) {
            return 0;
        }
        output_fifo_push(&doubles, (const uint8_t *)&twice);
    }
}
