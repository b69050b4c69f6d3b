/* metadata.split: stages each record of a file with its identifier, label, XML and CMR. It changes no slug. */
#include "catalogue/staging/staging.h"
#include "intake/sniff.h"
#include "loaders/metadata/metadata.h"
#include "loaders/metadata/slug.h"
#include "loaders/metadata/split/duplicates.h"
#include "loaders/metadata/split/formats.h"
#include "loaders/metadata/split/validator.h"

#include <string.h>

enum {
    MOST_PROBLEMS_STAGED = 1000 /* of one record; the ticket has them all */
};

typedef struct {
    SplitReading reading; /* first, so that stage() finds the rest */
    Job *job;
    const Format *format;
    const char *prefix;
    Validator *validator;
    Staging *staging; /* NULL when only checking */
    GString *cmr;
    Identifiers slugs;
    size_t records;
    size_t readable;
    size_t valid;
    size_t duplicates;
    bool over_limit;
} Split;

static const char *slug_of(const Split *split, Draft *draft)
{
    if (!draft->identifier)
        return NULL;
    const char *slug = slug_with_prefix(draft->arena, draft->identifier, split->prefix);
    if (strlen(slug) > LONGEST_SLUG) {
        problems_error(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                       "The identifier is longer than the %d characters that a slug can have.", LONGEST_SLUG);
        return draft->identifier = NULL;
    }
    if (!slug_is_well_formed(slug)) {
        problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                         "The identifier \"%s\" cannot be a slug, so the record cannot be stored.", slug);
        problems_hint(draft->problems,
                      "A slug has only letters, digits, -, _ and . in it. Check the choice of format.");
    }
    return slug;
}

static bool list_problem(const char *line, void *list)
{
    if (json_array_size(list) < MOST_PROBLEMS_STAGED)
        json_array_append_new(list, json_loads(line, 0, NULL));
    return true;
}

static char *problems_as_json(Problems *problems)
{
    if (!problems_have_errors(problems) && problems_count(problems, SEVERITY_WARNING) == 0)
        return NULL;
    g_autoptr(json_t) list = json_array();
    problems_each(problems, list_problem, list);
    return json_to_line(list);
}

static bool keep(Split *split, const Draft *draft, const char *slug, GError **error)
{
    g_autofree char *problems = problems_as_json(draft->problems);
    g_string_truncate(split->cmr, 0);
    cmr_write(&draft->cmr, split->cmr);
    StagedRecord record = {
        .index = draft->place.record,
        .identifier = draft->identifier,
        .slug = slug,
        .label = draft->label ? draft->label : UNKNOWN_LABEL,
        .valid = !problems_have_errors(draft->problems),
        .problems = problems,
        .xml = draft->xml->len > 0 ? draft->xml->str : NULL,
        .cmr = split->cmr->str,
        .unread_elements = draft->unread_elements,
    };
    return staging_add(split->staging, &record, error);
}

static void start_record(Split *split)
{
    Draft *draft = &split->reading.draft;
    arena_reset(draft->arena);
    *draft = (Draft){
        .arena = draft->arena,
        .problems = draft->problems,
        .place = {.file = split->reading.input->name, .record = (long)split->records + 1},
        .xml = g_string_truncate(draft->xml, 0),
    };
}

static bool stage(SplitReading *reading, GError **error)
{
    Split *split = (Split *)reading;
    Job *job = split->job;
    Draft *draft = &reading->draft;
    if (!LIMIT_ALLOWS(job->limits, rows, ++split->records, "The number of records", draft->place, job->problems)) {
        split->over_limit = true;
        return error_set(error, ERROR_INTERNAL, "Too many records");
    }
    const char *slug = slug_of(split, draft);
    if (slug)
        identifiers_add(&split->slugs, slug, draft->place.record);
    split->readable += draft->xml->len > 0;
    if (draft->xml->len > 0 && !draft->damaged)
        validator_check(split->validator, draft);
    split->valid += !problems_have_errors(draft->problems);
    if (split->staging && !keep(split, draft, slug, error))
        return false;
    /* A bad record does not refuse the ticket. */
    if (problems_have_errors(draft->problems) || problems_count(draft->problems, SEVERITY_WARNING) > 0)
        problems_move(job->problems, draft->problems, true);
    start_record(split);
    return job_advance(job, PROGRESS_SPLITTING, split->records, 0, error);
}

static bool split_file(Split *split, const Input *input, GError **error)
{
    Problems *problems = split->job->problems;
    size_t errors = problems_count(problems, SEVERITY_ERROR);
    size_t readable = split->readable;
    split->reading.input = input;
    split->reading.other_kind = NULL;
    start_record(split);
    if (!split->format->read(&split->reading, error)) {
        if (split->over_limit)
            g_clear_error(error);
        return split->over_limit;
    }
    if (split->readable > readable || problems_count(problems, SEVERITY_ERROR) > errors)
        return true;
    if (split->reading.other_kind) {
        problems_error(problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name},
                       "The file's records are %s, which the format %s cannot read.", split->reading.other_kind,
                       split->format->name);
        problems_hint(problems, "Export them again as MARC 21, or convert them.");
    } else {
        problems_error(problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name},
                       "The file is %s, but has no record that the format %s can read.",
                       file_kind_describe(sniff_kind(input)), split->format->name);
        problems_hint(problems, "Check the choice of file and of format.");
    }
    return true;
}

static bool note_duplicate(const Duplicate *duplicate, void *data, GError **error)
{
    Split *split = data;
    split->duplicates += duplicate->count;
    g_autofree char *more = duplicate->count > 2 ? g_strdup_printf(", and %zu more,", duplicate->count - 2) : NULL;
    Problems *problems = split->job->problems;
    problems_warning(problems, PROBLEM_DUPLICATE_IDENTIFIER, (Place){.record = duplicate->second},
                     "Records %ld and %ld%s have the identifier %s.", duplicate->first, duplicate->second,
                     more ? more : "", duplicate->identifier);
    problems_hint(problems, "Approve one of them by its index, or correct the file.");
    return !split->staging || staging_add_duplicate(split->staging, duplicate->identifier, duplicate->count, error);
}

static Validator *validator_for(const Job *job, const Format *format, GError **error)
{
    if (g_str_equal(format->metadata_type, "dc"))
        return validator_new(EMBEDDED(dublin_core_xsd), job->settings->dc_schema, error);
    return validator_new(EMBEDDED(marcxml_xsd), job->settings->marc_schema, error);
}

/* `catalogue` is NULL when only checking. */
static bool split_files(Job *job, Catalogue *catalogue, GError **error)
{
    const Format *format = format_find(job_text(job, "format", ""));
    g_autoptr(Validator) validator = validator_for(job, format, error);
    if (!validator)
        return false;
    g_autoptr(Staging) staging = catalogue ? staging_new(catalogue->database, catalogue->run_id) : NULL;
    g_autoptr(Arena) options = arena_new();
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Problems) record_problems = problems_new();
    g_autoptr(GString) xml = g_string_new(NULL);
    g_autoptr(GString) cmr = g_string_new(NULL);
    g_autoptr(Spill) slugs = spill_new();
    Split split = {
        .reading = {.limits = job->limits,
                    .problems = job->problems,
                    .draft = {.arena = arena, .problems = record_problems, .xml = xml},
                    .stage = stage},
        .job = job,
        .format = format,
        .prefix = slug_prefix_option(job, options),
        .validator = validator,
        .staging = staging,
        .cmr = cmr,
        .slugs = {.lines = slugs},
    };
    for (guint i = 0; i < job->inputs->len && !split.over_limit; i++)
        if (!split_file(&split, job->inputs->pdata[i], error))
            return false;
    if (!identifiers_each_duplicate(&split.slugs, note_duplicate, &split, error))
        return false;
    if (problems_have_errors(job->problems))
        return true;

    if (split.valid == 0)
        problems_lead(job->problems, PROBLEM_NO_VALID_RECORD, "No record is valid, so none can be stored.");
    if (split.reading.skipped > 0)
        job_set_count(job, "skipped", split.reading.skipped);
    size_t found = 0;
    if (staging && !staging_finish(staging, format->metadata_type, split.prefix, &found, error))
        return false;
    job_set_count(job, "records", split.records);
    job_set_count(job, "valid", split.valid);
    job_set_count(job, "invalid", split.records - split.valid);
    job_set_count(job, "duplicates", split.duplicates);
    if (staging)
        job_set_count(job, "found", found);
    return true;
}

/* A load reads in the transaction, where the records can go straight to the database. */
static bool check(Job *job, GError **error)
{
    return !job->checking || split_files(job, NULL, error);
}

const Loader metadata_split_loader = {
    .type = "metadata.split",
    .takes_files = true,
    .options = (const Option[]){{"format", OPTION_TEXT, true, format_names}, {"prefix", OPTION_TEXT}, {0}},
    .read = check,
    .apply = split_files,
};
