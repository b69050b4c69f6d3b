/* slugs: creates the slugs in a table, and sets their labels. */
#include "base/text.h"
#include "intake/table/table.h"
#include "loaders/metadata/metadata.h"
#include "loaders/metadata/slug.h"
#include "loaders/support/batches.h"
#include "loaders/support/languages.h"

#include <string.h>

static const char *const headings[] = {"slug", "label", "language", NULL};

typedef struct {
    const char *slug;
    const char *language;
    const char *label; /* may be NULL */
    const Place *sheet;
    long row; /* its line, in a CSV file */
} SlugRow;

typedef struct {
    Arena *arena;
    GArray *entries; /* by slug, then by language */
} State;

typedef struct {
    Job *job;
    State *state;
    const Input *input;
    size_t rows;
    const Place *sheet;
} SlugReader;

static bool knows_heading(const char *key, G_GNUC_UNUSED void *data)
{
    return g_strv_contains(headings, key);
}

/* Under a misspelt "language", labels would go to the language none, in place of those that are there. */
static void report_unknown_column(Problems *problems, const Sheet *sheet, const SheetColumn *column, Place place)
{
    static const char *const other_names[] = {"locale", "lng", "idioma", "sprache", NULL};
    bool is_language = text_is_slip_of(column->key, "language") || strstr(column->key, "lang") ||
                       g_strv_contains(other_names, column->key);
    if (!sheet_column(sheet, "language") && is_language) {
        problems_error(problems, PROBLEM_UNKNOWN_FIELD, place,
                       "The column \"%s\" is unknown, and without it the labels would have no language.",
                       column->heading);
        problems_hint(problems, "Name it \"language\", or remove it.");
        return;
    }
    if (text_is_nearly(column->key, "label")) {
        table_report_misspelt(problems, place, "label");
        return;
    }
    problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The column \"%s\" was ignored.", column->heading);
    problems_hint(problems, "The columns are slug, label and language.");
}

static bool start_sheet(const Sheet *sheet, void *data)
{
    SlugReader *reader = data;
    Problems *problems = reader->job->problems;
    Place *kept = ARENA_NEW(reader->state->arena, Place);
    *kept = (Place){.file = reader->input->name, .sheet = arena_strdup(reader->state->arena, sheet->place.sheet)};
    reader->sheet = kept;
    LIST_EACH (const SheetColumn, column, &sheet->columns) {
        Place place = sheet->place;
        place.column = column->heading;
        if (!knows_heading(column->key, NULL)) {
            report_unknown_column(problems, sheet, column, place);
        } else if (sheet_column(sheet, column->key) != column) {
            problems_error(problems, PROBLEM_INVALID_VALUE, place, "There are two columns \"%s\".", column->heading);
            problems_hint(problems, "Keep one. Give a slug a row for each language.");
        }
    }
    if (sheet_column(sheet, "slug"))
        return true;
    problems_error(problems, PROBLEM_MISSING_VALUE, sheet->place, "The table has no column \"slug\".");
    problems_hint(problems, "Begin the table with a header row that names its columns: slug, label and language.");
    return false;
}

/* The key of a IIIF language map: a BCP 47 tag, or "none". NULL if the cell holds no language. */
static const char *read_language(const SlugReader *reader, const TableRow *row)
{
    const SheetColumn *column = sheet_column(row->sheet, "language");
    const char *text = table_text(row, column);
    if (!text || g_ascii_strcasecmp(text, "none") == 0)
        return "none";
    Problems *problems = reader->job->problems;
    LanguageField field = {PROBLEM_INVALID_VALUE, "A tag such as fr-CA will do, and so will an empty cell.", problems};
    const Language *language = language_read(text, table_place(row, column), &field, problems);
    return language ? language_tag(reader->state->arena, language, text) : NULL;
}

static bool visit_row(const TableRow *row, void *data, GError **error)
{
    SlugReader *reader = data;
    Problems *problems = reader->job->problems;
    Arena *arena = reader->state->arena;
    const SheetColumn *slug_column = sheet_column(row->sheet, "slug");
    SlugRow entry = {
        .slug = arena_strdup(arena, table_text(row, slug_column)),
        .label = arena_strdup(arena, table_text(row, sheet_column(row->sheet, "label"))),
        .sheet = reader->sheet,
        .row = row->place.row ? row->place.row : row->place.line,
    };
    if (!entry.slug) {
        problems_error(problems, PROBLEM_MISSING_VALUE, table_place(row, slug_column), "The row has no slug.");
    } else if (!slug_is_well_formed(entry.slug)) {
        problems_error(problems, PROBLEM_INVALID_VALUE, table_place(row, slug_column), "\"%s\" is no slug.",
                       entry.slug);
        problems_hint(problems, "A slug has up to %d letters, digits, -, _ and . in it, and no spaces or accents.",
                      LONGEST_SLUG);
    }
    entry.language = read_language(reader, row);
    if (entry.slug && entry.language)
        g_array_append_val(reader->state->entries, entry);
    return job_advance(reader->job, PROGRESS_READING, ++reader->rows, 0, error);
}

/* Rows without a label come last. */
static int compare_entries(const void *one, const void *other)
{
    const SlugRow *a = one;
    const SlugRow *b = other;
    int order = strcmp(a->slug, b->slug);
    order = order ? order : !a->label - !b->label;
    return order ? order : strcmp(a->language, b->language);
}

static Place place_of(const SlugRow *entry)
{
    Place place = *entry->sheet;
    *(place.sheet ? &place.row : &place.line) = entry->row;
    return place;
}

static void check_one_label_a_language(const GArray *entries, Problems *problems)
{
    for (guint i = 1; i < entries->len; i++) {
        const SlugRow *entry = &g_array_index(entries, SlugRow, i);
        const SlugRow *earlier = entry - 1;
        if (!entry->label || compare_entries(entry, earlier) != 0 || g_str_equal(entry->label, earlier->label))
            continue;
        g_autofree char *there = place_describe(place_of(earlier));
        problems_error(problems, PROBLEM_DUPLICATE_IDENTIFIER, place_of(entry),
                       "The slug %s has another label in the same language at %s.", entry->slug, there);
        problems_hint(problems, "Keep one label for each slug and language.");
    }
}

static bool read_tables(Job *job, GError **error)
{
    State *state = job->state = g_new0(State, 1);
    state->arena = arena_new();
    state->entries = g_array_new(false, false, sizeof(SlugRow));
    for (guint i = 0; i < job->inputs->len; i++) {
        SlugReader reader = {job, state, job->inputs->pdata[i]};
        size_t errors = problems_count(job->problems, SEVERITY_ERROR);
        TableReader table = {
            .knows_heading = knows_heading,
            .expected = "slug and label",
            .start_sheet = start_sheet,
            .visit_row = visit_row,
            .data = &reader,
            .limits = job->limits,
            .problems = job->problems,
        };
        if (!table_read(reader.input, &table, error))
            return false;
        if (reader.rows == 0 && problems_count(job->problems, SEVERITY_ERROR) == errors)
            problems_error(job->problems, PROBLEM_MISSING_VALUE, (Place){.file = reader.input->name},
                           "The table has no rows below its header.");
    }
    g_array_sort(state->entries, compare_entries);
    check_one_label_a_language(state->entries, job->problems);
    return true;
}

/* The language map of the slug at *next, whose entries are passed. */
static char *take_labels(const GArray *entries, guint *next)
{
    g_autoptr(json_t) labels = json_object();
    const char *slug = g_array_index(entries, SlugRow, *next).slug;
    for (; *next < entries->len && g_str_equal(g_array_index(entries, SlugRow, *next).slug, slug); (*next)++) {
        const SlugRow *entry = &g_array_index(entries, SlugRow, *next);
        if (entry->label)
            json_object_set_new(labels, entry->language, json_pack("[s]", entry->label));
    }
    return json_to_line(labels);
}

static bool apply(Job *job, Catalogue *catalogue, GError **error)
{
    if (problems_have_errors(job->problems))
        return true;
    const GArray *entries = ((const State *)job->state)->entries;
    for (guint next = 0; next < entries->len;) {
        g_autoptr(Arena) arena = arena_new();
        List slugs = {0};
        List labels = {0};
        while (next < entries->len && slugs.count < ROWS_A_BATCH) {
            list_append(arena, &slugs, g_array_index(entries, SlugRow, next).slug);
            list_append(arena, &labels, arena_take(arena, take_labels(entries, &next)));
        }
        g_autofree char *slug_array = database_array(&slugs);
        g_autofree char *label_array = database_array(&labels);
        if (!database_execute(catalogue->database, SQL(save_slugs),
                              PARAMETERS(slug_array, label_array, NUMBER(catalogue->run_id)), error) ||
            !job_advance(job, PROGRESS_SAVING, next, entries->len, error))
            return false;
    }
    return true;
}

static void free_state(void *data)
{
    State *state = data;
    if (!state)
        return;
    arena_free(state->arena);
    g_array_unref(state->entries);
    g_free(state);
}

const Loader slugs_loader = {
    .type = "slugs",
    .takes_files = true,
    .read = read_tables,
    .apply = apply,
    .writes_by_sql = true,
    .free_state = free_state,
};
