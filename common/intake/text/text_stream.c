#include "intake/text/text_stream.h"

#include "base/controls.h"
#include "intake/text/code_page.h"
#include "intake/text/encoding.h"

#include <errno.h>
#include <string.h>

enum {
    HEAD_SIZE = 2048,
    CHUNK_SIZE = 16 * 1024,
    LONGEST_CHARACTER = 8,
};

#define NO_CONVERTER ((GIConv)-1) // NOLINT(performance-no-int-to-ptr)

typedef enum {
    DECODE_UTF8, /* and what is not, byte by byte as Windows-1252 */
    DECODE_BY_CODE_PAGE,
    DECODE_BY_ICONV,
} Decoding;

struct TextStream {
    const Input *input;
    Problems *problems;
    Decoding decoding;
    CodePage code_page;
    GIConv converter;
    char *encoding; /* the converter's */
    gint64 position;
    long line;
    bool after_carriage_return;
    bool quiet_about_code_page;
    bool told_of_controls;
    bool told_of_c1;
    bool after_escape;
    char held[LONGEST_COLOUR_CODE + 2]; /* what has come since, while it may be a colour code */
    size_t ready;
    size_t served;
    char text[3 * CHUNK_SIZE + LONGEST_CHARACTER + LONGEST_COLOUR_CODE];
};

static Place here(const TextStream *stream)
{
    return (Place){.file = stream->input->name, .line = stream->line};
}

static bool use_converter(TextStream *stream, const char *encoding)
{
    stream->converter = g_iconv_open("UTF-8", encoding);
    if (stream->converter == NO_CONVERTER)
        return false;
    stream->decoding = DECODE_BY_ICONV;
    stream->encoding = g_strdup(encoding);
    return true;
}

/* Files that are declared as Latin-1 are written by Windows, with its quotation marks and dashes. */
static bool means_windows_1252(const char *declared)
{
    static const char *const names[] = {"ISO-8859-1", "ISO8859-1",    "ISO_8859-1", "LATIN1",
                                        "LATIN-1",    "WINDOWS-1252", "CP1252",     NULL};
    return declared && g_strv_contains(names, declared);
}

static bool is_other_legacy_encoding(const char *declared)
{
    return declared && !means_windows_1252(declared) && !g_str_has_prefix(declared, "UTF") &&
           !g_str_has_prefix(declared, "UCS") && !g_str_has_prefix(declared, "UNICODE") && !strstr(declared, "ASCII");
}

static void choose_decoding(TextStream *stream, const Utf8Survey *survey, const char *declared, bool trusted)
{
    bool marked_as_utf8 = stream->position > 0;
    if (survey->strays == 0) {
        if (trusted && declared && g_str_has_prefix(declared, "ISO-2022") && survey->sequences == 0)
            use_converter(stream, declared);
        else if (trusted && declared && survey->sequences > 0 && !g_str_equal(declared, "UTF-8") &&
                 !g_str_equal(declared, "UTF8"))
            problems_warning(stream->problems, PROBLEM_ENCODING_REPAIRED, here(stream),
                             "The file declares the encoding %s but is in UTF-8, and was read as UTF-8", declared);
        return;
    }
    /* Two-byte encodings are well-formed UTF-8 by chance about as often as not. */
    if (trusted && !marked_as_utf8 && is_other_legacy_encoding(declared) && survey->sequences < 4 * survey->strays) {
        if (use_converter(stream, declared))
            return;
        problems_error(stream->problems, PROBLEM_MALFORMED_FILE, here(stream),
                       "The file declares the encoding %s, which is not known", declared);
        problems_hint(stream->problems, "Save the file as UTF-8.");
    }
    if (marked_as_utf8 || survey->telling > 0 || survey->sequences > survey->strays)
        return;
    stream->decoding = DECODE_BY_CODE_PAGE;
    stream->quiet_about_code_page = means_windows_1252(declared);
}

static TextStream *open_stream(const Input *input, bool is_xml, bool trusted, Problems *problems, GError **error)
{
    char head[HEAD_SIZE + 1];
    gssize size = input_read(input, 0, head, HEAD_SIZE, error);
    if (size < 0)
        return NULL;
    head[size] = '\0';
    EncodingMark mark = encoding_mark(head, (size_t)size);

    g_autoptr(TextStream) stream = g_new(TextStream, 1);
    memset(stream, 0, offsetof(TextStream, text));
    stream->input = input;
    stream->problems = problems;
    stream->position = (gint64)mark.length;
    stream->line = 1;
    if (mark.wide && use_converter(stream, mark.wide))
        return g_steal_pointer(&stream);

    Utf8Survey survey;
    if (!encoding_survey(input, &survey, error))
        return NULL;
    g_autofree char *declared = is_xml ? encoding_declared(head + mark.length) : NULL;
    choose_decoding(stream, &survey, declared, trusted);
    if (survey.strays > 0)
        stream->code_page = code_page_windows_1252();
    if (!is_xml && stream->decoding == DECODE_BY_CODE_PAGE && !code_page_guess(input, &stream->code_page, error))
        return NULL;
    return g_steal_pointer(&stream);
}

TextStream *text_stream_open(const Input *input, Problems *problems, GError **error)
{
    return open_stream(input, false, false, problems, error);
}

TextStream *text_stream_open_xml(const Input *input, bool trusted, Problems *problems, GError **error)
{
    return open_stream(input, true, trusted, problems, error);
}

void text_stream_free(TextStream *stream)
{
    if (!stream)
        return;
    if (stream->decoding == DECODE_BY_ICONV)
        g_iconv_close(stream->converter);
    g_free(stream->encoding);
    g_free(stream);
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

/* The character lets a reader see at once whether the guess was right. */
static void tell_of_code_page(TextStream *stream, const char *first)
{
    problems_warning(stream->problems, PROBLEM_ENCODING_REPAIRED, here(stream),
                     stream->decoding == DECODE_BY_CODE_PAGE
                         ? "The file is not in UTF-8, and was read as %s; the first character outside ASCII is \"%s\""
                         : "The file is in UTF-8 but for some bytes, which were read as %s; the first is \"%s\"",
                     stream->code_page.name, first);
    stream->quiet_about_code_page = true;
}

static void put_by_code_page(TextStream *stream, guchar byte)
{
    gunichar character = stream->code_page.upper_half[byte - 0x80];
    char bytes[LONGEST_CHARACTER] = {0};
    size_t length = (size_t)g_unichar_to_utf8(character ? character : 0xFFFD, bytes);
    if (!stream->quiet_about_code_page)
        tell_of_code_page(stream, bytes);
    if (character)
        put_character(stream, bytes, length);
    else
        drop_control(stream, byte);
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

/* Returns how many bytes were used: all but a character that goes on in the next chunk. */
static size_t put_bytes(TextStream *stream, const char *bytes, size_t size, bool is_last)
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
            int length = stream->decoding == DECODE_BY_CODE_PAGE ? 0 : utf8_length(bytes + at, size - at);
            if (length < 0 && !is_last)
                break;
            if (length > 0)
                put_character(stream, bytes + at, (size_t)length);
            else
                put_by_code_page(stream, (guchar)bytes[at]);
            at += (size_t)MAX(length, 1);
        }
    }
    return at;
}

/* The same through iconv. Damage uses up the file. */
static size_t put_converted(TextStream *stream, char *bytes, size_t size, bool is_last)
{
    char converted[CHUNK_SIZE];
    char *out = converted;
    gsize room = sizeof converted;
    gsize left = size;
    int cause = g_iconv(stream->converter, &bytes, &left, &out, &room) == (gsize)-1 ? errno : 0;
    put_bytes(stream, converted, (size_t)(out - converted), true);
    if (cause == 0 || cause == E2BIG || (cause == EINVAL && !is_last))
        return size - left;

    problems_error(stream->problems, PROBLEM_MALFORMED_FILE, here(stream),
                   "The file has bytes that are no character in its encoding, %s", stream->encoding);
    problems_hint(stream->problems, "Check that the file is whole, and save it as UTF-8.");
    return (size_t)(stream->input->size - stream->position);
}

static bool refill(TextStream *stream, GError **error)
{
    stream->ready = stream->served = 0;
    char bytes[CHUNK_SIZE];
    gssize size = input_read(stream->input, stream->position, bytes, sizeof bytes, error);
    if (size < 0)
        return false;
    bool is_last = stream->position + size == stream->input->size;
    stream->position +=
        (gint64)(stream->decoding == DECODE_BY_ICONV ? put_converted(stream, bytes, (size_t)size, is_last)
                                                     : put_bytes(stream, bytes, (size_t)size, is_last));
    if (stream->after_escape && stream->position == stream->input->size)
        release_held(stream, strlen(stream->held));
    return true;
}

gssize text_stream_read(TextStream *stream, char *buffer, size_t size, GError **error)
{
    while (stream->served == stream->ready && stream->position < stream->input->size)
        if (!refill(stream, error))
            return -1;
    size_t count = MIN(size, stream->ready - stream->served);
    memcpy(buffer, stream->text + stream->served, count);
    stream->served += count;
    return (gssize)count;
}
