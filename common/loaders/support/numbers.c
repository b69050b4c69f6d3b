#include "loaders/support/numbers.h"

#include "base/text.h"

#include <string.h>

static size_t count_digits(const char *text)
{
    return strspn(text, G_CSET_DIGITS);
}

/* Returns the digits of the number at *text, without the marks between thousands, and moves *text past it. */
static char *take_digits(const char **text)
{
    const char *at = *text + count_digits(*text);
    GString *digits = g_string_new_len(*text, at - *text);
    bool is_grouped = digits->len >= 1 && digits->len <= 3;
    for (; is_grouped && (*at == ',' || *at == ' ') && count_digits(at + 1) == 3; at += 4)
        g_string_append_len(digits, at + 1, 3);
    *text = at;
    return g_string_free(digits, false);
}

bool number_read(const char *text, gint64 minimum, gint64 maximum, gint64 *number)
{
    static const char *const endings[] = {"", ".0", ".00", ",0", ",00", NULL};
    bool is_ambiguous = g_str_has_suffix(text, ",000");
    g_autofree char *digits = take_digits(&text);
    return !is_ambiguous && g_strv_contains(endings, text) && text_to_integer(digits, minimum, maximum, number);
}

bool number_read_leading(const char *text, gint64 minimum, gint64 maximum, gint64 *number)
{
    g_autofree char *digits = take_digits(&text);
    return text_to_integer(digits, minimum, maximum, number);
}
