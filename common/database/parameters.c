/* Values on their way into a statement and out of a result. */
#include "database/database.h"

const char *database_number(char buffer[static 24], gint64 number)
{
    g_snprintf(buffer, 24, "%" G_GINT64_FORMAT, number);
    return buffer;
}

char *database_array(const List *texts)
{
    GString *array = g_string_new("{");
    LIST_EACH (const char, text, texts) {
        g_string_append(array, array->len > 1 ? "," : "");
        if (!text) {
            g_string_append(array, "NULL");
            continue;
        }
        g_string_append_c(array, '"');
        for (const char *at = text; *at; at++) {
            if (*at == '"' || *at == '\\')
                g_string_append_c(array, '\\');
            g_string_append_c(array, *at);
        }
        g_string_append_c(array, '"');
    }
    g_string_append_c(array, '}');
    return g_string_free(array, false);
}

const char *database_array_in(Arena *arena, const List *texts)
{
    return arena_take(arena, database_array(texts));
}

int rows_count(const Rows *rows)
{
    return PQntuples(rows);
}

const char *rows_text(const Rows *rows, int row, int column)
{
    return PQgetisnull(rows, row, column) ? NULL : PQgetvalue(rows, row, column);
}

gint64 rows_number(const Rows *rows, int row, int column)
{
    return g_ascii_strtoll(PQgetvalue(rows, row, column), NULL, 10);
}

bool rows_flag(const Rows *rows, int row, int column)
{
    return PQgetvalue(rows, row, column)[0] == 't';
}

json_t *rows_json(const Rows *rows, int row, int column)
{
    const char *text = rows_text(rows, row, column);
    return text ? json_loads(text, 0, NULL) : NULL;
}

List rows_column(Arena *arena, const Rows *rows, int column)
{
    List texts = {0};
    for (int row = 0; row < rows_count(rows); row++)
        list_append(arena, &texts, rows_text(rows, row, column));
    return texts;
}
