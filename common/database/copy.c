#include "database/copy.h"

#include "database/exchange.h"

#include <string.h>

enum {
    COPY_PIECE = 256 * 1024,
};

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

static bool send_rows(Database *database, GString *rows, GError **error)
{
    bool sent = true;
    for (size_t at = 0; sent && at < rows->len; at += COPY_PIECE) {
        size_t size = MIN(COPY_PIECE, rows->len - at);
        sent = PQputCopyData(database->connection, rows->str + at, (int)size) == 1 &&
               (at + size == rows->len || exchange_bytes(database, false));
    }
    g_string_truncate(rows, 0);
    return (sent && PQputCopyEnd(database->connection, NULL) == 1 && exchange_bytes(database, false)) ||
           exchange_fail(database, NULL, error);
}

bool database_copy_start(Database *database, const char *sql, GString *rows, GError **error)
{
    return database_script(database, sql, error) && send_rows(database, rows, error);
}

bool database_copy_finish(Database *database, GError **error)
{
    return exchange_finish(database, true, error);
}

bool database_copy(Database *database, const char *sql, GString *rows, GError **error)
{
    return rows->len == 0 || (database_copy_start(database, sql, rows, error) && database_copy_finish(database, error));
}
