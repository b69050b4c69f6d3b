#include "loaders/metadata/split/dublin_core.h"

#include "base/text.h"
#include "formats/xml/xml_out.h"
#include "intake/html/html.h"
#include "intake/table/table.h"
#include "intake/xml/clean_text.h"
#include "loaders/metadata/split/dublin_core_terms.h"

#include <string.h>

typedef struct {
    SplitReading *reading;
    GArray *headings; /* DcHeading, by column */
} DublinCoreReader;

/* One row's values. */
typedef struct {
    List by_element[DC_ELEMENT_COUNT];
    const char *title; /* the first that is not an alternative one */
    size_t count;
    bool some_unread;
    bool label_unread;
} Values;

static bool is_own_column(const char *key)
{
    return g_str_equal(key, "objid") || g_str_equal(key, "label");
}

static bool knows_heading(const char *key, G_GNUC_UNUSED void *data)
{
    return is_own_column(key) || dc_key_is_known(key);
}

static bool is_unknown(const SheetColumn *column, DcHeading heading)
{
    return !heading.element && !heading.of_repository && !is_own_column(column->key);
}

/* The name that an unknown heading is a slip of, or NULL. */
static const char *heading_meant(const SheetColumn *column)
{
    const DcElement *element = dc_element_nearest(column->key, true);
    return element ? element->name : text_is_nearly(column->key, "label") ? "label" : NULL;
}

static void warn_of_column(Problems *problems, const Sheet *sheet, const SheetColumn *column, DcHeading heading)
{
    Place place = sheet->place;
    place.column = column->heading;
    if (heading.refined) {
        problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The column \"%s\" was read as dc:%s.",
                         column->heading, heading.element->name);
        problems_hint(problems, "Simple Dublin Core has no qualifiers.");
    } else if (heading.of_repository) {
        problems_warning(
            problems, PROBLEM_UNKNOWN_FIELD, place,
            "The column \"%s\" is about the deposit in a repository, not about the object. It was left out.",
            column->heading);
        problems_hint(problems, "To keep its values all the same, give it the plain name of an element.");
    } else if (is_unknown(column, heading) && heading_meant(column)) {
        table_report_misspelt(problems, place, heading_meant(column));
    } else if (is_unknown(column, heading)) {
        problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place,
                         "The column \"%s\" is no Dublin Core element. It was ignored.", column->heading);
        const DcElement *nearest = dc_element_nearest(column->key, false);
        if (nearest)
            problems_hint(problems, "Did you mean dc:%s?", nearest->name);
    } else if (!heading.element && sheet_column(sheet, column->key) != column) {
        problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The second column \"%s\" was ignored.",
                         column->heading);
    }
}

/* Returns whether any column is an element's. */
static bool read_headings(DublinCoreReader *reader, const Sheet *sheet)
{
    bool any = false;
    g_array_set_size(reader->headings, 0);
    LIST_EACH (const SheetColumn, column, &sheet->columns) {
        DcHeading heading = dc_heading_read(column->heading);
        g_array_append_val(reader->headings, heading);
        warn_of_column(reader->reading->problems, sheet, column, heading);
        any |= heading.element != NULL;
    }
    return any;
}

static bool start_sheet(const Sheet *sheet, void *data)
{
    DublinCoreReader *reader = data;
    Problems *problems = reader->reading->problems;
    bool has_elements = read_headings(reader, sheet);
    if (!sheet_column(sheet, "objid")) {
        problems_error(problems, PROBLEM_MISSING_VALUE, sheet->place, "The table has no column \"objid\".");
        problems_hint(problems, "Put each record's identifier in a column with that heading.");
        return false;
    }
    if (!has_elements) {
        problems_error(problems, PROBLEM_MISSING_VALUE, sheet->place,
                       "The table has no Dublin Core column, so its records would be empty.");
        problems_hint(problems,
                      "Name the columns dc:title, dc:creator, dc:date and so on. To change labels alone, use a "
                      "slugs ticket.");
    }
    return has_elements;
}

/* Writes a cell's values as elements, and keeps them. */
static void write_cell(DublinCoreReader *reader, XmlOut *out, const Cell *cell, DcHeading heading, Values *values)
{
    Draft *draft = &reader->reading->draft;
    const Limits *limits = reader->reading->limits;
    const DcElement *element = heading.element;
    size_t count = 0;
    for (char *next = arena_strdup(draft->arena, cell->written); next && (gint64)values->count <= limits->elements;) {
        char *written = next;
        next = strstr(next, "||");
        if (next) {
            *next = '\0';
            next += 2;
        }
        const char *value = text_block(draft->arena, written);
        if (!value)
            continue;
        Place place = draft->place;
        place.column = cell->column->heading;
        if (!LIMIT_ALLOWS(limits, repeats, ++count, "The number of values in the cell", place, draft->problems) ||
            !LIMIT_ALLOWS(limits, elements, ++values->count, "The number of the row's values", place, draft->problems))
            return;
        list_append(draft->arena, &values->by_element[element - dc_elements], value);
        if (element->key == CMR_TITLE && !heading.refined && !values->title)
            values->title = text_line(draft->arena, value);
        xml_out_open(out, arena_printf(draft->arena, "dc:%s", element->name));
        xml_out_close_with_line(out, value);
    }
}

static bool looks_like_label(const SheetColumn *column)
{
    return text_is_slip_of(column->key, "label") || strstr(column->key, "label") || g_str_equal(column->key, "libelle");
}

static void write_row(DublinCoreReader *reader, const TableRow *row, Values *values)
{
    Draft *draft = &reader->reading->draft;
    g_autoptr(XmlOut) out = xml_out_new_verbatim(draft->xml);
    xml_out_raw(out, XML_DECLARATION "<simpledc xmlns:dc=\"http://purl.org/dc/elements/1.1/\">");
    values->some_unread = row->has_values_without_heading;
    LIST_EACH (const Cell, cell, &row->cells) {
        DcHeading heading = g_array_index(reader->headings, DcHeading, cell->column->index);
        bool unread = is_unknown(cell->column, heading) ||
                      (g_str_equal(cell->column->key, "label") && cell->column != sheet_column(row->sheet, "label"));
        values->some_unread |= unread;
        values->label_unread |= unread && looks_like_label(cell->column);
        if (heading.element)
            write_cell(reader, out, cell, heading, values);
    }
    xml_out_raw(out, "</simpledc>\n");
}

/* The XML has a description as it was written. The summary, which is for searching, has its words. */
static void summarise(Draft *draft, const Values *values)
{
    for (size_t i = 0; i < DC_ELEMENT_COUNT; i++) {
        CmrKey key = dc_elements[i].key;
        LIST_EACH (const char, value, &values->by_element[i])
            draft_add(draft, key, key == CMR_ABSTRACT ? html_read_line(draft->arena, value).text : value,
                      DATES_OF_ISO_8601);
    }
}

static bool visit_row(const TableRow *row, void *data, GError **error)
{
    DublinCoreReader *reader = data;
    Draft *draft = &reader->reading->draft;
    long number = draft->place.record;
    draft->place = row->place;
    draft->place.record = number;
    problems_move(draft->problems, row->problems, false);

    Values values = {0};
    write_row(reader, row, &values);
    summarise(draft, &values);
    for (size_t i = 0; values.some_unread && i < DC_ELEMENT_COUNT; i++)
        if (values.by_element[i].count == 0)
            list_append(draft->arena, &draft->unread_elements, dc_elements[i].name);

    const char *label = table_text(row, sheet_column(row->sheet, "label"));
    if (!label && (values.label_unread || (values.some_unread && draft->cmr.texts[CMR_TITLE].count == 0)))
        list_append(draft->arena, &draft->unread_elements, "label");
    draft->label = label ? label : values.title ? values.title : list_first(&draft->cmr.texts[CMR_TITLE]);
    draft->identifier = table_text(row, sheet_column(row->sheet, "objid"));
    if (!draft->identifier)
        problems_error(draft->problems, PROBLEM_MISSING_VALUE, draft->place,
                       "The record has no identifier: its objid is empty.");
    if (values.count == 0 && !problems_have_errors(draft->problems)) {
        problems_error(draft->problems, PROBLEM_MISSING_VALUE, draft->place,
                       "The row has no Dublin Core value, so storing it would only erase the slug's record.");
        problems_hint(draft->problems, "Fill in the row, or remove it.");
    }
    draft_check_label(draft, "label or title");
    return reader->reading->stage(reader->reading, error);
}

bool dublin_core_read(SplitReading *reading, GError **error)
{
    g_autoptr(GArray) headings = g_array_new(false, false, sizeof(DcHeading));
    TableReader table = {
        .knows_heading = knows_heading,
        .expected = "objid and dc:title",
        .start_sheet = start_sheet,
        .visit_row = visit_row,
        .data = &(DublinCoreReader){reading, headings},
        .limits = reading->limits,
        .problems = reading->problems,
    };
    return table_read(reading->input, &table, error);
}
