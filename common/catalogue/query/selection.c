#include "catalogue/query/selection.h"

static bool check_ticket(const Query *query, const char *ticket, GError **error)
{
    g_autoptr(Rows) runs =
        database_query(query->database, "SELECT FROM ticket_run WHERE ticket_id = $1 AND status = 'completed' LIMIT 1",
                       PARAMETERS(ticket), error);
    return runs && (rows_count(runs) > 0 ||
                    error_set(error, ERROR_NOT_FOUND, "No ticket with the id \"%s\" has completed", ticket));
}

static bool add_selected(const Rows *row, void *selected)
{
    g_array_append_vals(selected, &(Selected){rows_number(row, 0, 0), rows_number(row, 0, 1)}, 1);
    return true;
}

GArray *query_select(const Query *query, const Selection *selection, GError **error)
{
    g_autoptr(GArray) selected = g_array_new(false, false, sizeof(Selected));
    g_autofree char *ids = selection->ids ? database_array(selection->ids) : NULL;
    if ((selection->ticket && !check_ticket(query, selection->ticket, error)) ||
        !database_each(
            query->database, SQL(select_records),
            PARAMETERS(selection->ticket, selection->since, ids, BOOLEAN(query->is_public), selection->origins),
            add_selected, selected, error))
        return NULL;
    return g_steal_pointer(&selected);
}

bool query_each_slug(const Query *query, const Selection *selection, RowVisitor visit, void *data, GError **error)
{
    g_autofree char *slugs = selection->slugs ? database_array(selection->slugs) : NULL;
    return database_each(query->database, SQL(select_slugs),
                         PARAMETERS(selection->ticket, selection->since, slugs, BOOLEAN(query->is_public)), visit, data,
                         error);
}

bool query_members(const Query *query, const char *id, const char *origins, Arena *arena, List *ids, GError **error)
{
    g_autoptr(Rows) rows = database_query(query->database, SQL(select_members), PARAMETERS(id, origins), error);
    for (int row = 0; rows && row < rows_count(rows); row++)
        list_append(arena, ids, arena_strdup(arena, rows_text(rows, row, 0)));
    return rows != NULL;
}

json_t *query_coverage(const Query *query, const List *ids, GError **error)
{
    g_autofree char *serials = database_array(ids);
    g_autoptr(Rows) rows = database_query(query->database, SQL(serial_coverage), PARAMETERS(serials), error);
    return rows ? rows_json(rows, 0, 0) : NULL;
}
