/* The constants of built_ins.h on the native engine, which has no assembler to read them. */
#include <built_ins.h>

#ifndef __DPU__
#include <stdlib.h>

unsigned int pim_immediate(const char *text)
{
    char *end;
    long long value = strtoll(text, &end, 0);
    if (end == text || *end != '\0') {
        pim_engine_fault("on the native engine, a builtin's constant must be one number");
    }
    return (unsigned int)value;
}
#endif
