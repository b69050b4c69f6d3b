#include "intake/text/text_stream.h"

#include "base/controls.h"
#include "intake/text/encoding.h"

#include <string.h>

enum {
    HEAD_SIZE = 2048,
    CHUNK_SIZE = 16 * 1024,
    LONGEST_CHARACTER = 8,
};

#define NAME_THE_ENCODING                                                                                        \
    "Save the file as UTF-8, or name its encoding with the option `encoding`. A CSV file from Excel in Western " \
    "Europe or the Americas is usually in windows-1252."

struct TextStream {
    const Input *input;
    Problems *problems;
    char *encoding;
    GIConv converter; /* NULL for UTF-8 */
    gint64 position;
    long line;
    long first_line_beyond_ascii;
    bool is_refused;
    bool after_carriage_return;
    bool told_of_controls;
    bool told_of_c1;
    bool after_escape;
    char held[LONGEST_COLOUR_CODE + 2]; /* what has come since, while it may be a colour code */
    size_t ready;
    size_t served;
    char text[CHUNK_SIZE + LONGEST_CHARACTER + LONGEST_COLOUR_CODE];
};

static Place here(const TextStream *stream)
{
    return (Place){.file = stream->input->name, .line = stream->line};
}

static TextStream *stream_new(const Input *input, Encoding encoding, Problems *problems)
{
    TextStream *stream = g_new(TextStream, 1);
    memset(stream, 0, offsetof(TextStream, text));
    stream->input = input;
    stream->problems = problems;
    stream->encoding = g_strdup(encoding.name ? encoding.name : "UTF-8");
    stream->position = (gint64)encoding.mark_length;
    stream->line = 1;
    if (encoding_is_utf8(stream->encoding))
        return stream;
    stream->is_refused = !encoding_exists(encoding.name);
    if (!stream->is_refused) {
        stream->converter = g_iconv_open("UTF-8", encoding.name);
        return stream;
    }
    problems_error(problems, PROBLEM_MALFORMED_FILE, here(stream),
                   "The file declares the encoding %s, which is not known", encoding.name);
    problems_hint(problems, NAME_THE_ENCODING);
    return stream;
}

static bool refill(TextStream *stream, GError **error);

/* Bytes that are valid UTF-8 throughout would decode in most other encodings too, as the wrong letters. */
static bool check_is_not_utf8(TextStream *stream, GError **error)
{
    g_autoptr(Problems) unheeded = problems_new();
    g_autoptr(TextStream) as_utf8 = stream_new(stream->input, (Encoding){0}, unheeded);
    while (!as_utf8->is_refused && as_utf8->position < stream->input->size)
        if (!refill(as_utf8, error))
            return false;
    Place place = {.file = stream->input->name, .line = as_utf8->first_line_beyond_ascii};
    if (as_utf8->is_refused || place.line == 0)
        return true;
    stream->is_refused = true;
    if (stream->input->encoding) {
        problems_error(stream->problems, PROBLEM_MALFORMED_FILE, place,
                       "The ticket says %s, but the file is valid UTF-8, and its letters would be garbled",
                       stream->encoding);
        problems_hint(stream->problems, "Load this file without `encoding`. If it really is %s, save it as UTF-8.",
                      stream->encoding);
        return true;
    }
    problems_error(stream->problems, PROBLEM_MALFORMED_FILE, place,
                   "The file declares the encoding %s, but its bytes are valid UTF-8", stream->encoding);
    problems_hint(stream->problems, "Correct the declaration, or set the option `encoding` to utf-8.");
    return true;
}

TextStream *text_stream_open(const Input *input, DeclarationRule rule, Problems *problems, GError **error)
{
    char head[HEAD_SIZE + 1];
    gssize size = input_read(input, 0, head, HEAD_SIZE, error);
    if (size < 0)
        return NULL;
    head[size] = '\0';
    Encoding encoding = encoding_of(input, head, (size_t)size);
    g_autofree char *declared = !encoding.name && rule == HEED_DECLARATION ? encoding_declared(head) : NULL;
    /* A declaration that could be read byte by byte is not in UTF-16, though .NET writes that. */
    if (declared && !g_str_has_prefix(declared, "UTF-16"))
        encoding.name = declared;
    g_autoptr(TextStream) stream = stream_new(input, encoding, problems);
    bool may_be_utf8 = stream->converter && encoding.mark_length == 0 && (declared || input->encoding);
    return !may_be_utf8 || check_is_not_utf8(stream, error) ? g_steal_pointer(&stream) : NULL;
}

void text_stream_free(TextStream *stream)
{
    if (!stream)
        return;
    if (stream->converter)
        g_iconv_close(stream->converter);
    g_free(stream->encoding);
    g_free(stream);
}

bool text_stream_is_refused(const TextStream *stream)
{
    return stream->is_refused;
}

static void drop_control(TextStream *stream, gunichar character)
{
    if (stream->told_of_controls)
        return;
    stream->told_of_controls = true;
    problems_warning(stream->problems, PROBLEM_ENCODING_REPAIRED, here(stream),
                     "The file has control characters, which were dropped; the first is U+%04X", character);
    problems_hint(stream->problems, "Check the text there: they often stand for letters lost in copying from a PDF.");
}

static void put_control(TextStream *stream, char byte)
{
    bool completes_line_end = byte == '\n' && stream->after_carriage_return;
    stream->after_carriage_return = byte == '\r';
    if (byte == '\t') {
        stream->text[stream->ready++] = byte;
    } else if (byte != '\n' && byte != '\r') {
        drop_control(stream, (gunichar)byte);
        stream->after_escape = byte == ESCAPE;
    } else if (!completes_line_end) {
        stream->text[stream->ready++] = '\n';
        stream->line++;
    }
}

/* text_line reads them. MARC's marks for words that do not count in sorting are as they should be. */
static void tell_of_c1(TextStream *stream, guchar control)
{
    char meant[LONGEST_CHARACTER] = {0};
    if (stream->told_of_c1 || control == 0x98 || control == 0x9C || !windows_1252_character(control))
        return;
    stream->told_of_c1 = true;
    g_unichar_to_utf8(windows_1252_character(control), meant);
    problems_warning(
        stream->problems, PROBLEM_ENCODING_REPAIRED, here(stream),
        "The file has control characters that stand for Windows-1252's; the first, U+%04X, was read as \"%s\"", control,
        meant);
}

static void put_character(TextStream *stream, const char *bytes, size_t length)
{
    stream->after_carriage_return = false;
    if (length == 2 && c1_at(bytes))
        tell_of_c1(stream, (guchar)bytes[1]);
    if (length == 3 && (guchar)bytes[0] == 0xEF) {
        gunichar character = g_utf8_get_char(bytes);
        /* Where files were joined, a byte-order mark is not at the start. */
        if (character == 0xFEFF)
            return;
        if (character >= 0xFFFE) {
            drop_control(stream, character);
            return;
        }
    }
    memcpy(stream->text + stream->ready, bytes, length);
    stream->ready += length;
}

static void release_held(TextStream *stream, size_t length)
{
    put_character(stream, stream->held, length);
    memset(stream->held, 0, sizeof stream->held);
    stream->after_escape = false;
}

/* Returns whether the byte is, or may be, part of a colour code. */
static bool hold_colour_code(TextStream *stream, char byte)
{
    size_t length = strlen(stream->held);
    stream->held[length] = byte;
    int code = byte ? colour_code_length(stream->held) : 0;
    if (code >= 0)
        release_held(stream, code > 0 ? 0 : length);
    return code != 0;
}

/* Returns how many bytes were used: all up to the first that is no whole character of UTF-8. */
static size_t put_utf8(TextStream *stream, const char *bytes, size_t size)
{
    size_t at = 0;
    while (at < size) {
        if (stream->after_escape && hold_colour_code(stream, bytes[at])) {
            at++;
            continue;
        }
        size_t end = at;
        while (end < size && (signed char)bytes[end] >= ' ')
            end++;
        if (end > at) {
            put_character(stream, bytes + at, end - at);
            at = end;
        } else if ((guchar)bytes[at] < ' ') {
            put_control(stream, bytes[at++]);
        } else {
            size_t length = (size_t)g_utf8_skip[(guchar)bytes[at]];
            if (length > size - at || !g_utf8_validate_len(bytes + at, length, NULL))
                break;
            if (stream->first_line_beyond_ascii == 0)
                stream->first_line_beyond_ascii = stream->line;
            put_character(stream, bytes + at, length);
            at += length;
        }
    }
    return at;
}

/* The same through iconv, which also stops when it has made a chunk. */
static size_t put_converted(TextStream *stream, char *bytes, size_t size)
{
    char converted[CHUNK_SIZE];
    char *out = converted;
    gsize room = sizeof converted - LONGEST_CHARACTER;
    gsize left = size;
    g_iconv(stream->converter, &bytes, &left, &out, &room);
    /* Some converters hold a letter back, in case an accent follows. */
    room += LONGEST_CHARACTER;
    if (stream->position + (gint64)(size - left) == stream->input->size)
        g_iconv(stream->converter, NULL, NULL, &out, &room);
    put_utf8(stream, converted, (size_t)(out - converted));
    return size - left;
}

/* A chunk may end inside a character. One that begins with no character is where the file does not decode. */
static bool refill(TextStream *stream, GError **error)
{
    stream->ready = stream->served = 0;
    char bytes[CHUNK_SIZE];
    gssize size = input_read(stream->input, stream->position, bytes, sizeof bytes, error);
    if (size < 0)
        return false;
    size_t used =
        (stream->converter ? put_converted(stream, bytes, (size_t)size) : put_utf8(stream, bytes, (size_t)size));
    stream->position += (gint64)used;
    stream->is_refused = used == 0;
    if (stream->is_refused) {
        problems_error(stream->problems, PROBLEM_MALFORMED_FILE, here(stream),
                       "The file is not valid %s: it has the byte 0x%02X where no character can have it",
                       stream->encoding, (guchar)bytes[0]);
        problems_hint(stream->problems, NAME_THE_ENCODING);
    }
    if (stream->after_escape && stream->position == stream->input->size)
        release_held(stream, strlen(stream->held));
    return true;
}

gssize text_stream_read(TextStream *stream, char *buffer, size_t size, GError **error)
{
    while (stream->served == stream->ready && !stream->is_refused && stream->position < stream->input->size)
        if (!refill(stream, error))
            return -1;
    size_t count = MIN(size, stream->ready - stream->served);
    memcpy(buffer, stream->text + stream->served, count);
    stream->served += count;
    return (gssize)count;
}
