#include "base/values/date.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

typedef const char *(*Parser)(Arena *arena, const char *text, const char **fault);

/* `expected` is the result, or else the fault. */
static void expect(Parser parse, const char *text, const char *expected)
{
    g_autoptr(Arena) arena = arena_new();
    const char *fault = NULL;
    const char *result = parse(arena, text, &fault);
    assert_string_equal(result ? result : fault, expected);
}

static void a_date_keeps_its_precision(G_GNUC_UNUSED void **state)
{
    expect(date_parse, "2016", "2016");
    expect(date_parse, " 2016-05 ", "2016-05");
    expect(date_parse, "May 2016", "2016-05");
    expect(date_parse, "5/2016", "2016-05");
    expect(date_parse, "2011-12", "2011-12");
    expect(date_parse, "2016-02-29", "2016-02-29");
}

static void spellings_with_one_reading_are_read(G_GNUC_UNUSED void **state)
{
    static const char *const spellings[] = {
        "25/12/2016",  "12/25/2016",       "25.12.2016",        "2016/12/25",
        "20161225",    "25 December 2016", "Dec. 25th, 2016",   "25-DEC-2016",
        "2016‑12‑25",  "25 décembre 2016", "25. Dezember 2016", "25 de diciembre de 2016",
        "2016-12-25Z", "2016-12-25+01:00", "2016-12-25 10:30",  "2016-12-25T23:30:00-05:00",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++)
        expect(date_parse, spellings[i], "2016-12-25");
    expect(date_parse, "12/25/2016 0:00", "2016-12-25");
    expect(date_parse, "12/25/2016 12:00:00 AM", "2016-12-25");
    expect(date_parse, "05-05-2016", "2016-05-05");
    expect(date_parse, "1er août 2016", "2016-08-01");
}

static void an_ambiguous_date_names_both_readings(G_GNUC_UNUSED void **state)
{
    expect(date_parse, "12-05-2016", "may mean 12 May 2016 (2016-05-12) or 5 December 2016 (2016-12-05)");
    expect(date_parse, "2011/12", "may mean a month or the years 2011 to 2012");
    expect(date_parse, "25/12/16", "does not have a year of four digits");
}

static void what_is_no_date_is_refused(G_GNUC_UNUSED void **state)
{
    static const char *const impossible[] = {"2015-02-29", "2016-13", "2016-00", "2016-05-00", "31/31/2016", "0000"};
    for (size_t i = 0; i < G_N_ELEMENTS(impossible); i++)
        expect(date_parse, impossible[i], "is not in the calendar");
    static const char *const others[] = {
        "soon",     "42502",      "2016-", "2016?", "2015-2016", "jui 2016", "May", "May-June 2016", "2016-05-12T25:00",
        "12052016", "1 2 3 2016", "May 16"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        expect(date_parse, others[i], "is not a date such as 2016, 2016-05 or 2016-05-12");
}

static void a_timestamp_is_in_utc_with_milliseconds(G_GNUC_UNUSED void **state)
{
    expect(timestamp_parse, "2026-01-05T10:00:00.12Z", "2026-01-05T10:00:00.120Z");
    expect(timestamp_parse, "2026-01-05T00:30:00+01:00", "2026-01-04T23:30:00.000Z");
    expect(timestamp_parse, "2026-01-05 10:15", "2026-01-05T10:15:00.000Z");
    expect(timestamp_parse, "25/12/2016", "2016-12-25T00:00:00.000Z");
    expect(timestamp_parse, "2016", "2016-01-01T00:00:00.000Z");
    expect(timestamp_parse, "2016-02-30", "is not in the calendar");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_date_keeps_its_precision),
        cmocka_unit_test(spellings_with_one_reading_are_read),
        cmocka_unit_test(an_ambiguous_date_names_both_readings),
        cmocka_unit_test(what_is_no_date_is_refused),
        cmocka_unit_test(a_timestamp_is_in_utc_with_milliseconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
