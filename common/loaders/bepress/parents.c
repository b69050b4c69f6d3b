#include "loaders/bepress/parents.h"

#include <string.h>

enum {
    ISSUES_IN_A_VOLUME = 10000
};

/* An article, as far as dating its issue goes. */
typedef struct {
    gint64 position;
    const char *path;
    const char *date;
} Opener;

typedef struct Parent Parent;
struct Parent {
    const char *source_key;
    const Placement *placement; /* of one of its documents */
    const Parent *journal;
    const char *publication_title;
    Opener opener;
    Work *work;
};

/* The journals, or the issues and collections. */
typedef struct {
    List parents;
    GHashTable *by_source_key;
} Level;

static void offer_opener(Parent *parent, Opener offered)
{
    const Opener *first = &parent->opener;
    gint64 offered_position = offered.position ? offered.position : G_MAXINT64;
    gint64 first_position = first->position ? first->position : G_MAXINT64;
    if (offered.date && (!first->date || offered_position < first_position ||
                         (offered_position == first_position && strcmp(offered.path, first->path) < 0)))
        parent->opener = offered;
}

static Parent *join(Arena *arena, Level *level, const char *kind, const char *host, const char *path,
                    const Document *document)
{
    g_autofree char *key = g_strconcat("bepress:", kind, ":", host ? host : "", "/", path, NULL);
    Parent *parent = g_hash_table_lookup(level->by_source_key, key);
    if (!parent) {
        parent = ARENA_NEW(arena, Parent);
        *parent = (Parent){arena_strdup(arena, key), &document->placement};
        g_hash_table_insert(level->by_source_key, (void *)parent->source_key, parent);
        list_append(arena, &level->parents, parent);
    }
    if (!parent->publication_title)
        parent->publication_title = document->publication_title;
    return parent;
}

/* Returns each document's Parent. One that names no site is taken to be from that of the rest of its publication. */
static List group(Arena *arena, const DocumentSet *set, Level *journals, Level *issues)
{
    g_autoptr(GHashTable) hosts = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Document, document, &set->documents)
        if (document->host)
            g_hash_table_insert(hosts, (void *)document->placement.publication, (void *)document->host);

    List parents = {0};
    LIST_EACH (const Document, document, &set->documents) {
        const Placement *placement = &document->placement;
        const char *host = document->host ? document->host : g_hash_table_lookup(hosts, placement->publication);
        const char *kind = placement->structure == STRUCTURE_EVENT ? "collection" : "issue";
        Parent *parent = join(arena, issues, kind, host, placement->parent_path, document);
        parent->journal = join(arena, journals, "journal", host, placement->publication, document);
        offer_opener(parent, (Opener){document->position, placement->path, document->publication_date});
        list_append(arena, &parents, parent);
    }
    return parents;
}

static bool fetch_or_make(Database *database, Arena *arena, const Level *level, GError **error)
{
    Wanted wanted = {0};
    LIST_EACH (const Parent, parent, &level->parents)
        list_append(arena, &wanted.source_keys, parent->source_key);
    g_autoptr(RecordSet) fetched = catalogue_fetch(database, arena, &wanted, LOCK_TO_CHANGE, error);
    if (!fetched)
        return false;
    LIST_EACH (Parent, parent, &level->parents) {
        Work *stored = record_set_by_source_key(fetched, parent->source_key);
        parent->work = stored ? stored : work_new(arena, NULL, "bepress", "journal");
        parent->work->source_key = parent->source_key;
        parent->work->incidental = true;
    }
    return true;
}

/* An archive may bring part of an issue, whose first article is in the catalogue already. */
static bool offer_stored_openers(Database *database, Arena *arena, const DocumentSet *set, const Level *issues,
                                 GError **error)
{
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_int64_hash, g_int64_equal);
    List ids = {0};
    List source_keys = {0};
    LIST_EACH (Parent, parent, &issues->parents) {
        if (parent->work->id == 0)
            continue;
        list_append(arena, &ids, arena_strdup(arena, NUMBER(parent->work->id)));
        g_hash_table_insert(by_id, &parent->work->id, parent);
    }
    if (ids.count == 0)
        return true;
    LIST_EACH (const Document, document, &set->documents)
        list_append(arena, &source_keys, document->source_key);

    g_autofree char *id_array = database_array(&ids);
    g_autofree char *key_array = database_array(&source_keys);
    g_autoptr(Rows) rows =
        database_query(database, SQL(bepress_first_articles), PARAMETERS(id_array, key_array), error);
    if (!rows)
        return false;
    for (int row = 0; row < rows_count(rows); row++) {
        gint64 id = rows_number(rows, row, 0);
        offer_opener(g_hash_table_lookup(by_id, &id),
                     (Opener){rows_number(rows, row, 1), arena_strdup(arena, rows_text(rows, row, 2)),
                              arena_strdup(arena, rows_text(rows, row, 3))});
    }
    return true;
}

static void take_title(const Parent *parent, const char *fallback)
{
    if (parent->publication_title || !parent->work->title)
        parent->work->title = parent->publication_title ? parent->publication_title : fallback;
}

static void describe_journal(const Parent *journal)
{
    journal->work->submission_path = journal->placement->publication;
    take_title(journal, journal->placement->publication);
}

static const char *issue_title(Arena *arena, const char *journal, const Placement *placement)
{
    if (placement->structure == STRUCTURE_SERIES)
        return arena_printf(arena, "%s, %s", journal, placement->volume ? placement->volume : "undated");
    if (!placement->issue)
        return arena_printf(arena, "%s, volume %s", journal, placement->volume);
    return arena_printf(arena, "%s, volume %s, issue %s", journal, placement->volume, placement->issue);
}

static void describe_issue(Arena *arena, const Parent *parent)
{
    const Placement *placement = parent->placement;
    const Work *journal = parent->journal->work;
    Work *work = parent->work;
    work->parent_id = journal->id;
    work->submission_path = placement->parent_path;
    work->volume = placement->volume;
    work->issue = placement->issue;
    gint64 opening_year = leading_number(parent->opener.date);
    work->year = placement->structure == STRUCTURE_JOURNAL ? opening_year : placement->year;
    work->date = work->year == opening_year ? parent->opener.date : NULL;
    work->position = (work->volume ? leading_number(work->volume) : work->year) * ISSUES_IN_A_VOLUME +
                     MIN(leading_number(work->issue), ISSUES_IN_A_VOLUME - 1);
    if (placement->structure == STRUCTURE_EVENT) {
        work->type = "collection";
        take_title(parent, journal->title);
    } else {
        work->type = "journalIssue";
        work->title = issue_title(arena, journal->title, placement);
    }
}

static bool save(Catalogue *catalogue, Arena *arena, const Level *level, GError **error)
{
    List works = {0};
    LIST_EACH (const Parent, parent, &level->parents)
        list_append(arena, &works, parent->work);
    return catalogue_save(catalogue, arena, &works, error);
}

bool parents_save(const DocumentSet *set, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) journal_index = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) issue_index = g_hash_table_new(g_str_hash, g_str_equal);
    Level journals = {.by_source_key = journal_index};
    Level issues = {.by_source_key = issue_index};
    List parents = group(arena, set, &journals, &issues);

    if (!fetch_or_make(catalogue->database, arena, &journals, error))
        return false;
    LIST_EACH (const Parent, journal, &journals.parents)
        describe_journal(journal);
    if (!save(catalogue, arena, &journals, error) || !fetch_or_make(catalogue->database, arena, &issues, error) ||
        !offer_stored_openers(catalogue->database, arena, set, &issues, error))
        return false;
    LIST_EACH (const Parent, issue, &issues.parents)
        describe_issue(arena, issue);
    if (!save(catalogue, arena, &issues, error))
        return false;

    for (size_t i = 0; i < parents.count; i++)
        ((Document *)set->documents.items[i])->parent_id = ((const Parent *)parents.items[i])->work->id;
    return true;
}
