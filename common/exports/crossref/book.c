#include "exports/crossref/records.h"

enum {
    LONGEST_PUBLISHER = 255,
    LONGEST_VOLUME = 32,
    LONGEST_SERIES_NUMBER = 15,
    LONGEST_COMPONENT_NUMBER = 50,
    DEEPEST_LEVEL = 9,
};

static const char *book_type(const Outgoing *version)
{
    LIST_EACH (const Contributor, contributor, &version->record->contributors)
        if (!contributor->version_languages && contributor_has_role(contributor, "editor"))
            return "edited_book";
    return "monograph";
}

static void write_no_isbn(XmlOut *out, const char *reason)
{
    xml_out_open(out, "noisbn");
    xml_out_attribute(out, "reason", reason);
    xml_out_close(out);
}

static void write_series_issns(const Deposit *deposit, SeriesStatement series)
{
    const List *known = &deposit->version->record->series_issns;
    if (series.serial)
        deposit_issns(deposit, series.serial);
    else if (pairs_get(known, series.issn))
        deposit_issns_by_medium(deposit, known);
    else
        xml_out_element(deposit->out, "issn", series.issn);
}

/* To Crossref a series has an ISSN, and a set has volumes. A volume with no series is one of a set with its own title.
 * Opens the element that fits, and returns the book's volume in it, or NULL. */
static const char *open_metadata(Deposit *deposit, SeriesStatement series)
{
    XmlOut *out = deposit->out;
    const Outgoing *version = deposit->version;
    const char *part = series.part ? series.part : version->record->year_of_annual;
    const char *volume = part ? part : series.numbering;
    bool is_series = series.title && series.issn;
    xml_out_open(out, is_series ? "book_series_metadata" : volume ? "book_set_metadata" : "book_metadata");
    deposit_language(deposit, version->expression);
    if (!is_series && !volume)
        return NULL;
    const Expression *book = version->expression;
    const char *own_title = book->doi_title ? book->doi_title : title_of(version->arena, book).title;
    bool has_own_volume = series.part || (part && series.numbering);
    bool has_set_title = series.title && !has_own_volume && !g_str_equal(series.title, version->record->title);
    xml_out_open(out, is_series ? "series_metadata" : "set_metadata");
    xml_out_open(out, "titles");
    xml_out_prose(out, "title", is_series || has_set_title ? series.title : own_title);
    xml_out_close(out);
    if (is_series)
        write_series_issns(deposit, series);
    else
        write_no_isbn(out, "simple_series");
    if (is_series && part)
        xml_out_prose(out, "series_number",
                      deposit_optional(deposit, "volume", series.numbering, LONGEST_SERIES_NUMBER));
    xml_out_close(out);
    return volume;
}

static void write_publisher(Deposit *deposit)
{
    const char *name = NULL;
    LIST_EACH (const Manifestation, format, &deposit->version->formats)
        name = name ? name : outgoing_publisher(deposit->version, format);
    if (!name)
        deposit_report_missing(deposit, "publisher", "publisher");
    xml_out_open(deposit->out, "publisher");
    xml_out_prose(deposit->out, "publisher_name", deposit_required(deposit, "publisher", name, LONGEST_PUBLISHER));
    xml_out_close(deposit->out);
}

static void write_metadata(Deposit *deposit)
{
    XmlOut *out = deposit->out;
    const Outgoing *version = deposit->version;
    const char *volume = open_metadata(deposit, outgoing_series(version));
    deposit_contributors(deposit, version->record);
    deposit_titles(deposit, version->expression);
    deposit_abstracts(deposit, version->expression);
    xml_out_prose(out, "volume", deposit_required(deposit, "volume", volume, LONGEST_VOLUME));
    xml_out_element(out, "edition_number", outgoing_edition_number(version));
    deposit_dates(deposit, outgoing_number(version) != NULL);
    LIST_EACH (const Manifestation, format, &version->formats)
        xml_out_element_with(out, "isbn", "media_type", manifestation_is_printed(format) ? "print" : "electronic",
                             format->isbn13);
    if (!outgoing_number(version))
        write_no_isbn(out, "monograph");
    write_publisher(deposit);
    deposit_relation(deposit, version->expression);
    deposit_doi_data(deposit, version->expression);
    xml_out_close(out);
}

static void write_item(Deposit *deposit, const Expression *expression, int level)
{
    XmlOut *out = deposit->out;
    const Work *component = expression->work;
    xml_out_open(out, "content_item");
    xml_out_attribute(out, "component_type", g_str_equal(component->type, "section") ? "section" : "chapter");
    xml_out_attribute(out, "level_sequence_number", NUMBER(MIN(level, DEEPEST_LEVEL)));
    deposit_language(deposit, expression);
    deposit_contributors(deposit, component);
    deposit_titles(deposit, expression);
    deposit_abstracts(deposit, expression);
    xml_out_prose(out, "component_number",
                  deposit_optional(deposit, "number", component->number, LONGEST_COMPONENT_NUMBER));
    deposit_pages(deposit, expression);
    deposit_relation(deposit, expression);
    deposit_doi_data(deposit, expression);
    xml_out_close(out);
}

/* What a component without a DOI holds takes its level, or it would seem to belong to the item before. */
static void write_items(Deposit *deposit, const Work *holder, int level)
{
    LIST_EACH (const Work, component, &holder->components) {
        const Expression *expression = outgoing_part(deposit->version, component);
        if (!expression)
            return;
        if (expression->doi)
            write_item(deposit, expression, level);
        else
            deposit->skipped_components++;
        write_items(deposit, component, expression->doi ? level + 1 : level);
    }
}

void deposit_book(Deposit *deposit)
{
    xml_out_open(deposit->out, "book");
    xml_out_attribute(deposit->out, "book_type", book_type(deposit->version));
    write_metadata(deposit);
    write_items(deposit, deposit->version->record, 1);
    xml_out_close(deposit->out);
}
