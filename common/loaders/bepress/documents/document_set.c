#include "loaders/bepress/documents/document_set.h"

#include "intake/sniff.h"
#include "loaders/bepress/documents/read_ahead.h"

#include <string.h>

typedef struct {
    DocumentSet *set;
    const Job *job;
    Arena *scratch;
    Problems *problems;   /* of the document in hand */
    GHashTable *by_place; /* Document, by path and context-key */
    ReadAhead *ahead;
} DocumentSurvey;

static Structure chosen_structure(const Job *job)
{
    const char *name = job_text(job, "structure", "");
    if (g_str_equal(name, "journal"))
        return STRUCTURE_JOURNAL;
    if (g_str_equal(name, "event"))
        return STRUCTURE_EVENT;
    return g_str_equal(name, "series") ? STRUCTURE_SERIES : STRUCTURE_BY_PATH;
}

DocumentSet *document_set_new(const Job *job)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    DocumentSet *set = g_new0(DocumentSet, 1);
    set->arena = arena_new();
    set->read_ahead = arena_new();
    set->by_source_key = g_hash_table_new(g_str_hash, g_str_equal);
    set->by_former_key = g_hash_table_new(g_str_hash, g_str_equal);
    set->rules = (ReadingRules){
        .structure = chosen_structure(job),
        .section_field = job_text(job, "section_field", NULL),
        .today = arena_take(set->arena, g_date_time_format(now, "%F")),
        .limits = job->limits,
    };
    return set;
}

void document_set_free(DocumentSet *set)
{
    if (!set)
        return;
    g_hash_table_unref(set->by_source_key);
    g_hash_table_unref(set->by_former_key);
    arena_free(set->arena);
    arena_free(set->read_ahead);
    g_free(set);
}

Document *document_set_find(const DocumentSet *set, const char *source_key)
{
    Document *document = g_hash_table_lookup(set->by_source_key, source_key);
    return document ? document : g_hash_table_lookup(set->by_former_key, source_key);
}

bool input_is_metadata(const Input *input)
{
    if (g_ascii_strcasecmp(input_base_name(input), "metadata.xml") == 0)
        return true;
    return !input->origin && sniff_kind(input) == FILE_XML;
}

/* Passes the problems in hand on to the ticket. Returns whether what they are about is valid. */
static bool hand_over(const DocumentSurvey *survey)
{
    bool valid = !problems_have_errors(survey->problems);
    bool skip_invalid = job_flag(survey->job, "skip_invalid");
    if (!valid || problems_count(survey->problems, SEVERITY_WARNING) > 0)
        problems_move(survey->job->problems, survey->problems, skip_invalid);
    survey->set->skipped += !valid && skip_invalid;
    return valid;
}

/* Archives that overlap may bring the very same file twice; two different documents cannot share an identity. */
static bool check_identity_is_new(const DocumentSurvey *survey, const Document *document)
{
    const Document *first =
        document->source_key ? g_hash_table_lookup(survey->set->by_source_key, document->source_key) : NULL;
    if (!first)
        return true;
    g_autofree char *where = place_describe(first->place);
    if (first->input != document->input && g_str_equal(first->input->sha256.hex, document->input->sha256.hex) &&
        g_str_equal(first->placement.path, document->placement.path)) {
        problems_warning(survey->problems, PROBLEM_DUPLICATE_IDENTIFIER, document->place,
                         "The document is a copy of %s, and is loaded once.", where);
        problems_hint(survey->problems, "Nothing need be done. Files are taken from the first copy's folder.");
    } else {
        problems_error(survey->problems, PROBLEM_DUPLICATE_IDENTIFIER, document->place,
                       "The document has the same context-key, or publication and articleid, as %s.", where);
    }
    return false;
}

/* Archives from before and after a site was renamed. */
static bool check_is_new_at_any_host(const DocumentSurvey *survey, const Document *document)
{
    if (!g_str_has_prefix(document->source_key, CONTEXT_KEY_PREFIX))
        return true;
    g_autofree char *key = g_strconcat(document->placement.path, "\n", strchr(document->source_key, '/'), NULL);
    const Document *first = g_hash_table_lookup(survey->by_place, key);
    if (!first)
        return g_hash_table_insert(survey->by_place, g_steal_pointer(&key), (void *)document);
    g_autofree char *where = place_describe(first->place);
    problems_warning(survey->job->problems, PROBLEM_SITE_RENAMED, document->place,
                     "The document has the same path and context-key as %s, at another host. Only that one is loaded.",
                     where);
    problems_hint(survey->job->problems, "If this is the newer one, import its archive again by itself.");
    return false;
}

/* Descriptions are kept until they take as much memory as two files of the largest size. Later ones are read twice. */
static size_t room_for_descriptions(const Limits *limits)
{
    return 2 * (size_t)limits->document_bytes;
}

static bool has_room(const DocumentSurvey *survey)
{
    return arena_size(survey->set->arena) + read_ahead_bytes(survey->ahead) <
           room_for_descriptions(survey->job->limits);
}

/* The problems in hand are the document's, which is one of `count` in its file. */
static void admit(const DocumentSurvey *survey, Document *document, size_t count)
{
    DocumentSet *set = survey->set;
    bool is_new = check_identity_is_new(survey, document);
    if (!hand_over(survey) || !is_new || !check_is_new_at_any_host(survey, document))
        return;
    document->size = document->input->size / (gint64)count;
    /* The files beside a list of documents cannot be those of each. */
    if (count > 1)
        document->folder = document->placement.path;
    list_append(set->arena, &set->documents, document);
    g_hash_table_insert(set->by_source_key, (void *)document->source_key, document);
}

static void read_documents(const DocumentSurvey *survey, const Input *input, const xmlDoc *xml)
{
    DocumentSet *set = survey->set;
    DocumentReader reader = {&set->rules, set->arena, set->arena, survey->scratch, survey->problems};
    List elements = document_elements(&reader, input, xml);
    if (!hand_over(survey))
        return;
    bool keep = elements.count > 1 || has_room(survey);
    if (!keep)
        reader.descriptions = survey->scratch;
    LIST_EACH (const xmlNode, element, &elements) {
        Document *document = document_read(&reader, input, element);
        if (!keep)
            document->description = NULL;
        admit(survey, document, elements.count);
    }
}

static bool read_file(const DocumentSurvey *survey, const GPtrArray *files, guint index, GError **error)
{
    Document *document = read_ahead_take(survey->ahead, index, arena_size(survey->set->arena), survey->problems);
    if (document) {
        admit(survey, document, 1);
        return true;
    }
    const Input *input = files->pdata[index];
    g_autoptr(xmlDoc) xml = NULL;
    if (!xml_read(input, IGNORE_DECLARATION, survey->job->limits, survey->problems, &xml, error))
        return false;
    if (xml)
        read_documents(survey, input, xml);
    else
        hand_over(survey);
    arena_reset(survey->scratch);
    return true;
}

static void check_section_field_is_used(const DocumentSet *set, Problems *problems)
{
    if (!set->rules.section_field || set->documents.count == 0)
        return;
    LIST_EACH (const Document, document, &set->documents)
        if (document->has_section_field)
            return;
    problems_warning(problems, PROBLEM_UNKNOWN_FIELD, NOWHERE,
                     "No document has a public field \"%s\", so sections are taken from document-type.",
                     set->rules.section_field);
    problems_hint(problems, "Give section_field the name of a <field> in metadata.xml.");
}

static void report_no_metadata(const Job *job)
{
    const Input *first = job->inputs->pdata[0];
    if (first->origin)
        problems_error(job->problems, PROBLEM_MISSING_VALUE, (Place){.file = first->origin},
                       "There is no metadata.xml among the ticket's files.");
    else
        problems_error(job->problems, PROBLEM_MISSING_VALUE, (Place){.file = first->name},
                       "The file is %s, and there is no metadata.xml among the ticket's files.",
                       file_kind_describe(sniff_kind(first)));
    problems_hint(job->problems, "Send the archive's folder, or a zip or tar of it.");
}

bool document_set_read(DocumentSet *set, const Job *job, GError **error)
{
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    for (guint i = 0; i < job->inputs->len; i++)
        if (input_is_metadata(job->inputs->pdata[i]))
            g_ptr_array_add(files, job->inputs->pdata[i]);
    if (files->len == 0)
        report_no_metadata(job);

    g_autoptr(GHashTable) by_place = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(ReadAhead) ahead =
        read_ahead_start(&set->rules, files, set->read_ahead, room_for_descriptions(job->limits));
    DocumentSurvey survey = {set, job, scratch, problems, by_place, ahead};
    for (guint i = 0; i < files->len; i++)
        if (!read_file(&survey, files, i, error) || !job_advance(job, PROGRESS_READING, i + 1, files->len, error))
            return false;
    check_section_field_is_used(set, job->problems);
    return true;
}

const Description *document_set_description(const DocumentSet *set, const Job *job, const Document *document,
                                            Arena *arena, GError **error)
{
    if (document->description)
        return document->description;
    g_autoptr(Problems) reported_already = problems_new();
    g_autoptr(xmlDoc) xml = NULL;
    if (!xml_read(document->input, IGNORE_DECLARATION, job->limits, reported_already, &xml, error))
        return NULL;
    if (!xml) {
        error_set(error, ERROR_DISK, "%s changed in the spool.", document->input->name);
        return NULL;
    }
    DocumentReader reader = {&set->rules, arena, arena, arena, reported_already};
    List elements = document_elements(&reader, document->input, xml);
    return document_read(&reader, document->input, list_first(&elements))->description;
}
