/* The list is gone through several times, each time for a share of the identifiers that is small enough to hold. */
#include "loaders/metadata/split/duplicates.h"

#include "base/arena.h"

#include <string.h>

enum {
    SHARE = 50 * 1000
};

typedef struct {
    guint number;
    guint total;
    Arena *arena;
    GHashTable *by_identifier;
    List duplicates;
} DuplicatePass;

void identifiers_add(Identifiers *identifiers, const char *identifier, long record)
{
    g_autofree char *line = g_strdup_printf("%u %ld %s", g_str_hash(identifier), record, identifier);
    spill_append(identifiers->lines, line);
    identifiers->count++;
}

static bool count_line(const char *line, void *data)
{
    DuplicatePass *pass = data;
    char *rest = NULL;
    if (strtoul(line, &rest, 10) % pass->total != pass->number)
        return true;
    long record = strtol(rest, &rest, 10);
    Duplicate *seen = g_hash_table_lookup(pass->by_identifier, rest + 1);
    if (!seen) {
        seen = ARENA_NEW(pass->arena, Duplicate);
        *seen = (Duplicate){.identifier = arena_strdup(pass->arena, rest + 1), .first = record};
        g_hash_table_insert(pass->by_identifier, (void *)seen->identifier, seen);
    }
    if (++seen->count == 2) {
        seen->second = record;
        list_append(pass->arena, &pass->duplicates, seen);
    }
    return true;
}

bool identifiers_each_duplicate(const Identifiers *identifiers, DuplicateVisitor visit, void *data, GError **error)
{
    guint total = (guint)((identifiers->count + SHARE - 1) / SHARE);
    for (guint number = 0; number < total; number++) {
        g_autoptr(Arena) arena = arena_new();
        g_autoptr(GHashTable) by_identifier = g_hash_table_new(g_str_hash, g_str_equal);
        DuplicatePass pass = {number, total, arena, by_identifier};
        if (!spill_each(identifiers->lines, count_line, &pass))
            return error_set(error, ERROR_DISK, "The temporary file of identifiers cannot be read back");
        LIST_EACH (const Duplicate, duplicate, &pass.duplicates)
            if (!visit(duplicate, data, error))
                return false;
    }
    return true;
}
