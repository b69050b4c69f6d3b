#include "line_format.h"

#include "catalogue/terms/terms.h"

#include <string.h>

enum {
    LONGEST_LINE = 4096,
    DEEPEST = 4,
};

typedef struct {
    BookReader *reader;
    Version *version;
    Part *part;
    Part *holders[DEEPEST + 1];
} Line;

static Term *term(const Line *line, TermKind kind, const char *text)
{
    return term_read(line->reader->arena, kind, text, line->version->place, &line->version->terms);
}

static void set_title(const Line *line, const char *text)
{
    const char *language = list_first(version_languages(line->version));
    pairs_add(line->reader->arena, &line->part->expression->titles, language ? language : "und", text);
}

static void add_component(Line *line, const char *key, const char *title)
{
    size_t depth = MIN(strspn(key, ">"), DEEPEST - 1);
    line->part = line->holders[depth + 1] = version_add_part(line->reader->arena, line->version, line->holders[depth],
                                                             key + depth, key + depth, line->part->line);
    set_title(line, *title ? title : NULL);
}

static void add_manifestation(const Line *line, const char *isbn)
{
    ManifestationEntry *entry = version_add_entry(line->reader->arena, line->version, "edition", line->part->line);
    entry->manifestation->medium = term(line, TERM_MEDIUM, "pdf");
    entry->manifestation->isbn13 = *isbn ? isbn : NULL;
}

static void read_field(Line *line, const char *key, const char *text)
{
    Arena *arena = line->reader->arena;
    Version *version = line->version;
    Work *work = line->part->work;
    if (g_str_equal(key, "lang"))
        list_append(arena, &line->part->expression->languages, text);
    else if (g_str_equal(key, "name"))
        set_title(line, text);
    else if (g_str_equal(key, "code"))
        add_manifestation(line, text);
    else if (g_str_equal(key, "original"))
        version->master_id = (Identifier){text, line->part->line};
    else if (g_str_equal(key, "serial"))
        version->issn = (Identifier){text, line->part->line};
    else if (g_str_equal(key, "doi"))
        line->part->expression->doi = text;
    else if (g_str_equal(key, "volume"))
        work->volume = text;
    else if (g_str_equal(key, "body"))
        work->igo = term(line, TERM_IGO, text);
    else if (g_str_equal(key, "by"))
        list_append(arena, &work->authors, term(line, TERM_AUTHOR, text));
    else if (g_str_equal(key, "topic"))
        list_append(arena, &work->themes, term(line, TERM_THEME, text));
    else
        add_component(line, key, text);
}

/* Sets *length to 0 at the end of the file. */
static bool read_line(BookReader *reader, long number, gint64 offset, size_t *length, GError **error)
{
    char bytes[LONGEST_LINE + 1] = {0};
    if (input_read(reader->input, offset, bytes, LONGEST_LINE, error) < 0)
        return false;
    *length = strcspn(bytes, "\n");
    if (*length == 0)
        return true;

    char *text = arena_strndup(reader->arena, bytes, *length);
    const BookType *type = strstr(text, "serial=") ? &book_types[1] : &book_types[0];
    Line line = {reader, book_reader_start(reader, type, number)};
    line.part = line.holders[0] = version_add_part(reader->arena, line.version, NULL, type->name, "line", number);
    for (char *key = NULL; (key = strsep(&text, "=")) && text;)
        read_field(&line, key, strsep(&text, ";"));
    line.version->master = !line.version->master_id.value;
    return reader->take(reader, line.version, error);
}

static bool read_lines(BookReader *reader, GError **error)
{
    size_t length = 1;
    for (gint64 number = 1, offset = 0; length > 0; number++, offset += (gint64)length + 1)
        if (!read_line(reader, number, offset, &length, error))
            return false;
    return true;
}

static bool recognises(const Input *input)
{
    return g_str_has_suffix(input->name, ".lines");
}

const BookFormat line_format = {
    .recognises = recognises,
    .read = read_lines,
    .field_names = {[BOOK_MASTER_ID] = "original", [BOOK_THEME] = "topic", [BOOK_TITLE] = "name", [BOOK_ISBN] = "code"},
    .quotes = {"'", "'"},
};
