/* The WRAM bump allocator. */
#ifndef PIM_SDK_ALLOC_H
#define PIM_SDK_ALLOC_H

#include <attributes.h>
#include <buddy_alloc.h>
#include <fsb_allocator.h>
#include <stddef.h>

/* 8-aligned. Faults when WRAM is full. */
void *mem_alloc(size_t size);

/* Frees everything, and gives the start of the WRAM heap. */
void *mem_reset(void);

#endif
