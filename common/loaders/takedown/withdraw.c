#include "loaders/takedown/takedown.h"

#include "catalogue/terms/terms.h"
#include "loaders/takedown/selection.h"

typedef struct {
    Job *job;
    Catalogue *catalogue;
    const Targets *targets;
} Withdrawal;

static void warn_of_no_format(Problems *problems, const Mention *mention)
{
    problems_warning(problems, PROBLEM_NOTHING_STORED, NOWHERE, "%s has no format, so nothing of it can be withdrawn",
                     mention->name);
    problems_hint(problems, "Withdraw its book, or reload the book so that it has one.");
}

static bool withdraw_batch(Arena *arena, const List *records, void *data, GError **error)
{
    const Withdrawal *withdrawal = data;
    const Term *withdrawn = term_known(arena, "availability:withdrawn");
    LIST_EACH (Work, record, records) {
        g_autoptr(Selection) selection = selection_new(arena, record, withdrawal->targets, withdrawal->job->problems);
        size_t formats = 0;
        List expressions = expressions_within(arena, record);
        LIST_EACH (const Expression, expression, &expressions) {
            LIST_EACH (Manifestation, manifestation, &expression->manifestations) {
                if (!g_hash_table_contains(selection, manifestation))
                    continue;
                manifestation->availability = withdrawn;
                formats++;
            }
        }
        const Mention *first = list_first(targets_mentions(withdrawal->targets, record));
        record->incidental = !first->name;
        if (formats == 0 && g_hash_table_size(selection) > 0)
            warn_of_no_format(withdrawal->job->problems, first);
    }
    return problems_have_errors(withdrawal->job->problems) ||
           catalogue_save(withdrawal->catalogue, arena, records, error);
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

static bool withdraw(Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Targets) targets = targets_lock(job, catalogue->database, arena, true, error);
    if (!targets)
        return false;
    check_none_is_named(job->problems, &targets->slugs, "slug");
    check_none_is_named(job->problems, &targets->terms, "term");
    return targets_each_batch(targets, job, catalogue->database, PROGRESS_SAVING, withdraw_batch,
                              &(Withdrawal){job, catalogue, targets}, error);
}

const Loader withdraw_loader = {
    .type = "withdraw",
    .options = (const Option[]){{"records", OPTION_TEXTS, .required = true},
                                {"level", OPTION_TEXT, .choices = level_names},
                                {0}},
    .read = targets_check,
    .apply = withdraw,
};
