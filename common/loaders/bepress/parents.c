#include "loaders/bepress/parents.h"

#include "base/text.h"
#include "loaders/bepress/matching.h"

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
    const char *former_key; /* of a journal whose site had another name */
    gint64 former_id;       /* of that journal, if it stands beside one under the new name */
    const char *host;
    ParentMatch match;          /* of an issue or a collection */
    const Placement *placement; /* of one of its documents */
    const Parent *journal;
    const char *publication_title;
    Opener opener;
    Work *work;
};

/* The journals, or the issues and collections. */
typedef struct {
    List parents;
    GHashTable *by_name;
} ParentLevel;

static void offer_opener(Parent *parent, Opener offered)
{
    const Opener *first = &parent->opener;
    gint64 offered_position = offered.position ? offered.position : G_MAXINT64;
    gint64 first_position = first->position ? first->position : G_MAXINT64;
    if (offered.date && (!first->date || offered_position < first_position ||
                         (offered_position == first_position && strcmp(offered.path, first->path) < 0)))
        parent->opener = offered;
}

static const char *stored_key_of(const Document *document)
{
    return document->former_key ? document->former_key : document->source_key;
}

static const char *source_key_of(Arena *arena, const char *kind, const char *host, const char *path)
{
    return arena_printf(arena, "bepress:%s:%s/%s", kind, host, path);
}

/* `name` tells it from the others of its level, and is taken. */
static Parent *join(Arena *arena, ParentLevel *level, char *name, const char *host, const Document *document)
{
    Parent *parent = g_hash_table_lookup(level->by_name, name);
    if (parent) {
        g_free(name);
    } else {
        parent = ARENA_NEW(arena, Parent);
        *parent = (Parent){.host = host, .placement = &document->placement};
        g_hash_table_insert(level->by_name, name, parent);
        list_append(arena, &level->parents, parent);
    }
    if (!parent->publication_title)
        parent->publication_title = document->publication_title;
    return parent;
}

static Parent *join_journal(Arena *arena, ParentLevel *journals, const char *host, const Document *document)
{
    const char *publication = document->placement.publication;
    Parent *journal = join(arena, journals, g_strconcat(host, "/", publication, NULL), host, document);
    if (!journal->source_key)
        journal->source_key = source_key_of(arena, "journal", host, publication);
    if (!journal->former_key && document->former_key)
        journal->former_key = source_key_of(arena, "journal", document->former_host, publication);
    return journal;
}

/* The events of one year are told apart by their titles. */
static Parent *join_issue(Arena *arena, ParentLevel *issues, const char *host, const char *event_title,
                          const Document *document)
{
    const Placement *placement = &document->placement;
    const char *type = placement->structure == STRUCTURE_EVENT ? "collection" : "journalIssue";
    g_autofree char *title_key = event_title ? text_key(event_title) : NULL;
    Parent *parent =
        join(arena, issues, g_strjoin("\n", type, host, placement->parent_path, title_key, NULL), host, document);
    parent->match.type = type;
    parent->match.title = event_title;
    parent->match.path = placement->parent_path;
    list_append(arena, &parent->match.source_keys, stored_key_of(document));
    offer_opener(parent, (Opener){document->position, placement->path, document->publication_date});
    return parent;
}

/* Returns each document's Parent. One that names no site, or no event, is taken to be from that of its neighbours. */
static List group(Arena *arena, const DocumentSet *set, ParentLevel *journals, ParentLevel *issues)
{
    g_autoptr(GHashTable) hosts = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) titles = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Document, document, &set->documents) {
        if (document->host)
            g_hash_table_insert(hosts, (void *)document->placement.publication, (void *)document->host);
        if (document->publication_title)
            g_hash_table_insert(titles, (void *)document->placement.parent_path, (void *)document->publication_title);
    }

    List parents = {0};
    LIST_EACH (const Document, document, &set->documents) {
        const Placement *placement = &document->placement;
        const char *host = document->host ? document->host : g_hash_table_lookup(hosts, placement->publication);
        host = host ? host : "";
        const char *title = document->publication_title ? document->publication_title
                                                        : g_hash_table_lookup(titles, placement->parent_path);
        Parent *parent =
            join_issue(arena, issues, host, placement->structure == STRUCTURE_EVENT ? title : NULL, document);
        parent->journal = join_journal(arena, journals, host, document);
        list_append(arena, &parents, parent);
    }
    return parents;
}

static bool name_issues(Database *database, Arena *arena, const ParentLevel *issues, GError **error)
{
    List matches = {0};
    LIST_EACH (Parent, parent, &issues->parents) {
        parent->match.journal_id = parent->journal->work->id;
        parent->match.former_journal_id = parent->journal->former_id;
        list_append(arena, &matches, &parent->match);
    }
    if (!parents_match(database, arena, &matches, error))
        return false;
    LIST_EACH (Parent, parent, &issues->parents) {
        const char *kind = parent->placement->structure == STRUCTURE_EVENT ? "collection" : "issue";
        parent->source_key = parent->match.stored_key ? parent->match.stored_key
                                                      : source_key_of(arena, kind, parent->host, parent->match.path);
    }
    return true;
}

static bool fetch_or_make(Catalogue *catalogue, Arena *arena, const ParentLevel *level, GError **error)
{
    Wanted wanted = {0};
    g_autoptr(GHashTable) claimed = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Parent, parent, &level->parents) {
        list_append(arena, &wanted.source_keys, parent->source_key);
        g_hash_table_add(claimed, (char *)parent->source_key);
        if (parent->former_key)
            list_append(arena, &wanted.source_keys, parent->former_key);
    }
    g_autoptr(RecordSet) fetched = catalogue_fetch(catalogue, arena, &wanted, LOCK_TO_CHANGE, error);
    if (!fetched)
        return false;
    LIST_EACH (Parent, parent, &level->parents) {
        Work *stored = record_set_by_source_key(fetched, parent->source_key);
        Work *former = parent->former_key && g_hash_table_add(claimed, (char *)parent->former_key)
                           ? record_set_by_source_key(fetched, parent->former_key)
                           : NULL;
        parent->former_id = stored && former ? former->id : 0;
        stored = stored ? stored : former;
        parent->work = stored ? stored : work_new(arena, NULL, "bepress", "journal");
        parent->work->source_key = parent->source_key;
        parent->work->incidental = true;
    }
    return true;
}

/* An archive may bring part of an issue, whose first article is in the catalogue already. */
static bool offer_stored_openers(Database *database, Arena *arena, const DocumentSet *set, const ParentLevel *issues,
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
        list_append(arena, &source_keys, stored_key_of(document));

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
    work->submission_path = parent->match.path;
    work->volume = placement->volume;
    work->issue = placement->issue;
    gint64 opening_year = leading_number(parent->opener.date);
    work->year = placement->structure == STRUCTURE_JOURNAL ? opening_year : placement->year;
    work->date = work->year == opening_year ? parent->opener.date : NULL;
    work->position = (work->volume ? leading_number(work->volume) : work->year) * ISSUES_IN_A_VOLUME +
                     MIN(leading_number(work->issue), ISSUES_IN_A_VOLUME - 1);
    work->type = parent->match.type;
    if (placement->structure == STRUCTURE_EVENT)
        take_title(parent, journal->title);
    else
        work->title = issue_title(arena, journal->title, placement);
}

static bool save(Catalogue *catalogue, Arena *arena, const ParentLevel *level, GError **error)
{
    List works = {0};
    LIST_EACH (const Parent, parent, &level->parents)
        list_append(arena, &works, parent->work);
    return catalogue_save(catalogue, arena, &works, error);
}

bool parents_save(const DocumentSet *set, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) journal_index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) issue_index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    ParentLevel journals = {.by_name = journal_index};
    ParentLevel issues = {.by_name = issue_index};
    List parents = group(arena, set, &journals, &issues);

    if (!fetch_or_make(catalogue, arena, &journals, error))
        return false;
    LIST_EACH (const Parent, journal, &journals.parents)
        describe_journal(journal);
    if (!save(catalogue, arena, &journals, error) || !name_issues(catalogue->database, arena, &issues, error) ||
        !fetch_or_make(catalogue, arena, &issues, error) ||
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
