/* spmv [KERNEL]: lays out a sparse matrix of uneven rows on 64 DPUs, multiplies it by a vector and
 * frees it. A second matrix then takes its place, while the vector stays. */
#include "spmv.h"

#include <pim_host.h>

#define DPUS 64u
#define MOST_ROWS 1000u
#define COLUMNS 999u
#define LONGEST_ROW 60u

/* Compressed rows: row r has the entries from starts[r] up to starts[r + 1]. */
static uint32_t starts[MOST_ROWS + 1];
static entry_t entries[MOST_ROWS * LONGEST_ROW];
static int32_t vector[COLUMNS];
static int64_t product[MOST_ROWS];

static struct dpu_set_t set;
static pim_host_heap_t *heap;

/* One array as it is shared out among the DPUs. */
typedef struct {
    const void *parts[DPUS];
    size_t bytes[DPUS];
} shares_t;

/* Most rows have a few entries, some have none, and every 37th has many. */
static void make_matrix(uint32_t rows)
{
    for (uint32_t row = 0; row < rows; row++) {
        uint32_t length = row % 37 == 0 ? LONGEST_ROW - row % 23 : (row * row + rows) % 7;
        for (uint32_t index = 0; index < length; index++) {
            entries[starts[row] + index] =
                (entry_t){(row + index * 16) % COLUMNS, (int32_t)((row + index) % 19) - 9};
        }
        starts[row + 1] = starts[row] + length;
    }
}

static uint32_t allocate(size_t bytes)
{
    uint32_t block = pim_host_malloc(heap, bytes);
    if (block == 0) {
        (void)fprintf(stderr, "no room for %zu bytes\n", bytes);
        exit(EXIT_FAILURE);
    }
    return block;
}

static uint32_t allocate_longest(const size_t bytes[DPUS])
{
    size_t longest = 0;
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        longest = bytes[dpu] > longest ? bytes[dpu] : longest;
    }
    return allocate(longest);
}

static uint32_t upload(const shares_t *shares)
{
    uint32_t block = allocate_longest(shares->bytes);
    DPU_ASSERT(pim_host_write(heap, block, shares->parts, shares->bytes));
    return block;
}

static void multiply(uint32_t rows, uint32_t vector_block)
{
    job_t jobs[DPUS];
    shares_t job_shares;
    shares_t start_shares;
    shares_t entry_shares;
    void *product_parts[DPUS];
    size_t product_bytes[DPUS];
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        uint32_t first = rows * dpu / DPUS;
        uint32_t end = rows * (dpu + 1) / DPUS;
        jobs[dpu].rows = end - first;
        job_shares.parts[dpu] = &jobs[dpu];
        job_shares.bytes[dpu] = sizeof(job_t);
        start_shares.parts[dpu] = &starts[first];
        start_shares.bytes[dpu] = (end - first + 1) * sizeof(uint32_t);
        entry_shares.parts[dpu] = &entries[starts[first]];
        entry_shares.bytes[dpu] = (starts[end] - starts[first]) * sizeof(entry_t);
        product_parts[dpu] = &product[first];
        product_bytes[dpu] = (end - first) * sizeof(int64_t);
    }

    uint32_t start_block = upload(&start_shares);
    uint32_t entry_block = upload(&entry_shares);
    uint32_t product_block = allocate_longest(product_bytes);
    for (uint32_t dpu = 0; dpu < DPUS; dpu++) {
        jobs[dpu] = (job_t){jobs[dpu].rows, start_block, entry_block, vector_block, product_block};
    }
    uint32_t job_block = upload(&job_shares);
    DPU_ASSERT(dpu_copy_to(set, "job", 0, &job_block, sizeof job_block));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    DPU_ASSERT(pim_host_read(heap, product_block, product_parts, product_bytes));

    printf("%u rows with %u entries, laid out from address %u", rows, starts[rows], start_block);
    pim_host_free(heap, start_block);
    pim_host_free(heap, entry_block);
    pim_host_free(heap, product_block);
    pim_host_free(heap, job_block);
}

static uint32_t count_wrong(uint32_t rows)
{
    uint32_t wrong = 0;
    for (uint32_t row = 0; row < rows; row++) {
        int64_t sum = 0;
        for (uint32_t index = starts[row]; index < starts[row + 1]; index++) {
            sum += entries[index].value * vector[entries[index].column];
        }
        wrong += sum != product[row];
    }
    printf(": %u wrong\n", wrong);
    return wrong;
}

int main(int count, char **words)
{
    DPU_ASSERT(dpu_alloc(DPUS, NULL, &set));
    DPU_ASSERT(dpu_load(set, count > 1 ? words[1] : "kernel", NULL));
    heap = pim_host_create(set, 0, 0);
    if (heap == NULL) {
        return EXIT_FAILURE;
    }
    for (uint32_t column = 0; column < COLUMNS; column++) {
        vector[column] = (int32_t)(column % 101) - 50;
    }
    uint32_t vector_block = allocate(sizeof vector);
    DPU_ASSERT(pim_host_broadcast(heap, vector_block, vector, sizeof vector));

    static const uint32_t sizes[] = {MOST_ROWS, 50}; /* the second leaves some DPUs no row */
    uint32_t wrong = 0;
    for (size_t index = 0; index < sizeof sizes / sizeof sizes[0]; index++) {
        make_matrix(sizes[index]);
        multiply(sizes[index], vector_block);
        wrong += count_wrong(sizes[index]);
    }
    pim_host_destroy(heap);
    DPU_ASSERT(dpu_free(set));
    return wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
