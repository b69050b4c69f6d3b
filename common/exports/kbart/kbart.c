#include "exports/kbart/kbart.h"

#include "base/text.h"
#include "exports/support/addresses.h"
#include "exports/support/people.h"

#include <string.h>

#define COLUMNS(X)                     \
    X(publication_title)               \
    X(print_identifier)                \
    X(online_identifier)               \
    X(date_first_issue_online)         \
    X(num_first_vol_online)            \
    X(num_first_issue_online)          \
    X(date_last_issue_online)          \
    X(num_last_vol_online)             \
    X(num_last_issue_online)           \
    X(title_url)                       \
    X(first_author)                    \
    X(title_id)                        \
    X(embargo_info)                    \
    X(coverage_depth)                  \
    X(notes)                           \
    X(publisher_name)                  \
    X(publication_type)                \
    X(date_monograph_published_print)  \
    X(date_monograph_published_online) \
    X(monograph_volume)                \
    X(monograph_edition)               \
    X(first_editor)                    \
    X(parent_publication_title_id)     \
    X(preceding_publication_title_id)  \
    X(access_type)

typedef struct {
#define MEMBER(column) const char *column;
    COLUMNS(MEMBER)
#undef MEMBER
} KbartRow;

typedef struct {
    json_t *coverage; /* of the page's serials */
} Kbart;

/* A spreadsheet takes a cell that starts so for a formula, and a quotation mark for the start of a longer cell. */
static void append_cell(Export *export, const char *text)
{
    const char *line = text_line(export->arena, text);
    if (line && strchr("=+-@\"", *line))
        g_string_append_c(export->bytes, ' ');
    g_string_append_c(g_string_append(export->bytes, line ? line : ""), '\t');
}

static void append_row(Export *export, const KbartRow *row)
{
#define APPEND(column) append_cell(export, row->column);
    COLUMNS(APPEND)
#undef APPEND
    export->bytes->str[export->bytes->len - 1] = '\n';
}

static bool start(Export *export, G_GNUC_UNUSED GError **error)
{
#define HEADING(column) #column,
    append_row(export, &(KbartRow){COLUMNS(HEADING)});
#undef HEADING
    return true;
}

static bool read_coverage(Export *export, const List *page, GError **error)
{
    Kbart *kbart = export->state;
    List ids = {0};
    LIST_EACH (const Work, record, page)
        if (g_str_equal(record->origin, "serials"))
            list_append(export->arena, &ids, arena_strdup(export->arena, NUMBER(record->id)));
    json_decref(kbart->coverage);
    kbart->coverage = query_coverage(export->query, &ids, error);
    return kbart->coverage != NULL;
}

static const Manifestation *first_format(const Outgoing *version, bool printed)
{
    LIST_EACH (const Manifestation, format, &version->formats)
        if (manifestation_is_printed(format) == printed && (printed || !manifestation_is_off_sale(format)))
            return format;
    return NULL;
}

static const char *title_id_of(const Outgoing *version)
{
    return version->expression->doi ? version->expression->doi : outgoing_number(version);
}

static const char *title_url_of(const Outgoing *version, const Manifestation *online)
{
    const Expression *expression = version->expression;
    const char *choices[] = {
        landing_address(version, expression),
        doi_address(version->arena, expression->doi),
        address_escape(version->arena, expression->ilibrary_url),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++)
        if (choices[i])
            return choices[i];
    return shop_address(version->arena, online);
}

static const char *first_in_role(const Outgoing *version, const char *role)
{
    List people = people_of(version, version->record);
    LIST_EACH (const Contributor, person, &people)
        if (contributor_has_role(person, role))
            return person->corporate ? person->name : name_parts(version->arena, person).family;
    return NULL;
}

/* That of the serial's version in the book's language, else of its master. */
static const char *parent_title_id(const Outgoing *book)
{
    const Work *serial = export_parent(book->export, book->record);
    if (!serial)
        return NULL;
    const Expression *own = outgoing_serial_version(book, serial);
    List versions = outgoing_versions(book->export, serial);
    LIST_EACH (const Outgoing, version, &versions)
        if (version->expression == own)
            return title_id_of(version);
    return NULL;
}

static void describe_book(const Outgoing *version, const Manifestation *online, KbartRow *row)
{
    const Manifestation *printed = first_format(version, true);
    row->publication_type = "monograph";
    row->first_author = first_in_role(version, "author");
    row->first_editor = first_in_role(version, "editor");
    row->date_monograph_published_print = printed ? printed->publication_date : NULL;
    row->date_monograph_published_online = online->publication_date;
    SeriesStatement series = outgoing_series(version);
    const char *volume = series.part ? series.part : series.numbering;
    const char *edition = outgoing_edition_number(version);
    row->monograph_volume = volume ? volume : version->record->year_of_annual;
    row->monograph_edition = edition ? edition : outgoing_edition_statement(version);
    row->parent_publication_title_id = parent_title_id(version);
}

/* Coverage without an end goes on to the present. */
static void describe_serial(const Outgoing *version, const Manifestation *online, KbartRow *row)
{
    const Kbart *kbart = version->export->state;
    const json_t *span = json_object_get(json_object_get(kbart->coverage, NUMBER(version->record->id)),
                                         list_first(&version->expression->languages));
    const json_t *first = json_object_get(span, "first");
    const json_t *last = manifestation_has_availability(online, "discontinued") ? json_object_get(span, "last") : NULL;
    row->publication_type = "serial";
    row->date_first_issue_online = json_get_text(first, "date");
    row->num_first_vol_online = json_get_text(first, "volume");
    row->num_first_issue_online = json_get_text(first, "issue");
    row->date_last_issue_online = json_get_text(last, "date");
    row->num_last_vol_online = json_get_text(last, "volume");
    row->num_last_issue_online = json_get_text(last, "issue");
}

static void write_version(const Outgoing *version, const Manifestation *online)
{
    Title title = title_of(version->arena, version->expression);
    const Manifestation *printed = first_format(version, true);
    KbartRow row = {
        .publication_title = title.subtitle
                                 ? arena_printf(version->arena, "%s%s %s", title.title,
                                                g_str_has_suffix(title.title, ":") ? "" : ":", title.subtitle)
                                 : title.title,
        .print_identifier = printed ? manifestation_number(printed) : NULL,
        .online_identifier = manifestation_number(online),
        .title_url = title_url_of(version, online),
        .title_id = title_id_of(version),
        .coverage_depth = "fulltext",
        .notes = manifestation_has_availability(online, "forthcoming") ? "Forthcoming" : NULL,
        .publisher_name = outgoing_publisher(version, online),
        .access_type = "P",
    };
    (g_str_equal(version->record->origin, "serials") ? describe_serial : describe_book)(version, online, &row);
    append_row(version->export, &row);
    version->export->counts->written++;
}

static bool write_record(Export *export, const Work *record, G_GNUC_UNUSED GError **error)
{
    List versions = outgoing_versions(export, record);
    LIST_EACH (const Outgoing, version, &versions) {
        const Manifestation *online = first_format(version, false);
        if (online && !g_str_equal(record->type, "journalIssue"))
            write_version(version, online);
        else
            export->counts->skipped++;
    }
    return true;
}

static void clear(void *state)
{
    json_decref(((Kbart *)state)->coverage);
}

const ExportFormat kbart_export = {
    .name = "kbart",
    .unit = "row",
    .holds = "books and serials with an electronic format that is not withdrawn, and no journal issues",
    .origins = "{books,serials}",
    .state_size = sizeof(Kbart),
    .file_name = "kbart.txt",
    .media_type = "text/tab-separated-values; charset=utf-8",
    .start = start,
    .prepare = read_coverage,
    .write = write_record,
    .clear = clear,
};
