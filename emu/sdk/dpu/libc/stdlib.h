/* Ending a tasklet or the whole DPU, and integer helpers. A DPU has no malloc, qsort or rand. */
#ifndef PIM_SDK_STDLIB_H
#define PIM_SDK_STDLIB_H

#include <pim_engine.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

__attribute__((noreturn)) void exit(int status);

/* Stops the whole DPU. Through the macro, the fault names the caller. */
__attribute__((noreturn)) void abort(void);
#define abort() pim_engine_fault("abort")

/* Always NULL. */
char *getenv(const char *name);

int atoi(const char *text);
long atol(const char *text);

int abs(int value);
long labs(long value);
long long llabs(long long value);

typedef struct {
    int quot, rem;
} div_t;
typedef struct {
    long quot, rem;
} ldiv_t;
typedef struct {
    long long quot, rem;
} lldiv_t;

div_t div(int a, int b);
ldiv_t ldiv(long a, long b);
lldiv_t lldiv(long long a, long long b);

#endif
