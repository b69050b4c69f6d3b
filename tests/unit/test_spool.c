#include "intake/spool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#include <unistd.h>

enum {
    LARGE = 3 * 1024 * 1024
};

static void assert_content(const Input *input, const char *expected)
{
    g_autoptr(GBytes) bytes = input_bytes(input, NULL);
    assert_string_equal(g_bytes_get_data(bytes, NULL), expected);
    assert_string_equal(input->sha256.hex, sha256_of(expected, strlen(expected)).hex);
}

static void files_stay_readable_when_the_spool_moves_to_disk_and_leave_no_name(G_GNUC_UNUSED void **state)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autofree char *large = g_strnfill(LARGE, 'x');
    g_autoptr(Spool) spool = spool_new(folder);
    const Input *first = spool_add_bytes(spool, "a/first", "one", 3, NULL);
    const Input *second = spool_add_bytes(spool, "second", large, LARGE, NULL);
    assert_content(first, "one");
    assert_content(second, large);
    assert_string_equal(input_base_name(first), "first");
    assert_int_equal(rmdir(folder), 0);
}

static void a_discarded_file_leaves_no_trace_in_the_next(G_GNUC_UNUSED void **state)
{
    g_autoptr(Spool) spool = spool_new(NULL);
    assert_true(spool_write(spool, "broken off", 10, NULL));
    spool_discard(spool);
    assert_true(spool_write(spool_lane(spool, 1), "aside", 5, NULL));
    assert_content(spool_add_bytes(spool, "whole", "whole", 5, NULL), "whole");
    assert_content(spool_finish(spool, "empty", NULL), "");
    assert_int_equal(spool_size(spool), 10);
}

static void a_folder_that_cannot_be_written_is_a_disk_error(G_GNUC_UNUSED void **state)
{
    g_autofree char *large = g_strnfill(LARGE, 'x');
    g_autoptr(Spool) spool = spool_new("/dev/null/spool");
    g_autoptr(GError) error = NULL;
    assert_null(spool_add_bytes(spool, "large", large, LARGE, &error));
    assert_true(error_is(error, ERROR_DISK));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_stay_readable_when_the_spool_moves_to_disk_and_leave_no_name),
        cmocka_unit_test(a_discarded_file_leaves_no_trace_in_the_next),
        cmocka_unit_test(a_folder_that_cannot_be_written_is_a_disk_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
