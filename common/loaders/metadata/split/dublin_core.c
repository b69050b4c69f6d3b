#include "loaders/metadata/split/dublin_core.h"

#include "base/text.h"
#include "intake/table/table.h"
#include "intake/xml/escape.h"

#include <string.h>

typedef struct {
    const char *name;
    CmrKey key;
} Element;

/* Within a key, values come in this order. */
static const Element elements[] = {
    {"title", CMR_TITLE},          {"creator", CMR_AUTHOR}, {"subject", CMR_SUBJECT},    {"publisher", CMR_PUBLISHER},
    {"description", CMR_ABSTRACT}, {"type", CMR_NOTE},      {"relation", CMR_NOTE},      {"coverage", CMR_NOTE},
    {"rights", CMR_NOTE},          {"source", CMR_SOURCE},  {"contributor", CMR_SOURCE}, {"identifier", CMR_IDENTIFIER},
    {"language", CMR_LANGUAGE},    {"date", CMR_DATE},      {"format", CMR_NOWHERE},
};

typedef struct {
    Reading *reading;
    GPtrArray *elements; /* the Element of each column, or NULL */
} Reader;

static bool is_separator(char c)
{
    return c != '\0' && strchr(".:[_ ", c);
}

/* "dc:title", "DC.Title" or "dc.title.alternative". What follows the element's name is left in *qualifier. */
static const Element *element_of(const char *heading, const char **qualifier)
{
    if (g_ascii_strncasecmp(heading, "dc", 2) != 0 || !is_separator(heading[2]))
        return NULL;
    const char *name = heading + 2 + strspn(heading + 2, ".:_ ");
    for (size_t i = 0; i < G_N_ELEMENTS(elements); i++) {
        size_t length = strlen(elements[i].name);
        if (g_ascii_strncasecmp(name, elements[i].name, length) == 0 && (!name[length] || is_separator(name[length]))) {
            *qualifier = name + length;
            return &elements[i];
        }
    }
    return NULL;
}

static bool is_own_column(const char *key)
{
    return g_str_equal(key, "objid") || g_str_equal(key, "label");
}

static bool knows_heading(const char *key, G_GNUC_UNUSED void *data)
{
    for (size_t i = 0; g_str_has_prefix(key, "dc") && i < G_N_ELEMENTS(elements); i++)
        if (g_str_has_prefix(key + 2, elements[i].name))
            return true;
    return is_own_column(key);
}

static void warn_of_unknown_column(Problems *problems, Place place, const SheetColumn *column)
{
    problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place,
                     "The column \"%s\" is no Dublin Core element. It was ignored.", column->heading);
    Nearest nearest = {.wanted = g_str_has_prefix(column->key, "dc") ? column->key + 2 : column->key};
    for (size_t i = 0; i < G_N_ELEMENTS(elements); i++)
        nearest_offer(&nearest, elements[i].name, elements[i].name);
    if (nearest.best)
        problems_hint(problems, "Did you mean dc:%s?", nearest.best);
}

static bool start_sheet(const Sheet *sheet, void *data)
{
    Reader *reader = data;
    Problems *problems = reader->reading->problems;
    g_ptr_array_set_size(reader->elements, 0);
    LIST_EACH (const SheetColumn, column, &sheet->columns) {
        Place place = sheet->place;
        place.column = column->heading;
        const char *qualifier = "";
        const Element *element = element_of(column->heading, &qualifier);
        g_ptr_array_add(reader->elements, (void *)element);
        if (*qualifier) {
            problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The column \"%s\" was read as dc:%s.",
                             column->heading, element->name);
            problems_hint(problems, "Simple Dublin Core has no qualifiers.");
        } else if (!element && !is_own_column(column->key)) {
            warn_of_unknown_column(problems, place, column);
        } else if (!element && sheet_column(sheet, column->key) != column) {
            problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The second column \"%s\" was ignored.",
                             column->heading);
        }
    }
    if (sheet_column(sheet, "objid"))
        return true;
    problems_error(problems, PROBLEM_MISSING_VALUE, sheet->place, "The table has no column \"objid\".");
    problems_hint(problems, "Put each record's identifier in a column with that heading.");
    return false;
}

/* Writes a cell's values as elements, and keeps them in `values`. */
static void write_cell(Draft *draft, const Element *element, const Cell *cell, List *values)
{
    for (char *next = arena_strdup(draft->arena, cell->written); next;) {
        char *written = next;
        next = strstr(next, "||");
        if (next) {
            *next = '\0';
            next += 2;
        }
        const char *value = text_block(draft->arena, written);
        if (!value)
            continue;
        list_append(draft->arena, values, value);
        g_string_append_printf(draft->xml, "<dc:%s>", element->name);
        xml_append_text(draft->xml, value);
        g_string_append_printf(draft->xml, "</dc:%s>", element->name);
    }
}

static bool visit_row(const TableRow *row, void *data, GError **error)
{
    Reader *reader = data;
    Draft *draft = &reader->reading->draft;
    long number = draft->place.record;
    draft->place = row->place;
    draft->place.record = number;
    problems_move(draft->problems, row->problems, false);

    List values[G_N_ELEMENTS(elements)] = {0};
    XML_APPEND(draft->xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                           "<simpledc xmlns:dc=\"http://purl.org/dc/elements/1.1/\">");
    LIST_EACH (const Cell, cell, &row->cells) {
        const Element *element = reader->elements->pdata[cell->column->index];
        if (element)
            write_cell(draft, element, cell, &values[element - elements]);
    }
    XML_APPEND(draft->xml, "</simpledc>\n");
    for (size_t i = 0; i < G_N_ELEMENTS(elements); i++)
        LIST_EACH (const char, value, &values[i])
            draft_add(draft, elements[i].key, value, DATES_OF_ISO_8601);

    const char *label = table_text(row, sheet_column(row->sheet, "label"));
    draft->label = label ? label : list_first(&draft->cmr.texts[CMR_TITLE]);
    draft->identifier = table_text(row, sheet_column(row->sheet, "objid"));
    if (!draft->identifier)
        problems_error(draft->problems, PROBLEM_MISSING_VALUE, draft->place,
                       "The record has no identifier: its objid is empty.");
    return reader->reading->stage(reader->reading, error);
}

bool dublin_core_read(Reading *reading, GError **error)
{
    g_autoptr(GPtrArray) column_elements = g_ptr_array_new();
    TableReader table = {
        .knows_heading = knows_heading,
        .expected = "objid and dc:title",
        .start_sheet = start_sheet,
        .visit_row = visit_row,
        .data = &(Reader){reading, column_elements},
        .limits = reading->limits,
        .deadline = reading->deadline,
        .problems = reading->problems,
    };
    return table_read(reading->input, &table, error);
}
