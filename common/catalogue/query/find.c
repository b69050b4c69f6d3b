#include "catalogue/query/find.h"

#include "base/text.h"
#include "base/values/identifiers.h"

#include <string.h>

RecordName record_name_read(Arena *arena, const char *written)
{
    const char *line = text_line(arena, written);
    line = line ? line : "";
    RecordName name = {line, 0, isbn_parse(arena, line, NULL), issn_parse(arena, line, NULL),
                       doi_parse(arena, line, NULL)};
    if (g_ascii_strncasecmp(line, "work:", strlen("work:")) == 0)
        text_to_integer(line + strlen("work:"), 1, G_MAXINT64, &name.work_id);
    return name;
}

bool query_find_if_any(const Query *query, Arena *arena, const char *written, bool in_history, Found *found,
                       GError **error)
{
    RecordName name = record_name_read(arena, written);
    g_autoptr(Rows) rows =
        database_query(query->database, SQL(find_by_name),
                       PARAMETERS(name.line, NUMBER(name.work_id), name.isbn, name.issn, name.doi,
                                  BOOLEAN(in_history && !query->is_public), BOOLEAN(query->is_public)),
                       error);
    *found = (Found){0};
    if (rows && rows_count(rows) > 0)
        *found = (Found){arena_strdup(arena, rows_text(rows, 0, 0)), arena_strdup(arena, rows_text(rows, 0, 1)),
                         rows_number(rows, 0, 2)};
    return rows != NULL;
}

bool query_find(const Query *query, Arena *arena, const char *written, bool in_history, Found *found, GError **error)
{
    if (!query_find_if_any(query, arena, written, in_history, found, error))
        return false;
    if (!found->kind)
        error_set(error, ERROR_NOT_FOUND, "No record has the ISBN, ISSN, DOI, slug, path or id \"%s\"",
                  record_name_read(arena, written).line);
    return found->kind != NULL;
}

bool query_find_public_file(const Query *query, Arena *arena, const char *sha256, FoundFile *file, GError **error)
{
    g_autoptr(Rows) rows = database_query(
        query->database,
        "WITH held AS MATERIALIZED (SELECT work_id, name, media_type, bytes FROM report.files WHERE sha256 = $1) "
        "SELECT name, media_type, bytes FROM held ORDER BY work_id LIMIT 1",
        PARAMETERS(sha256), error);
    if (rows && rows_count(rows) == 0)
        return error_set(error, ERROR_NOT_FOUND, "No public record has a file with the SHA-256 \"%s\"", sha256);
    if (rows)
        *file = (FoundFile){arena_strdup(arena, rows_text(rows, 0, 0)), arena_strdup(arena, rows_text(rows, 0, 1)),
                            rows_number(rows, 0, 2)};
    return rows != NULL;
}
