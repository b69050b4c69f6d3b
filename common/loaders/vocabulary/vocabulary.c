#include "loaders/vocabulary/vocabulary.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "intake/table/table.h"
#include "loaders/support/batches.h"

enum {
    LONGEST_KEY = 500,
};

typedef struct {
    const char *id;
    const char *scheme;
    const char *label;
    const char *folded_id;
    Place place;
} TermRow;

typedef struct {
    Job *job;
    Arena *arena;
    GTree *entries; /* by folded id, so that two tickets lock their terms in one order */
    size_t rows;
    const char *sheet;
    const SheetColumn *id;
    const SheetColumn *label;
} Vocabulary;

static void free_vocabulary(void *state)
{
    Vocabulary *vocabulary = state;
    g_tree_unref(vocabulary->entries);
    arena_free(vocabulary->arena);
    g_free(vocabulary);
}

static bool knows_heading(const char *key, void *data G_GNUC_UNUSED)
{
    return g_str_equal(key, "id") || g_str_equal(key, "label");
}

static bool start_sheet(const Sheet *sheet, void *data)
{
    Vocabulary *vocabulary = data;
    Problems *problems = vocabulary->job->problems;
    vocabulary->sheet = arena_strdup(vocabulary->arena, sheet->place.sheet);
    vocabulary->id = sheet_column(sheet, "id");
    vocabulary->label = sheet_column(sheet, "label");
    LIST_EACH (const SheetColumn, column, &sheet->columns) {
        Place place = sheet->place;
        place.column = column->heading;
        if (!knows_heading(column->key, NULL))
            problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place,
                             "The column \"%s\" is ignored: a vocabulary has the columns id and label.",
                             column->heading);
        else if (column != vocabulary->id && column != vocabulary->label)
            problems_error(problems, PROBLEM_MALFORMED_FILE, place, "The header has the column %s twice.", column->key);
    }
    if (vocabulary->id && vocabulary->label)
        return true;
    problems_error(problems, PROBLEM_MISSING_VALUE, sheet->place, "The header has no column %s.",
                   vocabulary->id ? "label" : "id");
    problems_hint(problems, "A vocabulary has the columns id and label.");
    return false;
}

static const char *find_scheme(const char *written)
{
    for (const char *const *scheme = term_schemes; written && *scheme; scheme++)
        if (g_ascii_strcasecmp(*scheme, written) == 0)
            return *scheme;
    return NULL;
}

/* Fills the entry's id and scheme from "scheme:key". */
static bool read_id(Arena *arena, const char *written, Place place, TermRow *entry, Problems *problems)
{
    const char *colon = strchr(written, ':');
    const char *scheme = colon ? text_line(arena, arena_strndup(arena, written, (size_t)(colon - written))) : NULL;
    const char *key = colon ? text_line(arena, colon + 1) : NULL;
    entry->scheme = find_scheme(scheme);
    if (!scheme || !key) {
        problems_error(problems, PROBLEM_INVALID_VALUE, place, "The id \"%s\" is not of the form scheme:key.", written);
        problems_hint(problems, "Write it as in theme:30 or organization:5595.");
        return false;
    }
    if (!entry->scheme) {
        g_autofree char *all = g_strjoinv(", ", (char **)term_schemes);
        const char *nearest = text_nearest(scheme, term_schemes);
        problems_error(problems, PROBLEM_INVALID_VALUE, place, "The id \"%s\" has the unknown scheme \"%s\".", written,
                       scheme);
        if (nearest)
            problems_hint(problems, "Did you mean %s? The schemes are %s.", nearest, all);
        else
            problems_hint(problems, "The schemes are %s.", all);
        return false;
    }
    g_autofree char *folded = text_fold(key);
    if (MAX(strlen(key), strlen(folded)) > LONGEST_KEY) {
        problems_error(problems, PROBLEM_INVALID_VALUE, place, "The id's key is longer than %d bytes.", LONGEST_KEY);
        return false;
    }
    entry->id = arena_printf(arena, "%s:%s", entry->scheme, key);
    entry->folded_id = arena_printf(arena, "%s:%s", entry->scheme, folded);
    return true;
}

static bool read_row(const TableRow *row, void *data, GError **error)
{
    Vocabulary *vocabulary = data;
    const char *id = table_text(row, vocabulary->id);
    const char *label = table_text(row, vocabulary->label);
    if (!job_advance(vocabulary->job, PROGRESS_READING, ++vocabulary->rows, 0, error))
        return false;
    if (problems_have_errors(row->problems))
        return true;
    if (!id || !label)
        problems_error(row->problems, PROBLEM_MISSING_VALUE, table_place(row, id ? vocabulary->label : vocabulary->id),
                       "The term has no %s.", id ? "label" : "id");

    TermRow *entry = ARENA_NEW(vocabulary->arena, TermRow);
    *entry = (TermRow){.label = arena_strdup(vocabulary->arena, label), .place = row->place};
    entry->place.sheet = vocabulary->sheet;
    if (!id || !read_id(vocabulary->arena, id, table_place(row, vocabulary->id), entry, row->problems) || !label)
        return true;
    const TermRow *earlier = g_tree_lookup(vocabulary->entries, entry->folded_id);
    if (!earlier) {
        g_tree_insert(vocabulary->entries, (char *)entry->folded_id, entry);
    } else if (!g_str_equal(earlier->label, label)) {
        g_autofree char *there = place_describe(earlier->place);
        problems_error(row->problems, PROBLEM_DUPLICATE_IDENTIFIER, table_place(row, vocabulary->id),
                       "The term %s is labelled \"%s\" here and \"%s\" at %s.", entry->id, label, earlier->label,
                       there);
    }
    return true;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(a, b);
}

static bool read_vocabulary(Job *job, GError **error)
{
    Vocabulary *vocabulary = job->state = g_new0(Vocabulary, 1);
    *vocabulary = (Vocabulary){.job = job, .arena = arena_new(), .entries = g_tree_new(compare_texts)};
    TableReader reader = {
        .knows_heading = knows_heading,
        .expected = "id and label",
        .start_sheet = start_sheet,
        .visit_row = read_row,
        .data = vocabulary,
        .limits = job->limits,
        .problems = job->problems,
    };
    for (guint i = 0; i < job->inputs->len; i++) {
        const Input *input = job->inputs->pdata[i];
        size_t before = vocabulary->rows + problems_count(job->problems, SEVERITY_ERROR);
        if (!table_read(input, &reader, error))
            return false;
        if (vocabulary->rows + problems_count(job->problems, SEVERITY_ERROR) == before) {
            problems_error(job->problems, PROBLEM_MISSING_VALUE, (Place){.file = input->name},
                           "The table has a header and no terms.");
            problems_hint(job->problems, "Add a row for each term.");
        }
    }
    if (job->checking)
        job_set_count(job, "terms", (size_t)g_tree_nnodes(vocabulary->entries));
    return true;
}

/* Saves a batch from *next on, and moves *next past it. */
static bool save_batch(Catalogue *catalogue, GTreeNode **next, GError **error)
{
    enum {
        IDS,
        SCHEMES,
        LABELS,
        FOLDED_KEYS,
        FOLDED_LABELS,
        ARRAYS
    };
    g_autoptr(Arena) arena = arena_new();
    List lists[ARRAYS] = {0};
    for (; *next && lists[IDS].count < ROWS_A_BATCH; *next = g_tree_node_next(*next)) {
        const TermRow *entry = g_tree_node_value(*next);
        list_append(arena, &lists[IDS], entry->id);
        list_append(arena, &lists[SCHEMES], entry->scheme);
        list_append(arena, &lists[LABELS], entry->label);
        list_append(arena, &lists[FOLDED_KEYS], entry->folded_id + strlen(entry->scheme) + 1);
        list_append(arena, &lists[FOLDED_LABELS], arena_take(arena, text_fold(entry->label)));
    }
    const char *values[1 + ARRAYS] = {NUMBER(catalogue->run_id)};
    for (int i = 0; i < ARRAYS; i++)
        values[1 + i] = database_array_in(arena, &lists[i]);
    return database_execute(catalogue->database, SQL(save_terms), (Parameters){values, 1 + ARRAYS}, error);
}

static bool apply_vocabulary(Job *job, Catalogue *catalogue, GError **error)
{
    const Vocabulary *vocabulary = job->state;
    if (!vocabulary || problems_have_errors(job->problems))
        return true;
    size_t total = (size_t)g_tree_nnodes(vocabulary->entries);
    GTreeNode *next = g_tree_node_first(vocabulary->entries);
    for (size_t done = ROWS_A_BATCH; next; done += ROWS_A_BATCH)
        if (!save_batch(catalogue, &next, error) || !job_advance(job, PROGRESS_SAVING, done, total, error))
            return false;
    return true;
}

const Loader vocabulary_loader = {
    .type = "vocabulary",
    .takes_files = true,
    .read = read_vocabulary,
    .apply = apply_vocabulary,
    .writes_by_sql = true,
    .free_state = free_vocabulary,
};
