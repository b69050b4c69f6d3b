#include "base/text.h"
#include "intake/table/formats.h"
#include "intake/table/number.h"
#include "intake/table/package.h"
#include "intake/text/scripts.h"

#include <math.h>

enum {
    MOST_MERGED_RANGES = 1000000,
};

typedef struct {
    const char *name;
    const char *relationship;
    bool hidden;
} XlsxSheet;

typedef enum {
    STORED_NUMBER,
    STORED_SHARED_TEXT,
    STORED_TEXT,
    STORED_INLINE_TEXT,
    STORED_BOOLEAN,
    STORED_ERROR,
    STORED_ISO_DATE,
} CellStorage;

typedef struct {
    size_t position;
    size_t style;
    CellStorage stored;
    bool has_formula;
    bool has_value;
} OpenCell;

typedef struct {
    Package package;
    Grid *grid;
    Arena *arena;
    List sheets;
    NumberFormats *formats;
    GPtrArray *shared_texts;
    gint64 shared_bytes;
    Script script; /* of the run of text that is open */
    size_t script_start;

    bool in_list; /* of formats, styles or rows: their elements' names occur elsewhere too */
    bool in_text;
    bool in_phonetics;
    GString *text;
    GString *value; /* a cell's <v>, which some programs write beside the text in its <is> */
    GString *filling;
    size_t merged_ranges;
    RowShape row;
    size_t next_position;
    OpenCell cell;
} XlsxWorkbook;

static gint64 number_attribute(PackageElement *element, const char *name, gint64 fallback)
{
    gint64 number = 0;
    return text_to_integer(element_attribute(element, name), 0, G_MAXINT32, &number) ? number : fallback;
}

static bool flag_attribute(PackageElement *element, const char *name)
{
    const char *value = element_attribute(element, name);
    return value && (g_str_equal(value, "1") || g_str_equal(value, "true"));
}

static void start_in_workbook(const char *name, PackageElement *element, void *data)
{
    XlsxWorkbook *workbook = data;
    if (g_str_equal(name, "workbookPr") && flag_attribute(element, "date1904"))
        number_formats_use_1904(workbook->formats);
    if (!g_str_equal(name, "sheet"))
        return;
    XlsxSheet *sheet = ARENA_NEW(workbook->arena, XlsxSheet);
    sheet->name = text_line(workbook->arena, element_attribute(element, "name"));
    sheet->relationship = arena_strdup(workbook->arena, element_attribute(element, "id"));
    const char *state = element_attribute(element, "state");
    sheet->hidden = state && !g_str_equal(state, "visible");
    list_append(workbook->arena, &workbook->sheets, sheet);
    grid_allows_sheets(workbook->grid, workbook->sheets.count);
}

static bool is_style_list(const char *name)
{
    return g_str_equal(name, "numFmts") || g_str_equal(name, "cellXfs");
}

static void start_in_styles(const char *name, PackageElement *element, void *data)
{
    XlsxWorkbook *workbook = data;
    workbook->in_list |= is_style_list(name);
    guint id = (guint)number_attribute(element, "numFmtId", 0);
    if (workbook->in_list && g_str_equal(name, "xf"))
        number_formats_add_style(workbook->formats, id);
    else if (workbook->in_list && g_str_equal(name, "numFmt") && element_attribute(element, "formatCode"))
        number_formats_define(workbook->formats, id, element_attribute(element, "formatCode"));
}

static bool end_in_styles(const char *name, void *data)
{
    ((XlsxWorkbook *)data)->in_list &= !is_style_list(name);
    return true;
}

/* A text is the <t> of all its runs, without the readings of Japanese characters. `start` is NULL at an end tag. */
static void follow_text(XlsxWorkbook *workbook, const char *name, PackageElement *start)
{
    bool starts = start != NULL;
    if (starts && g_str_equal(name, "vertAlign")) {
        const char *position = element_attribute(start, "val");
        workbook->script = g_strcmp0(position, "superscript") == 0 ? SCRIPT_RAISED
                           : g_strcmp0(position, "subscript") == 0 ? SCRIPT_LOWERED
                                                                   : SCRIPT_NONE;
        workbook->script_start = workbook->text->len;
    } else if (!starts && workbook->script && g_str_equal(name, "r")) {
        if (workbook->script_start <= workbook->text->len)
            script_rewrite(workbook->text, workbook->script_start, workbook->script);
        workbook->script = SCRIPT_NONE;
    }
    if (g_str_equal(name, "rPh"))
        workbook->in_phonetics = starts;
    workbook->in_text = starts && !workbook->in_phonetics && (g_str_equal(name, "t") || g_str_equal(name, "v"));
    workbook->filling = *name == 'v' ? workbook->value : workbook->text;
}

static void allow_texts(XlsxWorkbook *workbook, gint64 bytes)
{
    const TableReader *reader = workbook->package.reader;
    if (!LIMIT_ALLOWS(reader->limits, document_bytes, bytes, "The size of the workbook's texts",
                      (Place){.file = workbook->package.input->name}, reader->problems)) {
        problems_hint(reader->problems, "Save the table as CSV, or ask the operator to raise the limit.");
        grid_stop(workbook->grid);
    }
}

static void take_text(const char *text, size_t length, void *data)
{
    XlsxWorkbook *workbook = data;
    if (!workbook->in_text)
        return;
    g_string_append_len(workbook->filling, text, (gssize)length);
    allow_texts(workbook, (gint64)workbook->filling->len);
}

/* The UTF-16 unit of an escape such as _x000D_, or -1. */
static int escaped_unit(const char *text)
{
    if (text[0] != '_' || text[1] != 'x')
        return -1;
    int unit = 0;
    for (int i = 2; i < 6; i++) {
        if (!g_ascii_isxdigit(text[i]))
            return -1;
        unit = unit * 16 + g_ascii_xdigit_value(text[i]);
    }
    return text[6] == '_' ? unit : -1;
}

/* In place: a character is shorter than its escape. */
static const char *unescape(char *text)
{
    const size_t escape_length = strlen("_x000D_");
    char *out = text;
    for (const char *at = text; *at;) {
        int unit = escaped_unit(at);
        if (unit < 0) {
            *out++ = *at++;
            continue;
        }
        at += escape_length;
        int low = unit >> 10 == 0xD800 >> 10 ? escaped_unit(at) : -1;
        if (low >= 0xDC00 && low <= 0xDFFF) {
            unit = 0x10000 + ((unit & 0x3FF) << 10) + (low & 0x3FF);
            at += escape_length;
        }
        if (unit > 0)
            out += g_unichar_to_utf8(g_unichar_validate((gunichar)unit) ? (gunichar)unit : 0xFFFD, out);
    }
    *out = '\0';
    return text;
}

static void start_in_shared_texts(const char *name, PackageElement *element, void *data)
{
    follow_text(data, name, element);
}

static bool end_in_shared_texts(const char *name, void *data)
{
    XlsxWorkbook *workbook = data;
    follow_text(workbook, name, NULL);
    if (g_str_equal(name, "si")) {
        g_ptr_array_add(workbook->shared_texts, arena_strdup(workbook->arena, unescape(workbook->text->str)));
        allow_texts(workbook, workbook->shared_bytes += (gint64)(workbook->text->len + sizeof(char *)));
        g_string_truncate(workbook->text, 0);
    }
    return true;
}

/* Reads a reference such as AB12. Returns what follows it, or NULL. */
static const char *read_reference(const char *text, size_t *position, long *row)
{
    size_t column = 0;
    for (; g_ascii_isalpha(*text) && column <= G_MAXINT32; text++)
        column = column * 26 + (size_t)(g_ascii_toupper(*text) - 'A' + 1);
    char *end = NULL;
    *position = column - 1;
    *row = strtol(text, &end, 10);
    return column > 0 && column <= G_MAXINT32 ? end : NULL;
}

static void note_merged_range(const char *name, PackageElement *element, void *data)
{
    XlsxWorkbook *workbook = data;
    const char *range = g_str_equal(name, "mergeCell") ? element_attribute(element, "ref") : NULL;
    size_t left = 0;
    size_t right = 0;
    long top = 0;
    long bottom = 0;
    range = range ? read_reference(range, &left, &top) : NULL;
    if (!range || *range != ':' || !read_reference(range + 1, &right, &bottom))
        return;
    grid_merge(workbook->grid, left, top, bottom);
    if (++workbook->merged_ranges > MOST_MERGED_RANGES)
        grid_stop_damaged(workbook->grid, "it lists over a million merged cells");
}

static CellStorage stored_as(const char *type)
{
    static const struct {
        const char *type;
        CellStorage stored;
    } types[] = {
        {"s", STORED_SHARED_TEXT}, {"inlineStr", STORED_INLINE_TEXT},
        {"str", STORED_TEXT},      {"b", STORED_BOOLEAN},
        {"e", STORED_ERROR},       {"d", STORED_ISO_DATE},
    };
    for (size_t i = 0; type && i < G_N_ELEMENTS(types); i++)
        if (g_str_equal(types[i].type, type))
            return types[i].stored;
    return STORED_NUMBER;
}

static void start_cell(XlsxWorkbook *workbook, PackageElement *element)
{
    OpenCell *cell = &workbook->cell;
    *cell = (OpenCell){.position = workbook->next_position, .style = (size_t)number_attribute(element, "s", 0)};
    cell->stored = stored_as(element_attribute(element, "t"));
    const char *reference = element_attribute(element, "r");
    long row = 0;
    if ((reference && !read_reference(reference, &cell->position, &row)) || cell->position < workbook->next_position)
        grid_stop_damaged(workbook->grid, "the cells of a row are out of order");
    /* Within a spreadsheet's width, cells that are only styled do not count. */
    if (cell->position >= SPREADSHEET_COLUMNS)
        grid_allows_width(workbook->grid, cell->position + 1, workbook->row.number);
    workbook->next_position = cell->position + 1;
    g_string_truncate(workbook->value, 0);
    g_string_truncate(workbook->text, 0);
}

static void add_value(XlsxWorkbook *workbook, const OpenCell *cell, char *text)
{
    Grid *grid = workbook->grid;
    gint64 index = 0;
    char *end = NULL;
    switch (cell->stored) {
    case STORED_TEXT:
    case STORED_INLINE_TEXT:
        grid_add_cell(grid, cell->position, CELL_TEXT, unescape(text));
        break;
    case STORED_SHARED_TEXT:
        if (text_to_integer(text, 0, G_MAXINT32, &index) && index < workbook->shared_texts->len)
            grid_add_cell(grid, cell->position, CELL_TEXT, workbook->shared_texts->pdata[index]);
        else
            grid_stop_damaged(grid, "a cell refers to a text that is not there");
        break;
    case STORED_BOOLEAN:
        grid_add_cell(grid, cell->position, CELL_BOOLEAN, *text == '1' || *text == 't' ? "TRUE" : "FALSE");
        break;
    case STORED_ERROR:
        grid_add_error(grid, cell->position, text);
        break;
    case STORED_ISO_DATE:
        grid_add_iso_date(grid, cell->position, text, workbook->formats, cell->style);
        break;
    case STORED_NUMBER: {
        double number = g_ascii_strtod(text, &end);
        grid_add_number(grid, cell->position, *end ? NAN : number, workbook->formats, cell->style);
        break;
    }
    }
}

static void end_cell(XlsxWorkbook *workbook)
{
    OpenCell *cell = &workbook->cell;
    char *text = g_strstrip(workbook->value->str);
    if (*g_strstrip(workbook->text->str) && (cell->stored == STORED_INLINE_TEXT || !*text)) {
        text = workbook->text->str;
        cell->stored = STORED_TEXT;
    }
    if (*text)
        add_value(workbook, cell, text);
    else if (cell->has_formula &&
             !(cell->has_value && (cell->stored == STORED_TEXT || cell->stored == STORED_INLINE_TEXT)))
        grid_add_fault(workbook->grid, cell->position, "has a formula whose result was not saved");
}

static void start_in_sheet(const char *name, PackageElement *element, void *data)
{
    XlsxWorkbook *workbook = data;
    if (!workbook->in_list) {
        workbook->in_list = g_str_equal(name, "sheetData");
    } else if (g_str_equal(name, "c")) {
        start_cell(workbook, element);
    } else if (g_str_equal(name, "row")) {
        workbook->row =
            (RowShape){number_attribute(element, "r", workbook->row.number + 1), flag_attribute(element, "hidden")};
        workbook->next_position = 0;
    } else {
        follow_text(workbook, name, element);
        workbook->cell.has_formula |= g_str_equal(name, "f");
        workbook->cell.has_value |= workbook->in_text;
    }
}

static bool end_in_sheet(const char *name, void *data)
{
    XlsxWorkbook *workbook = data;
    if (!workbook->in_list)
        return true;
    follow_text(workbook, name, NULL);
    if (g_str_equal(name, "c"))
        end_cell(workbook);
    /* The part is read to its end, where the zip's checksum is tested. */
    workbook->in_list = !g_str_equal(name, "sheetData");
    return !g_str_equal(name, "row") || grid_end_row(workbook->grid, workbook->row);
}

static void read_sheet(XlsxWorkbook *workbook, const XlsxSheet *sheet, const char *path)
{
    grid_start_sheet(workbook->grid, sheet->name, sheet->hidden);
    /* Merged cells are listed after the rows. */
    if (package_mentions(&workbook->package, path, "mergeCell "))
        package_parse(&workbook->package, path, &(PackageVisitor){.start = note_merged_range, .data = workbook});
    workbook->in_list = false;
    workbook->row = (RowShape){0};
    package_parse(&workbook->package, path, &(PackageVisitor){start_in_sheet, end_in_sheet, take_text, workbook});
    grid_end_sheet(workbook->grid);
}

static const char *path_by_type(const List *relationships, const char *type)
{
    LIST_EACH (const Relationship, relationship, relationships)
        if (g_str_equal(relationship->type, type))
            return relationship->path;
    return NULL;
}

static const Relationship *relationship_by_id(const List *relationships, const char *id)
{
    LIST_EACH (const Relationship, relationship, relationships)
        if (g_strcmp0(relationship->id, id) == 0)
            return relationship;
    return NULL;
}

static void read_workbook(XlsxWorkbook *workbook, const char *path)
{
    Package *package = &workbook->package;
    package_parse(package, path, &(PackageVisitor){.start = start_in_workbook, .data = workbook});
    List parts = package_relationships(package, workbook->arena, path);
    const char *styles = path_by_type(&parts, "styles");
    if (styles)
        package_parse(package, styles, &(PackageVisitor){start_in_styles, end_in_styles, NULL, workbook});
    const char *texts = path_by_type(&parts, "sharedStrings");
    if (texts)
        package_parse(package, texts,
                      &(PackageVisitor){start_in_shared_texts, end_in_shared_texts, take_text, workbook});

    LIST_EACH (const XlsxSheet, sheet, &workbook->sheets) {
        const Relationship *part = relationship_by_id(&parts, sheet->relationship);
        if (!part || !sheet->name)
            grid_stop_damaged(workbook->grid, "one of its sheets is missing");
        else if (g_str_equal(part->type, "worksheet"))
            read_sheet(workbook, sheet, part->path);
    }
}

bool table_read_xlsx(const Input *input, const TableReader *reader, Grid *grid, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(NumberFormats) formats = number_formats_new();
    g_autoptr(GPtrArray) shared_texts = g_ptr_array_new();
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) value = g_string_new(NULL);
    XlsxWorkbook workbook = {{input, reader, grid, error}, grid,         arena,         .formats = formats,
                             .shared_texts = shared_texts, .text = text, .value = value};

    List roots = package_relationships(&workbook.package, arena, "/");
    const char *path = path_by_type(&roots, "officeDocument");
    if (!path) {
        grid_stop_damaged(grid, "it has no list of sheets");
    } else if (g_str_has_suffix(path, ".bin")) {
        problems_error(reader->problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name},
                       "The file is a binary workbook (.xlsb), which cannot be read.");
        problems_hint(reader->problems, "Save it as .xlsx.");
        grid_stop(grid);
    } else {
        read_workbook(&workbook, path);
    }
    return !*error;
}
