/* metadata.store: gives existing slugs the XML and the label of a split's approved records. */
#include "catalogue/staging/staging.h"
#include "loaders/metadata/metadata.h"
#include "loaders/metadata/slug.h"

enum {
    BATCH = 5000
};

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
    size_t skipped;
    size_t excluded;
} Store;

/* The columns of judge_staged.sql. */
enum {
    INDEX,
    SLUG,
    VALID,
    REASON,
    SHARERS,
    FOUND
};

static bool find_split(Store *store, Arena *arena, GError **error)
{
    Problems *problems = store->job->problems;
    if (!staging_find(store->catalogue->database, arena, store->ticket_id, LOCK_TO_REFER, &store->split, error))
        return false;
    if (store->split.fault) {
        problems_error(problems, PROBLEM_TICKET_NOT_FOUND, NOWHERE, "%s.", store->split.fault);
        problems_hint(problems, "Name a completed metadata.split. Give a split and its store the same Kafka key, or "
                                "post the store after the split's event.");
    }
    return true;
}

static void mark_indexes(Store *store, const char *option, guint8 mark)
{
    const json_t *indexes = json_object_get(store->job->options, option);
    for (size_t i = 0; i < json_array_size(indexes); i++) {
        json_int_t index = json_integer_value(json_array_get(indexes, i));
        if (index >= 1 && index <= store->split.records) {
            store->marks[index] |= mark;
            continue;
        }
        problems_error(store->job->problems, PROBLEM_INVALID_VALUE, NOWHERE,
                       "The option %s names record %lld, but the split has records 1 to %ld.", option, index,
                       store->split.records);
        problems_hint(store->job->problems, "Take the indexes from the preview.");
    }
}

/* The indexes from *next on whose marks are `wanted`, `most` at most, as an array parameter. */
static char *take_indexes(const Store *store, guint8 mask, guint8 wanted, long *next, long most)
{
    GString *array = g_string_new("{");
    for (long taken = 0; *next <= store->split.records && taken < most; (*next)++)
        if ((store->marks[*next] & mask) == wanted)
            g_string_append_printf(array, taken++ > 0 ? ",%ld" : "%ld", *next);
    return g_string_free(g_string_append_c(array, '}'), false);
}

static bool judge_record(const Rows *row, void *data)
{
    Store *store = data;
    Problems *problems = store->job->problems;
    Place place = {.record = (long)rows_number(row, 0, INDEX)};
    const char *slug = rows_text(row, 0, SLUG);
    if (store->marks[place.record] & EXCLUDED)
        return true;

    G_GNUC_PRINTF(4, 5)
    void (*refuse)(Problems *, ProblemCode, Place, const char *, ...) = store->all ? problems_warning : problems_error;
    const char *verdict = store->all ? "was left out" : "cannot be stored";
    if (!rows_flag(row, 0, VALID)) {
        refuse(problems, PROBLEM_INVALID_RECORD, place, "Record %ld %s, because it is invalid. %s", place.record,
               verdict, rows_text(row, 0, REASON));
    } else if (!rows_flag(row, 0, FOUND)) {
        refuse(problems, PROBLEM_SLUG_NOT_FOUND, place, "Record %ld %s, because there is no slug %s.", place.record,
               verdict, slug);
    } else if (rows_number(row, 0, SHARERS) > 1) {
        refuse(problems, PROBLEM_DUPLICATE_IDENTIFIER, place, "Record %ld %s, because %s %s records have the slug %s.",
               place.record, verdict, rows_text(row, 0, SHARERS), store->all ? "of the file's" : "approved", slug);
        problems_hint(problems, "Approve only one of them, by its index.");
    } else {
        store->marks[place.record] |= TO_STORE;
        return true;
    }
    store->skipped++;
    return true;
}

/* Locks the slugs, and marks the records that can be stored. */
static bool judge_records(Store *store, GError **error)
{
    g_autofree char *approved =
        store->all ? NULL : take_indexes(store, APPROVED | EXCLUDED, APPROVED, &(long){1}, store->split.records);
    return database_each(store->catalogue->database, SQL(judge_staged),
                         PARAMETERS(NUMBER(store->split.run_id), store->prefix, approved), judge_record, store, error);
}

static bool store_records(const Store *store, GError **error)
{
    for (long next = 1; next <= store->split.records;) {
        g_autofree char *batch = take_indexes(store, TO_STORE, TO_STORE, &next, BATCH);
        if (!database_execute(store->catalogue->database, SQL(store_staged),
                              PARAMETERS(NUMBER(store->split.run_id), store->prefix, batch, store->split.metadata_type,
                                         NUMBER(store->catalogue->run_id)),
                              error) ||
            !job_advance(store->job, "store", (size_t)next - 1, (size_t)store->split.records, error))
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
    Store store = {
        .job = job,
        .catalogue = catalogue,
        .ticket_id = job_text(job, "split", ""),
        .prefix = slug_prefix_option(job, arena),
        .all = !json_is_array(json_object_get(job->options, "approve")),
    };
    if (!find_split(&store, arena, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;
    job->findings.basis = store.split.run_id;
    store.prefix = store.prefix ? store.prefix : store.split.prefix;
    store.marks = arena_alloc(arena, (size_t)store.split.records + 1);
    mark_indexes(&store, "approve", APPROVED);
    mark_indexes(&store, "exclude", EXCLUDED);
    if (!judge_records(&store, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;

    for (long index = 1; index <= store.split.records; index++)
        store.excluded += (store.marks[index] & EXCLUDED) != 0;
    job_set_count(job, "skipped", store.skipped);
    job_set_count(job, "excluded", store.excluded);
    return store_records(&store, error);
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
};
