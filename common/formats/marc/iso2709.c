/* Binary MARC. Real files miscount their lengths, so the terminators have the last word. */
#include "base/text.h"
#include "formats/marc/directory.h"
#include "formats/marc/readers.h"
#include "formats/marc/text/marc8.h"
#include "intake/text/encoding.h"

#include <string.h>

enum {
    LOOKAHEAD = 128 * 1024, /* more than the format can count, so it holds any record that is in order */
    WINDOW = 8 * LOOKAHEAD,
    MOST_EXTRA_DIGITS = 4, /* of a length that overflows */
};

typedef struct {
    MarcContext *context;
    Marc8 *marc8;
    const char *given_encoding; /* the ticket's, or NULL */
    enum {
        TEXT_UTF8,
        TEXT_BROKEN_UTF8,
        TEXT_MARC8,
        TEXT_AS_TICKET_SAYS,
    } encoding;
    Marc8Verdict verdict; /* the worst so far, and where */
    const char *worst_tag;
    bool has_odd_accents;
    bool is_utf8_too;
    MarcRecord record;
} BinaryParser;

static bool starts_with_leader(const char *bytes, size_t size)
{
    if (size <= MARC_LEADER_LENGTH || memcmp(bytes + 10, "22", 2) != 0 || memcmp(bytes + 20, "45", 2) != 0)
        return false;
    long base = directory_number(bytes + 12, 5);
    return directory_number(bytes, 5) >= 0 && g_ascii_isalpha(bytes[6]) && base > MARC_LEADER_LENGTH &&
           (size_t)base <= size && bytes[base - 1] == FIELD_END;
}

/* Up to its terminator; or up to the next leader, so that a record without an end does not swallow the next. Only the
 * first `searched` bytes are searched, and 0 says that it goes on after them. */
static size_t record_size(const char *bytes, size_t size, size_t searched)
{
    long stated = size > 5 ? directory_number(bytes, 5) : -1;
    if (stated > MARC_LEADER_LENGTH && (size_t)stated <= size &&
        memchr(bytes, RECORD_END, (size_t)stated) == bytes + stated - 1 && bytes[stated - 2] == FIELD_END)
        return (size_t)stated;
    for (size_t at = 0; at < searched; at++) {
        if (bytes[at] == RECORD_END)
            return at + 1;
        if (at > MOST_EXTRA_DIGITS && starts_with_leader(bytes + at, size - at))
            return at;
    }
    return 0;
}

static void choose_encoding(BinaryParser *parser, const char *leader, Span data)
{
    MarcContext *context = parser->context;
    bool is_utf8 = g_utf8_validate_len(data.bytes, data.size, NULL);
    parser->has_odd_accents = parser->is_utf8_too = false;
    if (parser->given_encoding && !encoding_is_utf8(parser->given_encoding)) {
        parser->is_utf8_too = is_utf8 && !g_str_is_ascii(data.bytes);
        parser->encoding = TEXT_AS_TICKET_SAYS;
    } else if (leader[9] == 'a' || parser->given_encoding) {
        parser->encoding = is_utf8 ? TEXT_UTF8 : TEXT_BROKEN_UTF8;
    } else if (is_utf8 && !g_str_is_ascii(data.bytes)) {
        parser->encoding = TEXT_UTF8;
        problems_warning(context->problems, PROBLEM_ENCODING_REPAIRED, context->place,
                         "The leader says MARC-8, but the text is UTF-8 and was read as that.");
        problems_hint(context->problems, "Set position 09 of the leader to \"a\".");
    } else {
        parser->encoding = TEXT_MARC8;
        parser->has_odd_accents = !is_utf8 && marc8_has_odd_accents(data.bytes);
    }
}

static const char *decode(BinaryParser *parser, const char *tag, const char *bytes)
{
    const char *text = bytes;
    Marc8Verdict verdict = MARC8_READ;
    if (parser->encoding == TEXT_MARC8)
        verdict = marc8_decode(parser->marc8, parser->context->arena, bytes, &text);
    if (parser->encoding == TEXT_AS_TICKET_SAYS)
        text =
            arena_take(parser->context->arena, g_convert(bytes, -1, "UTF-8", parser->given_encoding, NULL, NULL, NULL));
    if (!text || (parser->encoding != TEXT_UTF8 && !g_utf8_validate(text, -1, NULL))) {
        text = arena_take(parser->context->arena, g_utf8_make_valid(text ? text : bytes, -1));
        verdict = MARC8_NOT_MARC8;
    }
    if (verdict > parser->verdict) {
        parser->verdict = verdict;
        parser->worst_tag = tag;
    }
    return text;
}

static void report_encoding(const BinaryParser *parser)
{
    Problems *problems = parser->context->problems;
    Place place = parser->context->place;
    const char *tag = parser->worst_tag ? parser->worst_tag : "?";
    if (parser->given_encoding && parser->verdict == MARC8_NOT_MARC8)
        problems_error(problems, PROBLEM_INVALID_RECORD, place,
                       "The ticket says %s, but field %.3s is not in that encoding.", parser->given_encoding, tag);
    else if (parser->encoding == TEXT_BROKEN_UTF8)
        problems_error(problems, PROBLEM_INVALID_RECORD, place, "The leader says UTF-8, but field %.3s is not UTF-8.",
                       tag);
    else if (parser->verdict == MARC8_NOT_MARC8)
        problems_error(problems, PROBLEM_INVALID_RECORD, place, "Field %.3s is neither MARC-8 nor UTF-8.", tag);
    else if (parser->verdict == MARC8_UNKNOWN_EACC)
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "Field %.3s has MARC-8 characters with no known meaning. They were left out.", tag);
    else if (parser->has_odd_accents)
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "The leader says MARC-8, but the accents make little sense in that. The text may be Latin-1.");
    else if (parser->is_utf8_too)
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "The record was read as %s, as the ticket says, but it is valid UTF-8 too.",
                         parser->given_encoding);
    else
        return;
    problems_hint(problems, "Export the record again in UTF-8, or name its encoding with the option `encoding`. "
                            "Position 09 of the leader is \"a\" for UTF-8 and blank for MARC-8.");
    if (parser->verdict != MARC8_NOT_MARC8)
        problems_raise_doubt(problems);
}

/* `bytes` ends with a NUL, and is cut up in place. */
static void read_field(BinaryParser *parser, const char *tag, char *bytes)
{
    MarcContext *context = parser->context;
    char *next = strchr(bytes, SUBFIELD_START);
    if ((marc_is_control_tag(tag) || g_ascii_isalpha(*tag)) && !next) {
        marc_add_control_field(context, &parser->record, tag, decode(parser, tag, bytes));
        return;
    }
    size_t indicators = next ? (size_t)(next - bytes) : strlen(bytes);
    MarcField *field = marc_add_data_field(context, &parser->record, tag, (char)(indicators > 0 ? bytes[0] : ' '),
                                           (char)(indicators > 1 ? bytes[1] : ' '));
    if (indicators > 2)
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place,
                       "Field %s has text that is in no subfield.", field->tag);
    else if (indicators < 2)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place,
                         "Field %s lacks an indicator. A blank was put in its place.", field->tag);
    while (next && marc_has_room(context)) {
        char *code = next + 1;
        next = strchr(code, SUBFIELD_START);
        if (next)
            *next = '\0';
        if (*code == '\0')
            continue;
        const char *text = parser->encoding == TEXT_UTF8 ? g_utf8_next_char(code) : code + 1;
        marc_add_subfield(context, field, *code, decode(parser, tag, text));
    }
}

static void read_fields(BinaryParser *parser, Span directory, Span data, bool by_directory)
{
    const char *field = data.bytes;
    for (const char *entry = directory.bytes; entry < directory.bytes + directory.size; entry += ENTRY_LENGTH) {
        if (by_directory)
            field = data.bytes + directory_number(entry + 7, 5);
        size_t size = (size_t)(strchrnul(field, FIELD_END) - field);
        if (!marc_has_room(parser->context))
            return;
        read_field(parser, entry, arena_strndup(parser->context->arena, field, size));
        field += size + 1;
    }
}

/* NULL if the fields can be told apart and named. */
static const char *damage_of(Span directory, Span data, bool terminated)
{
    if (!terminated && (!directory.bytes || directory_count_fields(data) != directory.size / ENTRY_LENGTH ||
                        data.size == 0 || data.bytes[data.size - 1] != FIELD_END))
        return "it is cut short";
    if (!directory.bytes)
        return "it has no leader and directory";
    if (directory.size % ENTRY_LENGTH != 0)
        return "its directory is not made of 12-byte entries";
    if (directory.size == 0)
        return "it has no fields";
    return directory_count_fields(data) == directory.size / ENTRY_LENGTH
               ? NULL
               : "its directory does not list the fields that it has";
}

static void parse(BinaryParser *parser, const char *bytes, size_t size, gint64 offset)
{
    MarcContext *context = parser->context;
    bool terminated = bytes[size - 1] == RECORD_END;
    size -= terminated;
    char *record = arena_strndup(context->arena, bytes, size);
    size_t overflow = leader_narrow((Span){record, size});
    record += overflow;
    size -= overflow;
    char *end =
        size > MARC_LEADER_LENGTH ? memchr(record + MARC_LEADER_LENGTH, FIELD_END, size - MARC_LEADER_LENGTH) : NULL;
    Span directory = end ? (Span){record + MARC_LEADER_LENGTH, (size_t)(end - record) - MARC_LEADER_LENGTH} : (Span){0};
    Span data = end ? (Span){end + 1, size - (size_t)(end + 1 - record)} : (Span){0};

    bool by_directory = directory.size > 0 && directory.size % ENTRY_LENGTH == 0 && directory_is_right(directory, data);
    if (!by_directory && end && directory.size > ENTRY_LENGTH * directory_count_fields(data))
        directory = directory_narrow(directory, data);
    const char *damage = by_directory ? NULL : damage_of(directory, data, terminated);
    if (damage || !end) {
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place,
                       "The record at byte %" G_GINT64_FORMAT " cannot be read: %s.", offset, damage);
        problems_hint(context->problems, "Export the record again, and transfer the file as binary.");
        return;
    }
    if (!terminated)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place, "The record has no terminator.");
    else if (!by_directory || directory_number(record, 5) != (long)size + 1 ||
             directory_number(record + 12, 5) != data.bytes - record)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place,
                         "The lengths in the %s are wrong. The record was read by its terminators.",
                         by_directory ? "leader" : "directory");
    if (strlen(record) < size)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place,
                         "The record has NUL bytes. They were read as spaces.");
    for (char *nul = record + strlen(record); nul < record + size; nul += strlen(nul))
        *nul = ' ';

    parser->record.leader = arena_strndup(context->arena, record, MARC_LEADER_LENGTH);
    choose_encoding(parser, record, data);
    read_fields(parser, directory, data, by_directory);
    report_encoding(parser);
}

/* What editors and transfers leave between records: line ends, padding, Ctrl-Z, a byte-order mark. */
static size_t filler_size(const char *bytes, size_t size)
{
    if (size >= 3 && memcmp(bytes, UTF8_MARK, 3) == 0)
        return 3;
    /* A leader may have blanks where its length should be. */
    if (size > MARC_LEADER_LENGTH && bytes[0] == ' ' && g_ascii_isalpha(bytes[5]) && memcmp(bytes + 10, "22", 2) == 0)
        return 0;
    return bytes[0] == '\0' || bytes[0] == 0x1A || bytes[0] == RECORD_END || g_ascii_isspace(bytes[0]);
}

/* Some of the file, which grows to hold a long record. */
typedef struct {
    const Input *input;
    char *bytes;
    gint64 start;
    gint64 end;
} ByteWindow;

static void window_clear(ByteWindow *window)
{
    g_free(window->bytes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ByteWindow, window_clear)

/* Returns the bytes from `at` on, of which there are `size` at least unless the file ends. */
static const char *window_show(ByteWindow *window, gint64 at, gint64 size, GError **error)
{
    if (!window->bytes || window->end < MIN(at + size, window->input->size)) {
        size_t room = (size_t)MIN(MAX(size, WINDOW), window->input->size - at);
        window->bytes = g_realloc(window->bytes, room + 1);
        if (input_read(window->input, at, window->bytes, room, error) < 0)
            return NULL;
        window->start = at;
        window->end = at + (gint64)room;
    }
    return window->bytes + (at - window->start);
}

/* The size of the record at `at`, which is in the window unless it is over `limit`; or -1. */
static gint64 measure(ByteWindow *window, gint64 at, gint64 limit, GError **error)
{
    gint64 from = at;
    for (gint64 wanted = 2 * (gint64)LOOKAHEAD;;) {
        const char *bytes = window_show(window, from, wanted, error);
        if (!bytes)
            return -1;
        bool is_last = window->end == window->input->size;
        gint64 searched = window->end - from - (is_last ? 0 : LOOKAHEAD);
        size_t size = record_size(bytes, (size_t)(window->end - from), (size_t)searched);
        if (size > 0 || is_last)
            return (size > 0 ? from + (gint64)size : window->end) - at;
        if (from + searched - at > limit)
            from += searched - MOST_EXTRA_DIGITS - 1;
        else
            wanted = MIN(2 * (window->end - from), limit + 2 * (gint64)LOOKAHEAD);
    }
}

bool iso2709_read(MarcReader *reader, GError **error)
{
    g_autoptr(Marc8) marc8 = marc8_new();
    g_auto(ByteWindow) window = {reader->input};
    for (gint64 at = 0, size = 0; at < reader->input->size; at += size) {
        const char *bytes = window_show(&window, at, LOOKAHEAD, error);
        if (!bytes)
            return false;
        size = (gint64)filler_size(bytes, (size_t)(window.end - at));
        if (size > 0)
            continue;
        size = measure(&window, at, reader->limits->document_bytes, error);
        if (size < 0)
            return false;
        BinaryParser parser = {.context = &reader->context, .marc8 = marc8, .given_encoding = reader->input->encoding};
        if (LIMIT_ALLOWS(reader->limits, document_bytes, size, "The record's size", reader->context.place,
                         reader->context.problems))
            parse(&parser, window.bytes + (at - window.start), (size_t)size, at);
        if (!reader->take(reader, &parser.record, error))
            return false;
    }
    return true;
}
