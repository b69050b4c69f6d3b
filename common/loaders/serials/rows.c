#include "loaders/serials/rows.h"

#include "base/text.h"
#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"
#include "loaders/support/languages.h"
#include "loaders/support/markup.h"

enum {
    ISSN_DIGITS = 8,
};

typedef struct {
    const SerialColumn *column;
    const Cell *cell;
} RowValue;

typedef struct {
    Job *job;
    SerialRows *all;
    Arena *arena;
    GHashTable *by_issn;
    size_t rows_seen;
    const Input *input;

    const SerialHeader *header;
    bool reported_absent[SERIAL_FIELDS];

    SerialRow *row;
    Problems *problems;
    bool has_faulty_cells;
    GArray *values[SERIAL_FIELDS]; /* the row's, by their columns' numbers */
} SerialReader;

bool serial_row_is_master(const SerialRow *row)
{
    return !row->translation_of && !row->other_media;
}

const List *serial_row_tags(const SerialRow *row)
{
    return language_tags_or_codes(&row->languages, &row->language_tags);
}

Place serial_row_place(const SerialRow *row, SerialField field)
{
    Place place = row->place;
    place.column = serial_heading(row->header, field);
    return place;
}

static Place value_place(const SerialReader *reader, const RowValue *value)
{
    Place place = reader->row->place;
    place.column = value->column->heading;
    return place;
}

static const RowValue *value_at(const SerialReader *reader, SerialField field, guint index)
{
    return index < reader->values[field]->len ? &g_array_index(reader->values[field], RowValue, index) : NULL;
}

static int by_number(const void *a, const void *b)
{
    return (int)(((const RowValue *)a)->column->number - ((const RowValue *)b)->column->number);
}

/* The value of another field in the column with the same number, or NULL. */
static const RowValue *paired_value(const SerialReader *reader, SerialField field, const RowValue *value)
{
    const GArray *values = reader->values[field];
    return values->len > 0 ? bsearch(value, values->data, values->len, sizeof(RowValue), by_number) : NULL;
}

/* A column that the header lacks is reported once, and not for each row. */
static void require(SerialReader *reader, SerialField field)
{
    const SerialColumn *column = reader->header->firsts[field];
    const char *heading = serial_heading(reader->header, field);
    const RowValue *first = value_at(reader, field, 0);
    if (!column && !reader->reported_absent[field]) {
        Place place = reader->header->place;
        place.column = heading;
        reader->reported_absent[field] = true;
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, place, "The header has no column \"%s\".", heading);
        problems_hint(reader->problems, "Add the column, or correct its name.");
    } else if (column && (!first || first->column->number != 1) && !reader->has_faulty_cells) {
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, serial_row_place(reader->row, field),
                       "The row has no value for \"%s\".", heading);
    }
}

static void check_mandatory_fields(SerialReader *reader)
{
    bool other_medium = value_at(reader, SERIAL_OTHER_MEDIA, 0) != NULL;
    require(reader, SERIAL_ISSN);
    require(reader, SERIAL_MEDIUM);
    require(reader, SERIAL_AVAILABILITY);
    require(reader, SERIAL_LANGUAGE);
    if (other_medium)
        return;
    require(reader, SERIAL_TITLE);
    if (value_at(reader, SERIAL_TRANSLATION_OF, 0))
        return;
    require(reader, SERIAL_IGO);
    if (!value_at(reader, SERIAL_AUTHOR, 0))
        require(reader, SERIAL_AUTHOR);
    require(reader, SERIAL_THEME);
    if (reader->header->tab->periodic)
        require(reader, SERIAL_PERIODICITY);
}

/* A spreadsheet takes 04745574 for a number, and drops its zeros. */
static const char *restore_issn(Arena *arena, const char *text)
{
    size_t length = strlen(text);
    if (length >= ISSN_DIGITS || strspn(text, "0123456789") != length || *text == '0')
        return NULL;
    return issn_parse(arena, arena_printf(arena, "%.*s%s", (int)(ISSN_DIGITS - length), "00000000", text), NULL);
}

static const char *read_issn(SerialReader *reader, SerialField field)
{
    const RowValue *value = value_at(reader, field, 0);
    if (!value)
        return NULL;
    const Cell *cell = value->cell;
    const char *fault = "is a date";
    const char *issn = cell->kind == CELL_DATE ? NULL : issn_parse(reader->arena, cell->text, &fault);
    if (issn)
        return issn;
    issn = cell->kind == CELL_DATE ? NULL : restore_issn(reader->arena, cell->text);
    if (issn && cell->kind == CELL_TEXT)
        problems_warning(reader->problems, PROBLEM_INVALID_VALUE, value_place(reader, value),
                         "The ISSN %s has lost its leading zeros, and is read as %s.", cell->text, issn);
    if (issn)
        return issn;
    problems_error(reader->problems, PROBLEM_INVALID_VALUE, value_place(reader, value), "The ISSN %s %s.", cell->text,
                   fault);
    if (cell->kind != CELL_TEXT)
        problems_hint(reader->problems, "Format the column as text, and type the ISSN again with its hyphen.");
    reader->row->unplaceable |= field != SERIAL_ISSN_L;
    return NULL;
}

static const char *read_doi(SerialReader *reader)
{
    const RowValue *value = value_at(reader, SERIAL_DOI, 0);
    const char *fault = NULL;
    const char *doi = value ? doi_parse(reader->arena, value->cell->text, &fault) : NULL;
    if (value && !doi)
        problems_error(reader->problems, PROBLEM_INVALID_VALUE, value_place(reader, value), "The DOI %s %s.",
                       value->cell->text, fault);
    if (doi)
        doi_warn_if_doubtful(doi, value_place(reader, value), reader->problems);
    return doi;
}

static const Term *term_from(SerialReader *reader, TermKind kind, const RowValue *value, const char *text)
{
    return term_read(reader->arena, kind, arena_strdup(reader->arena, text), value_place(reader, value),
                     &reader->all->pending);
}

static const Term *read_term(SerialReader *reader, SerialField field, TermKind kind)
{
    const RowValue *value = value_at(reader, field, 0);
    return value ? term_from(reader, kind, value, value->cell->text) : NULL;
}

/* One term a column. */
static List read_terms(SerialReader *reader, SerialField field, TermKind kind)
{
    List terms = {0};
    const RowValue *value = NULL;
    for (guint i = 0; (value = value_at(reader, field, i)); i++)
        list_append(reader->arena, &terms, term_from(reader, kind, value, value->cell->text));
    return terms;
}

/* Any number of terms a column, between semicolons or on lines of their own. */
static List read_separated_terms(SerialReader *reader, SerialField field, TermKind kind)
{
    List terms = {0};
    const RowValue *value = NULL;
    for (guint i = 0; (value = value_at(reader, field, i)); i++) {
        for (const char *at = value->cell->written; *at; at += strspn(at, ";\r\n")) {
            g_autofree char *part = g_strndup(at, strcspn(at, ";\r\n"));
            at += strlen(part);
            const char *text = text_line(reader->arena, part);
            if (text && !LIMIT_ALLOWS(reader->job->limits, repeats, terms.count + 1, "The number of values",
                                      value_place(reader, value), reader->problems))
                return terms;
            if (text)
                list_append(reader->arena, &terms, term_from(reader, kind, value, text));
        }
    }
    return terms;
}

static const Term *read_periodicity(SerialReader *reader)
{
    if (reader->header->tab->periodic)
        return read_term(reader, SERIAL_PERIODICITY, TERM_PERIODICITY);
    if (value_at(reader, SERIAL_PERIODICITY, 0) && !value_at(reader, SERIAL_OTHER_MEDIA, 0) &&
        !value_at(reader, SERIAL_TRANSLATION_OF, 0)) {
        problems_warning(reader->problems, PROBLEM_INVALID_VALUE, serial_row_place(reader->row, SERIAL_PERIODICITY),
                         "A book series has no periodicity, so it is ignored.");
        problems_hint(reader->problems, "Empty the cell, or move the row to the tab Periodicals.");
    }
    return NULL;
}

/* Adds it to the row, and returns what its texts are kept under; or NULL. */
static const char *read_language(SerialReader *reader, const RowValue *value)
{
    Place place = value_place(reader, value);
    LanguageField field = {PROBLEM_UNKNOWN_TERM, "For several, give each a numbered column.", reader->job->problems};
    const Language *language = language_read(value->cell->text, place, &field, reader->problems);
    SerialRow *row = reader->row;
    const char *tag = language ? language_tag(reader->arena, language, value->cell->text) : NULL;
    if (language && languages_add(reader->arena, &row->languages, &row->language_tags, language->code, tag))
        return language_text_key(&row->language_tags, language->code, tag);

    row->unplaceable = true;
    if (language)
        problems_error(reader->problems, PROBLEM_DUPLICATE_LANGUAGE, place, "The row gives the language %s twice.",
                       language->name);
    return NULL;
}

static void check_texts_have_languages(SerialReader *reader, SerialField field)
{
    const RowValue *value = NULL;
    for (guint i = 0; (value = value_at(reader, field, i)); i++) {
        if (paired_value(reader, SERIAL_LANGUAGE, value) || value->column->number == 1)
            continue;
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, value_place(reader, value), "\"%s\" has no language.",
                       value->column->heading);
        problems_hint(reader->problems, "Give it in the column \"Language %ld\".", value->column->number);
    }
}

static const char *read_prose(const SerialReader *reader, const RowValue *value, const char *subject, bool one_line)
{
    const char *text = markup_to_plain(reader->arena, value->cell->written, one_line, subject,
                                       value_place(reader, value), reader->problems);
    if (!text && value->column->field == SERIAL_TITLE)
        problems_error(reader->problems, PROBLEM_MISSING_VALUE, value_place(reader, value),
                       "The title has markup, but no text.");
    return text;
}

static void read_languages_and_texts(SerialReader *reader)
{
    SerialRow *row = reader->row;
    const RowValue *value = NULL;
    for (guint i = 0; (value = value_at(reader, SERIAL_LANGUAGE, i)); i++) {
        const char *language = read_language(reader, value);
        const RowValue *title = paired_value(reader, SERIAL_TITLE, value);
        const RowValue *blurb = paired_value(reader, SERIAL_BLURB, value);
        if (!language)
            continue;
        if (title)
            pairs_add(reader->arena, &row->titles, language, read_prose(reader, title, "title", true));
        if (blurb)
            pairs_add(reader->arena, &row->abstracts, language, read_prose(reader, blurb, "blurb", false));
        if (!title && i > 0 && value_at(reader, SERIAL_TITLE, 0)) {
            problems_warning(reader->problems, PROBLEM_MISSING_VALUE, value_place(reader, value),
                             "The row has no title in its language %s.", language);
            problems_hint(reader->problems, "Give it in the column \"Main Title %ld\".", value->column->number);
        }
    }
    row->unplaceable |= row->languages.count == 0;
    check_texts_have_languages(reader, SERIAL_TITLE);
    check_texts_have_languages(reader, SERIAL_BLURB);
}

static void read_fields(SerialReader *reader, SerialRow *row)
{
    row->issn = read_issn(reader, SERIAL_ISSN);
    row->issn_l = read_issn(reader, SERIAL_ISSN_L);
    row->translation_of = read_issn(reader, SERIAL_TRANSLATION_OF);
    row->other_media = read_issn(reader, SERIAL_OTHER_MEDIA);
    row->medium = read_term(reader, SERIAL_MEDIUM, TERM_MEDIUM);
    row->availability = read_term(reader, SERIAL_AVAILABILITY, TERM_AVAILABILITY);
    row->igo = read_term(reader, SERIAL_IGO, TERM_IGO);
    row->authors = read_terms(reader, SERIAL_AUTHOR, TERM_AUTHOR);
    row->themes = read_terms(reader, SERIAL_THEME, TERM_THEME);
    row->countries = read_separated_terms(reader, SERIAL_COUNTRY, TERM_COUNTRY);
    row->regions = read_separated_terms(reader, SERIAL_REGION, TERM_REGION);
    row->forms = read_separated_terms(reader, SERIAL_FORM, TERM_FORM);
    row->periodicity = read_periodicity(reader);
    row->doi = read_doi(reader);
    read_languages_and_texts(reader);
}

/* Returns whether there are any. */
static bool gather_values(SerialReader *reader, const TableRow *row)
{
    bool any = false;
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        g_array_set_size(reader->values[field], 0);
    LIST_EACH (const Cell, cell, &row->cells) {
        RowValue value = {&reader->header->columns[cell->column->index], cell};
        any |= value.column->known;
        reader->row->has_unread_values |= !value.column->known;
        if (value.column->known)
            g_array_append_val(reader->values[value.column->field], value);
    }
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        g_array_sort(reader->values[field], by_number);
    return any;
}

static void keep_unless_repeated(SerialReader *reader, SerialRow *row)
{
    const SerialRow *earlier = g_hash_table_lookup(reader->by_issn, row->issn);
    if (earlier) {
        g_autofree char *there = place_describe(earlier->place);
        problems_error(reader->problems, PROBLEM_DUPLICATE_IDENTIFIER, serial_row_place(row, SERIAL_ISSN),
                       "The ISSN %s is also that of %s.", row->issn, there);
        return;
    }
    g_hash_table_insert(reader->by_issn, (char *)row->issn, row);
    list_append(reader->arena, &reader->all->rows, row);
}

static bool read_row(const TableRow *found, void *data, GError **error)
{
    SerialReader *reader = data;
    SerialRow *row = reader->row = ARENA_NEW(reader->arena, SerialRow);
    reader->problems = found->problems;
    reader->has_faulty_cells = problems_have_errors(found->problems);
    *row = (SerialRow){reader->header, found->place, found->has_values_without_heading,
                       .unplaceable = reader->has_faulty_cells};
    row->place.sheet = reader->header->place.sheet;
    if (!gather_values(reader, found))
        return true;
    check_mandatory_fields(reader);
    read_fields(reader, row);
    if (row->issn)
        keep_unless_repeated(reader, row);
    return job_advance(reader->job, PROGRESS_READING, ++reader->rows_seen, 0, error);
}

static bool knows_heading(const char *key, void *data G_GNUC_UNUSED)
{
    return serial_heading_is_known(key);
}

static bool wants_sheet(const Sheet *sheet, Problems *problems)
{
    const SerialTab *tab = serial_tab_find(sheet->place.sheet);
    const char *meant = tab ? NULL : serial_tab_meant(sheet->place.sheet);
    if (meant) {
        problems_error(problems, PROBLEM_UNKNOWN_FIELD, sheet->place,
                       "The tab \"%s\" is unknown, but nearly a known one, whose rows would be lost.",
                       sheet->place.sheet);
        problems_hint(problems, "Did you mean \"%s\"? If not, remove the tab or give it another name.", meant);
    } else if (!tab) {
        problems_warning(problems, PROBLEM_UNKNOWN_FIELD, sheet->place, "The tab \"%s\" is ignored.",
                         sheet->place.sheet);
        problems_hint(problems, "Serials are read from the tabs Book series, Periodicals and Journal.");
    } else if (sheet->hidden) {
        problems_warning(problems, PROBLEM_INVALID_VALUE, sheet->place,
                         "The tab is hidden, and is read like the others.");
        problems_hint(problems, "Delete the tab if it should not be loaded.");
    }
    return tab != NULL;
}

/* A CSV file has no tabs, so it must be named after one. */
static const SerialTab *tab_of_csv(const char *file)
{
    g_autofree char *name = g_path_get_basename(file);
    char *extension = strrchr(name, '.');
    if (extension)
        *extension = '\0';
    return serial_tab_find(name);
}

static bool start_sheet(const Sheet *sheet, void *data)
{
    SerialReader *reader = data;
    const SerialTab *tab = sheet->place.sheet ? serial_tab_find(sheet->place.sheet) : tab_of_csv(reader->input->path);
    if (!tab) {
        problems_error(reader->job->problems, PROBLEM_MALFORMED_FILE, (Place){.file = sheet->place.file},
                       "The file is CSV, so it has no tab to say which type its serials have.");
        problems_hint(reader->job->problems,
                      "Send the workbook, or name the file Book series.csv, Periodicals.csv or Journal.csv.");
        return false;
    }
    reader->header = serial_header_read(reader->arena, sheet, tab, reader->job->problems);
    memset(reader->reported_absent, 0, sizeof reader->reported_absent);
    return true;
}

static bool read_workbook(SerialReader *reader, const Input *input, GError **error)
{
    Job *job = reader->job;
    reader->input = input;
    TableReader table = {knows_heading, "ISSN, Medium, Master Language 1 and so on",
                         wants_sheet,   start_sheet,
                         read_row,      reader,
                         job->limits,   job->problems};
    size_t before = reader->rows_seen + problems_count(job->problems, SEVERITY_ERROR);
    if (!table_read(input, &table, error))
        return false;
    if (reader->rows_seen + problems_count(job->problems, SEVERITY_ERROR) == before) {
        problems_error(job->problems, PROBLEM_MISSING_VALUE, (Place){.file = input->name},
                       "The workbook has no rows in a tab named Book series, Periodicals or Journal.");
        problems_hint(job->problems, "Check the tabs' names, and that the serials stand below a header row.");
    }
    return true;
}

SerialRows *serial_rows_read(Job *job, GError **error)
{
    SerialRows *all = g_new0(SerialRows, 1);
    all->arena = arena_new();
    g_autoptr(GHashTable) by_issn = g_hash_table_new(g_str_hash, g_str_equal);
    SerialReader reader = {job, all, all->arena, by_issn};
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        reader.values[field] = g_array_new(false, false, sizeof(RowValue));
    for (guint i = 0; i < job->inputs->len && all; i++)
        if (!read_workbook(&reader, job->inputs->pdata[i], error))
            g_clear_pointer(&all, serial_rows_free);
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        g_array_unref(reader.values[field]);
    return all;
}

void serial_rows_free(SerialRows *rows)
{
    if (!rows)
        return;
    arena_free(rows->arena);
    g_free(rows);
}
