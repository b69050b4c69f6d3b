#include "base/text.h"
#include "intake/table/formats.h"
#include "intake/text/text_stream.h"

#include <csv.h>

enum {
    CHUNK_BYTES = 64 * 1024,
    LINES_SAMPLED = 200,
};

typedef struct {
    const Input *input;
    const TableReader *reader;
    Grid *grid;
    struct csv_parser parser;
    char separator;
    long line;
    RowShape row;
    gint64 row_bytes;
    size_t line_separators;
    size_t prose_separators; /* those of them that a space follows, or that part thousands */
    bool row_ended;
    bool skipping_line;
    bool wanted;
} Csv;

/* How well a line serves as the header: by its known headings, and then by its width. */
static size_t header_score(const TableReader *reader, const char *line, char separator)
{
    size_t known = 0;
    size_t width = 0;
    for (const char *value = line; value && width < SPREADSHEET_COLUMNS; width++) {
        const char *end = strchrnul(value, separator);
        if (end > value && end - value <= LONGEST_HEADING) {
            g_autofree char *heading = g_strndup(value, (size_t)(end - value));
            g_autofree char *key = text_key(heading);
            known += key && reader->knows_heading(key, reader->data);
        }
        value = *end ? end + 1 : NULL;
    }
    return known > 0 ? known * (SPREADSHEET_COLUMNS + 1) + width : 0;
}

/* The separator is the one that makes a header of one of the first lines. */
static char guess_separator(const TableReader *reader, const char *start)
{
    g_autofree char *sample = g_utf8_make_valid(start, -1);
    g_auto(GStrv) lines = g_strsplit(sample, "\n", LINES_SAMPLED + 1);
    char best = ',';
    size_t best_score = 0;
    for (size_t i = 0; i < LINES_SAMPLED && lines[i]; i++) {
        for (const char *separator = ",;\t|"; *separator; separator++) {
            size_t score = header_score(reader, lines[i], *separator);
            if (score > best_score) {
                best = *separator;
                best_score = score;
            }
        }
    }
    return best;
}

/* The separator that a first line such as sep=; names, or NUL. */
static char declared_separator(const char *start)
{
    start += *start == '"';
    if (g_ascii_strncasecmp(start, "sep=", 4) != 0 || !(g_ascii_ispunct(start[4]) || start[4] == '\t') ||
        start[4] == '"')
        return '\0';
    return start[4];
}

static void take_value(void *value, size_t length, void *data)
{
    Csv *csv = data;
    char *text = value;
    /* Exports write ="0474" so that a spreadsheet keeps the zeros. */
    if (length > 2 && g_str_has_prefix(text, "=\"") && strchr(text + 2, '"') == text + length - 1) {
        text[length - 1] = '\0';
        text += 2;
    }
    csv->wanted = csv->wanted && grid_allows_width(csv->grid, csv->row.width + 1, csv->row.number);
    if (csv->wanted && length > 0)
        grid_add_cell(csv->grid, csv->row.width, CELL_TEXT, text);
    csv->row.width++;
}

static void note_row_end(int terminator G_GNUC_UNUSED, void *data)
{
    ((Csv *)data)->row_ended = true;
}

static void start_parser(Csv *csv)
{
    csv_init(&csv->parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL | CSV_APPEND_NULL);
    csv_set_delim(&csv->parser, (unsigned char)csv->separator);
    csv_set_blk_size(&csv->parser, CHUNK_BYTES);
    csv_set_realloc_func(&csv->parser, g_realloc);
    csv_set_free_func(&csv->parser, g_free);
}

static Place row_place(const Csv *csv)
{
    return (Place){.file = csv->input->name, .line = csv->row.number};
}

static void report_quote(Csv *csv, bool at_end)
{
    Problems *problems = csv->reader->problems;
    if (at_end)
        problems_error(problems, PROBLEM_MALFORMED_FILE, row_place(csv),
                       "A quotation mark opens a value in this row, and is not closed before the end of the file.");
    else if (csv->line > csv->row.number)
        problems_error(problems, PROBLEM_MALFORMED_FILE, row_place(csv),
                       "A quotation mark opens a value in this row, which then runs on to a stray one on line %ld.",
                       csv->line);
    else
        problems_error(problems, PROBLEM_MALFORMED_FILE, row_place(csv),
                       "Value %zu starts with a quotation mark, and goes on after the closing one.",
                       csv->row.width + 1);
    problems_hint(problems,
                  "Put quotation marks around the whole value and double those inside it: \"a \"\"b\"\" c\".");
    grid_drop_row(csv->grid);
}

/* A NUL ends the text somewhere after it. */
static bool is_as_in_prose(const Csv *csv, const char *text, size_t at)
{
    bool follows_number = at > 0 && g_ascii_isdigit(text[at - 1]);
    bool ends_line = text[at + 1] == '\n' && csv->prose_separators + 1 == csv->line_separators;
    return text[at + 1] == ' ' || ends_line || (follows_number && strspn(text + at + 1, G_CSET_DIGITS) == 3);
}

/* Parses all or part of one line. */
static void parse(Csv *csv, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (text[i] != csv->separator)
            continue;
        csv->line_separators++;
        csv->prose_separators += csv->line > csv->row.number && is_as_in_prose(csv, text, i);
    }
    for (size_t done = 0; done < length && csv->wanted && !csv->skipping_line;) {
        done += csv_parse(&csv->parser, text + done, length - done, take_value, note_row_end, csv);
        if (done < length && csv->wanted && csv->parser.quoted) {
            report_quote(csv, false);
            csv_free(&csv->parser);
            start_parser(csv);
            csv->skipping_line = true;
        } else if (done < length) {
            /* In a value that did not start with one, a quotation mark is only a character: 5" disk. */
            unsigned char options = (unsigned char)csv_get_opts(&csv->parser);
            csv_set_opts(&csv->parser, options & (unsigned char)~CSV_STRICT);
            csv_parse(&csv->parser, text + done++, 1, take_value, note_row_end, csv);
            csv_set_opts(&csv->parser, options);
        }
    }
}

static void end_line(Csv *csv)
{
    size_t width = csv->line_separators + 1;
    if (csv->line == csv->row.number) {
        csv->row.first_width = width;
    } else {
        csv->row.later_width = MAX(csv->row.later_width, width);
        csv->row.later_cells = MAX(csv->row.later_cells, width - csv->prose_separators);
    }
    csv->row.last_line = csv->line++;
    csv->line_separators = csv->prose_separators = 0;
    if (csv->row_ended || csv->skipping_line) {
        csv->wanted = grid_end_row(csv->grid, csv->row);
        csv->row = (RowShape){.number = csv->line};
        csv->row_bytes = 0;
        csv->row_ended = csv->skipping_line = false;
    }
}

static void take_text(Csv *csv, const char *text, size_t length)
{
    for (const char *end = text + length; text < end && csv->wanted;) {
        const char *line_feed = memchr(text, '\n', (size_t)(end - text));
        const char *next = line_feed ? line_feed + 1 : end;
        csv->row_bytes += next - text;
        if (!LIMIT_ALLOWS(csv->reader->limits, document_bytes, csv->row_bytes, "The row's size", row_place(csv),
                          csv->reader->problems)) {
            problems_hint(csv->reader->problems, "Look for a quotation mark in this row that is never closed.");
            grid_stop(csv->grid);
            csv->wanted = false;
            return;
        }
        parse(csv, text, (size_t)(next - text));
        if (line_feed)
            end_line(csv);
        text = next;
    }
}

/* Fills `chunk` as far as the text goes, and ends it with a NUL. */
static gssize read_chunk(TextStream *stream, char *chunk, GError **error)
{
    size_t length = 0;
    for (gssize got = 1; got > 0 && length < CHUNK_BYTES; length += (size_t)got) {
        got = text_stream_read(stream, chunk + length, CHUNK_BYTES - length, error);
        if (got < 0)
            return -1;
    }
    chunk[length] = '\0';
    return (gssize)length;
}

bool table_read_csv(const Input *input, const TableReader *reader, Grid *grid, GError **error)
{
    g_autoptr(TextStream) stream = text_stream_open(input, IGNORE_DECLARATION, reader->problems, error);
    g_autofree char *chunk = g_malloc(CHUNK_BYTES + 1);
    gssize length = stream ? read_chunk(stream, chunk, error) : -1;
    if (length < 0)
        return false;

    Csv csv = {input, reader, grid, .separator = declared_separator(chunk), .line = 1, .row.number = 1, .wanted = true};
    csv.skipping_line = csv.separator != '\0';
    if (!csv.separator)
        csv.separator = guess_separator(reader, chunk);
    start_parser(&csv);
    grid_start_sheet(grid, NULL, false);
    while (length > 0 && csv.wanted && !text_stream_is_refused(stream)) {
        take_text(&csv, chunk, (size_t)length);
        if (csv.wanted)
            length = read_chunk(stream, chunk, error);
    }
    if (text_stream_is_refused(stream)) {
        grid_stop(grid);
    } else if (length == 0) {
        take_text(&csv, "\n", 1);
        if (csv.wanted && csv.row.number < csv.line)
            report_quote(&csv, true);
    }
    csv_free(&csv.parser);
    if (length < 0)
        return false;
    grid_end_sheet(grid);
    return true;
}
