#include "loaders/books/book_format.h"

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
    for (BookField field = BOOK_NONE + 1; field < BOOK_FIELD_COUNT; field++)
        if (fields & FIELD_BIT(field))
            list_append(arena, &names, book_field_label(field));
    return arena_take(arena, list_join(&names, ", "));
}

const char *version_field_name(const Version *version, BookField field)
{
    g_assert(version->format);
    const BookFormat *format = version->format;
    const char *name = format->field_names[field];
    if (!name && format->name_of_member)
        name = format->name_of_member(field);
    return name ? name : book_field_label(field);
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
