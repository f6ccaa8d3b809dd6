/* What the tool says to someone who has read nothing. */
#include "support/shell.h"

#include <string.h>

#define COLUMNS 100

static void assert_fits_a_terminal(void)
{
    for (const char *line = out; *line != '\0'; line += strcspn(line, "\n") + 1) {
        assert_in_range(strcspn(line, "\n"), 0, COLUMNS);
    }
}

static void each_command_is_listed_and_has_a_page(void **state)
{
    (void)state;
    static const char *const commands[] = {"run",  "debug",   "bench", "report",
                                           "size", "inspect", "env",   "cc"};
    for (size_t index = 0; index < COUNT(commands); index++) {
        tool(0, "--help >all && grep '^  %s  *[A-Z].*' all && cat all", commands[index]);
        assert_fits_a_terminal();
        tool(0, "%s --help >page && grep '^Usage: pim-emu %s' page && cat page", commands[index],
             commands[index]);
        assert_fits_a_terminal();
    }
    tool(0, "help size");
    assert_contains(out, "--json");
    assert_null(strstr(out, "--sanitize"));
}

static void the_manual_page_has_every_option(void **state)
{
    (void)state;
    shell(
        0,
        "sed 's/\\\\-/-/g' root/docs/pim-emu.1 >manual;"
        "for command in run debug bench report size inspect env; do \"$PIM_EMU\" $command --help; "
        "done | sed -n 's/^  \\(-[-a-z]*\\).*/\\1/p' | sort -u | "
        "while read -r option; do grep -q -e \"$option\" manual || echo \"$option\"; done");
    assert_string_equal(out, "");
}

static void the_first_screen_compares_three_allocators(void **state)
{
    (void)state;
    shell(0, "cd root && \"$PIM_EMU\"");
    assert_fits_a_terminal();
    assert_contains(out, "hwsw");
    assert_contains(out, "fast");
    assert_contains(out, "slab");
    assert_contains(out, "\n  emu/pim-emu run --profile docs/examples/list.c\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_is_listed_and_has_a_page),
        cmocka_unit_test(the_manual_page_has_every_option),
        cmocka_unit_test(the_first_screen_compares_three_allocators),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
