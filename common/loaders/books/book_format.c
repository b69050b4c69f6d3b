#include "loaders/books/book_format.h"

static const char *const plain_names[BOOK_FIELD_COUNT] = {
    [BOOK_MASTER_ID] = "link to a master",
    [BOOK_ISSN] = "ISSN",
    [BOOK_IGO] = "IGO",
    [BOOK_AUTHOR] = "author",
    [BOOK_THEME] = "theme",
    [BOOK_COUNTRY] = "country",
    [BOOK_REGION] = "region",
    [BOOK_FORM] = "nature of information",
    [BOOK_TIME_RANGE] = "time range",
    [BOOK_EDITION_STATEMENT] = "edition statement",
    [BOOK_EDITION_YEAR] = "edition year",
    [BOOK_VOLUME] = "volume",
    [BOOK_ISSUE] = "issue",
    [BOOK_NUMBER] = "number",
    [BOOK_CONTENT_TYPE] = "content type",
    [BOOK_LANGUAGE] = "language",
    [BOOK_TITLE] = "title",
    [BOOK_CREATED] = "time of creation",
    [BOOK_UPDATED] = "time of the last change",
    [BOOK_MANIFESTATION] = "format",
    [BOOK_ISBN] = "ISBN",
    [BOOK_SERIES] = "series",
    [BOOK_SUBJECT] = "subject",
    [BOOK_KEYWORD] = "keyword",
    [BOOK_SUBTITLE] = "subtitle",
    [BOOK_ABSTRACT] = "abstract",
    [BOOK_CONTENTS] = "table of contents",
    [BOOK_COVER] = "cover",
    [BOOK_DOI] = "DOI",
    [BOOK_LANDING_URL] = "landing address",
    [BOOK_COMPONENTS] = "components",
    [BOOK_MEDIUM] = "medium",
    [BOOK_PUBLISHER] = "publisher",
    [BOOK_DATE] = "publication date",
    [BOOK_AVAILABILITY] = "availability",
    [BOOK_PAGE_COUNT] = "number of pages",
    [BOOK_PAGE_RANGE] = "pages",
    [BOOK_SHOP_URL] = "shop address",
    [BOOK_FULL_TEXT] = "full text",
};

Version *book_reader_start(const BookReader *reader, const BookType *type, long record)
{
    g_assert(type && record >= 0);
    Version *version = ARENA_NEW(reader->arena, Version);
    *version = (Version){
        .format = reader->format,
        .place = {.file = reader->input->name, .record = record},
        .type = type,
    };
    return version;
}

bool version_is_product(const Version *version)
{
    return version->format && version->format->scope != TELLS_WHOLE_VERSION;
}

const char *fields_describe(Arena *arena, FieldSet fields)
{
    List names = {0};
    for (BookField field = 0; field < BOOK_FIELD_COUNT; field++)
        if (fields & FIELD_BIT(field))
            list_append(arena, &names, plain_names[field]);
    return arena_take(arena, list_join(&names, ", "));
}

const char *version_field_name(const Version *version, BookField field)
{
    g_assert(version->format);
    return version->format->field_names[field] ? version->format->field_names[field] : plain_names[field];
}

const char *version_quote(Arena *arena, const Version *version, const char *name)
{
    const char *const *quotes = version->format->quotes;
    return quotes[0] ? arena_printf(arena, "%s%s%s", quotes[0], name, quotes[1]) : name;
}

const char *version_quote_field(Arena *arena, const Version *version, BookField field)
{
    return version_quote(arena, version, version_field_name(version, field));
}
