/* Detaching, attaching, and the heaps that pim_attach must refuse. */
#include "core/heap.h"
#include "support/heap.h"
#include "support/seal.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define BASE (64 * KIB)
#define HEAP_BYTES (160 * KIB)
#define NODES 40u

typedef struct {
    uint32_t next; /* an offset, which means the same on any DPU */
    uint32_t number;
} node_t;

static const char *version_1_image;

static pim_config_t config_of(pim_emu_t *dpu)
{
    return (pim_config_t){
        .base = pim_emu_mram(dpu) + BASE, .size = HEAP_BYTES, .prefill = PIM_PREFILL_OFF};
}

static pim_status_t attach(pim_emu_t *dpu)
{
    pim_config_t config = config_of(dpu);
    return pim_attach(&config);
}

static pim_header_t *store_list(pim_emu_t *dpu)
{
    pim_config_t config = config_of(dpu);
    uint32_t next = 0;
    assert_int_equal(pim_init(&config), PIM_OK);
    for (uint32_t number = NODES; number-- > 0;) {
        pim_emu_act_as(dpu, number % 2 * (PIM_EMU_MAX_TASKLETS - 1));
        node_t *node = pim_malloc(sizeof *node << number % 11);
        assert_non_null(node);
        *node = (node_t){next, number};
        next = pim_hal_offset(node);
    }
    pim_set_root(pim_hal_pointer(next));
    assert_int_equal(pim_detach(), PIM_OK);
    assert_null(pim_root());
    assert_null(pim_malloc(8));
    return config.base;
}

static void consume_list(pim_emu_t *dpu)
{
    pim_emu_reload(dpu, 2);
    assert_int_equal(attach(dpu), PIM_OK);
    assert_heap_holds(NODES);
    node_t *node = pim_root();
    for (uint32_t number = 0; number < NODES; number++) {
        node_t copy = *node;
        assert_int_equal(copy.number, number);
        assert_int_equal(pim_free(node), PIM_OK);
        node = pim_hal_pointer(copy.next);
    }
    assert_null(node);
    assert_heap_empty();
}

static void an_image_carries_a_list_to_another_program(void **state)
{
    char path[64];
    (void)snprintf(path, sizeof path, "heap %ld.img", (long)getpid());
    (void)store_list(*state);
    assert_true(pim_emu_save_image(*state, path));
    pim_emu_t *other = pim_emu_create(NULL);
    assert_true(pim_emu_load_image(other, path));
    assert_int_equal(remove(path), 0);
    assert_false(pim_emu_load_image(other, path));
    assert_contains(pim_emu_fault(other), path);
    consume_list(other);
    pim_emu_destroy(other);
}

/* Each was written once by store_list, and must stay readable: never write them again. */
static void a_version_1_image_still_attaches(void **state)
{
    assert_true(pim_emu_load_image(*state, version_1_image));
    consume_list(*state);
}

static void the_metadata_does_not_depend_on_what_mram_held(void **state)
{
    static uint8_t first[HEAP_BYTES];
    const pim_header_t *header = store_list(*state);
    memcpy(first, header, header->metadata_bytes);
    pim_emu_fill_junk(*state, BASE, HEAP_BYTES, 1);
    (void)store_list(*state);
    assert_memory_equal(first, header, header->metadata_bytes);
}

static void assert_refused(pim_emu_t *dpu, pim_status_t status)
{
    uint64_t writes = pim_emu_counters(dpu).dma_writes;
    assert_int_equal(attach(dpu), status);
    assert_int_equal(pim_emu_counters(dpu).dma_writes, writes);
    assert_null(pim_malloc(8));
}

static void each_refusal_has_its_own_error(void **state)
{
    assert_refused(*state, PIM_ERR_HEAP_ABSENT);
    assert_int_equal(pim_attach(NULL), PIM_ERR_HEAP_ABSENT);
    uint8_t *outside = pim_emu_mram(*state) + PIM_EMU_MRAM_BYTES + 8;
    assert_int_equal(pim_attach(&(pim_config_t){.base = outside}), PIM_ERR_HEAP_RANGE);
    pim_header_t *header = store_list(*state);
    const pim_header_t good = *header;
    const struct {
        uint32_t *field;
        uint32_t value;
        pim_status_t status;
    } cases[] = {
        {&header->version, PIM_HEAP_VERSION + 1, PIM_ERR_HEAP_NEWER},
        {&header->version, PIM_SUSPENDED_VERSION + 1, PIM_ERR_HEAP_NEWER},
        {&header->design, good.design % PIM_DESIGN_HWSW + 1, PIM_ERR_HEAP_DESIGN},
        {&header->version, 0, PIM_ERR_HEAP_DAMAGED},
        {&header->base, 0, PIM_ERR_HEAP_DAMAGED},
        {&header->size, UINT32_MAX, PIM_ERR_HEAP_DAMAGED},
        {&header->size, 8 * HEAP_BYTES, PIM_ERR_HEAP_DAMAGED},
        {&header->metadata_bytes, 8, PIM_ERR_HEAP_DAMAGED},
        {&header->prefill, 3, PIM_ERR_HEAP_DAMAGED},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        *cases[index].field = cases[index].value;
        seal(header);
        assert_refused(*state, cases[index].status);
        *header = good;
    }
    assert_int_equal(attach(*state), PIM_OK);
    pim_emu_reload(*state, 0);
    assert_refused(*state, PIM_ERR_HEAP_NOT_DETACHED);
}

static void recovering_a_detached_heap_is_attaching_it(void **state)
{
    pim_config_t config = config_of(*state);
    assert_int_equal(pim_recover(&config), PIM_ERR_HEAP_ABSENT);
    pim_header_t *header = store_list(*state);
    header->root ^= 8;
    assert_int_equal(pim_recover(&config), PIM_ERR_HEAP_DAMAGED);
    header->root ^= 8;
    assert_int_equal(pim_recover(&config), PIM_OK);
    assert_heap_holds(NODES);
    pim_emu_reload(*state, 0);
    assert_int_equal(pim_recover(&config),
                     pim_design_id == PIM_DESIGN_FAST ? PIM_OK : PIM_ERR_NOT_RECOVERABLE);
}

static void damage_to_any_byte_of_the_metadata_is_refused(void **state)
{
    pim_header_t *header = store_list(*state);
    uint8_t *metadata = (uint8_t *)header;
    for (uint32_t at = offsetof(pim_header_t, design); at < header->metadata_bytes; at++) {
        metadata[at] ^= 0x10;
        assert_refused(*state, PIM_ERR_HEAP_DAMAGED);
        metadata[at] ^= 0x10;
    }
    consume_list(*state);
}

static void a_right_checksum_never_lets_in_an_unsound_heap(void **state)
{
    static uint8_t good[HEAP_BYTES];
    pim_header_t *header = store_list(*state);
    uint32_t bytes = header->metadata_bytes;
    uint32_t refused = 0;
    memcpy(good, header, bytes);
    for (uint32_t bit = offsetof(pim_header_t, size_classes) * 8; bit < bytes * 8; bit += 3) {
        ((uint8_t *)header)[bit / 8] ^= (uint8_t)(1u << bit % 8);
        seal(header);
        if (attach(*state) == PIM_OK) {
            assert_int_equal(pim_check(), PIM_OK);
            pim_emu_reload(*state, 0);
        } else {
            assert_refused(*state, PIM_ERR_HEAP_DAMAGED);
            refused++;
        }
        memcpy(header, good, bytes);
    }
    assert_int_not_equal(refused, 0);
}

static void pim_check_notices_stray_writes(void **state)
{
    uint8_t *metadata = (uint8_t *)store_list(*state);
    assert_int_equal(attach(*state), PIM_OK);
    uint32_t noticed = 0;
    for (uint32_t at = 0; at < pim_heap.metadata_bytes; at++) {
        metadata[at] ^= 0x41;
        noticed += at >= sizeof pim_heap && pim_check() == PIM_ERR_CORRUPT;
        assert_true(at >= offsetof(pim_header_t, root) || pim_check() == PIM_ERR_CORRUPT);
        metadata[at] ^= 0x41;
    }
    assert_int_not_equal(noticed, 0);
    assert_heap_holds(NODES);
}

int main(int count, char **arguments)
{
    version_1_image = count > 1 ? arguments[1] : "";
    const struct CMUnitTest tests[] = {
        DPU_TEST(an_image_carries_a_list_to_another_program),
        DPU_TEST(a_version_1_image_still_attaches),
        DPU_TEST(the_metadata_does_not_depend_on_what_mram_held),
        DPU_TEST(each_refusal_has_its_own_error),
        DPU_TEST(recovering_a_detached_heap_is_attaching_it),
        DPU_TEST(damage_to_any_byte_of_the_metadata_is_refused),
        DPU_TEST(a_right_checksum_never_lets_in_an_unsound_heap),
        DPU_TEST(pim_check_notices_stray_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
