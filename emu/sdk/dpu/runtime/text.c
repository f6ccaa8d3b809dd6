/* The string functions that a DPU has, and of the hosts only Windows. */
#include <attributes.h>
#include <ctype.h>
#include <string.h>

#if defined(__DPU__) || !PIM_LIBC_HAS_STRLWR
PIM_REPLACEABLE char *strlwr(char *text)
{
    for (char *letter = text; *letter != '\0'; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    return text;
}

PIM_REPLACEABLE char *strupr(char *text)
{
    for (char *letter = text; *letter != '\0'; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
    return text;
}

PIM_REPLACEABLE char *strrev(char *text)
{
    for (char *first = text, *end = text + strlen(text); end - first > 1; first++) {
        char last = *--end;
        *end = *first;
        *first = last;
    }
    return text;
}
#endif
