#include "catalogue/copy.h"

#include <string.h>

void copy_text(GString *rows, const char *text)
{
    if (!text)
        g_string_append_len(rows, "\\N", 2);
    while (text && *text) {
        size_t plain = strcspn(text, "\\\t\n\r");
        g_string_append_len(rows, text, (gssize)plain);
        text += plain;
        if (*text) {
            g_string_append_c(rows, '\\');
            g_string_append_c(rows, *text == '\t' ? 't' : *text == '\n' ? 'n' : *text == '\r' ? 'r' : '\\');
            text++;
        }
    }
    g_string_append_c(rows, '\t');
}

void copy_number(GString *rows, gint64 number)
{
    char digits[24];
    char *first = digits + sizeof digits;
    *--first = '\t';
    guint64 rest = number < 0 ? -(guint64)number : (guint64)number;
    do {
        *--first = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (number < 0)
        *--first = '-';
    g_string_append_len(rows, first, digits + sizeof digits - first);
}

void copy_end_row(GString *rows)
{
    rows->str[rows->len - 1] = '\n';
}
