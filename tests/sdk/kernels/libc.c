/* Prints what the C library gives. The native engine's is the host's, which is the reference. */
#include <attributes.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *volatile texts[] = {"", "a", "abcabc", "abd", "  -42x", "+7", "\xe9t\xe9"};

static int sign(int value)
{
    return (value > 0) - (value < 0);
}

static int place(const void *found, const char *text)
{
    return found != NULL ? (int)((const char *)found - text) : -1;
}

static void compare(const char *a, const char *b)
{
    char room[24];
    memset(room, '#', sizeof room);
    strncpy(room, a, 4);
    printf("%d %d|", room[3], room[4]);
    strncat(strcat(strcpy(room, a), b), a, 2); /* NOLINT: the calls under test */
    printf("%s %d %d %d %d %d %d %d %d %d %d\n", room, (int)strnlen(a, 3), sign(strcmp(a, b)),
           sign(strncmp(a, b, 2)), place(strchr(a, *b), a), place(strrchr(a, *b), a),
           place(strstr(a, b), a), place(strpbrk(a, b), a), place(memchr(a, *b, strlen(a)), a),
           (int)strspn(a, b), (int)strcspn(a, b));
}

static void split(const char *text, const char *separators)
{
    char room[24];
    char *rest = room;
    printf("%d ", (int)(stpcpy(room, text) - room));
    for (char *field; (field = strsep(&rest, separators)) != NULL;) {
        printf("<%s>", field);
    }
    printf("%d ", (int)(stpncpy(room, text, 8) - room));
    for (char *start = room, *token; (token = strtok_r(start, separators, &rest)) != NULL;
         start = NULL) {
        printf("[%s]", token);
    }
    printf("%d\n", sign(strcoll(text, separators)));
}

static void change_in_place(void)
{
    char word[] = "Dpu-7x";
    puts(strupr(word));
    puts(strrev(strlwr(word)));
    puts(strrev(word + 1));
    puts(strerror(EINVAL));
}

int main(void)
{
    change_in_place();
    for (size_t first = 0; first < sizeof texts / sizeof texts[0]; first++) {
        int number = atoi(texts[first]); /* NOLINT: likewise */
        printf("%d %d %d %d %lld\n", number, abs(number), div(number, 5).quot, div(number, 5).rem,
               lldiv(llabs(number) << 33, 11).rem);
        for (size_t second = 0; second < sizeof texts / sizeof texts[0]; second++) {
            compare(texts[first], texts[second]);
            split(texts[first], texts[second]);
        }
    }
    for (int c = -1; c < 256; c++) {
        printf("%d%d%d%d%d%d%d%d%d%d%d%d %d %d\n", !isalnum(c), !isalpha(c), !isblank(c),
               !iscntrl(c), !isdigit(c), !isgraph(c), !islower(c), !isprint(c), !ispunct(c),
               !isspace(c), !isupper(c), !isxdigit(c), tolower(c), toupper(c));
    }
    uint64_t wide = UINT64_C(12345678901234);
    printf("%" PRIu64 " %" PRIx32 " %" PRId8 "\n", wide, UINT32_MAX, (int8_t)-3);
#if defined(__DPU__) || UINTPTR_MAX > UINT32_MAX
    printf("%d %lu %lu %s", 1, wide, 5ul, "a DPU's long has 64 bits");
#endif
    printf("|%8.3s|%-4c|%+.2e|%#o|%zu|%i|%%", "abcd", 'x', 1234.5, 8u, sizeof wide, -1);
    putchar('\n');
    return 0;
}
