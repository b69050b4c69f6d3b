#include "catalogue/ranks/removals.h"

#include "base/values/identifiers.h"
#include "catalogue/record/revision.h"

#include <string.h>

/* The columns of find_removals.sql. */
enum {
    PLACE,
    TICKET_ID,
    TICKET_TYPE,
    WITHDRAWALS,
};

/* As the SQL function identifiers_of gives them, but for those of components. */
static List identifiers_of(Arena *arena, const Work *record)
{
    List identifiers = {0};
    if (record->source_key) {
        list_append(arena, &identifiers, record->source_key);
        if (g_str_has_prefix(record->source_key, CONTEXT_KEY_PREFIX))
            list_append(arena, &identifiers,
                        arena_printf(arena, "%s %s", record->submission_path, strchr(record->source_key, '/')));
        return identifiers;
    }
    LIST_EACH (const Expression, version, &record->expressions) {
        LIST_EACH (const Manifestation, format, &version->manifestations)
            if (manifestation_number(format))
                list_append(arena, &identifiers, manifestation_number(format));
        if (version->doi)
            list_append(arena, &identifiers, arena_take(arena, doi_key(version->doi)));
    }
    return identifiers;
}

static bool had_identifier(const Work *record, const char *identifier)
{
    if (!record->original || record->source_key)
        return record->original != NULL;
    LIST_EACH (const StoredRow, row, original_rows(record->original)) {
        if (row->table == TABLE_WORK && ((const Work *)row->object)->container)
            break;
        if ((row->table == TABLE_MANIFESTATION && g_strcmp0(manifestation_number(row->object), identifier) == 0) ||
            (row->table == TABLE_EXPRESSION && doi_equal(((const Expression *)row->object)->doi, identifier)))
            return true;
    }
    return false;
}

static void take_withdrawals(Arena *arena, Work *record, const Rows *rows, int row)
{
    const StoredColumn *column = stored_tables[TABLE_WORK].columns;
    while (!g_str_equal(column->name, "withdrawals"))
        column++;
    if (!record->original && rows_text(rows, row, WITHDRAWALS))
        column_from_text(arena, column, &(StoredRow){TABLE_WORK, record}, rows_text(rows, row, WITHDRAWALS));
}

static void warn_of_return(Problems *problems, const Work *record, const char *identifier, const Rows *rows, int row)
{
    const char *name = record->source_key ? record->submission_path : identifier;
    const char *ticket = rows_text(rows, row, TICKET_ID);
    problems_warning(problems, PROBLEM_REMOVAL_UNDONE, record->place, "This brings back %s, which ticket %s %s.", name,
                     ticket, g_strcmp0(rows_text(rows, row, TICKET_TYPE), "erase") == 0 ? "erased" : "removed");
    problems_detail(problems, json_pack("{ssss?}", "record", name, "ticket", ticket));
}

bool removals_heed(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    List sought = {0};
    List owners = {0};
    LIST_EACH (Work, record, records) {
        List identifiers = identifiers_of(arena, record);
        LIST_EACH (const char, identifier, &identifiers) {
            if (had_identifier(record, identifier))
                continue;
            list_append(arena, &sought, identifier);
            list_append(arena, &owners, record);
        }
    }
    if (sought.count == 0)
        return true;
    g_autoptr(Rows) rows =
        database_query(catalogue->database, SQL(find_removals), PARAMETERS(database_array_in(arena, &sought)), error);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        size_t index = (size_t)rows_number(rows, row, PLACE) - 1;
        Work *record = owners.items[index];
        if (record->was_removed)
            continue;
        record->was_removed = true;
        take_withdrawals(arena, record, rows, row);
        if (record->expressions.count > 0)
            warn_of_return(catalogue->problems, record, sought.items[index], rows, row);
    }
    return rows != NULL;
}
