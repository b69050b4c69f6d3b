/* metadata.store: gives existing slugs the XML and the label of a split's approved records. */
#include "catalogue/staging/staging.h"
#include "loaders/metadata/metadata.h"
#include "loaders/metadata/slug.h"
#include "loaders/support/batches.h"

/* What is known of a staged record, as bits. */
enum {
    APPROVED = 1,
    EXCLUDED = 2,
    TO_STORE = 4,
};

typedef struct {
    Job *job;
    Catalogue *catalogue;
    const char *ticket_id;
    StagedSplit split;
    const char *prefix;
    bool all;
    guint8 *marks; /* by index */
    size_t stored;
    size_t skipped;
    size_t excluded;
} Approval;

/* The columns of judge_staged.sql. */
enum {
    INDEX,
    SLUG,
    VALID,
    REASON,
    SHARERS,
    FOUND,
    AT_RISK,
    DOUBT,
};

static bool find_split(Approval *approval, Arena *arena, GError **error)
{
    Problems *problems = approval->job->problems;
    if (!staging_find(approval->catalogue->database, arena, approval->ticket_id, LOCK_TO_REFER, &approval->split,
                      error))
        return false;
    if (approval->split.fault) {
        problems_error(problems, PROBLEM_TICKET_NOT_FOUND, NOWHERE, "%s.", approval->split.fault);
        problems_hint(problems, "Give the id of a metadata.split that has completed. If it is still running, send this "
                                "ticket again afterwards.");
    }
    return true;
}

static void mark_indexes(Approval *approval, const char *option, guint8 mark)
{
    const json_t *indexes = json_object_get(approval->job->options, option);
    for (size_t i = 0; i < json_array_size(indexes); i++) {
        json_int_t index = json_integer_value(json_array_get(indexes, i));
        if (index >= 1 && index <= approval->split.records) {
            approval->marks[index] |= mark;
            continue;
        }
        problems_error(approval->job->problems, PROBLEM_INVALID_VALUE, NOWHERE,
                       "The option %s names record %lld, but the split has records 1 to %ld.", option, index,
                       approval->split.records);
        problems_hint(approval->job->problems, "Take the indexes from the preview.");
    }
}

/* The indexes from *next on whose marks are `wanted`, `most` at most, as an array parameter. */
static char *take_indexes(const Approval *approval, guint8 mask, guint8 wanted, long *next, long most)
{
    GString *array = g_string_new("{");
    for (long taken = 0; *next <= approval->split.records && taken < most; (*next)++)
        if ((approval->marks[*next] & mask) == wanted)
            g_string_append_printf(array, taken++ > 0 ? ",%ld" : "%ld", *next);
    return g_string_free(g_string_append_c(array, '}'), false);
}

static bool judge_record(const Rows *row, void *data)
{
    Approval *approval = data;
    Problems *problems = approval->job->problems;
    Place place = {.record = (long)rows_number(row, 0, INDEX)};
    const char *slug = rows_text(row, 0, SLUG);
    if (approval->marks[place.record] & EXCLUDED)
        return true;

    G_GNUC_PRINTF(4, 5)
    void (*refuse)(Problems *, ProblemCode, Place, const char *, ...) =
        approval->all ? problems_warning : problems_error;
    const char *verdict = approval->all ? "was left out" : "cannot be stored";
    if (!rows_flag(row, 0, VALID)) {
        refuse(problems, PROBLEM_INVALID_RECORD, place, "Record %ld %s, because it is invalid. %s", place.record,
               verdict, rows_text(row, 0, REASON));
    } else if (!rows_flag(row, 0, FOUND)) {
        refuse(problems, PROBLEM_SLUG_NOT_FOUND, place, "Record %ld %s, because there is no slug %s.", place.record,
               verdict, slug);
    } else if (rows_number(row, 0, SHARERS) > 1) {
        refuse(problems, PROBLEM_DUPLICATE_IDENTIFIER, place, "Record %ld %s, because %s %s records have the slug %s.",
               place.record, verdict, rows_text(row, 0, SHARERS), approval->all ? "of the file's" : "approved", slug);
        problems_hint(problems, "Approve only one of them, by its index.");
    } else if (rows_text(row, 0, AT_RISK)) {
        refuse(
            problems, PROBLEM_UNKNOWN_FIELD, place,
            "Record %ld %s, because it has a value in a column that was not understood, and would erase the %s of %s.",
            place.record, verdict, rows_text(row, 0, AT_RISK), slug);
        problems_hint(problems, "The split's warnings name the column. Correct its heading or remove it, and split the "
                                "file again.");
    } else if (approval->all && rows_text(row, 0, DOUBT)) {
        problems_warning(problems, PROBLEM_RECORD_IN_DOUBT, place,
                         "Record %ld was left out, because its identifier or text is in doubt. %s", place.record,
                         rows_text(row, 0, DOUBT));
    } else {
        approval->marks[place.record] |= TO_STORE;
        approval->stored++;
        return true;
    }
    approval->skipped++;
    return true;
}

/* Locks the slugs, and marks the records that can be stored. */
static bool judge_records(Approval *approval, GError **error)
{
    g_autofree char *approved =
        approval->all ? NULL
                      : take_indexes(approval, APPROVED | EXCLUDED, APPROVED, &(long){1}, approval->split.records);
    return database_each(approval->catalogue->database, SQL(judge_staged),
                         PARAMETERS(NUMBER(approval->split.run_id), approval->prefix, approved, UNKNOWN_LABEL),
                         judge_record, approval, error);
}

static bool store_records(const Approval *approval, GError **error)
{
    for (long next = 1; next <= approval->split.records;) {
        g_autofree char *batch = take_indexes(approval, TO_STORE, TO_STORE, &next, ROWS_A_BATCH);
        if (!database_execute(approval->catalogue->database, SQL(store_staged),
                              PARAMETERS(NUMBER(approval->split.run_id), approval->prefix, batch,
                                         approval->split.metadata_type, NUMBER(approval->catalogue->run_id),
                                         UNKNOWN_LABEL),
                              error) ||
            !job_advance(approval->job, PROGRESS_SAVING, (size_t)next - 1, (size_t)approval->split.records, error))
            return false;
    }
    return true;
}

static bool check_options(Job *job, G_GNUC_UNUSED GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    if (job->checking)
        slug_prefix_option(job, arena);
    return true;
}

static bool apply(Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Approval approval = {
        .job = job,
        .catalogue = catalogue,
        .ticket_id = job_text(job, "split", ""),
        .prefix = slug_prefix_option(job, arena),
        .all = !json_is_array(json_object_get(job->options, "approve")),
    };
    if (!find_split(&approval, arena, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;
    job->findings.basis = approval.split.run_id;
    approval.prefix = approval.prefix ? approval.prefix : approval.split.prefix;
    approval.marks = arena_alloc(arena, (size_t)approval.split.records + 1);
    mark_indexes(&approval, "approve", APPROVED);
    mark_indexes(&approval, "exclude", EXCLUDED);
    if (!judge_records(&approval, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;

    for (long index = 1; index <= approval.split.records; index++)
        approval.excluded += (approval.marks[index] & EXCLUDED) != 0;
    if (approval.stored == 0)
        problems_lead(job->problems, PROBLEM_NOTHING_STORED,
                      "Nothing was stored: every record was left out or excluded.");
    job_set_count(job, "skipped", approval.skipped);
    job_set_count(job, "excluded", approval.excluded);
    return store_records(&approval, error);
}

const Loader metadata_store_loader = {
    .type = "metadata.store",
    .options = (const Option[]){{"split", OPTION_TEXT, true},
                                {"approve", OPTION_ALL_OR_INDEXES},
                                {"exclude", OPTION_INDEXES},
                                {"prefix", OPTION_TEXT},
                                {0}},
    .read = check_options,
    .apply = apply,
    .writes_by_sql = true,
};
