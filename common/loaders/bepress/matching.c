#include "loaders/bepress/matching.h"

#include "base/text.h"

/* The columns of bepress_stored_parents.sql. */
enum {
    JOURNAL_ID,
    TYPE,
    YEAR_PATH,
    PATH,
    SOURCE_KEY,
    TITLE,
    ARTICLES,
};

typedef struct {
    const char *path;
    const char *source_key;
    const char *title_key;
    const char *articles; /* a source key a line, or NULL */
    bool taken;
} StoredParent;

/* All that have one journal, type and path. */
typedef struct {
    List matches;
    List stored;
} ParentSlot;

static ParentSlot *slot_of(Arena *arena, GHashTable *slots, gint64 journal_id, const char *type, const char *path)
{
    char *key = arena_printf(arena, "%" G_GINT64_FORMAT " %s %s", journal_id, type, path);
    if (!g_hash_table_contains(slots, key))
        g_hash_table_insert(slots, key, ARENA_NEW(arena, ParentSlot));
    return g_hash_table_lookup(slots, key);
}

static bool has_its_title(const ParentMatch *match, const StoredParent *stored)
{
    g_autofree char *key = match->title ? text_key(match->title) : NULL;
    return g_strcmp0(key, stored->title_key) == 0;
}

/* An event whose title was corrected takes all its articles along. One with no title need only have one. */
static bool has_its_articles(const ParentMatch *match, const StoredParent *stored)
{
    if (!stored->articles)
        return false;
    g_autoptr(GHashTable) own = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const char, key, &match->source_keys)
        g_hash_table_add(own, (char *)key);
    g_auto(GStrv) articles = g_strsplit(stored->articles, "\n", -1);
    size_t shared = 0;
    for (char **article = articles; *article; article++)
        shared += g_hash_table_contains(own, *article) ? 1 : 0;
    return shared >= (match->title ? g_strv_length(articles) : 1);
}

static bool has_no_title_to_differ(const ParentMatch *match, G_GNUC_UNUSED const StoredParent *stored)
{
    return !match->title;
}

static void pair_up(const ParentSlot *slot, bool (*fits)(const ParentMatch *, const StoredParent *))
{
    LIST_EACH (ParentMatch, match, &slot->matches) {
        LIST_EACH (StoredParent, stored, &slot->stored) {
            if (match->stored_key || stored->taken || !fits(match, stored))
                continue;
            stored->taken = true;
            match->stored_key = stored->source_key;
            match->path = stored->path;
        }
    }
}

static void number_new_ones(Arena *arena, const ParentSlot *slot)
{
    g_autoptr(GHashTable) used = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const StoredParent, stored, &slot->stored)
        g_hash_table_add(used, (char *)stored->path);
    size_t number = 1;
    LIST_EACH (ParentMatch, match, &slot->matches) {
        const char *year_path = match->path;
        while (!match->stored_key && !g_hash_table_add(used, (char *)match->path))
            match->path = arena_printf(arena, "%s-%zu", year_path, ++number);
    }
}

static Rows *find_stored(Database *database, Arena *arena, const List *matches, GError **error)
{
    List ids = {0};
    List paths = {0};
    LIST_EACH (const ParentMatch, match, matches) {
        list_append(arena, &ids, arena_strdup(arena, NUMBER(match->journal_id)));
        if (match->former_journal_id)
            list_append(arena, &ids, arena_strdup(arena, NUMBER(match->former_journal_id)));
        list_append(arena, &paths, match->path);
    }
    g_autofree char *id_array = database_array(&ids);
    g_autofree char *path_array = database_array(&paths);
    return database_query(database, SQL(bepress_stored_parents), PARAMETERS(id_array, path_array), error);
}

bool parents_match(Database *database, Arena *arena, const List *matches, GError **error)
{
    g_autoptr(Rows) rows = find_stored(database, arena, matches, error);
    if (!rows)
        return false;
    g_autoptr(GHashTable) slots = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) successors = g_hash_table_new(g_int64_hash, g_int64_equal);
    LIST_EACH (ParentMatch, match, matches) {
        list_append(arena, &slot_of(arena, slots, match->journal_id, match->type, match->path)->matches, match);
        g_hash_table_insert(successors, &match->former_journal_id, &match->journal_id);
    }
    for (int row = 0; row < rows_count(rows); row++) {
        StoredParent *stored = ARENA_NEW(arena, StoredParent);
        *stored = (StoredParent){
            arena_strdup(arena, rows_text(rows, row, PATH)), arena_strdup(arena, rows_text(rows, row, SOURCE_KEY)),
            arena_take(arena, text_key(rows_text(rows, row, TITLE))), rows_text(rows, row, ARTICLES)};
        gint64 journal_id = rows_number(rows, row, JOURNAL_ID);
        const gint64 *successor = g_hash_table_lookup(successors, &journal_id);
        ParentSlot *slot = slot_of(arena, slots, successor ? *successor : journal_id, rows_text(rows, row, TYPE),
                                   rows_text(rows, row, YEAR_PATH));
        list_append(arena, &slot->stored, stored);
    }
    GHashTableIter each;
    g_hash_table_iter_init(&each, slots);
    for (void *slot = NULL; g_hash_table_iter_next(&each, NULL, &slot);) {
        pair_up(slot, has_its_title);
        pair_up(slot, has_its_articles);
        pair_up(slot, has_no_title_to_differ);
        number_new_ones(arena, slot);
    }
    return true;
}
