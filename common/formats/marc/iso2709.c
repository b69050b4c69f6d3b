/* Binary MARC. Real files miscount their lengths, so the terminators have the last word. */
#include "formats/marc/marc8.h"
#include "formats/marc/readers.h"

#include <string.h>

enum {
    RECORD_END = 0x1D,
    FIELD_END = 0x1E,
    SUBFIELD_START = 0x1F,
    ENTRY_LENGTH = 12,
    LONGEST_RECORD = 1024 * 1024, /* ten times what the format can count */
    WINDOW = 2 * LONGEST_RECORD,
};

typedef struct {
    char *bytes;
    size_t size;
} Span;

typedef struct {
    MarcContext *context;
    Marc8 *marc8;
    enum {
        TEXT_UTF8,
        TEXT_BROKEN_UTF8,
        TEXT_MARC8
    } encoding;
    Marc8Verdict verdict; /* the worst so far, and where */
    const char *worst_tag;
    MarcRecord record;
} Parser;

/* -1 unless they are all digits. */
static long number_at(const char *bytes, size_t digits)
{
    long number = 0;
    for (size_t i = 0; i < digits; i++) {
        if (!g_ascii_isdigit(bytes[i]))
            return -1;
        number = number * 10 + (bytes[i] - '0');
    }
    return number;
}

static bool starts_with_leader(const char *bytes, size_t size)
{
    if (size <= MARC_LEADER_LENGTH || memcmp(bytes + 10, "22", 2) != 0 || memcmp(bytes + 20, "45", 2) != 0)
        return false;
    long base = number_at(bytes + 12, 5);
    return number_at(bytes, 5) >= 0 && g_ascii_isalpha(bytes[6]) && base > MARC_LEADER_LENGTH && (size_t)base <= size &&
           bytes[base - 1] == FIELD_END;
}

/* Up to its terminator; or up to the next leader, so that a record without an end does not swallow the next. */
static size_t record_size(const char *bytes, size_t size)
{
    size = MIN(size, LONGEST_RECORD);
    long stated = size > 5 ? number_at(bytes, 5) : -1;
    if (stated > MARC_LEADER_LENGTH && (size_t)stated <= size &&
        memchr(bytes, RECORD_END, (size_t)stated) == bytes + stated - 1 && bytes[stated - 2] == FIELD_END)
        return (size_t)stated;
    for (size_t at = 0; at < size; at++) {
        if (bytes[at] == RECORD_END)
            return at + 1;
        if (at > 0 && starts_with_leader(bytes + at, size - at))
            return at;
    }
    return size;
}

static void choose_encoding(Parser *parser, const char *leader, Span data)
{
    MarcContext *context = parser->context;
    bool is_utf8 = g_utf8_validate_len(data.bytes, data.size, NULL);
    if (leader[9] == 'a') {
        parser->encoding = is_utf8 ? TEXT_UTF8 : TEXT_BROKEN_UTF8;
    } else if (is_utf8 && !g_str_is_ascii(data.bytes)) {
        parser->encoding = TEXT_UTF8;
        problems_warning(context->problems, PROBLEM_ENCODING_REPAIRED, context->place,
                         "The leader says MARC-8, but the text is UTF-8 and was read as that.");
        problems_hint(context->problems, "Set position 09 of the leader to \"a\".");
    } else {
        parser->encoding = TEXT_MARC8;
    }
}

static const char *decode(Parser *parser, const char *tag, const char *bytes)
{
    const char *text = bytes;
    Marc8Verdict verdict = MARC8_READ;
    if (parser->encoding == TEXT_MARC8)
        verdict = marc8_decode(parser->marc8, parser->context->arena, bytes, &text);
    if (parser->encoding != TEXT_UTF8 && !g_utf8_validate(text, -1, NULL)) {
        text = arena_take(parser->context->arena, g_utf8_make_valid(text, -1));
        verdict = MARC8_NOT_MARC8;
    }
    if (verdict > parser->verdict) {
        parser->verdict = verdict;
        parser->worst_tag = tag;
    }
    return text;
}

static void report_encoding(const Parser *parser)
{
    Problems *problems = parser->context->problems;
    Place place = parser->context->place;
    const char *tag = parser->worst_tag ? parser->worst_tag : "?";
    if (parser->encoding == TEXT_BROKEN_UTF8)
        problems_error(problems, PROBLEM_INVALID_RECORD, place, "The leader says UTF-8, but field %.3s is not UTF-8.",
                       tag);
    else if (parser->verdict == MARC8_NOT_MARC8)
        problems_error(problems, PROBLEM_INVALID_RECORD, place, "Field %.3s is neither MARC-8 nor UTF-8.", tag);
    else if (parser->verdict == MARC8_UNKNOWN_EACC)
        problems_warning(problems, PROBLEM_ENCODING_REPAIRED, place,
                         "Field %.3s has MARC-8 characters with no known meaning. They were left out.", tag);
    else if (parser->verdict == MARC8_ODD_ACCENTS)
        problems_warning(
            problems, PROBLEM_ENCODING_REPAIRED, place,
            "Field %.3s has accents on unlikely letters: it may be Latin-1, though the leader says MARC-8.", tag);
    else
        return;
    problems_hint(problems, "Export the record again in UTF-8. Position 09 of the leader is \"a\" for UTF-8 and blank "
                            "for MARC-8.");
}

/* `bytes` ends with a NUL, and is cut up in place. */
static void read_field(Parser *parser, const char *tag, char *bytes)
{
    MarcContext *context = parser->context;
    char *next = strchr(bytes, SUBFIELD_START);
    if (marc_is_control_tag(tag) && !next) {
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
    while (next) {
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

/* Whether the entries point at whole fields, and at all of the data. */
static bool directory_is_right(Span directory, Span data)
{
    size_t covered = 0;
    for (const char *entry = directory.bytes; entry < directory.bytes + directory.size; entry += ENTRY_LENGTH) {
        long length = number_at(entry + 3, 4);
        long start = number_at(entry + 7, 5);
        if (length < 1 || start < 0 || (size_t)(start + length) > data.size)
            return false;
        const char *field = data.bytes + start;
        if ((start > 0 && field[-1] != FIELD_END) || memchr(field, FIELD_END, (size_t)length) != field + length - 1)
            return false;
        covered += (size_t)length;
    }
    return covered == data.size;
}

static size_t count_fields(Span data)
{
    size_t count = data.size > 0 && data.bytes[data.size - 1] != FIELD_END;
    for (size_t i = 0; i < data.size; i++)
        count += data.bytes[i] == FIELD_END;
    return count;
}

static void read_fields(Parser *parser, Span directory, Span data, bool by_directory)
{
    const char *field = data.bytes;
    for (const char *entry = directory.bytes; entry < directory.bytes + directory.size; entry += ENTRY_LENGTH) {
        if (by_directory)
            field = data.bytes + number_at(entry + 7, 5);
        size_t size = (size_t)(strchrnul(field, FIELD_END) - field);
        read_field(parser, entry, arena_strndup(parser->context->arena, field, size));
        field += size + 1;
    }
}

/* NULL if the fields can be told apart and named. */
static const char *damage_of(Span directory, Span data, bool terminated)
{
    if (!terminated && (!directory.bytes || count_fields(data) != directory.size / ENTRY_LENGTH || data.size == 0 ||
                        data.bytes[data.size - 1] != FIELD_END))
        return "it is cut short";
    if (!directory.bytes)
        return "it has no leader and directory";
    if (directory.size % ENTRY_LENGTH != 0)
        return "its directory is not made of 12-byte entries";
    if (directory.size == 0)
        return "it has no fields";
    return count_fields(data) == directory.size / ENTRY_LENGTH ? NULL
                                                               : "its directory does not list the fields that it has";
}

static void parse(Parser *parser, const char *bytes, size_t size, gint64 offset)
{
    MarcContext *context = parser->context;
    bool terminated = bytes[size - 1] == RECORD_END;
    size -= terminated;
    char *record = arena_strndup(context->arena, bytes, size);
    char *end =
        size > MARC_LEADER_LENGTH ? memchr(record + MARC_LEADER_LENGTH, FIELD_END, size - MARC_LEADER_LENGTH) : NULL;
    Span directory = end ? (Span){record + MARC_LEADER_LENGTH, (size_t)(end - record) - MARC_LEADER_LENGTH} : (Span){0};
    Span data = end ? (Span){end + 1, size - (size_t)(end + 1 - record)} : (Span){0};

    bool by_directory = directory.size > 0 && directory.size % ENTRY_LENGTH == 0 && directory_is_right(directory, data);
    const char *damage = by_directory ? NULL : damage_of(directory, data, terminated);
    if (damage || !end) {
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place,
                       "The record at byte %" G_GINT64_FORMAT " cannot be read: %s.", offset, damage);
        problems_hint(context->problems, "Export the record again, and transfer the file as binary.");
        return;
    }
    if (!terminated)
        problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place, "The record has no terminator.");
    else if (!by_directory || number_at(record, 5) != (long)size + 1 ||
             number_at(record + 12, 5) != data.bytes - record)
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
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return 3;
    /* A leader may have blanks where its length should be. */
    if (size > MARC_LEADER_LENGTH && bytes[0] == ' ' && g_ascii_isalpha(bytes[5]) && memcmp(bytes + 10, "22", 2) == 0)
        return 0;
    return bytes[0] == '\0' || bytes[0] == 0x1A || bytes[0] == RECORD_END || g_ascii_isspace(bytes[0]);
}

bool iso2709_read(MarcReader *reader, GError **error)
{
    g_autoptr(Marc8) marc8 = marc8_new();
    g_autofree char *window = g_malloc(WINDOW);
    gint64 window_start = 0;
    gint64 window_end = 0;
    for (gint64 at = 0; at < reader->input->size;) {
        if (window_end < MIN(at + LONGEST_RECORD, reader->input->size)) {
            gssize got = input_read(reader->input, at, window, WINDOW, error);
            if (got <= 0)
                return got == 0;
            window_start = at;
            window_end = at + got;
        }
        const char *bytes = window + (at - window_start);
        size_t size = filler_size(bytes, (size_t)(window_end - at));
        if (size == 0) {
            size = record_size(bytes, (size_t)(window_end - at));
            Parser parser = {.context = &reader->context, .marc8 = marc8};
            parse(&parser, bytes, size, at);
            if (!reader->take(reader, &parser.record, error))
                return false;
        }
        at += (gint64)size;
    }
    return true;
}
