#ifndef PIM_TESTS_RULES_H
#define PIM_TESTS_RULES_H

#include <stdint.h>

#define RULES_PASSES 1000u

enum {
    RULES_STORE,
    RULES_READ,
    RULES_WRITE,
    RULES_READ_TO,
    RULES_MULTIPLY,
    RULES_DIVIDE,
    RULES_DEREFERENCE,
    RULES_LOCK,
    RULES_BARRIER,
    RULES_DEEP_FRAME,
    RULES_RETURN
};

typedef struct {
    uint32_t action;
    uint32_t active; /* tasklets; the others return at once */
    uint32_t a;
    uint32_t b;
} rules_t;

#endif
