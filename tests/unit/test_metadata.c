/* Cataloguers' dates and languages, and the search for repeated identifiers. */
#include "loaders/metadata/split/dates/periods.h"
#include "loaders/metadata/split/duplicates.h"
#include "loaders/support/languages.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct {
    const char *text;
    int first; /* a year, or YYYYMMDD; 0 for no date */
    int last;
} DateCase;

static void assert_dates(const DateCase *cases, DateHabit habit)
{
    int wrong = 0;
    for (; cases->text; cases++) {
        bool years = cases->first > 0 && cases->first < 10000;
        Period wanted = {years ? cases->first * 10000 + 101 : cases->first,
                         years ? cases->last * 10000 + 1231 : cases->last};
        Period found = period_read(cases->text, habit);
        if (found.first != wanted.first || found.last != wanted.last) {
            print_error("\"%s\" gave %d to %d\n", cases->text, found.first, found.last);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

static void assert_dates_anywhere(const DateCase *cases)
{
    assert_dates(cases, DATES_OF_IMPRINT);
    assert_dates(cases, DATES_OF_ISO_8601);
}

static void a_gregorian_year_wins_over_another_calendars(G_GNUC_UNUSED void **state)
{
    assert_dates_anywhere((const DateCase[]){
        {"1385 [2006]", 2006, 2006},
        {"1401 H. = 1980 or 1981", 1980, 1981},
        {"1980 = 1401", 1980, 1980},
        {"[1401 = 1980]", 1980, 1980},
        {"1385-93 [2006-14]", 2006, 2014},
        {"1385 [2006]-1390 [2011]", 2006, 2011},
        {"1385- [2006- ]", 2006, 2006},
        {"138- [196-]", 1960, 1969},
        {"Samvat 2030 [1973]", 1973, 1973},
        {"1895 [1973]", 1973, 1973},
        {"5733 [1973]", 1973, 1973},
        {"1401 A.H.", 0, 0},
        {"1330 [19--]", 1900, 1999},
        {"1890 [c1897]", 1890, 1890},
        {"1890 [-1898]", 1890, 1898},
        {"1890 [reprinted 1898]", 1890, 1898},
        {"1608-1908 [1909]", 1608, 1909},
        {"1500-[1900]", 1500, 1900},
        {"[1400]-[1900]", 1400, 1900},
        {"[between 1400 and 1900]", 1400, 1900},
        {0},
    });
}

static void decades_and_seasons_are_told_from_ranges(G_GNUC_UNUSED void **state)
{
    assert_dates_anywhere((const DateCase[]){
        {"les années 1930", 1930, 1939},
        {"années 1930-1940", 1930, 1949},
        {"années 1930-1935", 1930, 1935},
        {"1930er Jahre", 1930, 1939},
        {"1920-21", 1920, 1921},
        {0},
    });
    assert_dates((const DateCase[]){{"2003-22", 2003, 2003},
                                    {"2003-34", 2003, 2003},
                                    {"1914-39", 1914, 1939},
                                    {"1998-24/2003-21", 1998, 2003},
                                    {0}},
                 DATES_OF_ISO_8601);
    assert_dates((const DateCase[]){{"1903-22", 1903, 1922}, {0}}, DATES_OF_IMPRINT);
}

static void an_address_names_one_language_and_a_placeholder_none(G_GNUC_UNUSED void **state)
{
    static const char *const cases[][2] = {
        {"http://id.loc.gov/vocabulary/languages/ger", "deu"},
        {"https://lexvo.org/id/iso639-3/spa; http://publications.europa.eu/resource/authority/language/ITA", "spa ita"},
        {"Dutch (http://id.loc.gov/vocabulary/iso639-1/nl.html)", "nld"},
        {"http://example.org/the/end", ""},
        {"id.loc.gov/vocabulary/iso639-2/fre", "fra"},
        {"eng (ISO 639-2)", "eng"},
        {"Not yet set", ""},
        {"NA", ""},
        {"nan", ""},
        {"TBD", ""},
        {"nau", "nau"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Arena) arena = arena_new();
        List codes = {0};
        assert_int_equal(languages_guess(arena, cases[i][0], &codes), *cases[i][1] != '\0');
        assert_string_equal(arena_take(arena, list_join(&codes, " ")), cases[i][1]);
    }
    assert_null(language_find("NA"));
}

static void a_year_is_found_among_marks_of_doubt(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"[1838]", 1838, 1838},
        {"c1838?", 1838, 1838},
        {"©1838", 1838, 1838},
        {"l838", 1838, 1838},
        {"19l3.", 1913, 1913},
        {"19O5", 1905, 1905},
        {"18[38]", 1838, 1838},
        {"[ca. 1919?]\\3", 1919, 1919},
        {"1902-    .", 1902, 1902},
        {"1902-9999", 1902, 1902},
        {"5680 [1920]", 1920, 1920},
        {"M.DCC.XCIV.", 1794, 1794},
        {"Spring 1873", 1873, 1873},
        {"1920, c1918.", 1920, 1920},
        {"Vol. 12, 1873", 1873, 1873},
        {"I838", 1838, 1838},
        {"1957[i.e.1958]", 1958, 1958},
        {"after 1900", 1900, 1900},
        {0},
    };
    assert_dates_anywhere(cases);
}

static void missing_digits_give_a_decade_or_a_century(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"[188-?]", 1880, 1889},
        {"188?", 1880, 1889},
        {"1880s", 1880, 1889},
        {"1880’s", 1880, 1889},
        {"[18--]", 1800, 1899},
        {"18??", 1800, 1899},
        {"18uu", 1800, 1899},
        {"[18—?]", 1800, 1899},
        {"[18-?]", 1800, 1899},
        {"188X", 1880, 1889},
        {"[l88-]", 1880, 1889},
        {"19th century", 1800, 1899},
        {"19e siècle", 1800, 1899},
        {"19th c.", 1800, 1899},
        {"[19---20--]", 1900, 2099},
        {"[192- or 193-]", 1920, 1939},
        {0},
    };
    assert_dates_anywhere(cases);
}

static void a_range_or_a_choice_spans_both_ends(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"1918-19", 1918, 1919},
        {"[between 1850 and 1860]", 1850, 1860},
        {"[entre 1850 et 1860]", 1850, 1860},
        {"[1850 or 1860]", 1850, 1860},
        {"[1918 or 19]", 1918, 1919},
        {"1837/1838.", 1837, 1838},
        {"1837/38", 1837, 1838},
        {"1913- 1915.", 1913, 1915},
        {"1869–1952", 1869, 1952},
        {"1898-13", 1898, 1913},
        {"1899-00", 1899, 1900},
        {"c1917-1920", 1917, 1920},
        {"1917-c1920", 1917, 1920},
        {"1918-[19]", 1918, 1919},
        {"[between 190  and 1911]", 1900, 1911},
        {"[1893-189- or 19--]", 1893, 1999},
        {"1880-19--", 1880, 1999},
        {"1918 - 19", 1918, 1919},
        {"[1918?]-19", 1918, 1919},
        {"1880s-90s", 1880, 1899},
        {"1918 - 24 p.", 1918, 1918},
        {"1902- (1901 printing)", 1901, 1902},
        {"[1908 or 1909]", 1908, 1909},
        {"1873 to 75", 1873, 1875},
        {"1845/1879", 1845, 1879},
        {0},
    };
    assert_dates_anywhere(cases);
}

static void months_and_days_narrow_the_period(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"1873-05", 18730501, 18730531},
        {"May 1873", 18730501, 18730531},
        {"mai 1873", 18730501, 18730531},
        {"Févr. 1872", 18720201, 18720229},
        {"1900-02-28", 19000228, 19000228},
        {"18730524", 18730524, 18730524},
        {"April 21, 1875", 18750421, 18750421},
        {"1er août 1875", 18750801, 18750801},
        {"21-Apr-1875", 18750421, 18750421},
        {"1873, May 5", 18730505, 18730505},
        {"May-June 1873", 18730501, 18730630},
        {"May 3-5, 1873", 18730503, 18730505},
        {"3 May-5 June 1873", 18730503, 18730605},
        {"Dec. 1873-Jan. 1874", 18731201, 18740131},
        {"1873-05-01/1873-06-15", 18730501, 18730615},
        {"2016-05-12T10:00:00-05:00", 20160512, 20160512},
        {"21/04/1875", 18750421, 18750421},
        {"4/21/1875", 18750421, 18750421},
        {"05/1873", 18730501, 18730531},
        {"1873-05/1874-02", 18730501, 18740228},
        {"1873 May 5-1874 June 2", 18730505, 18740602},
        {"31 Dec. 1873 - 15 Jan. 1874", 18731231, 18740115},
        {"1873 - 15th May 1874", 18730101, 18740515},
        {0},
    };
    assert_dates_anywhere(cases);
}

static void a_day_and_month_in_unknown_order_leave_the_year(G_GNUC_UNUSED void **state)
{
    assert_dates_anywhere((const DateCase[]){{"01/02/1875", 1875, 1875}, {0}});
}

static void a_correction_replaces_the_date_before_it(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"1957 [i.e. 1958]", 1958, 1958},          {"1957 [i.e. 56]", 1956, 1956},
        {"191  [id est 1920]", 1920, 1920},        {"1890-1899 [i.e. 1896]", 1890, 1896},
        {"1890-95 [c.-à-d. 1891-96]", 1891, 1896}, {0},
    };
    assert_dates_anywhere(cases);
}

static void two_digits_after_a_year_follow_the_habit_of_the_format(G_GNUC_UNUSED void **state)
{
    assert_dates((const DateCase[]){{"1901-05", 1901, 1905}, {"1899-01", 1899, 1901}, {"1918-9", 1918, 1919}, {0}},
                 DATES_OF_IMPRINT);
    assert_dates((const DateCase[]){{"1901-05", 19010501, 19010531}, {"1901/02", 1901, 1902}, {0}}, DATES_OF_ISO_8601);
}

static void what_is_no_date_gives_no_period(G_GNUC_UNUSED void **state)
{
    static const DateCase cases[] = {
        {"[n.d.]"},
        {"1873-13-45"},
        {"1900-02-29"},
        {"1873-13"},
        {"June 31, 1873"},
        {"[909?]"},
        {"[1913-1014?]"},
        {"1918 - 17"},
        {"s.d."},
        {""},
        {"[date of publication not identified]"},
        {"La Cie de Publication"},
        {"123456789012"},
        {"May"},
        {"M.D."},
        {0},
    };
    assert_dates_anywhere(cases);
}

static void assert_languages(const char *text, const char *expected, bool understood)
{
    g_autoptr(Arena) arena = arena_new();
    List codes = {0};
    bool all_known = languages_guess(arena, text, &codes);
    g_autofree char *found = list_join(&codes, " ");
    assert_string_equal(found, expected);
    assert_int_equal(all_known, understood);
}

static void languages_are_read_from_codes_tags_and_names(G_GNUC_UNUSED void **state)
{
    static const char *const cases[][2] = {
        {"English and French", "eng fra"},
        {"en-CA", "eng"},
        {"fr_CA", "fra"},
        {"en-CA; fr_CA", "eng fra"},
        {"fre", "fra"},
        {"FR", "fra"},
        {"En.", "eng"},
        {"engfre", "eng fra"},
        {"engfreeng", "eng fra"},
        {"crealgiri", "cre alg gle"},
        {"eng fre", "eng fra"},
        {"und", "und"},
        {"mul", "mul"},
        {"zxx", "zxx"},
        {"alg", "alg"},
        {"scc", "srp"},
        {"iri", "gle"},
        {"Français et anglais", "fra eng"},
        {"English, Cree & Mi'kmaq", "eng cre mic"},
        {"In English.", "eng"},
        {"Greek, Modern (1453-)", "ell"},
        {"ENGLISH AND FRENCH", "eng fra"},
        {"eng/fre", "eng fra"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_languages(cases[i][0], cases[i][1], true);
}

static void words_are_not_mistaken_for_codes(G_GNUC_UNUSED void **state)
{
    assert_languages("Text is in the French language", "fra", false);
    assert_languages("Englsh", "", false);
    assert_languages("N/A", "", false);
    assert_languages("n.a.", "", false);
    assert_languages("eng; zz9", "eng", false);
}

static bool collect(const Duplicate *duplicate, void *found, G_GNUC_UNUSED GError **error)
{
    g_string_append_printf(found, "%s:%ld,%ld,%zu", duplicate->identifier, duplicate->first, duplicate->second,
                           duplicate->count);
    return true;
}

static void a_repeat_is_found_among_more_identifiers_than_are_held_at_once(G_GNUC_UNUSED void **state)
{
    g_autoptr(Spill) lines = spill_new();
    Identifiers identifiers = {.lines = lines};
    for (long record = 1; record <= 120000; record++) {
        g_autofree char *identifier = g_strdup_printf("no. %ld", record % 55000 == 7 ? 7 : record);
        identifiers_add(&identifiers, identifier, record);
    }
    g_autoptr(GString) found = g_string_new(NULL);
    assert_true(identifiers_each_duplicate(&identifiers, collect, found, NULL));
    assert_string_equal(found->str, "no. 7:7,55007,3");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gregorian_year_wins_over_another_calendars),
        cmocka_unit_test(decades_and_seasons_are_told_from_ranges),
        cmocka_unit_test(an_address_names_one_language_and_a_placeholder_none),
        cmocka_unit_test(a_year_is_found_among_marks_of_doubt),
        cmocka_unit_test(missing_digits_give_a_decade_or_a_century),
        cmocka_unit_test(a_range_or_a_choice_spans_both_ends),
        cmocka_unit_test(months_and_days_narrow_the_period),
        cmocka_unit_test(a_day_and_month_in_unknown_order_leave_the_year),
        cmocka_unit_test(a_correction_replaces_the_date_before_it),
        cmocka_unit_test(two_digits_after_a_year_follow_the_habit_of_the_format),
        cmocka_unit_test(what_is_no_date_gives_no_period),
        cmocka_unit_test(languages_are_read_from_codes_tags_and_names),
        cmocka_unit_test(words_are_not_mistaken_for_codes),
        cmocka_unit_test(a_repeat_is_found_among_more_identifiers_than_are_held_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
