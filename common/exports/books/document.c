#include "exports/books/document.h"

#include "catalogue/terms/terms.h"
#include "formats/xml/xml_out.h"

static void write_terms(XmlOut *out, const char *name, const List *terms)
{
    LIST_EACH (const Term, term, terms)
        xml_out_element(out, name, term->id);
}

/* A chapter that names none takes its book's, and goes on following them. */
static void write_own_terms(XmlOut *out, const char *name, const List *terms, const List *of_book)
{
    bool same = terms != of_book && terms->count == of_book->count;
    for (size_t i = 0; same && i < terms->count; i++)
        same = g_str_equal(term_id(terms->items[i]), term_id(of_book->items[i]));
    if (!same)
        write_terms(out, name, terms);
}

static void write_work(XmlOut *out, const Work *work, const Work *book)
{
    xml_out_element(out, "igo", work == book ? term_id(work->igo) : NULL);
    write_own_terms(out, "author", &work->authors, &book->authors);
    write_own_terms(out, "theme", &work->themes, &book->themes);
    write_terms(out, "country", &work->countries);
    write_terms(out, "region", &work->regions);
    write_terms(out, "natureOfInformation", &work->forms);
    xml_out_prose(out, "timeRange", work->time_range);
    xml_out_prose(out, "editionStatement", work->edition_statement);
    xml_out_number(out, "editionYear", work->edition_year);
    xml_out_prose(out, "volume", work->volume);
    xml_out_prose(out, "issueNumber", work->issue);
    xml_out_prose(out, "continuousNumber", work->number);
    xml_out_prose(out, "componentContentType", work->component_content_type);
}

static void write_texts(XmlOut *out, Arena *arena, const char *name, const Expression *expression, const List *texts)
{
    List ordered = texts_in_order(arena, texts, title_of(arena, expression).language);
    const char *unspoken = list_first(&expression->languages);
    LIST_EACH (const Pair, text, &ordered)
        xml_out_prose_with(out, name, "lang", g_str_equal(text->key, unspoken) ? NULL : text->key, text->text);
}

static void write_expression(XmlOut *out, const Outgoing *version, const Expression *expression)
{
    if (expression == version->expression || !has_languages_of(expression, version->expression))
        LIST_EACH (const char, tag, expression_tags(expression))
            xml_out_element(out, "language", tag);
    write_texts(out, version->arena, "title", expression, &expression->titles);
    write_texts(out, version->arena, "subtitle", expression, &expression->subtitles);
    write_texts(out, version->arena, "abstract", expression, &expression->abstracts);
    xml_out_element(out, "doi", expression->doi);
    xml_out_element(out, "cover", expression->cover_image);
    xml_out_element(out, "tableOfContent", expression->table_of_contents_html);
}

static void open_format(XmlOut *out, const Manifestation *format)
{
    xml_out_open(out, "format");
    xml_out_attribute(out, "type", term_key(format->medium));
}

static void write_book_format(XmlOut *out, const Manifestation *format)
{
    open_format(out, format);
    xml_out_element(out, "isbn13", format->isbn13);
    xml_out_element(out, "filename", format->filename);
    xml_out_element(out, "publisher", term_id(format->publisher));
    xml_out_element(out, "publicationDate", format->publication_date);
    xml_out_element(out, "availability", term_id(format->availability));
    xml_out_element(out, "availabilityIfReinstated", term_id(format->own_availability));
    xml_out_number(out, "numberOfPages", format->number_of_pages);
    xml_out_element(out, "bookShopUrl", format->bookshop_url);
    xml_out_close(out);
}

static void write_component_formats(XmlOut *out, const Outgoing *version, const Expression *expression)
{
    const Manifestation *usual = list_first(&version->expression->manifestations);
    LIST_EACH (const Manifestation, format, &expression->manifestations) {
        bool goes_without_saying =
            expression->manifestations.count == 1 && g_str_equal(format->medium->id, usual->medium->id);
        if (!goes_without_saying)
            open_format(out, format);
        xml_out_element(out, "filename", format->filename);
        xml_out_prose(out, "startPage", format->start_page);
        xml_out_prose(out, "endPage", format->end_page);
        if (!goes_without_saying)
            xml_out_close(out);
    }
}

static void write_components(XmlOut *out, const Outgoing *version, const Work *holder)
{
    LIST_EACH (const Work, component, &holder->components) {
        const Expression *expression = outgoing_part(version, component);
        if (!expression)
            return;
        xml_out_open(out, component->type);
        write_expression(out, version, expression);
        if (version->expression->master)
            write_work(out, component, version->record);
        write_component_formats(out, version, expression);
        write_components(out, version, component);
        xml_out_close(out);
    }
}

void document_write(const Outgoing *version, const Outgoing *master, GString *bytes)
{
    g_autoptr(XmlOut) out = xml_out_new(bytes, version->record->type);
    if (version != master)
        xml_out_element(out, "isTranslationOf",
                        outgoing_number(master) ? outgoing_number(master) : master->expression->doi);
    write_expression(out, version, version->expression);
    if (version == master) {
        const Expression *serial = outgoing_series(version).serial;
        xml_out_element(out, "issn", serial ? work_reference(version->arena, serial->work) : NULL);
        write_work(out, version->record, version->record);
    }
    LIST_EACH (const Manifestation, format, &version->expression->manifestations)
        write_book_format(out, format);
    write_components(out, version, version->record);
    xml_out_end(out);
}
