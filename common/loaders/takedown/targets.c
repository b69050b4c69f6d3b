#include "loaders/takedown/targets.h"

#include "catalogue/query/find.h"

enum {
    RECORDS_A_BATCH = 100,
};

/* The columns of find_targets.sql. */
enum {
    PLACE,
    KIND,
    KEY,
    WORK_ID,
    EXPRESSION_ID,
    MANIFESTATION_ID,
    COLUMN_COUNT,
};

const char *const level_names[] = {
    [LEVEL_RECORD] = "record", [LEVEL_VERSION] = "version", [LEVEL_FORMAT] = "format", NULL};

void targets_free(Targets *targets)
{
    if (!targets)
        return;
    g_hash_table_unref(targets->mentions);
    g_free(targets);
}

bool targets_check(Job *job, G_GNUC_UNUSED GError **error)
{
    if (json_array_size(json_object_get(job->options, "records")) > 0)
        return true;
    problems_error(job->problems, PROBLEM_MISSING_VALUE, NOWHERE, "The option records is empty");
    problems_hint(job->problems, "List at least one ISBN, ISSN, DOI, slug, submission path, term or key.");
    return true;
}

/* The columns of find_gone.sql after the first three of those. */
enum {
    GONE_REFERENCE = KEY + 1,
    GONE_TITLE,
};

/* Builds the parameters for find_targets.sql and find_gone.sql, which differ only in `last`. */
static Parameters search_for(Arena *arena, const List *names, const char *last)
{
    enum {
        READINGS = 5
    };
    List readings[READINGS] = {0};
    LIST_EACH (const char, written, names) {
        RecordName name = record_name_read(arena, written);
        const char *const values[READINGS] = {name.line, arena_strdup(arena, NUMBER(name.work_id)), name.isbn,
                                              name.issn, name.doi};
        for (int i = 0; i < READINGS; i++)
            list_append(arena, &readings[i], values[i]);
    }
    const char **parameters = arena_alloc(arena, (READINGS + 1) * sizeof(char *));
    for (int i = 0; i < READINGS; i++)
        parameters[i] = database_array_in(arena, &readings[i]);
    parameters[READINGS] = last;
    return (Parameters){parameters, READINGS + 1};
}

static bool rows_equal(const Rows *a, const Rows *b)
{
    if (rows_count(a) != rows_count(b))
        return false;
    for (int row = 0; row < rows_count(a); row++)
        for (int column = 0; column < COLUMN_COUNT; column++)
            if (g_strcmp0(rows_text(a, row, column), rows_text(b, row, column)) != 0)
                return false;
    return true;
}

static bool is_kind(const Rows *rows, int row, const char *kind)
{
    return g_str_equal(rows_text(rows, row, KIND), kind);
}

/* Lists the records that each name matches, as unambiguous names such as "work:17". The result is indexed from 1. */
static List *meanings_of(Arena *arena, const Rows *rows, size_t names)
{
    List *meanings = arena_alloc(arena, (names + 1) * sizeof(List));
    for (int row = 0; row < rows_count(rows); row++) {
        const char *prefix = is_kind(rows, row, "work") ? "work:" : is_kind(rows, row, "slug") ? "slug:" : "";
        const char *meaning = arena_printf(arena, "%s%s", prefix, rows_text(rows, row, KEY));
        gint64 place = rows_number(rows, row, PLACE);
        if (place > 0 && !list_has_text(&meanings[place], meaning))
            list_append(arena, &meanings[place], meaning);
    }
    return meanings;
}

static void check_name_means_one_record(Problems *problems, const char *name, const List *meanings)
{
    if (meanings->count == 1)
        return;
    if (meanings->count == 0) {
        problems_error(problems, PROBLEM_RECORD_NOT_FOUND, NOWHERE,
                       "No record has the ISBN, ISSN, DOI, slug, path or id \"%s\"", name);
    } else {
        g_autofree char *listed = list_join(meanings, ", ");
        problems_error(problems, PROBLEM_INVALID_VALUE, NOWHERE, "\"%s\" names more than one record", name);
        problems_hint(problems, "Write one of these in its place: %s.", listed);
    }
    problems_detail(problems, json_pack("{ss}", "record", name));
}

static void add_target(Targets *targets, Arena *arena, const Rows *rows, int row, const char *name)
{
    char *key = arena_strdup(arena, rows_text(rows, row, KEY));
    const char *known_as =
        is_kind(rows, row, "work") ? key : arena_printf(arena, "%s %s", rows_text(rows, row, KIND), key);
    List *mentions = g_hash_table_lookup(targets->mentions, known_as);
    if (!mentions) {
        g_hash_table_insert(targets->mentions, (char *)known_as, mentions = ARENA_NEW(arena, List));
        list_append(arena,
                    is_kind(rows, row, "work")   ? &targets->works
                    : is_kind(rows, row, "term") ? &targets->terms
                                                 : &targets->slugs,
                    key);
    }
    Mention *mention = ARENA_NEW(arena, Mention);
    *mention = (Mention){name, rows_number(rows, row, WORK_ID), rows_number(rows, row, EXPRESSION_ID),
                         rows_number(rows, row, MANIFESTATION_ID)};
    list_append(arena, mentions, mention);
}

static void add_targets(Targets *targets, Arena *arena, const List *names, const Rows *rows, const List *meanings,
                        Problems *problems)
{
    for (int row = 0; row < rows_count(rows); row++) {
        gint64 place = rows_number(rows, row, PLACE);
        const char *name = place > 0 && (size_t)place <= names->count ? names->items[place - 1] : NULL;
        if (place > 0 && meanings[place].count > 1)
            continue;
        if (targets->level == LEVEL_RECORD || is_kind(rows, row, "work")) {
            add_target(targets, arena, rows, row, name);
            continue;
        }
        problems_error(problems, PROBLEM_INVALID_VALUE, NOWHERE, "%s is a %s, which has no %s", name,
                       rows_text(rows, row, KIND), level_names[targets->level]);
        problems_hint(problems, "Name it in a ticket without the option level.");
    }
}

/* Adds to targets->gone the records that only history has, and sets `is_known` for each name that matches one. */
static bool add_gone(Targets *targets, Database *database, Arena *arena, const List *names, bool *is_known,
                     GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(find_gone),
                                          search_for(arena, names, database_array_in(arena, &targets->works)), error);
    const Gone *last = NULL;
    for (int row = 0; rows && row < rows_count(rows); row++) {
        is_known[rows_number(rows, row, PLACE)] = true;
        if (last && g_str_equal(last->key, rows_text(rows, row, KEY)) && is_kind(rows, row, last->kind))
            continue;
        Gone *gone = ARENA_NEW(arena, Gone);
        *gone = (Gone){arena_strdup(arena, rows_text(rows, row, KIND)), arena_strdup(arena, rows_text(rows, row, KEY)),
                       arena_strdup(arena, rows_text(rows, row, GONE_REFERENCE)),
                       arena_strdup(arena, rows_text(rows, row, GONE_TITLE))};
        list_append(arena, &targets->gone, gone);
        last = gone;
    }
    return rows != NULL;
}

Targets *targets_lock(Job *job, Database *database, Arena *arena, Reach reach, GError **error)
{
    g_autoptr(Targets) targets = g_new(Targets, 1);
    *targets = (Targets){.mentions = g_hash_table_new(g_str_hash, g_str_equal)};
    while (targets->level < LEVEL_FORMAT && !g_str_equal(level_names[targets->level], job_text(job, "level", "record")))
        targets->level++;
    List names = {0};
    const json_t *records = json_object_get(job->options, "records");
    for (size_t i = 0; i < json_array_size(records); i++)
        list_append(arena, &names, json_string_value(json_array_get(records, i)));

    progress_report(&job->progress, PROGRESS_CHECKING, 0, names.count);
    Parameters search = search_for(arena, &names, BOOLEAN(reach == REACH_MEMBERS && targets->level == LEVEL_RECORD));
    g_autoptr(Rows) found = database_query(database, SQL(find_targets), search, error);
    if (!found)
        return NULL;
    const List *meanings = meanings_of(arena, found, names.count);
    add_targets(targets, arena, &names, found, meanings, job->problems);
    if (!database_execute(database, SQL(lock_targets),
                          PARAMETERS(database_array_in(arena, &targets->works),
                                     database_array_in(arena, &targets->terms),
                                     database_array_in(arena, &targets->slugs)),
                          error))
        return NULL;
    /* The last holder of a lock may have removed a record, or given its identifier to another. */
    g_autoptr(Rows) again = database_query(database, SQL(find_targets), search, error);
    if (!again || (!rows_equal(found, again) &&
                   !error_set(error, ERROR_CONFLICT, "Another ticket changed the records meanwhile")))
        return NULL;
    bool *was_record = arena_alloc(arena, (names.count + 1) * sizeof(bool));
    if (reach == REACH_GONE && !add_gone(targets, database, arena, &names, was_record, error))
        return NULL;
    for (size_t place = 1; place <= names.count; place++)
        if (meanings[place].count > 0 || !was_record[place])
            check_name_means_one_record(job->problems, names.items[place - 1], &meanings[place]);
    return g_steal_pointer(&targets);
}

const List *targets_mentions(const Targets *targets, const Work *record)
{
    return g_hash_table_lookup(targets->mentions, NUMBER(record->id));
}

static List in_order_of(Arena *arena, const List *ids, const List *records)
{
    List ordered = {0};
    LIST_EACH (const char, id, ids)
        LIST_EACH (const Work, record, records)
            if (record->id == g_ascii_strtoll(id, NULL, 10))
                list_append(arena, &ordered, record);
    return ordered;
}

bool targets_each_batch(const Targets *targets, const Job *job, Catalogue *catalogue, ProgressStage stage,
                        TargetVisitor visit, void *data, GError **error)
{
    for (size_t done = 0; done < targets->works.count;) {
        g_autoptr(Arena) arena = arena_new();
        Wanted wanted = {.ids = list_page(&targets->works, done, RECORDS_A_BATCH)};
        g_autoptr(RecordSet) fetched = catalogue_fetch(catalogue, arena, &wanted, LOCK_TO_CHANGE, error);
        if (!fetched)
            return false;
        List records = in_order_of(arena, &wanted.ids, &fetched->records);
        done += wanted.ids.count;
        if (!visit(arena, &records, data, error) || !job_advance(job, stage, done, targets->works.count, error))
            return false;
    }
    return true;
}
