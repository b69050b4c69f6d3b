#include "database/copy.h"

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
    g_assert(rows->len > 0 && rows->str[rows->len - 1] == '\t');
    rows->str[rows->len - 1] = '\n';
}

/* Escaped twice: for JSON, and then for COPY. */
static void put_json_string(GString *rows, const char *text)
{
    static const char special[] =
        "\"\\\1\2\3\4\5\6\a\b\t\n\v\f\r\16\17\20\21\22\23\24\25\26\27\30\31\32\33\34\35\36\37";
    g_string_append_c(rows, '"');
    while (*text) {
        size_t plain = strcspn(text, special);
        g_string_append_len(rows, text, (gssize)plain);
        text += plain;
        if (*text)
            g_string_append_printf(rows, "\\\\u%04x", (unsigned)*text++);
    }
    g_string_append_c(rows, '"');
}

void copy_pair(GString *rows, const char *key, const char *text)
{
    g_string_append_c(rows, '{');
    put_json_string(rows, key);
    g_string_append_c(rows, ':');
    put_json_string(rows, text);
    g_string_append(rows, "}\t");
}
