/* Text, identifiers, languages, countries, times and lists that spill. */
#include "base/problems.h"
#include "base/text.h"
#include "base/values/identifiers.h"
#include "base/values/iso_codes.h"
#include "base/values/moment.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

typedef const char *(*Parser)(Arena *, const char *, const char **);

static void assert_text(const char *found, const char *expected)
{
    assert_string_equal(found ? found : "(null)", expected ? expected : "(null)");
}

static void a_line_is_squeezed_composed_and_visible(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_text(text_line(arena, " \ufeffE\u0301tudes\u00a0 \t\r\ne\u200b\u0301co\x01 "), "Études éco");
    assert_text(text_line(arena, "\u1112\u1161\u11ab \u212b"), "한 Å");
    assert_text(text_line(arena, "a\xff"), "a\ufffd");
    assert_text(text_line(arena, " \u00a0\n"), NULL);
    assert_text(text_line(arena, NULL), NULL);
}

static void a_block_keeps_its_paragraphs(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_text(text_block(arena, "\n  One  \r\n  two\r\r\rThree\u00a0: x \n"), "One\ntwo\n\nThree\u00a0: x");
}

static void long_text_is_composed_throughout(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) decomposed = g_string_new(NULL);
    g_autoptr(GString) composed = g_string_new(NULL);
    for (int i = 0; i < 3000; i++) {
        g_string_append(decomposed, i < 100 ? "e\u0301" : i % 7 ? "\u0438\u0306" : "\u1112\u1161\u11ab");
        g_string_append(composed, i < 100 ? "é" : i % 7 ? "й" : "한");
    }
    assert_text(text_line(arena, decomposed->str), composed->str);
}

static void texts_fold_for_comparing(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_text(arena_take(arena, text_fold("  SANTE\u0301   Publique")), "santé publique");
    assert_text(arena_take(arena, text_key("Périodicité (ISSN-L) 1")), "periodiciteissnl1");
}

static void the_nearest_name_is_close_or_none(G_GNUC_UNUSED void **state)
{
    const char *const names[] = {"title", "subtitle", "isbn13", NULL};
    assert_text(text_nearest("titel", names), "title");
    assert_text(text_nearest("Sub-Title", names), "subtitle");
    assert_text(text_nearest("isbn", names), "isbn13");
    assert_text(text_nearest("zzzz", names), NULL);
}

static void text_is_cut_and_escaped_by_character(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    assert_text(arena_take(arena, text_excerpt("ééé", 3)), "ééé");
    assert_text(arena_take(arena, text_excerpt("éééé", 3)), "ééé…");
    assert_text(arena_take(arena, text_printable("a\n\033[0mé")), "a\\n\\u001b[0mé");
}

static void identifiers_are_read_as_people_write_them(G_GNUC_UNUSED void **state)
{
    static const struct {
        Parser parse;
        const char *written;
        const char *stored;
    } cases[] = {
        {isbn_parse, "978-0-306-40615-7", "9780306406157"},
        {isbn_parse, "ISBN-13: 978\u20110\u2011306 40615 7", "9780306406157"},
        {isbn_parse, "isbn 0-306-40615-2", "9780306406157"},
        {isbn_parse, "080442957x", "9780804429573"},
        {isbn_parse, "9780306406158", NULL},
        {isbn_parse, "0306406153", NULL},
        {isbn_parse, "4006381333931", NULL},
        {isbn_parse, "9.78031E+12", NULL},
        {issn_parse, "04745574", "0474-5574"},
        {issn_parse, "ISSN 2434\u2013561x", "2434-561X"},
        {issn_parse, "0474-5575", NULL},
        {issn_parse, "", NULL},
        {doi_parse, " doi: 10.1787/Abc-1 ", "10.1787/Abc-1"},
        {doi_parse, "https://dx.doi.org/10.1000/a%3Cb%3E", "10.1000/a<b>"},
        {doi_parse, "10.1000/50%25", "10.1000/50%25"},
        {doi_parse, "10.1787/", NULL},
        {doi_parse, "10.1787/a b", NULL},
        {doi_parse, "https://example.org/10.1787/a", NULL},
    };
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *fault = NULL;
        assert_text(cases[i].parse(arena, cases[i].written, &fault), cases[i].stored);
        assert_true((fault == NULL) == (cases[i].stored != NULL));
    }
}

static void languages_are_found_by_any_code_or_name(G_GNUC_UNUSED void **state)
{
    static const char *const cases[][3] = {
        {"FR", "fr", "fra"},      {"fre", "fr", "fra"},          {"French", "fr", "fra"},  {"fr_CA", "fr", "fra"},
        {"zh-Hant", "zh", "zho"}, {"Greek", "el", "ell"},        {"Spanish", "es", "spa"}, {"alg", "alg", "alg"},
        {"und", "und", "und"},    {"Plains Cree", "crk", "crk"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_text(language_find(cases[i][0])->code, cases[i][1]);
        assert_text(language_find(cases[i][0])->alpha_3, cases[i][2]);
    }
    assert_null(language_find("Frenhc"));
    assert_text(language_nearest("Frenhc"), "French");
}

static void countries_are_found_by_any_code_or_name(G_GNUC_UNUSED void **state)
{
    static const char *const cases[][2] = {
        {"AU", "aus"}, {"036", "aus"}, {"cote d'ivoire", "civ"}, {"Turkey", "tur"}, {"UK", "gbr"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_text(country_find(cases[i][0])->alpha_3, cases[i][1]);
    assert_null(country_find("Atlantis"));
}

static void times_from_the_database_have_three_decimals(G_GNUC_UNUSED void **state)
{
    assert_text(moment_from_database("2026-01-05 10:00:00+00").text, "2026-01-05T10:00:00.000Z");
    assert_text(moment_from_database("2026-01-05T10:00:00.12+00:00").text, "2026-01-05T10:00:00.120Z");
    assert_text(moment_from_database("2026-01-05T10:00:00.123456+00:00").text, "2026-01-05T10:00:00.123Z");
}

static void problems_past_a_megabyte_keep_their_order_and_can_be_taken_back(G_GNUC_UNUSED void **state)
{
    g_autoptr(Problems) problems = problems_new();
    problems_warning(problems, PROBLEM_UNKNOWN_FIELD, NOWHERE, "first, but a warning");
    ProblemsMark mark = {0};
    for (long line = 1; line <= 30000; line++) {
        problems_error(problems, PROBLEM_INVALID_VALUE, (Place){"a.xml", line}, "Wrong");
        mark = line == 12000 ? problems_mark(problems) : mark;
    }
    problems_rewind(problems, mark);
    problems_error(problems, PROBLEM_INVALID_VALUE, (Place){"a.xml", 12001}, "Wrong");

    g_autoptr(json_t) all = problems_to_json(problems);
    assert_int_equal(problems_count(problems, SEVERITY_ERROR), 12001);
    assert_int_equal(json_array_size(all), 12002);
    for (size_t i = 0; i < 12001; i++)
        assert_int_equal(json_integer_value(json_object_get(json_array_get(all, i), "line")), i + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_is_squeezed_composed_and_visible),
        cmocka_unit_test(a_block_keeps_its_paragraphs),
        cmocka_unit_test(long_text_is_composed_throughout),
        cmocka_unit_test(texts_fold_for_comparing),
        cmocka_unit_test(the_nearest_name_is_close_or_none),
        cmocka_unit_test(text_is_cut_and_escaped_by_character),
        cmocka_unit_test(identifiers_are_read_as_people_write_them),
        cmocka_unit_test(languages_are_found_by_any_code_or_name),
        cmocka_unit_test(countries_are_found_by_any_code_or_name),
        cmocka_unit_test(times_from_the_database_have_three_decimals),
        cmocka_unit_test(problems_past_a_megabyte_keep_their_order_and_can_be_taken_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
