#include "loaders/books/formats/feed/values.h"

#include "base/text.h"
#include "base/values/date.h"

#include <string.h>

enum {
    FIRST_YEAR = 1400, /* so that 120512, which lacks its century, is not taken for December 1205 */
    FIRST_SEASON = 21, /* Crossref's months from here are seasons and quarters */
    LAST_QUARTER = 34,
};

/* A month or a day that is 0 is not known. */
static const char *date_of(Arena *arena, gint64 year, gint64 month, gint64 day, const char **fault)
{
    *fault = "is not written as YYYY, YYYYMM or YYYYMMDD";
    if (year < FIRST_YEAR)
        return NULL;
    const char *whole = date_parse(
        arena, arena_printf(arena, "%04d-%02d-%02d", (int)year, (int)MAX(month, 1), (int)MAX(day, 1)), fault);
    return whole && (!month || !day) ? arena_strndup(arena, whole, strlen(month ? "2026-01" : "2026")) : whole;
}

static gint64 number_at(const char *digits, size_t length, size_t from, size_t to)
{
    gint64 number = 0;
    for (size_t i = from; to <= length && i < to; i++)
        number = number * 10 + g_ascii_digit_value(digits[i]);
    return number;
}

static const char *read_text(const Product *product, Element *date, const char *text, const char **fault)
{
    const char *format = product_text(product, MAP_DATE_FORMAT, date);
    size_t length = strspn(text, G_CSET_DIGITS);
    size_t counted = format ? MIN(length, (size_t)g_ascii_digit_value(*format)) : length;
    *fault = "is not of the Gregorian calendar";
    if (format && *format == '0')
        return NULL;
    if (length == 0 || (text[length] && text[length] != 'T' && !format))
        return date_parse(product->arena, text, fault);
    bool is_whole = counted == strlen("YYYY") || counted == strlen("YYYYMM") || counted == strlen("YYYYMMDD");
    return date_of(product->arena, is_whole ? number_at(text, counted, 0, 4) : 0, number_at(text, counted, 4, 6),
                   number_at(text, counted, 6, 8), fault);
}

static bool read_part(const Product *product, MapField field, Element *date, gint64 *number)
{
    const char *text = product_text(product, field, date);
    return !text || text_to_integer(text, 0, 9999, number);
}

static const char *read_parts(const Product *product, Element *date, const char **fault)
{
    gint64 year = 0;
    gint64 month = 0;
    gint64 day = 0;
    *fault = "is not a year, a month and a day in digits";
    if (!read_part(product, MAP_YEAR, date, &year) || !read_part(product, MAP_MONTH, date, &month) ||
        !read_part(product, MAP_DAY, date, &day) || year < FIRST_YEAR)
        return NULL;
    return date_of(product->arena, year, month >= FIRST_SEASON && month <= LAST_QUARTER ? 0 : month, day, fault);
}

const char *read_date(const Product *product, MapField field)
{
    Element *date = product_element(product, field, product->root);
    if (!date)
        return NULL;
    Element *written = product_element(product, MAP_DATE_TEXT, date);
    const char *text = written ? element_text(product->arena, written) : NULL;
    const char *fault = NULL;
    const char *value = text ? read_text(product, date, text, &fault) : read_parts(product, date, &fault);
    if (!value)
        product_warn_of_value(product, written ? written : date, "publication date", fault);
    return value;
}
