/* What the sparse product's host program and kernel exchange. */
#ifndef SPMV_H
#define SPMV_H

#include <stdint.h>

/* What pim_host_malloc gives the host is a pointer to the kernel. */
#ifdef __DPU__
#include <attributes.h>
#define POINTER_TO(type) __mram_ptr type * /* NOLINT(bugprone-macro-parentheses): a type */
#else
#define POINTER_TO(type) uint32_t
#endif

typedef struct {
    uint32_t column;
    int32_t value;
} entry_t;

/* One DPU's rows of the matrix. The pointers are the same on every DPU. */
typedef struct {
    uint32_t rows;
    POINTER_TO(const uint32_t) starts; /* rows + 1 indices into the whole matrix's entries */
    POINTER_TO(const entry_t) entries; /* from the index starts[0] on */
    POINTER_TO(const int32_t) vector;
    POINTER_TO(int64_t) product; /* 8 bytes a row, so no two tasklets store into one MRAM word */
} job_t;

#endif
