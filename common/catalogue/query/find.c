#include "catalogue/query/find.h"

#include "base/text.h"
#include "base/values/identifiers.h"

#include <string.h>

bool query_find(const Query *query, Arena *arena, const char *name, bool in_history, Found *found, GError **error)
{
    const char *line = text_line(arena, name);
    line = line ? line : "";
    gint64 id = 0;
    if (g_ascii_strncasecmp(line, "work:", strlen("work:")) == 0)
        text_to_integer(line + strlen("work:"), 1, G_MAXINT64, &id);
    g_autoptr(Rows) rows = database_query(
        query->database, SQL(find_by_name),
        PARAMETERS(line, NUMBER(id), isbn_parse(arena, line, NULL), issn_parse(arena, line, NULL),
                   doi_parse(arena, line, NULL), BOOLEAN(in_history && !query->is_public), BOOLEAN(query->is_public)),
        error);
    if (!rows)
        return false;
    if (rows_count(rows) == 0) {
        error_set(error, ERROR_NOT_FOUND, "No record has the ISBN, ISSN, DOI, slug, path or id \"%s\"", line);
        return false;
    }
    *found = (Found){arena_strdup(arena, rows_text(rows, 0, 0)), arena_strdup(arena, rows_text(rows, 0, 1)),
                     rows_number(rows, 0, 2)};
    return true;
}
