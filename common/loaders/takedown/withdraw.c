/* `withdraw` and `reinstate` change a record's withdrawals. Saving it then sets the availability of its formats. */
#include "loaders/takedown/takedown.h"

#include "catalogue/ranks/ranks.h"
#include "catalogue/ranks/withdrawals.h"
#include "loaders/takedown/selection.h"

typedef struct {
    Job *job;
    Catalogue *catalogue;
    const Targets *targets;
    bool reinstates;
} Decision;

/* How many of the formats that `scopes` cover there are, and how many are withdrawn by staff and by their files. */
typedef struct {
    size_t all;
    size_t by_staff;
    size_t by_file;
} Formats;

static Formats count_formats(Arena *arena, const Work *record, const List *scopes)
{
    g_autoptr(Cover) cover = cover_of_scopes(arena, record, scopes);
    Formats formats = {0};
    List within = formats_within(arena, record);
    LIST_EACH (const Manifestation, format, &within) {
        if (!g_hash_table_contains(cover, format))
            continue;
        formats.all++;
        formats.by_staff += format->own_availability != NULL;
        formats.by_file += !format->own_availability && manifestation_has_availability(format, "withdrawn");
    }
    return formats;
}

/* The record has been saved. */
static void warn_of_what_is_left(const Decision *decision, Arena *arena, const Work *record, const List *scopes)
{
    Problems *problems = decision->job->problems;
    const char *name = ((const Mention *)list_first(targets_mentions(decision->targets, record)))->name;
    Formats formats = count_formats(arena, record, scopes);
    bool is_holder = record->expressions.count == 0;
    if (!decision->reinstates) {
        if (formats.all > 0 || is_holder)
            return;
        problems_warning(problems, PROBLEM_NOTHING_STORED, NOWHERE,
                         "%s has no format, so nothing of it shows as withdrawn", name);
        problems_hint(problems, "A format that it gets later will. To hide its book's formats, withdraw the book.");
    } else if (formats.by_staff > 0 || (record->withdrawals.count > 0 && (is_holder || record->incidental))) {
        ranks_warn_of_withdrawals(problems, arena, record, "it is not wholly reinstated");
        problems_hint(problems, "Each withdrawal is lifted as it was made: name that record, component, issue or "
                                "journal in a reinstate ticket, with its level.");
    } else if (formats.by_file > 0) {
        problems_warning(problems, PROBLEM_WITHDRAWAL_KEPT, NOWHERE,
                         "%s stays withdrawn, wholly or in part, because its own file says so", name);
        problems_hint(problems, "Correct the availability in the source, and load that again.");
        problems_detail(problems, json_pack("{ss}", "record", name));
    }
}

static bool decide_batch(Arena *arena, const List *records, void *data, GError **error)
{
    const Decision *decision = data;
    List *scopes = arena_alloc(arena, (records->count + 1) * sizeof(List));
    for (size_t i = 0; i < records->count; i++) {
        Work *record = records->items[i];
        scopes[i] = selection_scopes(arena, record, decision->targets, decision->job->problems);
        (decision->reinstates ? withdrawals_lift : withdrawals_add)(arena, record, &scopes[i]);
        record->by_staff = true;
        record->incidental = scopes[i].count == 0;
    }
    if (problems_have_errors(decision->job->problems))
        return true;
    if (!catalogue_save(decision->catalogue, arena, records, error))
        return false;
    for (size_t i = 0; i < records->count; i++)
        if (decision->reinstates || scopes[i].count > 0)
            warn_of_what_is_left(decision, arena, records->items[i], &scopes[i]);
    return true;
}

static void check_none_is_named(Problems *problems, const List *keys, const char *kind)
{
    LIST_EACH (const char, key, keys) {
        problems_error(problems, PROBLEM_INVALID_VALUE, NOWHERE, "%s is a %s, which has no availability to withdraw",
                       key, kind);
        problems_hint(problems, "To delete it, post a remove ticket.");
        problems_detail(problems, json_pack("{ss}", "record", key));
    }
}

static bool decide(Job *job, Catalogue *catalogue, bool reinstates, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Targets) targets = targets_lock(job, catalogue->database, arena, REACH_MEMBERS, error);
    if (!targets)
        return false;
    check_none_is_named(job->problems, &targets->slugs, "slug");
    check_none_is_named(job->problems, &targets->terms, "term");
    return targets_each_batch(targets, job, catalogue, PROGRESS_SAVING, decide_batch,
                              &(Decision){job, catalogue, targets, reinstates}, error);
}

static bool withdraw(Job *job, Catalogue *catalogue, GError **error)
{
    return decide(job, catalogue, false, error);
}

static bool reinstate(Job *job, Catalogue *catalogue, GError **error)
{
    return decide(job, catalogue, true, error);
}

static const Option options[] = {
    {"records", OPTION_TEXTS, .required = true},
    {"level", OPTION_TEXT, .choices = level_names},
    {0},
};

const Loader withdraw_loader = {.type = "withdraw", .options = options, .read = targets_check, .apply = withdraw};
const Loader reinstate_loader = {.type = "reinstate", .options = options, .read = targets_check, .apply = reinstate};
