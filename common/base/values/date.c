#include "base/values/date.h"

#include "base/text.h"
#include "base/values/months.h"

#include <string.h>

enum {
    ABSENT = -1,
    FIRST_YEAR = 1000,
    LAST_YEAR = 2999,
    MOST_NUMBERS = 3,
    YEAR_LENGTH = 4,
    ISO_DATE_LENGTH = 10,
};

typedef struct {
    int year;
    int month;
    int day;
} Date;

/* What a text holds besides punctuation. */
typedef struct {
    int numbers[MOST_NUMBERS];
    size_t digits[MOST_NUMBERS];
    size_t count;
    int named_month;
} Pieces;

static const char *const fillers[] = {"st", "nd", "rd", "th", "er", "of", "de", "del", NULL};

static const char NOT_A_DATE[] = "is not a date such as 2016, 2016-05 or 2016-05-12";
const char DATE_NOT_IN_CALENDAR[] = "is not in the calendar";

static const char *refuse(const char **fault, const char *reason)
{
    if (fault)
        *fault = reason;
    return NULL;
}

static bool add_word(Pieces *pieces, const char *start, size_t length)
{
    g_autofree char *written = g_strndup(start, length);
    g_autofree char *word = text_key(written);
    if (g_strv_contains(fillers, word))
        return true;
    if (pieces->named_month != 0)
        return false;
    pieces->named_month = month_named(word, strlen(word), MONTHS_ALSO_SPANISH_GERMAN);
    return pieces->named_month != 0;
}

static bool add_number(Pieces *pieces, const char *start, size_t length)
{
    if (pieces->count == MOST_NUMBERS || length > 8)
        return false;
    pieces->numbers[pieces->count] = (int)g_ascii_strtoll(start, NULL, 10);
    pieces->digits[pieces->count++] = length;
    return true;
}

static bool is_punctuation(gunichar c)
{
    return c == ' ' || c == '/' || c == '.' || c == ',' || g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION;
}

static bool split(const char *text, Pieces *pieces)
{
    *pieces = (Pieces){0};
    for (const char *at = text; *at;) {
        const char *start = at;
        if (g_ascii_isdigit(*at)) {
            at += strspn(at, "0123456789");
            if (!add_number(pieces, start, (size_t)(at - start)))
                return false;
        } else if (g_unichar_isalpha(g_utf8_get_char(at))) {
            while (g_unichar_isalpha(g_utf8_get_char(at)))
                at = g_utf8_next_char(at);
            if (!add_word(pieces, start, (size_t)(at - start)))
                return false;
        } else {
            gunichar c = g_utf8_get_char(at);
            at = g_utf8_next_char(at);
            /* "2016-" and "-2016" are open ranges. */
            if (!is_punctuation(c) || start == text || (!*at && c != '.'))
                return false;
        }
    }
    return pieces->count > 0;
}

static bool exists(Date date)
{
    if (date.year < FIRST_YEAR || date.year > LAST_YEAR)
        return false;
    if (date.month == ABSENT)
        return true;
    if (date.month < 1 || date.month > 12)
        return false;
    return date.day == ABSENT || g_date_valid_dmy((GDateDay)date.day, (GDateMonth)date.month, (GDateYear)date.year);
}

static const char *write_date(Arena *arena, Date date, const char **fault)
{
    if (!exists(date))
        return refuse(fault, DATE_NOT_IN_CALENDAR);
    if (date.month == ABSENT)
        return arena_printf(arena, "%d", date.year);
    if (date.day == ABSENT)
        return arena_printf(arena, "%d-%02d", date.year, date.month);
    return arena_printf(arena, "%d-%02d-%02d", date.year, date.month, date.day);
}

static const char *in_words(Arena *arena, Date date)
{
    const char *month = month_name(date.month);
    return arena_printf(arena, "%d %c%s %d (%s)", date.day, g_ascii_toupper(*month), month + 1, date.year,
                        write_date(arena, date, NULL));
}

static const char *read_year_last(Arena *arena, const int *numbers, const char **fault)
{
    Date day_first = {numbers[2], numbers[1], numbers[0]};
    Date month_first = {numbers[2], numbers[0], numbers[1]};
    if (exists(day_first) && exists(month_first) && numbers[0] != numbers[1])
        return refuse(
            fault, arena_printf(arena, "may mean %s or %s", in_words(arena, day_first), in_words(arena, month_first)));
    return write_date(arena, exists(day_first) ? day_first : month_first, fault);
}

/* `pattern` has a Y for each number of four digits, an n for one of one or two, and an 8 for one of eight. */
static bool has_shape(const Pieces *pieces, const char *pattern)
{
    if (strlen(pattern) != pieces->count)
        return false;
    for (size_t i = 0; i < pieces->count; i++) {
        size_t digits = pieces->digits[i];
        if (pattern[i] == 'n' ? digits > 2 : digits != (pattern[i] == 'Y' ? 4 : 8))
            return false;
    }
    return true;
}

static const char *read_with_month_name(Arena *arena, const Pieces *pieces, const char **fault)
{
    const int *numbers = pieces->numbers;
    if (has_shape(pieces, "Y"))
        return write_date(arena, (Date){numbers[0], pieces->named_month, ABSENT}, fault);
    if (has_shape(pieces, "nY"))
        return write_date(arena, (Date){numbers[1], pieces->named_month, numbers[0]}, fault);
    if (has_shape(pieces, "Yn"))
        return write_date(arena, (Date){numbers[0], pieces->named_month, numbers[1]}, fault);
    return refuse(fault, NOT_A_DATE);
}

static const char *read_numbers(Arena *arena, const char *text, const Pieces *pieces, const char **fault)
{
    const int *numbers = pieces->numbers;
    if (has_shape(pieces, "Y"))
        return write_date(arena, (Date){numbers[0], ABSENT, ABSENT}, fault);
    if (has_shape(pieces, "Yn") && text[4] != '-' && numbers[1] == (numbers[0] + 1) % 100)
        return refuse(fault, arena_printf(arena, "may mean a month or the years %d to %d", numbers[0], numbers[0] + 1));
    if (has_shape(pieces, "Yn"))
        return write_date(arena, (Date){numbers[0], numbers[1], ABSENT}, fault);
    if (has_shape(pieces, "nY"))
        return write_date(arena, (Date){numbers[1], numbers[0], ABSENT}, fault);
    if (has_shape(pieces, "Ynn"))
        return write_date(arena, (Date){numbers[0], numbers[1], numbers[2]}, fault);
    if (has_shape(pieces, "nnY"))
        return read_year_last(arena, numbers, fault);
    if (has_shape(pieces, "8") && (g_str_has_prefix(text, "19") || g_str_has_prefix(text, "20")))
        return write_date(arena, (Date){numbers[0] / 10000, numbers[0] / 100 % 100, numbers[0] % 100}, fault);
    return refuse(fault, has_shape(pieces, "nnn") ? "does not have a year of four digits" : NOT_A_DATE);
}

/* An ISO date with a time of day, whose seconds may be missing; or NULL. */
static GDateTime *read_moment(const char *text)
{
    if (strlen(text) < strlen("2016-05-12T10:00") || text[4] != '-' || text[7] != '-' || text[13] != ':')
        return NULL;
    g_autofree char *whole = text[16] == ':' ? g_strdup(text) : g_strdup_printf("%.16s:00%s", text, text + 16);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    return g_date_time_new_from_iso8601(whole, utc);
}

/* XML Schema lets a date alone have a zone. */
static bool is_date_with_zone(const char *text)
{
    return strlen(text) > ISO_DATE_LENGTH &&
           g_regex_match_simple("^\\d{4}-\\d\\d-\\d\\d(Z|[+-]\\d\\d:\\d\\d)$", text, 0, 0);
}

/* A spreadsheet may write a date with a midnight after it, which says nothing. */
static const char *without_midnight(Arena *arena, const char *text)
{
    static const char *const midnights[] = {" 0:00", " 00:00", " 0:00:00", " 00:00:00", " 12:00 AM", " 12:00:00 AM"};
    for (size_t i = 0; i < G_N_ELEMENTS(midnights); i++)
        if (g_str_has_suffix(text, midnights[i]))
            return arena_strndup(arena, text, strlen(text) - strlen(midnights[i]));
    return text;
}

const char *date_parse(Arena *arena, const char *text, const char **fault)
{
    text = text_line(arena, text);
    if (!text)
        return refuse(fault, "is empty");
    g_autoptr(GDateTime) moment = read_moment(text);
    if (moment || is_date_with_zone(text))
        text = arena_strndup(arena, text, ISO_DATE_LENGTH);

    Pieces pieces;
    if (!split(without_midnight(arena, text), &pieces))
        return refuse(fault, NOT_A_DATE);
    if (pieces.named_month != 0)
        return read_with_month_name(arena, &pieces, fault);
    return read_numbers(arena, text, &pieces, fault);
}

/* The calendar repeats itself every 400 years, so a far year is read as a near one with the same days. */
const char *date_parse_far(Arena *arena, const char *text, const char **fault)
{
    char *near = text_line(arena, text);
    char *digits = near;
    while (digits && *digits && strspn(digits, G_CSET_DIGITS) != YEAR_LENGTH)
        digits += MAX(strspn(digits, G_CSET_DIGITS), 1);
    int year = digits && *digits ? (int)g_ascii_strtoll(digits, NULL, 10) : 0;
    if (year <= LAST_YEAR)
        return date_parse(arena, text, fault);
    memcpy(digits, arena_printf(arena, "%d", 2000 + year % 400), YEAR_LENGTH);
    const char *date = date_parse(arena, near, fault);
    return date ? arena_printf(arena, "%d%s", year, date + YEAR_LENGTH) : date_parse(arena, text, fault);
}

const char *timestamp_parse(Arena *arena, const char *text, const char **fault)
{
    const char *date = date_parse(arena, text, fault);
    if (!date)
        return NULL;
    g_autoptr(GDateTime) moment = read_moment(text_line(arena, text));
    if (!moment)
        return arena_printf(arena, "%s%s", date, &"YYYY-01-01T00:00:00.000Z"[strlen(date)]);
    g_autoptr(GDateTime) utc = g_date_time_to_utc(moment);
    if (!utc) {
        *fault = "is not a time of the years 1 to 9999";
        return NULL;
    }
    g_autofree char *rest = g_date_time_format(utc, "%m-%dT%H:%M:%S");
    return arena_printf(arena, "%04d-%s.%03dZ", g_date_time_get_year(utc), rest,
                        g_date_time_get_microsecond(utc) / 1000);
}
