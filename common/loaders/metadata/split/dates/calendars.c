#include "loaders/metadata/split/dates/calendars.h"

#include <glib.h>
#include <stdbool.h>
#include <string.h>

enum {
    MOST_YEARS = 16,
    FAR_APART = 270, /* the Hijri calendars are about 600 years behind */
    EARLIEST_GREGORIAN = 1500,
    LATEST_GREGORIAN = 2199,
};

typedef struct {
    char *at;
    size_t digits;
    int year;
    int stretch;    /* counts the brackets, parentheses and equals signs before it */
    bool supplied;  /* it is in brackets or after an equals sign, with no word before it there */
    bool ends_span; /* the brackets are those of "1500-[1900]" */
} Year;

static bool is_marked_as_other(const Year *year)
{
    static const char *const eras[] = {"h",  "a.h", "ah",  "h.sh", "h.q",    "hijri", "sh",
                                       "bs", "b.e", "v.s", "e.c",  "samvat", "saka"};
    const char *next = year->at + year->digits;
    next += strspn(next, " ");
    for (size_t i = 0; i < G_N_ELEMENTS(eras); i++)
        if (g_str_has_prefix(next, eras[i]) && !g_ascii_isalpha(next[strlen(eras[i])]))
            return true;
    return false;
}

/* The Ethiopian, Saka, Coptic and Vikram calendars. */
static bool is_offset_of_near_calendar(int offset)
{
    return offset == 7 || offset == 8 || offset == 78 || offset == 79 || offset == 283 || offset == 284 ||
           offset == -56 || offset == -57;
}

static bool stands_for(const Year *other, const Year *gregorian, bool has_equals)
{
    if (other->stretch == gregorian->stretch || other->ends_span || gregorian->ends_span ||
        gregorian->year > LATEST_GREGORIAN)
        return false;
    int offset = gregorian->year - other->year;
    if (ABS(offset) >= FAR_APART && MIN(other->year, gregorian->year) < EARLIEST_GREGORIAN)
        return offset > 0;
    return gregorian->supplied && !other->supplied && (has_equals || is_offset_of_near_calendar(offset));
}

static size_t find_years(char *text, Year *years)
{
    size_t count = 0;
    Year next = {0};
    bool after_equals = false;
    for (char *at = text; *at && count < MOST_YEARS; at += MAX(next.digits, 1)) {
        next.digits = strspn(at, G_CSET_DIGITS);
        after_equals |= *at == '=';
        if (strchr("[]()=", *at)) {
            next.stretch++;
            next.supplied = (after_equals || *at == '[') && g_ascii_isdigit(at[1 + strspn(at + 1, " [")]);
            next.ends_span = at > text && (*at == '[' ? at[-1] == '-' : *at == ']' && at[1] == '-' && count == 1);
        }
        size_t open_digits = next.digits >= 2 && next.digits < 4 ? 4 - next.digits : 0;
        if (next.digits != 4 && (open_digits == 0 || strspn(at + next.digits, "-?u") < open_digits))
            continue;
        next.at = at;
        next.year = (int)g_ascii_strtoll(at, NULL, 10) * (open_digits == 2 ? 100 : open_digits == 1 ? 10 : 1);
        years[count++] = next;
    }
    return count;
}

void calendars_blank_others(char *text)
{
    Year years[MOST_YEARS];
    size_t count = find_years(text, years);
    bool has_equals = strchr(text, '=') != NULL;
    for (const Year *year = years; year < years + count; year++) {
        bool is_other = is_marked_as_other(year);
        for (const Year *beside = years; beside < years + count; beside++)
            is_other |= stands_for(year, beside, has_equals);
        if (is_other)
            memset(year->at, ' ', year->digits + strspn(year->at + year->digits, "-/" G_CSET_DIGITS));
    }
}
