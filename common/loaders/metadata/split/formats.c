#include "loaders/metadata/split/formats.h"

#include "base/text.h"
#include "formats/marc/readers.h"
#include "formats/marc/repair.h"
#include "formats/marc/xml_writer.h"
#include "intake/sniff.h"
#include "loaders/metadata/split/dublin_core.h"
#include "loaders/metadata/split/marc_crosswalk.h"

#include <string.h>

enum {
    MINUS_SIGN = 0x2212
};

/* How a MARC format finds a record's identifier. */
typedef struct {
    const char *(*find)(Draft *draft, const MarcRecord *record);
    const char *source; /* completes "The record has no identifier: it has no ..." */
} IdentifierRule;

static const char *subfield_line(Draft *draft, const MarcField *field, char code)
{
    return text_line(draft->arena, marc_subfield(field, code));
}

static const char *from_490(Draft *draft, const MarcRecord *record)
{
    const MarcField *series = marc_field(record, "490");
    const char *materials = subfield_line(draft, series, '3');
    const char *volume = subfield_line(draft, series, 'v');
    return materials && volume ? arena_printf(draft->arena, "%s_%s", materials, volume) : volume;
}

static const char *from_490_number(Draft *draft, const MarcRecord *record)
{
    const char *volume = from_490(draft, record);
    if (!volume || subfield_line(draft, marc_field(record, "490"), '3'))
        return volume;
    char *number = arena_alloc(draft->arena, strlen(volume) + 1);
    char *out = number;
    bool apart = false;
    bool joined = false;
    for (const char *at = volume; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        bool is_dash = c == '_' || c == MINUS_SIGN || g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION;
        joined |= g_ascii_isdigit(*at) && apart && out > number && out[-1] != '_';
        apart = !is_dash && !g_ascii_isdigit(*at);
        if (!apart)
            *out++ = (char)(is_dash ? '_' : *at);
    }
    if (joined) {
        problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                         "The 490 $v \"%s\" has several numbers, which were joined into the identifier %s.", volume,
                         number);
        problems_hint(draft->problems, "Check that this is the right slug. If not, leave only its number in $v.");
        problems_raise_doubt(draft->problems);
    }
    return *number ? number : NULL;
}

static const char *from_035(Draft *draft, const MarcRecord *record)
{
    const char *number = marc_subfield(marc_field(record, "035"), 'a');
    return number && *number ? text_line(draft->arena, g_utf8_next_char(number)) : NULL;
}

static const char *slug_in_address(Arena *arena, const char *address)
{
    static const char marker[] = ".canadiana.ca/view/";
    const char *start = strcasestr(address, marker);
    if (!start)
        return NULL;
    start += strlen(marker);
    /* Up to the end of the path segment, so that a stray character never shortens it into another object's slug. */
    size_t length = strcspn(start, "/?#&;, \t\r\n");
    while (length > 0 && start[length - 1] == '.')
        length--;
    return length > 0 ? text_line(arena, arena_strndup(arena, start, length)) : NULL;
}

static const char *from_856(Draft *draft, const MarcRecord *record)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    const char *first = NULL;
    LIST_EACH (const MarcField, field, &record->fields) {
        if (!marc_has_tag(field, "856"))
            continue;
        LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
            const char *slug = subfield->code == 'u' ? slug_in_address(draft->arena, subfield->text) : NULL;
            if (!slug || !g_hash_table_add(seen, (char *)slug))
                continue;
            first = first ? first : slug;
            if (slug == first)
                continue;
            problems_warning(draft->problems, PROBLEM_SEVERAL_IDENTIFIERS, draft->place,
                             "The record also links to %s. It is stored only for %s, which comes first.", slug, first);
            problems_raise_doubt(draft->problems);
        }
    }
    return first;
}

typedef struct {
    SplitReading *reading;
    const IdentifierRule *rule;
} MarcSplit;

static MarcContext context_of(const SplitReading *reading)
{
    return (MarcContext){reading->draft.arena, reading->draft.problems, reading->draft.place, reading->limits};
}

/* Whatever else is wrong with it follows from that. */
static void refuse_unimarc(SplitReading *reading)
{
    Draft *draft = &reading->draft;
    problems_rewind(draft->problems, (ProblemsMark){0});
    problems_error(draft->problems, PROBLEM_INVALID_RECORD, draft->place, "The record is UNIMARC, not MARC 21.");
    problems_hint(draft->problems, "Export it again as MARC 21, or convert it.");
    reading->other_kind = "UNIMARC";
}

static void describe_marc(Draft *draft, const IdentifierRule *rule, const MarcContext *context, MarcRecord *record)
{
    marc_repair(context, record);
    marc_write_xml(context, record, draft->xml);
    draft->damaged = problems_have_errors(draft->problems);
    draft->identifier = rule->find(draft, record);
    if (!draft->identifier) {
        problems_error(draft->problems, PROBLEM_MISSING_VALUE, draft->place,
                       "The record has no identifier: it has no %s.", rule->source);
        problems_hint(draft->problems, "Add it, or choose the format that fits this file.");
    }
    marc_crosswalk(draft, record);
    draft_check_label(draft, "245 $a");
}

static bool take_marc(MarcReader *reader, MarcRecord *record, GError **error)
{
    const MarcSplit *split = reader->data;
    Draft *draft = &split->reading->draft;
    draft->place = reader->context.place;
    if (marc_is_unimarc(record))
        refuse_unimarc(split->reading);
    else if (record->fields.count > 0 && marc_has_room(&reader->context))
        describe_marc(draft, split->rule, &reader->context, record);
    bool staged = split->reading->stage(split->reading, error);
    reader->context = context_of(split->reading);
    return staged;
}

/* A file whose first leader is damaged is known by the separators of the records that follow. */
static bool has_marc_separators(const Input *input)
{
    enum {
        SAMPLE = 128 * 1024
    };
    g_autofree char *sample = g_malloc(SAMPLE);
    gssize size = input_read(input, 0, sample, SAMPLE, NULL);
    return size > 0 && memmem(sample, (size_t)size, "\x1E\x1D", 2) &&
           (memmem(sample, (size_t)size, "\x1E  \x1F", 4) || memmem(sample, (size_t)size, "4500", 4));
}

static bool read_marcxml(SplitReading *reading, MarcReader *reader, GError **error)
{
    if (!marcxml_read(reader, error))
        return false;
    reading->skipped += reader->skipped;
    if (reader->skipped > 0) {
        problems_warning(reading->problems, PROBLEM_MISSING_VALUE, (Place){.file = reading->input->name},
                         "Entries that only say that a record was deleted were skipped: %zu.", reader->skipped);
        problems_hint(reading->problems, "Nothing need be done. What is stored for their slugs stays.");
    }
    return true;
}

static bool read_marc(SplitReading *reading, const IdentifierRule *rule, GError **error)
{
    MarcReader reader = {reading->input,      reading->limits, reading->problems,
                         context_of(reading), take_marc,       &(MarcSplit){reading, rule}};
    FileKind kind = sniff_kind(reading->input);
    if (kind == FILE_XML)
        return read_marcxml(reading, &reader, error);
    if (kind == FILE_MARC_TEXT)
        return mrk_read(&reader, error);
    if (kind == FILE_MARC || ((kind == FILE_TEXT || kind == FILE_BINARY) && has_marc_separators(reading->input)))
        return iso2709_read(&reader, error);
    problems_error(reading->problems, PROBLEM_MALFORMED_FILE, (Place){.file = reading->input->name},
                   "The file is %s, not MARC.", file_kind_describe(kind));
    problems_hint(reading->problems,
                  "Send ISO 2709, MARCXML or MarcEdit's .mrk. For a Dublin Core table, the format is csvdc.");
    return true;
}

static bool read_marc490(SplitReading *reading, GError **error)
{
    return read_marc(reading, &(IdentifierRule){from_490, "$v in its first 490"}, error);
}

static bool read_marcoocihm(SplitReading *reading, GError **error)
{
    return read_marc(reading, &(IdentifierRule){from_490_number, "$v with a number in its first 490"}, error);
}

static bool read_marcooe(SplitReading *reading, GError **error)
{
    return read_marc(reading, &(IdentifierRule){from_035, "$a in its first 035"}, error);
}

static bool read_marc856(SplitReading *reading, GError **error)
{
    return read_marc(reading, &(IdentifierRule){from_856, "856 $u with .canadiana.ca/view/ and a slug"}, error);
}

static bool read_csvdc(SplitReading *reading, GError **error)
{
    FileKind kind = sniff_kind(reading->input);
    if (kind != FILE_MARC && kind != FILE_MARC_TEXT)
        return dublin_core_read(reading, error);
    problems_error(reading->problems, PROBLEM_MALFORMED_FILE, (Place){.file = reading->input->name},
                   "The file is %s, not a Dublin Core table.", file_kind_describe(kind));
    problems_hint(reading->problems, "Choose the format marc490, marcoocihm, marcooe or marc856.");
    return true;
}

static const Format formats[] = {
    {"csvdc", "dc", read_csvdc},       {"marc490", "marc", read_marc490}, {"marcoocihm", "marc", read_marcoocihm},
    {"marcooe", "marc", read_marcooe}, {"marc856", "marc", read_marc856},
};

const char *const format_names[] = {"csvdc", "marc490", "marcoocihm", "marcooe", "marc856", NULL};
G_STATIC_ASSERT(G_N_ELEMENTS(format_names) == G_N_ELEMENTS(formats) + 1);

const Format *format_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (g_str_equal(formats[i].name, name))
            return &formats[i];
    return NULL;
}
