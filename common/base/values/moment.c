#include "base/values/moment.h"

#include <string.h>
#include <time.h>

enum {
    LONGEST_AGE = 9, /* digits */
};

#define END_OF_9999 G_GINT64_CONSTANT(253402300799999)

gint64 moment_clock(void)
{
    return g_get_real_time() / 1000;
}

Moment moment_now(void)
{
    return moment_at(moment_clock());
}

Moment moment_at(gint64 milliseconds)
{
    milliseconds = CLAMP(milliseconds, 0, END_OF_9999);
    time_t seconds = milliseconds / 1000;
    struct tm parts;
    Moment moment;
    size_t length = strftime(moment.text, sizeof moment.text, "%FT%T", gmtime_r(&seconds, &parts));
    g_snprintf(moment.text + length, sizeof moment.text - length, ".%03dZ", (int)(milliseconds % 1000));
    return moment;
}

gint64 moment_milliseconds(const char *text)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(text, NULL);
    g_assert(time);
    /* GLib reads a fraction as a double, and may come out a microsecond short. */
    return g_date_time_to_unix(time) * 1000 + (g_date_time_get_microsecond(time) + 1) / 1000;
}

Moment moment_from_database(const char *text)
{
    Moment moment = {"0000-00-00T00:00:00.000Z"};
    memcpy(moment.text, text, MIN(strcspn(text, "+Z"), strlen(moment.text) - 1));
    moment.text[strlen("0000-00-00")] = 'T';
    return moment;
}

static bool parse_age(const char *text, gint64 *milliseconds)
{
    static const char units[] = "smhd";
    static const gint64 seconds[] = {1, 60, 3600, 86400};
    size_t digits = strspn(text, G_CSET_DIGITS);
    const char *unit = text[digits] ? strchr(units, text[digits]) : NULL;
    if (digits == 0 || digits > LONGEST_AGE || !unit || text[digits + 1])
        return false;
    *milliseconds = moment_clock() - g_ascii_strtoll(text, NULL, 10) * seconds[unit - units] * 1000;
    return true;
}

bool moment_parse(const char *text, gint64 *milliseconds)
{
    if (parse_age(text, milliseconds))
        return true;
    /* GLib wants the seconds. */
    g_autoptr(GRegex) short_forms =
        g_regex_new("^(\\d{4}-\\d\\d-\\d\\d)(?:[T ](\\d\\d:\\d\\d))?(Z|[+-][\\d:]+)?$", 0, 0, NULL);
    g_autofree char *whole = g_regex_replace(
        short_forms, text, -1, 0, strlen(text) > strlen("2026-01-05T") ? "\\1T\\2:00\\3" : "\\1T00:00:00\\3", 0, NULL);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = whole ? g_date_time_new_from_iso8601(whole, utc) : NULL;
    if (time)
        *milliseconds = g_date_time_to_unix(time) * 1000 + g_date_time_get_microsecond(time) / 1000;
    return time != NULL;
}
