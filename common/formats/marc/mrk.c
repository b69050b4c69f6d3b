/* MarcEdit's text form: a line a field, such as "=245  10$aTitle", and an empty line between records. */
#include "formats/marc/readers.h"
#include "formats/marc/text/mnemonics.h"
#include "intake/text/text_stream.h"

#include <string.h>

enum {
    CHUNK = 64 * 1024
};

typedef struct {
    MarcReader *reader;
    long line;
    GString *field; /* the latest field's lines, which the next line may continue */
    long field_line;
    MarcRecord record;
    bool in_record;
} MrkParser;

static char *with_blanks(char *text)
{
    return g_strdelimit(text, "\\", ' ');
}

static void read_data_field(MarcContext *context, MarcRecord *record, const char *tag, char *text, Place place)
{
    char *next = strchr(text, '$');
    size_t indicators = next ? (size_t)(next - text) : strlen(text);
    if (next)
        *next = '\0';
    with_blanks(text);
    MarcField *field = marc_add_data_field(context, record, tag, (char)(indicators > 0 ? text[0] : ' '),
                                           (char)(indicators > 1 ? text[1] : ' '));
    if (indicators > 2 && text[2 + strspn(text + 2, " ")] != '\0')
        problems_error(context->problems, PROBLEM_INVALID_RECORD, place, "Field %s has text that is in no subfield.",
                       field->tag);
    else if (indicators < 2)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, place,
                         "Field %s lacks an indicator. A blank was put in its place.", field->tag);
    Place of_record = context->place;
    context->place = place;
    while (next && marc_has_room(context)) {
        char *code = next + 1;
        next = strchr(code, '$');
        if (next)
            *next = '\0';
        if (!*code) {
            problems_warning(
                context->problems, PROBLEM_RECORD_REPAIRED, place,
                "Field %s has a $ with no code after it, which was left out. A dollar sign is written {dollar}.",
                field->tag);
            problems_raise_doubt(context->problems);
        } else {
            marc_add_subfield(context, field, *code, mnemonics_expand(context, g_utf8_next_char(code), field->tag));
        }
    }
    context->place = of_record;
}

static bool starts_field(const char *line)
{
    return line[0] == '=' && g_ascii_isalnum(line[1]) && g_ascii_isalnum(line[2]) && g_ascii_isalnum(line[3]) &&
           (line[4] == '\0' || line[4] == ' ' || line[4] == '\t');
}

static bool starts_leader(const char *line)
{
    return g_ascii_strncasecmp(line, "=LDR", 4) == 0 || g_str_has_prefix(line, "=000");
}

static void close_field(MrkParser *parser)
{
    MarcContext *context = &parser->reader->context;
    if (!marc_has_room(context))
        g_string_truncate(parser->field, 0);
    if (parser->field->len == 0)
        return;
    char *line = arena_strdup(context->arena, parser->field->str);
    g_string_truncate(parser->field, 0);
    Place place = context->place;
    place.line = parser->field_line;
    if (!starts_field(line)) {
        problems_error(context->problems, PROBLEM_INVALID_RECORD, place, "The line does not start with = and a tag.");
        return;
    }
    char *text = line + 4 + (line[4] == '\t' ? 1 : MIN(strspn(line + 4, " "), 2));
    if (starts_leader(line))
        parser->record.leader = with_blanks(strlen(text) > MARC_LEADER_LENGTH ? g_strstrip(text) : text);
    else if (marc_is_control_tag(line + 1) || (g_ascii_isalpha(line[1]) && !strchr(text, '$')))
        marc_add_control_field(
            context, &parser->record, line + 1,
            mnemonics_expand(context, with_blanks(text), arena_strndup(context->arena, line + 1, 3)));
    else
        read_data_field(context, &parser->record, line + 1, text, place);
}

static bool close_record(MrkParser *parser, GError **error)
{
    if (!parser->in_record)
        return true;
    close_field(parser);
    MarcContext *context = &parser->reader->context;
    MarcRecord record = parser->record;
    if (record.fields.count == 0 && !problems_have_errors(context->problems))
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place, "The record has no fields.");
    parser->record = (MarcRecord){0};
    parser->in_record = false;
    return parser->reader->take(parser->reader, &record, error);
}

/* Text copied from a web page has no-break spaces. Before the first subfield they can only mean blanks. */
static void plain_blanks(char *line)
{
    static const char no_break_space[] = "\xC2\xA0";
    const char *at = line;
    while (*at && *at != '$') {
        bool blank = strncmp(at, no_break_space, strlen(no_break_space)) == 0;
        *line++ = (char)(blank ? ' ' : *at);
        at += blank ? strlen(no_break_space) : 1;
    }
    memmove(line, at, strlen(at) + 1);
}

static bool read_line(MrkParser *parser, char *line, GError **error)
{
    parser->line++;
    plain_blanks(line);
    const char *start = line + strspn(line, " \t\x1A");
    if ((*start == '\0' || starts_leader(start)) && !close_record(parser, error))
        return false;
    if (*start == '\0')
        return true;
    if (!parser->in_record)
        parser->reader->context.place.line = parser->line;
    parser->in_record = true;
    if (*start == '=')
        close_field(parser);
    if (parser->field->len == 0) {
        parser->field_line = parser->line;
    } else {
        Place place = parser->reader->context.place;
        place.line = parser->line;
        problems_warning(parser->reader->context.problems, PROBLEM_RECORD_REPAIRED, place,
                         "The line does not start with = and a tag. It was read as the rest of the line before.");
        if (parser->field->str[parser->field->len - 1] != ' ')
            g_string_append_c(parser->field, ' ');
    }
    g_string_append(parser->field, start);
    return true;
}

bool mrk_read(MarcReader *reader, GError **error)
{
    g_autoptr(TextStream) stream = text_stream_open(reader->input, IGNORE_DECLARATION, reader->problems, error);
    if (!stream)
        return false;
    g_autoptr(GString) field = g_string_new(NULL);
    g_autoptr(GString) line = g_string_new(NULL);
    g_autofree char *chunk = g_malloc(CHUNK + 1);
    MrkParser parser = {.reader = reader, .field = field};
    gssize got = 0;
    while ((got = text_stream_read(stream, chunk, CHUNK, error)) > 0) {
        chunk[got] = '\0';
        const char *at = chunk;
        for (const char *end = NULL; (end = strchr(at, '\n')); at = end + 1) {
            g_string_append_len(line, at, end - at);
            if (!read_line(&parser, line->str, error))
                return false;
            g_string_truncate(line, 0);
        }
        g_string_append(line, at);
        if (!LIMIT_ALLOWS(reader->limits, document_bytes, line->len + field->len + arena_size(reader->context.arena),
                          "A record's size", reader->context.place, reader->problems))
            return true;
    }
    return got == 0 &&
           (text_stream_is_refused(stream) || (read_line(&parser, line->str, error) && close_record(&parser, error)));
}
