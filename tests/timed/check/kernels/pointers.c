/* Pointers in disguise, and at the edges of their objects. */
#include "cases.h"

#include <atomic_bit.h>
#include <pim_malloc.h>

#define LINKS 5u

typedef struct {
    uint32_t link;
    uint8_t letter;
    uint64_t number;
} node_t;

typedef __mram_ptr node_t *node_ptr;

extern void *mem_alloc_nolock(size_t size);
ATOMIC_BIT_EXTERN(__heap_pointer);

static volatile uint32_t kept[2];
static uint32_t row[8], next_row[8];
__mram_noinit uint64_t bank_row[4], next_bank_row[4];

static __noinline node_ptr new_node(uint32_t link)
{
    node_ptr node = pim_malloc(sizeof *node);
    node->link = link;
    return node;
}

static uint32_t number_of(node_ptr node)
{
    return (uint32_t)(uintptr_t)node;
}

static node_ptr node_at(uint32_t number)
{
    return (node_ptr)(uintptr_t)number;
}

static void ok_xor_list(void)
{
    uint32_t before = 0;
    uint32_t last = number_of(new_node(0));
    kept[launch] = last;
    for (uint32_t count = 0; count < LINKS; count++) {
        uint32_t added = number_of(new_node(last));
        node_at(last)->link = before ^ added;
        before = last;
        last = added;
    }
    for (uint32_t at = kept[0], from = 0, next; launch == 1 && at != 0; from = at, at = next) {
        next = node_at(at)->link ^ from;
        pim_free(node_at(at));
    }
}

static void ok_marked_pointers(void)
{
    kept[0] = number_of(new_node(0)) | 1;
    kept[1] = number_of(new_node(kept[1])) | 1u << 31;
    node_at(kept[0] & ~1u)->letter = 1;
    node_at(kept[1] & ~(1u << 31))->letter = 1;
    pim_free(node_at(kept[0] - 1));
}

static void marked_pointer_after_free(void)
{
    kept[0] = number_of(new_node(0)) | 1;
    pim_free(node_at(kept[0] & ~1u));
    node_at(kept[0] & ~1u)->number = 1; /* <- marked_pointer_after_free */
}

static void ok_offsets_from_a_base(void)
{
    uint32_t base = (uint32_t)(uintptr_t)DPU_MRAM_HEAP_POINTER;
    kept[0] = number_of(new_node(kept[0])) - base;
    node_at(base + kept[0])->number = 1;
    node_ptr first = new_node(0);
    first->link = number_of(new_node(0)) - number_of(first);
    kept[1] = number_of(first);
    node_at(kept[1] + node_at(kept[1])->link)->number = 1;
    pim_free(first);
}

static void ok_pointers_in_pairs(void)
{
    static volatile uint64_t pair;
    pair = (uint64_t)number_of(new_node((uint32_t)(pair >> 32))) << 32 | number_of(new_node(0));
    node_at((uint32_t)(pair >> 32))->number = 1;
    pim_free(node_at((uint32_t)pair));
}

static void ok_pointer_copied_by_bytes(void)
{
    static uint8_t packed[2][8];
    node_ptr node = new_node(0);
    memcpy(&packed[launch][four - 3], &node, four);
    memcpy(&node, &packed[0][four - 3], four);
    node->number = 1;
}

static __noinline uint32_t sum_down(const uint32_t *end, uint32_t count)
{
    uint32_t sum = 0;
    while (count-- != 0) {
        sum += *--end;
    }
    return sum;
}

static void ok_edges(void)
{
    dawdle(sum_down(row + 8, 2 * four) + sum_down(next_row + 8, 2 * four));
    __mram_ptr uint64_t *volatile from_one = (__mram_ptr uint64_t *)pim_calloc(4, 8) - 1;
    dawdle((uint32_t)(from_one[1] + from_one[four]));
    pim_free(from_one + 1);
    uint32_t *volatile either = launch == 0 ? row : next_row;
    either[7] = 0;
}

static void ok_structures_with_padding(void)
{
    node_t local;
    local.link = four;
    local.letter = 1;
    node_ptr nodes = pim_malloc(2 * sizeof local);
    nodes[0] = local;
    nodes = pim_realloc(nodes, 300 * sizeof local);
    nodes[four] = nodes[four - 4];
    local = nodes[four];
    dawdle(local.link + local.letter);
    pim_free(nodes);
}

static void ok_blocks_taken_together(void)
{
    ATOMIC_BIT_ACQUIRE(__heap_pointer);
    char *both = mem_alloc_nolock(20);
    mem_alloc_nolock(40);
    ATOMIC_BIT_RELEASE(__heap_pointer);
    mram_read(bank_row, both, 16 * four);
}

static void blocks_taken_apart(void)
{
    char *blocks[2];
    for (uint32_t index = 0; index < 2; index++) {
        ATOMIC_BIT_ACQUIRE(__heap_pointer);
        blocks[index] = mem_alloc_nolock(16);
        ATOMIC_BIT_RELEASE(__heap_pointer);
    }
    mram_read(bank_row, blocks[0], 8 * four); /* <- blocks_taken_apart */
}

static void off_by_one_in_a_loop(void)
{
    for (uint32_t index = 0; index <= four; index++) {
        bank_row[index] = index + 1; /* <- off_by_one_in_a_loop */
    }
    next_bank_row[0] = 0;
}

static void grown_part_decides(void)
{
    __mram_ptr volatile uint64_t *words = pim_realloc(pim_calloc(2, 8), 4000);
    dawdle((uint32_t)words[1]);
    dawdle((uint32_t)words[2] % 2); /* <- grown_part_decides */
    pim_free((__mram_ptr void *)words);
}

static void shrunk_block_overflows(void)
{
    __mram_ptr volatile uint64_t *words = pim_realloc(pim_malloc(64), 56);
    words[7] = 1; /* <- shrunk_block_overflows */
    pim_free((__mram_ptr void *)words);
}

static void lost_cycle(void)
{
    node_ptr first = new_node(0); /* <- lost_cycle */
    first->link = number_of(first);
}

static const case_t cases[] = {
    ALONE(ok_xor_list),
    ALONE(ok_marked_pointers),
    ALONE(marked_pointer_after_free),
    ALONE(ok_offsets_from_a_base),
    ALONE(ok_pointers_in_pairs),
    ALONE(ok_pointer_copied_by_bytes),
    ALONE(ok_edges),
    ALONE(ok_structures_with_padding),
    TOGETHER(ok_blocks_taken_together),
    ALONE(blocks_taken_apart),
    ALONE(off_by_one_in_a_loop),
    ALONE(grown_part_decides),
    ALONE(shrunk_block_overflows),
    ALONE(lost_cycle),
};

int main(void)
{
    if (me() == 0 && launch == 0) {
        pim_init(&(pim_config_t){.size = 1u << 20});
    }
    barrier_wait(&everyone);
    return run_chosen(cases);
}
