/* Driving kernels/sizes.c: the cycles of an allocation and its free, at one size. */
#ifndef PIM_BENCH_PAIRS_H
#define PIM_BENCH_PAIRS_H

#include "bench.h"

#endif
