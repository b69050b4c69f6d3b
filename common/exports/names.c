#include "exports/names.h"

#include "catalogue/query/find.h"
#include "catalogue/query/records.h"

#include <string.h>

void names_report_not_held(const Export *export, const char *name)
{
    const ExportFormat *format = export->request->format;
    problems_error(export->problems, PROBLEM_INVALID_VALUE, NOWHERE, "The format %s holds only %s.", format->name,
                   format->holds);
    problems_hint(export->problems, "Leave it out, or choose another format.");
    problems_detail(export->problems, json_pack("{so}", "id", json_text(name)));
}

static void report_not_found(const Export *export, const char *name)
{
    problems_error(export->problems, PROBLEM_RECORD_NOT_FOUND, NOWHERE, "No public record has this identifier.");
    problems_detail(export->problems, json_pack("{so}", "id", json_text(name)));
}

static bool may_hold(const ExportFormat *format, const Work *record)
{
    return !format->origins || (strstr(format->origins, record->origin) && record->expressions.count > 0);
}

/* `records` has the roots whose names are in `named`. */
static bool take_members(Export *export, Arena *arena, const List *records, GHashTable *named, List *ids,
                         GError **error)
{
    const ExportFormat *format = export->request->format;
    LIST_EACH (const Work, record, records) {
        const char *id = arena_strdup(arena, NUMBER(record->id));
        size_t known = ids->count;
        if (may_hold(format, record)) {
            list_append(arena, ids, id);
            continue;
        }
        if (!query_members(export->query, id, format->origins, arena, ids, error))
            return false;
        if (ids->count == known)
            names_report_not_held(export, g_hash_table_lookup(named, id));
        g_hash_table_remove(named, id);
    }
    return true;
}

bool names_resolve(Export *export, Arena *arena, GHashTable *named, GError **error)
{
    List roots = {0};
    List *slugs = ARENA_NEW(arena, List);
    for (const char *const *name = export->request->names; *name; name++) {
        Found found = {0};
        if (!query_find_if_any(export->query, arena, *name, false, &found, error))
            return false;
        if (!found.kind) {
            report_not_found(export, *name);
        } else if (g_str_equal(found.kind, "work")) {
            list_append(arena, &roots, found.key);
            g_hash_table_insert(named, (char *)found.key, (char *)*name);
        } else if (g_str_equal(found.kind, "slug") && !export->request->format->origins) {
            list_append(arena, slugs, found.key);
        } else {
            names_report_not_held(export, *name);
        }
    }
    List *ids = ARENA_NEW(arena, List);
    export->selection.ids = ids;
    export->selection.slugs = slugs;
    g_autoptr(Arena) scratch = arena_new();
    List records = {0};
    return query_records_by_id(export->query, &roots, false, scratch, &records, error) &&
           take_members(export, arena, &records, named, ids, error);
}
