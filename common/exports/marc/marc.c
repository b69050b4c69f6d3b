#include "exports/marc/marc.h"

#include "exports/marc/description.h"
#include "formats/xml/xml_out.h"

#include <string.h>
#include <yaz/marcdisp.h>

enum {
    DIRECTORY_ENTRY = 12,
    RECORD_OVERHEAD = MARC_LEADER_LENGTH + 2, /* with the ends of the directory and of the record */
};

#define USE_MARCXML "Export it as marcxml, which has no such limit."

typedef struct {
    yaz_marc_t yaz;
    WRBUF buffer;
    bool is_xml;
} Marc;

static bool start(Export *export, G_GNUC_UNUSED GError **error)
{
    Marc *marc = export->state;
    *marc = (Marc){yaz_marc_create(), wrbuf_alloc(), export->request->format == &marcxml_export};
    yaz_marc_xml(marc->yaz, marc->is_xml ? YAZ_MARC_MARCXML : YAZ_MARC_ISO2709);
    yaz_marc_enable_collection(marc->yaz);
    return true;
}

/* Leaves out fields with this tag, from the last one back, while the record is too long. Returns its new length. */
static size_t cut_notes(List *fields, const char *tag, size_t length)
{
    for (size_t at = fields->count; at-- > 0 && length > LONGEST_RECORD;) {
        if (!marc_has_tag(fields->items[at], tag))
            continue;
        length -= DIRECTORY_ENTRY + field_length(fields->items[at]);
        memmove((void *)&fields->items[at], (void *)&fields->items[at + 1], (--fields->count - at) * sizeof(void *));
    }
    return length;
}

static bool fit_iso_2709(Outgoing *version, MarcRecord *record)
{
    size_t length = RECORD_OVERHEAD;
    LIST_EACH (const MarcField, field, &record->fields) {
        length += DIRECTORY_ENTRY + field_length(field);
        if (field_length(field) > LONGEST_FIELD)
            outgoing_refuse(version, PROBLEM_LIMIT_EXCEEDED, field->tag, USE_MARCXML,
                            "Its field %s would have %zu bytes, and ISO 2709 allows %d.", field->tag,
                            field_length(field), LONGEST_FIELD);
    }
    size_t without_contents = cut_notes(&record->fields, "505", length);
    MarcField *contents = (MarcField *)marc_field(record, "505");
    if (contents && without_contents < length)
        contents->indicators[0] = '1';
    size_t cut = cut_notes(&record->fields, "520", without_contents);
    if (cut > LONGEST_RECORD)
        outgoing_refuse(version, PROBLEM_LIMIT_EXCEEDED, "contributors", USE_MARCXML,
                        "Even without its notes its record would have %zu bytes, and ISO 2709 allows %d.", cut,
                        LONGEST_RECORD);
    else if (cut < length)
        outgoing_warn(
            version, PROBLEM_LIMIT_EXCEEDED, cut < without_contents ? "abstracts" : "components", USE_MARCXML,
            "Its record would have %zu bytes, and ISO 2709 allows %d, so its notes 505 and 520 are cut short.", length,
            LONGEST_RECORD);
    return !version->is_refused;
}

static void add_to_yaz(yaz_marc_t yaz, Arena *arena, const MarcField *field)
{
    if (field->text) {
        yaz_marc_add_controlfield(yaz, field->tag, field->text, strlen(field->text));
        return;
    }
    yaz_marc_add_datafield(yaz, field->tag, field->indicators, sizeof field->indicators);
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        const char *coded = arena_printf(arena, "%c%s", subfield->code, subfield->text);
        yaz_marc_add_subfield(yaz, coded, strlen(coded));
    }
}

static bool take_from_yaz(Export *export, int result, GError **error)
{
    const Marc *marc = export->state;
    g_string_append_len(export->bytes, wrbuf_buf(marc->buffer), (gssize)wrbuf_len(marc->buffer));
    wrbuf_rewind(marc->buffer);
    return result == 0 || error_set(error, ERROR_INTERNAL, "YAZ cannot write a MARC record");
}

static bool write_with_yaz(Export *export, const MarcRecord *record, GError **error)
{
    const Marc *marc = export->state;
    int layout[6];
    yaz_marc_reset(marc->yaz);
    yaz_marc_set_leader(marc->yaz, record->leader, &layout[0], &layout[1], &layout[2], &layout[3], &layout[4],
                        &layout[5]);
    LIST_EACH (const MarcField, field, &record->fields)
        add_to_yaz(marc->yaz, export->arena, field);
    export->counts->written++;
    return take_from_yaz(export, yaz_marc_write_mode(marc->yaz, marc->buffer), error);
}

static bool write_record(Export *export, const Work *record, GError **error)
{
    const Marc *marc = export->state;
    List versions = outgoing_versions(export, record);
    LIST_EACH (Outgoing, version, &versions) {
        LIST_EACH (const Manifestation, format, &version->formats) {
            MarcItem item = {{export->arena},
                             version,
                             format,
                             &versions,
                             .is_serial = g_str_equal(record->origin, "serials"),
                             .is_online = !manifestation_is_printed(format)};
            marc_describe_fixed(&item);
            marc_describe(&item);
            if ((marc->is_xml || fit_iso_2709(version, &item.draft.record)) &&
                !write_with_yaz(export, &item.draft.record, error))
                return false;
        }
    }
    return true;
}

static bool finish(Export *export, GError **error)
{
    const Marc *marc = export->state;
    if (marc->is_xml && export->counts->written == 0) {
        /* YAZ starts a collection only with its first record. */
        g_autoptr(XmlOut) out = xml_out_new(export->bytes, "collection");
        xml_out_attribute(out, "xmlns", "http://www.loc.gov/MARC21/slim");
        xml_out_end(out);
    }
    return take_from_yaz(export, yaz_marc_write_trailer(marc->yaz, marc->buffer), error);
}

static void clear(void *state)
{
    const Marc *marc = state;
    yaz_marc_destroy(marc->yaz);
    wrbuf_destroy(marc->buffer);
}

#define MARC_FORMAT(format_name, file, type)                                                                          \
    {                                                                                                                 \
        .name = (format_name), .unit = "record", .holds = "books and serials", .origins = "{books,serials}",          \
        .state_size = sizeof(Marc), .file_name = (file), .media_type = (type), .start = start, .write = write_record, \
        .finish = finish, .clear = clear,                                                                             \
    }

const ExportFormat marcxml_export = MARC_FORMAT("marcxml", "marc.xml", "application/marcxml+xml");
const ExportFormat marc_export = MARC_FORMAT("marc", "marc.mrc", "application/marc");
