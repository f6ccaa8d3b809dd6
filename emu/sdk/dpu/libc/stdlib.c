#include <ctype.h>
#include <stdlib.h>

__weak void(abort)(void)
{
    abort();
}

__weak char *getenv(const char *name)
{
    (void)name;
    return NULL;
}

__weak long atol(const char *text)
{
    while (isspace(*text)) {
        text++;
    }
    int negative = *text == '-';
    unsigned long value = 0;
    for (text += negative || *text == '+'; isdigit(*text); text++) {
        value = value * 10 + (unsigned long)(*text - '0');
    }
    return (long)(negative ? 0 - value : value);
}

__weak int atoi(const char *text)
{
    return (int)atol(text);
}

#define FAMILY(prefix, type)                                                                       \
    __weak type prefix##abs(type value)                                                            \
    {                                                                                              \
        return value < 0 ? -value : value;                                                         \
    }                                                                                              \
    __weak prefix##div_t prefix##div(type a, type b)                                               \
    {                                                                                              \
        return (prefix##div_t){a / b, a % b};                                                      \
    }

FAMILY(, int)
FAMILY(l, long)
FAMILY(ll, long long)
