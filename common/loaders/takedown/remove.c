#include "loaders/takedown/remove.h"

#include "base/text.h"
#include "catalogue/terms/built_in.h"
#include "loaders/takedown/selection.h"
#include "loaders/takedown/takedown.h"

enum {
    LONGEST_TITLE = 200,
};

typedef struct {
    Job *job;
    Catalogue *catalogue;
    Arena *arena;
    const Targets *targets;
    RetiredDois *retired; /* NULL for an erasure, which keeps no DOI */
    List emptied;         /* the ids of the records that go whole */
} Removal;

void removal_ask(Job *job, bool erases, Question question, const char *what)
{
    g_autofree char *text =
        g_strdup_printf("This ticket %s %s. Are you sure you want to proceed?", erases ? "erases" : "deletes", what);
    question.message = text;
    question.consequence =
        erases ? "Nothing of it is kept, and no revert can bring it back." : "A revert can bring it back.";
    job_ask(job, NOWHERE, &question);
}

static void report_in_use(Problems *problems, const char *record, const char *message, const char *hint)
{
    problems_error(problems, PROBLEM_RECORD_IN_USE, NOWHERE, "%s", message);
    problems_hint(problems, "%s", hint);
    problems_detail(problems, json_pack("{ss}", "record", record));
}

/* A chapter's DOI must not take its whole book away, and a chapter that went alone would break the book's outline. */
static bool check_no_component_is_named(const Removal *removal, Arena *arena, Work *record)
{
    bool none = true;
    LIST_EACH (const Mention, mention, targets_mentions(removal->targets, record)) {
        const Work *work = mention_work(arena, mention, record);
        if (work == record)
            continue;
        Problems *problems = removal->job->problems;
        problems_error(problems, PROBLEM_INVALID_VALUE, NOWHERE, "%s names the %s \"%s\", which is part of \"%s\"",
                       mention->name, work->type, work->title, record->title);
        problems_hint(problems, "Withdraw it, or reload the book without it. To remove the book, name it as %s.",
                      work_reference(arena, record));
        problems_detail(problems, json_pack("{ss}", "record", mention->name));
        none = false;
    }
    return none;
}

static List unselected(Arena *arena, Cover *selection, const List *items)
{
    List rest = {0};
    LIST_EACH (const void, item, items)
        if (!g_hash_table_contains(selection, item))
            list_append(arena, &rest, item);
    return rest;
}

static bool is_left_bare(Arena *arena, Cover *selection, const Expression *expression)
{
    return !g_hash_table_contains(selection, expression) && expression->manifestations.count > 0 &&
           unselected(arena, selection, &expression->manifestations).count == 0;
}

static const char *list_versions(Arena *arena, const List *expressions)
{
    List names = {0};
    LIST_EACH (const Expression, expression, expressions)
        list_append(arena, &names, expression_version_name(arena, expression));
    return arena_take(arena, list_join(&names, ", "));
}

static void check_what_stays_is_whole(Problems *problems, Arena *arena, const Work *record, Cover *selection)
{
    const char *reference = work_reference(arena, record);
    List staying = unselected(arena, selection, &record->expressions);
    const Expression *master = work_master(record);
    if (g_hash_table_contains(selection, master))
        report_in_use(problems, reference,
                      arena_printf(arena, "The %s version of \"%s\" is the master of its translations (%s)",
                                   expression_version_name(arena, master), record->title,
                                   list_versions(arena, &staying)),
                      "Name the translations too, or leave out the option level to remove the whole record.");
    LIST_EACH (const Expression, version, &staying)
        if (is_left_bare(arena, selection, version))
            report_in_use(problems, reference,
                          arena_printf(arena, "The %s version of \"%s\" would be left without a format",
                                       expression_version_name(arena, version), record->title),
                          "Withdraw the format, or remove the whole version with the level version.");
}

static void check_dois_are_retired(const Removal *removal, Arena *arena, const Work *record, Cover *selection)
{
    List expressions = expressions_within(arena, record);
    LIST_EACH (const Expression, expression, &expressions) {
        if (!expression->doi || !g_hash_table_contains(selection, expression) ||
            retired_dois_use(removal->retired, expression->doi))
            continue;
        Problems *problems = removal->job->problems;
        const char *title = expression_first_text(expression, &expression->titles);
        problems_error(problems, PROBLEM_DOI_WOULD_BE_LOST, NOWHERE,
                       "The DOI %s belongs to \"%s\", which would be removed", expression->doi,
                       title ? title : expression->work->title);
        problems_hint(problems,
                      "A DOI is meant to last: withdraw in place of removing, or list it in the option retire_dois.");
        problems_detail(problems, json_pack("{ss}", "doi", expression->doi));
    }
}

/* "the fr version", or "the format 978...", for each that is selected. */
static const char *describe_parts(Arena *arena, const Work *record, Cover *selection)
{
    List parts = {0};
    LIST_EACH (const Expression, version, &record->expressions) {
        const char *name = arena_printf(arena, "the %s version", expression_version_name(arena, version));
        if (g_hash_table_contains(selection, version)) {
            list_append(arena, &parts, name);
            continue;
        }
        LIST_EACH (const Manifestation, format, &version->manifestations)
            if (g_hash_table_contains(selection, format))
                list_append(arena, &parts,
                            arena_printf(arena, "the format %s of %s",
                                         format->isbn13 ? format->isbn13
                                         : format->issn ? format->issn
                                                        : "",
                                         name));
    }
    return arena_take(arena, list_join(&parts, " and "));
}

static size_t count_components_left_bare(Arena *arena, const Work *record, Cover *selection)
{
    size_t count = 0;
    List expressions = expressions_within(arena, record);
    LIST_EACH (const Expression, expression, &expressions)
        count += is_left_bare(arena, selection, expression);
    return count;
}

static void ask_about_work(const Removal *removal, Arena *arena, const Work *record, Cover *selection, bool whole)
{
    const char *reference = work_reference(arena, record);
    g_autofree char *title = text_excerpt(record->title, LONGEST_TITLE);
    const char *named = arena_printf(arena, "\"%s\" (%s)", title, reference);
    if (!whole)
        named = arena_printf(arena, "%s of %s", describe_parts(arena, record, selection), named);
    else if (record->expressions.count > 1)
        named = arena_printf(arena, "%s with all its versions (%s)", named, list_versions(arena, &record->expressions));
    size_t bare = count_components_left_bare(arena, record, selection);
    if (bare > 0)
        named = arena_printf(
            arena, "%s, and leaves %zu of its components with no format, and so with no pages or files", named, bare);
    removal_ask(removal->job, !removal->retired, (Question){reference, record->title, .record = record}, named);
}

static void cut_selection(Arena *arena, Work *work, Cover *selection)
{
    work->expressions = unselected(arena, selection, &work->expressions);
    LIST_EACH (Expression, expression, &work->expressions)
        expression->manifestations = unselected(arena, selection, &expression->manifestations);
    LIST_EACH (Work, component, &work->components)
        cut_selection(arena, component, selection);
}

static bool remove_batch(Arena *arena, const List *records, void *data, GError **error)
{
    Removal *removal = data;
    Problems *problems = removal->job->problems;
    List changed = {0};
    List emptied = {0};
    LIST_EACH (Work, record, records) {
        if (!check_no_component_is_named(removal, arena, record))
            continue;
        List scopes = selection_scopes(arena, record, removal->targets, problems);
        g_autoptr(Cover) selection = cover_of_scopes(arena, record, &scopes);
        bool whole = removal->targets->level == LEVEL_RECORD ||
                     (record->expressions.count > 0 && unselected(arena, selection, &record->expressions).count == 0);
        if (removal->retired)
            check_dois_are_retired(removal, arena, record, selection);
        ask_about_work(removal, arena, record, selection, whole);
        list_append(arena, whole ? &emptied : &changed, record);
        if (whole) {
            list_append(removal->arena, &removal->emptied, arena_strdup(removal->arena, NUMBER(record->id)));
        } else {
            check_what_stays_is_whole(problems, arena, record, selection);
            cut_selection(arena, record, selection);
        }
    }
    if (problems_have_errors(problems))
        return true;
    if (!catalogue_save(removal->catalogue, arena, &changed, error))
        return false;
    catalogue_empty(removal->catalogue, &emptied);
    return true;
}

/* "\"Title\" (work:17) and 3 more", from three columns: how many, the first one's id, and its title. */
static char *describe_dependants(const Rows *row, int column)
{
    gint64 count = rows_number(row, 0, column);
    g_autofree char *title = text_excerpt(rows_text(row, 0, column + 2), LONGEST_TITLE);
    g_autofree char *more = count > 1 ? g_strdup_printf(" and %" G_GINT64_FORMAT " more", count - 1) : g_strdup("");
    return g_strdup_printf("\"%s\" (work:%s)%s", title, rows_text(row, 0, column + 1), more);
}

static bool report_members(const Rows *row, void *problems)
{
    g_autofree char *key = g_strconcat("work:", rows_text(row, 0, 0), NULL);
    g_autofree char *members = describe_dependants(row, 2);
    g_autofree char *message = g_strdup_printf("\"%s\" (%s) still holds %s", rows_text(row, 0, 1), key, members);
    report_in_use(problems, key, message, "Remove what it holds, first or in the same ticket; or withdraw it.");
    return true;
}

static bool report_term_users(const Rows *row, void *problems)
{
    g_autofree char *users = describe_dependants(row, 1);
    g_autofree char *message = g_strdup_printf("The term %s is used by %s", rows_text(row, 0, 0), users);
    report_in_use(problems, rows_text(row, 0, 0), message,
                  "Reload those records without the term, or remove them too.");
    return true;
}

static bool check_nothing_depends(const Removal *removal, GError **error)
{
    Problems *problems = removal->job->problems;
    Database *database = removal->catalogue->database;
    List own_terms = {0};
    LIST_EACH (const char, term, &removal->targets->terms) {
        if (!built_in_term_has_id(term))
            list_append(removal->arena, &own_terms, term);
        else
            report_in_use(problems, term,
                          arena_printf(removal->arena, "The term %s is built in, and every catalogue has it", term),
                          "Leave it out. A vocabulary ticket can change its label.");
    }
    g_autofree char *works = database_array(&removal->emptied);
    g_autofree char *terms = database_array(&own_terms);
    return database_each(database, SQL(remove_members), PARAMETERS(works), report_members, problems, error) &&
           (own_terms.count == 0 || database_each(database, SQL(remove_term_users), PARAMETERS(terms, works),
                                                  report_term_users, problems, error));
}

static bool ask_about_plain_record(const Rows *row, void *data)
{
    const Removal *removal = data;
    g_autofree char *what = g_strdup_printf("the %s %s", rows_text(row, 0, 0), rows_text(row, 0, 1));
    removal_ask(removal->job, !removal->retired,
                (Question){rows_text(row, 0, 1), rows_text(row, 0, 2), .state = rows_text(row, 0, 3)}, what);
    return true;
}

bool remove_targets(Job *job, Catalogue *catalogue, const Targets *targets, RetiredDois *retired, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Removal removal = {job, catalogue, arena, targets, retired};
    if (!targets_each_batch(targets, job, catalogue, PROGRESS_REMOVING, remove_batch, &removal, error) ||
        !check_nothing_depends(&removal, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;
    g_autofree char *terms = database_array(&targets->terms);
    g_autofree char *slugs = database_array(&targets->slugs);
    return catalogue_drop(catalogue, &removal.emptied, error) &&
           database_each(catalogue->database, SQL(remove_plain_records),
                         PARAMETERS(NUMBER(catalogue->run_id), terms, slugs), ask_about_plain_record, &removal, error);
}

static bool remove_records(Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RetiredDois) retired = retired_dois_read(job);
    g_autoptr(Targets) targets = targets_lock(job, catalogue->database, arena, REACH_NAMED, error);
    if (!targets || !remove_targets(job, catalogue, targets, retired, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;
    retired_dois_warn_of_unused(retired, job->problems, "Nothing that this ticket removes has it.");
    return database_execute(catalogue->database, "SELECT note_removals($1)", PARAMETERS(NUMBER(catalogue->run_id)),
                            error);
}

static const Option options[] = {
    {"records", OPTION_TEXTS, .required = true},
    {"level", OPTION_TEXT, .choices = level_names},
    {"confirm_reload", OPTION_CONFIRMATION},
    {"retire_dois", OPTION_TEXTS},
    {0},
};

const Loader remove_loader = {
    .type = "remove",
    .options = options,
    .read = targets_check,
    .apply = remove_records,
    .writes_by_sql = true,
};
