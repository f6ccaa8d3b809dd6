/* The checker's map of blocks, against a table that names the block of every word. */
#include "native/block_sets.h"
#include "platform/error.h"
#include "platform/random.h"
#include "support/test.h"

#include <stdlib.h>

#define WORD_BYTES 8u
#define WORDS 4096u
#define START (PIM_EMU_MRAM_BYTES - WORDS * WORD_BYTES)
#define ROUNDS 200u

static pim_block_map_t map;
static const pim_block_t *owners[WORDS];

static void disown(uint32_t first, uint32_t words)
{
    for (uint32_t word = first; word < first + words; word++) {
        const pim_block_t *block = owners[word];
        for (uint32_t at = 0; block != NULL && at < block->extent; at += WORD_BYTES) {
            owners[(block->offset + at - START) / WORD_BYTES] = NULL;
        }
    }
}

static void a_new_block_displaces_those_that_it_overlaps(void **state)
{
    (void)state;
    pim_random_t random = pim_random_seeded(1);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        uint32_t words = 1 + pim_random_below(&random, 1u << round % 12);
        uint32_t first = pim_random_below(&random, WORDS - words + 1);
        pim_block_t *block = pim_zalloc(1, sizeof *block);
        block->offset = START + first * WORD_BYTES;
        block->extent = words * WORD_BYTES;
        disown(first, words);
        pim_block_map_clear(&map, block->offset, block->extent);
        pim_block_map_add(&map, block);
        for (uint32_t word = 0; word < WORDS; word++) {
            owners[word] = word - first < words ? block : owners[word];
            assert_ptr_equal(
                pim_block_map_find(&map, START + word * WORD_BYTES + round % WORD_BYTES),
                owners[word]);
        }
    }
    assert_null(pim_block_map_find(&map, PIM_EMU_MRAM_BYTES));
    pim_block_map_clear(&map, 0, PIM_EMU_MRAM_BYTES);
    for (uint32_t zone = 0; zone < PIM_BLOCK_ZONES; zone++) {
        assert_true(map.starting[zone] == NULL && map.entering[zone] == NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_block_displaces_those_that_it_overlaps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
