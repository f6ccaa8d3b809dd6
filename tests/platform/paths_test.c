/* Files and folders, on every system. */
#include "platform/paths.h"
#include "support/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void assert_words(pim_words_t *words, const char *between_commas)
{
    pim_words_t expected = pim_words_between_commas(between_commas);
    assert_int_equal(words->count, expected.count);
    for (size_t index = 0; index < words->count; index++) {
        assert_string_equal(words->items[index], expected.items[index]);
    }
    pim_words_free(&expected);
    pim_words_free(words);
}

static void folders_are_made_listed_and_walked(void **state)
{
    (void)state;
    pim_error_t error;
    pim_words_t words = {0};
    assert_true(pim_make_folder("top/with space/deep", &error));
    assert_true(pim_make_folder("top/with space", &error));
    write_file("top/b", "", 0);
    write_file("top/a", "", 0);
    write_file("top/with space/deep/c", "", 0);
    assert_true(pim_list_folder("top", &words));
    assert_words(&words, "a,b,with space");
    assert_true(pim_list_files_below("top", &words));
    assert_words(&words, "top/a,top/b,top/with space/deep/c");
    assert_false(pim_list_folder("absent", &words));
    assert_false(pim_make_folder("top/a/below", &error));
    assert_contains(error.text, "cannot write to the folder top/a/below");
    assert_false(pim_make_folder("top/a", &error));
}

static void a_scratch_folder_goes_with_its_contents(void **state)
{
    (void)state;
    pim_error_t error;
    char *folder = pim_scratch_create(&error);
    assert_non_null(folder);
    char *name = pim_format("%s", folder);
    char *inner = pim_format("%s/a/b", folder);
    char *file = pim_format("%s/file", inner);
    assert_true(pim_make_folder(inner, &error));
    write_file(file, "x", 1);
    pim_scratch_remove(folder);
    assert_false(pim_can_read(name));
    free(name);
    free(inner);
    free(file);
}

static void a_file_is_replaced_whole(void **state)
{
    (void)state;
    write_file("target", "old", 3);
    char *draft = pim_temporary_name("target");
    char *another = pim_temporary_name("target");
    assert_string_not_equal(draft, another);
    FILE *file = pim_create_file(draft);
    assert_non_null(file);
    assert_int_equal(fwrite("new\n\x1a", 1, 5, file), 5); /* bytes that text mode would change */
    assert_int_equal(fclose(file), 0);
    assert_null(pim_create_file(draft));
    assert_int_equal(errno, EEXIST);
    assert_true(pim_replace_file(draft, "target"));
    assert_false(pim_replace_file(draft, "target"));
    char *text = read_file("target", NULL);
    assert_string_equal(text, "new\n\x1a");
    free(text);
    free(draft);
    free(another);
}

static void a_file_is_read_whatever_its_size(void **state)
{
    (void)state;
    static char bytes[4 * BUFSIZ];
    const size_t sizes[] = {0, BUFSIZ - 1, BUFSIZ, sizeof bytes};
    memset(bytes, 'x', sizeof bytes);
    for (size_t index = 0; index < COUNT(sizes); index++) {
        write_file("sized", bytes, sizes[index]);
        size_t count;
        char *text = read_file("sized", &count);
        assert_int_equal(count, sizes[index]);
        assert_int_equal(strlen(text), count);
        free(text);
        pim_path_info_t info;
        assert_true(pim_path_info("sized", &info) && info.is_regular && !info.is_folder);
        assert_int_equal(info.bytes, count);
    }
    assert_null(pim_read_file("absent", NULL));
    assert_int_equal(errno, ENOENT);
}

static void a_file_is_known_under_any_name(void **state)
{
    (void)state;
    write_file("one", "", 0);
    write_file("two", "", 0);
    char *real = pim_real_path("./one");
    assert_true(pim_same_file("one", real));
    assert_false(pim_same_file("one", "two"));
    assert_false(pim_same_file("absent", "absent"));
    assert_null(pim_real_path("absent"));
    char *program = pim_own_executable();
    assert_contains(program, "paths_test");
    assert_true(pim_can_read(program));
    free(real);
    free(program);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(folders_are_made_listed_and_walked),
        cmocka_unit_test(a_scratch_folder_goes_with_its_contents),
        cmocka_unit_test(a_file_is_replaced_whole),
        cmocka_unit_test(a_file_is_read_whatever_its_size),
        cmocka_unit_test(a_file_is_known_under_any_name),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
