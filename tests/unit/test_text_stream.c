#include "intake/spool.h"
#include "intake/text/text_stream.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define BYTES(literal) literal, sizeof(literal) - 1

/* `problem` is part of the one problem that is expected, as JSON; or NULL for none. */
static void expect_in(const char *encoding, const char *bytes, size_t size, const char *text, const char *problem)
{
    g_autoptr(Spool) spool = spool_new(NULL);
    spool_set_encoding(spool, encoding);
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(TextStream) stream =
        text_stream_open(spool_add_bytes(spool, "a.csv", bytes, size, NULL), IGNORE_DECLARATION, problems, NULL);
    g_autoptr(GString) read = g_string_new(NULL);
    char buffer[7];
    for (gssize count; (count = text_stream_read(stream, buffer, sizeof buffer, NULL)) > 0;)
        g_string_append_len(read, buffer, count);
    assert_string_equal(read->str, text);
    assert_int_equal(read->len, strlen(text));

    g_autoptr(json_t) list = problems_to_json(problems);
    g_autofree char *found = json_to_line(list);
    if (json_array_size(list) != (problem ? 1 : 0) || (problem && !strstr(found, problem)))
        fail_msg("%s", found);
}

static void expect(const char *bytes, size_t size, const char *text, const char *problem)
{
    expect_in(NULL, bytes, size, text, problem);
}

static void every_form_of_unicode_reads_alike_by_its_mark_or_its_name(G_GNUC_UNUSED void **state)
{
    const char *text = "id,label\n1,Économie 日本 😀\n";
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    g_autofree char *marked = g_strconcat("\xEF\xBB\xBF", text, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize size = 0;
        g_autofree char *with = g_convert(marked, -1, encodings[i], "UTF-8", NULL, &size, NULL);
        expect(with, size, text, NULL);
        expect_in("windows-1252", with, size, text, NULL);
        g_autofree char *without = g_convert(text, -1, encodings[i], "UTF-8", NULL, &size, NULL);
        expect_in(encodings[i], without, size, text, NULL);
    }
    expect(BYTES("\xEF\xBB\xBF\xEF\xBB\xBFid"), "id", NULL);
    expect(BYTES(""), "", NULL);
}

static void every_line_end_becomes_a_line_feed(G_GNUC_UNUSED void **state)
{
    expect(BYTES("a\r\nb\rc\n\r\n\r\rd"), "a\nb\nc\n\n\n\nd", NULL);
}

static void what_is_not_utf8_is_refused_at_its_line(G_GNUC_UNUSED void **state)
{
    expect(BYTES("a\r\n\x93th\xE9\x94"), "a\n", "\"line\":2");
    expect(BYTES("Économie\nit\x92s"), "Économie\nit", "byte 0x92");
    expect(BYTES("th\xC3"), "th", "option `encoding`");
    expect(BYTES("\xED\xA0\x80"), "", "\"severity\":\"error\"");
}

static void the_tickets_encoding_is_followed(G_GNUC_UNUSED void **state)
{
    expect_in("windows-1252", BYTES("a\r\n\x93th\xE9\x94 \x80"), "a\n“thé” €", NULL);
    expect_in("windows-1258",
              BYTES("\xD0"
                    "a"),
              "Đa", NULL);
    expect_in("windows-1252", BYTES("\xE9\n\x81"), "é\n", "not valid windows-1252");
    expect_in("windows-1252", BYTES("a\né"), "", "the file is valid UTF-8");
}

static void control_characters_are_dropped_with_one_warning(G_GNUC_UNUSED void **state)
{
    expect(BYTES("one\ttwo\nth\x02ree\0 fo\xEF\xBF\xBEur\x1A"), "one\ttwo\nthree four", "U+0002");
}

static void damaged_utf16_is_an_error(G_GNUC_UNUSED void **state)
{
    expect(BYTES("\xFF\xFEx\0\n\0\0\xD8y\0"), "x\n", "\"severity\":\"error\"");
    expect(BYTES("\xFF\xFEx\0y"), "x", "UTF-16LE");
}

static void characters_and_line_ends_survive_the_edges_of_the_buffers(G_GNUC_UNUSED void **state)
{
    g_autoptr(GString) file = g_string_new(NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int i = 0; i < 40000; i++) {
        g_string_append(file, "é€😀\r\n");
        g_string_append(text, "é€😀\n");
    }
    expect(file->str, file->len, text->str, NULL);
    gsize size = 0;
    g_autofree char *wide = g_convert(file->str, -1, "UTF-16", "UTF-8", NULL, &size, NULL);
    expect(wide, size, text->str, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_unicode_reads_alike_by_its_mark_or_its_name),
        cmocka_unit_test(every_line_end_becomes_a_line_feed),
        cmocka_unit_test(what_is_not_utf8_is_refused_at_its_line),
        cmocka_unit_test(the_tickets_encoding_is_followed),
        cmocka_unit_test(control_characters_are_dropped_with_one_warning),
        cmocka_unit_test(damaged_utf16_is_an_error),
        cmocka_unit_test(characters_and_line_ends_survive_the_edges_of_the_buffers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
