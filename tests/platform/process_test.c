/* Running other programs, and the strict mode that they inherit. */
#include "platform/process.h"
#include "platform/strict.h"
#include "support/shell.h"

#include <stdlib.h>

static pim_words_t script(const char *text)
{
    pim_words_t command = {0};
    pim_words_split(&command, "", "sh -c");
    pim_words_add(&command, "%s", text);
    return command;
}

static void assert_text(char *text, const char *expected)
{
    assert_non_null(text);
    assert_string_equal(text, expected);
    free(text);
}

static void output_is_captured(void **state)
{
    (void)state;
    pim_error_t error;
    pim_words_t good = script("echo out; echo err >&2");
    pim_words_t bad = script("echo out; echo err >&2; exit 3");
    char *said;
    assert_text(pim_spawn_output(&good, &error), "out\n");
    assert_null(pim_spawn_output(&bad, &error));
    assert_false(pim_spawn_quietly(&bad, &said, &error));
    assert_text(said, "out\nerr\n");
    assert_string_equal(error.text, "sh failed");
    pim_words_free(&good);
    pim_words_free(&bad);
}

static void a_quoted_word_survives_the_shell(void **state)
{
    (void)state;
    static const char *const words[] = {"a/b.c", "", "it's $HOME, \"*\" and `more`\\"};
    for (size_t index = 0; index < COUNT(words); index++) {
        char *quoted = pim_shell_word(words[index]);
        shell(0, "set -- %s; test $# = 1 && printf %%s \"$1\"", quoted);
        assert_string_equal(out, words[index]);
        free(quoted);
    }
}

static void only_a_program_is_found_as_one(void **state)
{
    (void)state;
    char *path = pim_find_program("sh");
    assert_non_null(path);
    assert_text(pim_find_program(path), path);
    free(path);
    write_file("text", "", 0);
    assert_null(pim_find_program("./text"));
    assert_null(pim_find_program("root/"));
    assert_null(pim_find_program("no such program"));
}

static void removing_a_scratch_folder_follows_no_link(void **state)
{
    (void)state;
    pim_error_t error;
    char *folder = pim_scratch_create(&error);
    shell(0, "mkdir precious && touch precious/file && ln -s \"$PWD/precious\" '%s'", folder);
    pim_scratch_remove(folder);
    assert_true(pim_can_read("precious/file"));
}

static void strict_mode_turns_a_warning_into_an_error(void **state)
{
    (void)state;
    pim_error_t error = {""};
    assert_int_equal(setenv("PIM_STRICT", "0", 1), 0);
    assert_true(pim_warn(&error, "only a test"));
    assert_string_equal(error.text, "");
    pim_make_strict();
    assert_false(pim_warn(&error, "%d too many", 2));
    assert_string_equal(error.text, "2 too many");
    shell(0, "test \"$PIM_STRICT\" = 1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(output_is_captured),
        cmocka_unit_test(a_quoted_word_survives_the_shell),
        cmocka_unit_test(only_a_program_is_found_as_one),
        cmocka_unit_test(removing_a_scratch_folder_follows_no_link),
        cmocka_unit_test(strict_mode_turns_a_warning_into_an_error),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
