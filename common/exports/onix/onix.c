#include "exports/onix/onix.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "exports/onix/composites.h"
#include "exports/support/addresses.h"
#include "formats/onix/codes.h"

#include <string.h>

typedef struct {
    XmlOut *out;
} Onix;

/* One format of one version. */
typedef struct {
    XmlOut *out;
    const Outgoing *version;
    const Manifestation *format;
    const List *versions;
} OnixProduct;

// clang-format off
static const struct {
    const char *medium;
    const char *form;
    const char *detail;
    const char *description;
} forms[] = {
    {"print",       "BA"},
    {"hardback",    "BB"},
    {"paperback",   "BC"},
    {"binder",      "BD"},
    {"online",      "EC"},
    {"html",        "EC", "E105"},
    {"epub",        "ED", "E101"},
    {"pdf",         "ED", "E107"},
    {"spreadsheet", "ED", NULL, "Spreadsheet"},
    {"electronic",  "EA", NULL, "Electronic"},
    {NULL,          "ED"},
};
// clang-format on

static bool start(Export *export, G_GNUC_UNUSED GError **error)
{
    const ExportSettings *settings = export->request->settings;
    const char *sender = *settings->registrant ? settings->registrant : settings->depositor_name;
    XmlOut *out = ((Onix *)export->state)->out = xml_out_new(export->bytes, "ONIXMessage");
    xml_out_attribute(out, "xmlns", "http://ns.editeur.org/onix/3.1/reference");
    xml_out_attribute(out, "release", "3.1");
    xml_out_open(out, "Header");
    xml_out_open(out, "Sender");
    xml_out_element(out, "SenderName", *sender ? sender : "Accession");
    xml_out_close(out);
    xml_out_element(out, "SentDateTime",
                    arena_printf(export->arena, "%.15sZ", text_without(export->arena, export->started.text, "-:")));
    xml_out_close(out);
    return true;
}

static void write_collection(XmlOut *out, Arena *arena, SeriesStatement series, const char *language)
{
    if (!series.title && !series.issn)
        return;
    xml_out_open(out, "Collection");
    xml_out_element(out, "CollectionType", "10");
    onix_write_identifier(out, "CollectionIdentifier", "CollectionIDType", "02", text_without(arena, series.issn, "-"));
    if (series.title)
        onix_write_title(out, arena, (OnixTitle){{language, series.title}, "02", series.numbering});
    xml_out_close(out);
}

/* A statement that is only the number is not repeated. */
static void write_edition(XmlOut *out, const Outgoing *version)
{
    gint64 number = work_edition_number(version->record);
    const char *statement = outgoing_edition_statement(version);
    xml_out_number(out, "EditionNumber", number);
    xml_out_prose(out, "EditionStatement", g_strcmp0(statement, NUMBER(number)) == 0 ? NULL : statement);
}

static const OnixStatus *status_of(const Manifestation *format)
{
    return onix_status_of(term_id(format->availability), format->publishing_status);
}

static void write_description(const OnixProduct *product)
{
    XmlOut *out = product->out;
    const Outgoing *version = product->version;
    size_t form = 0;
    while (forms[form].medium && g_strcmp0(forms[form].medium, term_key(product->format->medium)) != 0)
        form++;
    SeriesStatement series = outgoing_series(version);
    xml_out_open(out, "DescriptiveDetail");
    xml_out_element(out, "ProductComposition", "00");
    xml_out_element(out, "ProductForm", forms[form].form);
    xml_out_element(out, "ProductFormDetail", forms[form].detail);
    xml_out_element(out, "ProductFormDescription", forms[form].description);
    write_collection(out, version->arena, series, list_first(&version->expression->languages));
    onix_write_titles(out, version->arena, version->expression, "01", series.part);
    onix_write_contributors(out, version, version->record);
    write_edition(out, version);
    onix_write_languages(out, version->expression);
    if (product->format->number_of_pages) {
        xml_out_open(out, "Extent");
        xml_out_element(out, "ExtentType", "00");
        xml_out_number(out, "ExtentValue", product->format->number_of_pages);
        xml_out_element(out, "ExtentUnit", "03");
        xml_out_close(out);
    }
    onix_write_subjects(out, version);
    xml_out_close(out);
}

static void write_text_item(XmlOut *out, const Expression *expression)
{
    const Manifestation *pages = format_with_pages(expression);
    xml_out_open(out, "TextItem");
    xml_out_element(out, "TextItemType", "03");
    onix_write_identifier(out, "TextItemIdentifier", "TextItemIDType", "06", expression->doi);
    if (pages && pages->start_page) {
        xml_out_open(out, "PageRun");
        xml_out_element(out, "FirstPageNumber", pages->start_page);
        xml_out_element(out, "LastPageNumber", pages->end_page);
        xml_out_close(out);
    }
    xml_out_number(out, "NumberOfPages", pages ? pages->number_of_pages : 0);
    xml_out_close(out);
}

/* `prefix` is the holder's number with its full stop. */
static void write_content_items(XmlOut *out, const Outgoing *version, const Work *holder, const char *prefix)
{
    size_t position = 0;
    LIST_EACH (const Work, component, &holder->components) {
        const Expression *expression = outgoing_part(version, component);
        if (!expression)
            return;
        const char *sequence = arena_printf(version->arena, "%s%zu", prefix, ++position);
        xml_out_open(out, "ContentItem");
        xml_out_element(out, "LevelSequenceNumber", sequence);
        write_text_item(out, expression);
        xml_out_element(out, "ComponentTypeName", component->type);
        xml_out_prose(out, "ComponentNumber", component->number);
        onix_write_titles(out, version->arena, expression, "04", NULL);
        onix_write_contributors(out, version, component);
        if (!has_languages_of(expression, version->expression))
            onix_write_languages(out, expression);
        onix_write_texts(out, version->arena, expression);
        xml_out_close(out);
        write_content_items(out, version, component, arena_printf(version->arena, "%s.", sequence));
    }
}

static void write_content(XmlOut *out, const Outgoing *version)
{
    const Expression *expression = version->expression;
    if (expression->abstracts.count > 0 || expression->table_of_contents_html) {
        xml_out_open(out, "CollateralDetail");
        onix_write_texts(out, version->arena, expression);
        xml_out_close(out);
    }
    const Work *first = list_first(&version->record->components);
    if (first && outgoing_part(version, first)) {
        xml_out_open(out, "ContentDetail");
        write_content_items(out, version, version->record, "");
        xml_out_close(out);
    }
}

static void write_publisher(const OnixProduct *product)
{
    XmlOut *out = product->out;
    const char *name = outgoing_publisher(product->version, product->format);
    const char *shop = shop_address(product->version->arena, product->format);
    xml_out_open(out, "Publisher");
    xml_out_element(out, "PublishingRole", "01");
    xml_out_prose(out, "PublisherName", name ? name : NO_PUBLISHER);
    if (shop) {
        xml_out_open(out, "Website");
        xml_out_element(out, "WebsiteRole", "02");
        xml_out_element(out, "WebsiteLink", shop);
        xml_out_close(out);
    }
    xml_out_close(out);
}

static void write_publishing(const OnixProduct *product)
{
    XmlOut *out = product->out;
    const OnixStatus *status = status_of(product->format);
    xml_out_open(out, "PublishingDetail");
    write_publisher(product);
    xml_out_element(out, "PublishingStatus", status->code);
    if (product->format->publication_date && !status->has_no_date) {
        const char *date = text_without(product->version->arena, product->format->publication_date, "-");
        const char *precision = strlen(date) == strlen("YYYY") ? "05" : strlen(date) == strlen("YYYYMM") ? "01" : "00";
        xml_out_open(out, "PublishingDate");
        xml_out_element(out, "PublishingDateRole", "01");
        xml_out_element_with(out, "Date", "dateformat", precision, date);
        xml_out_close(out);
    }
    xml_out_close(out);
}

static void write_related_work(XmlOut *out, const char *relation, const Outgoing *other)
{
    const char *doi = other->expression->doi;
    xml_out_open(out, "RelatedWork");
    xml_out_element(out, "WorkRelationCode", relation);
    onix_write_identifier(out, "WorkIdentifier", "WorkIDType", doi ? "06" : "15", doi ? doi : outgoing_number(other));
    xml_out_close(out);
}

static void write_related(const OnixProduct *product)
{
    XmlOut *out = product->out;
    List others = {0};
    LIST_EACH (const Manifestation, other, &product->version->formats)
        if (other != product->format && other->isbn13)
            list_append(product->version->arena, &others, other);
    if (others.count == 0 && product->versions->count == 1)
        return;
    xml_out_open(out, "RelatedMaterial");
    LIST_EACH (const Outgoing, other, product->versions)
        if (other->expression->master != product->version->expression->master)
            write_related_work(out, other->expression->master ? "29" : "49", other);
    LIST_EACH (const Manifestation, other, &others) {
        bool is_its_print = manifestation_is_printed(other) && !manifestation_is_printed(product->format);
        xml_out_open(out, "RelatedProduct");
        xml_out_element(out, "ProductRelationCode", "06");
        xml_out_element(out, "ProductRelationCode", is_its_print ? "13" : NULL);
        onix_write_identifier(out, "ProductIdentifier", "ProductIDType", "15", other->isbn13);
        xml_out_close(out);
    }
    xml_out_close(out);
}

static void write_product(const OnixProduct *product, size_t position)
{
    XmlOut *out = product->out;
    const char *isbn = product->format->isbn13;
    const char *doi = product->version->expression->doi;
    xml_out_open(out, "Product");
    xml_out_element(out, "RecordReference",
                    isbn ? isbn : arena_printf(product->version->arena, "%s#%zu", doi, position));
    bool is_not_out = manifestation_has_availability(product->format, "forthcoming") ||
                      manifestation_has_availability(product->format, "cancelled");
    xml_out_element(out, "NotificationType", is_not_out ? "02" : "03");
    onix_write_identifier(out, "ProductIdentifier", "ProductIDType", "03", isbn);
    onix_write_identifier(out, "ProductIdentifier", "ProductIDType", "15", isbn);
    onix_write_identifier(out, "ProductIdentifier", "ProductIDType", "06", doi);
    write_description(product);
    write_content(out, product->version);
    write_publishing(product);
    write_related(product);
    xml_out_close(out);
}

static void warn_of_gaps(const Outgoing *version)
{
    const char *hint = "Add it, and load the book again.";
    LIST_EACH (const Manifestation, format, &version->formats) {
        const char *name = format->isbn13 ? format->isbn13 : term_key(format->medium);
        if (!format->publication_date && !status_of(format)->has_no_date)
            outgoing_warn(version, PROBLEM_MISSING_VALUE, "publication_date", hint,
                          "Its format %s has no publication date, which most shops require.", name);
        if (!outgoing_publisher(version, format))
            outgoing_warn(version, PROBLEM_MISSING_VALUE, "publisher", hint,
                          "Its format %s has no publisher, which most shops require.", name);
    }
}

static bool write_record(Export *export, const Work *record, G_GNUC_UNUSED GError **error)
{
    XmlOut *out = ((Onix *)export->state)->out;
    List versions = outgoing_versions(export, record);
    LIST_EACH (const Outgoing, version, &versions) {
        warn_of_gaps(version);
        for (size_t i = 0; i < version->formats.count; i++)
            write_product(&(OnixProduct){out, version, version->formats.items[i], &versions}, i + 1);
        export->counts->written += version->formats.count;
    }
    return true;
}

static bool finish(Export *export, G_GNUC_UNUSED GError **error)
{
    XmlOut *out = ((Onix *)export->state)->out;
    if (export->counts->written == 0)
        xml_out_open(out, "NoProduct");
    xml_out_end(out);
    return true;
}

static void clear(void *state)
{
    xml_out_free(((Onix *)state)->out);
}

const ExportFormat onix_export = {
    .name = "onix",
    .unit = "product",
    .holds = "books",
    .origins = "{books}",
    .state_size = sizeof(Onix),
    .file_name = "onix.xml",
    .media_type = "application/xml",
    .start = start,
    .write = write_record,
    .finish = finish,
    .clear = clear,
};
