#include "exports/support/outgoing.h"

#include "base/text.h"
#include "base/values/identifiers.h"
#include "base/values/iso_codes.h"
#include "catalogue/terms/terms.h"

#include <string.h>

enum {
    LONGEST_TITLE = 80, /* in a problem */
};

static int compare_formats(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    const Manifestation *first = a;
    const Manifestation *second = b;
    if (!first->isbn13 != !second->isbn13)
        return first->isbn13 ? -1 : 1;
    return first->isbn13 ? strcmp(first->isbn13, second->isbn13)
                         : g_strcmp0(term_id(first->medium), term_id(second->medium));
}

static int compare_versions(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    const Outgoing *first = a;
    const Outgoing *second = b;
    int order = second->expression->master - first->expression->master;
    return order != 0 ? order : strcmp(first->name, second->name);
}

List outgoing_versions(Export *export, const Work *record)
{
    Arena *arena = export->arena;
    List versions = {0};
    LIST_EACH (const Expression, expression, &record->expressions) {
        Outgoing *version = ARENA_NEW(arena, Outgoing);
        *version = (Outgoing){export,
                              arena,
                              record,
                              expression,
                              expression_version_name(arena, expression),
                              list_copy(arena, &expression->manifestations)};
        list_sort(&version->formats, compare_formats, NULL);
        list_append(arena, &versions, version);
    }
    list_sort(&versions, compare_versions, NULL);
    return versions;
}

const Expression *outgoing_part(const Outgoing *version, const Work *component)
{
    LIST_EACH (const Expression, expression, &component->expressions)
        if (g_str_equal(expression_version_name(version->arena, expression), version->name))
            return expression;
    return NULL;
}

const char *outgoing_number(const Outgoing *version)
{
    LIST_EACH (const Manifestation, format, &version->formats)
        if (manifestation_number(format))
            return manifestation_number(format);
    return NULL;
}

const char *outgoing_publisher(const Outgoing *version, const Manifestation *format)
{
    return format->publisher_name ? format->publisher_name : export_label(version->export, format->publisher);
}

const char *outgoing_edition_number(const Outgoing *version)
{
    gint64 number = work_edition_number(version->record);
    const char *statement = outgoing_edition_statement(version);
    if (number)
        return arena_strdup(version->arena, NUMBER(number));
    return statement && text_to_integer(statement, 1, 9999, &number) ? statement : NULL;
}

const char *outgoing_edition_statement(const Outgoing *version)
{
    const Work *record = version->record;
    return record->edition_statement || !record->edition_year
               ? record->edition_statement
               : arena_strdup(version->arena, NUMBER(record->edition_year));
}

G_GNUC_PRINTF(6, 0)
static void note(const Outgoing *version, Severity severity, ProblemCode code, const char *field, const char *hint,
                 const char *format, va_list arguments)
{
    Problems *problems = version->export->problems;
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    g_autofree char *title = text_excerpt(title_of(version->arena, version->expression).title, LONGEST_TITLE);
    const char *id = outgoing_number(version);
    id = id ? id : version->expression->doi;
    (severity == SEVERITY_ERROR ? problems_error : problems_warning)(problems, code, NOWHERE, "%s", message);
    problems_hint(problems, "%s", hint);
    problems_detail(problems, json_pack("{ssssss}", "id", id ? id : work_reference(version->arena, version->record),
                                        "title", title, "field", field));
}

void outgoing_refuse(Outgoing *version, ProblemCode code, const char *field, const char *hint, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!version->is_refused)
        note(version, SEVERITY_ERROR, code, field, hint, format, arguments);
    va_end(arguments);
    version->is_refused = true;
}

void outgoing_warn(const Outgoing *version, ProblemCode code, const char *field, const char *hint, const char *format,
                   ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!version->is_refused)
        note(version, SEVERITY_WARNING, code, field, hint, format, arguments);
    va_end(arguments);
}

static int compare_texts(const void *a, const void *b, void *first)
{
    const char *a_key = ((const Pair *)a)->key;
    const char *b_key = ((const Pair *)b)->key;
    int order = (g_strcmp0(b_key, first) == 0) - (g_strcmp0(a_key, first) == 0);
    return order != 0 ? order : strcmp(a_key, b_key);
}

List texts_in_order(Arena *arena, const List *texts, const char *first)
{
    if (texts->count < 2)
        return *texts;
    List ordered = list_copy(arena, texts);
    list_sort(&ordered, compare_texts, first);
    return ordered;
}

Title title_of(Arena *arena, const Expression *expression)
{
    const char *first = list_first(&expression->languages);
    List titles = texts_in_order(arena, &expression->titles, first);
    const Pair *main = list_first(&titles);
    if (!main)
        return (Title){first, expression->work->title};
    if (g_strcmp0(main->key, first) != 0)
        LIST_EACH (const Pair, title, &titles)
            main = g_str_equal(title->text, expression->work->title) ? title : main;
    return (Title){main->key, main->text, pairs_get(&expression->subtitles, main->key)};
}

const Expression *outgoing_serial_version(const Outgoing *version, const Work *serial)
{
    const Expression *same = outgoing_part(version, serial);
    const char *language = list_first(&version->expression->languages);
    LIST_EACH (const Expression, expression, &serial->expressions)
        same = !same && list_has_text(&expression->languages, language) ? expression : same;
    return same ? same : work_master(serial);
}

SeriesStatement outgoing_series(const Outgoing *version)
{
    const Work *book = version->record;
    const char *lesser = book->issue ? book->issue : book->volume ? NULL : book->number;
    const char *numbering = book->volume && lesser ? arena_printf(version->arena, "%s/%s", book->volume, lesser)
                            : lesser               ? lesser
                                                   : book->volume;
    const Work *serial = export_parent(version->export, book);
    const Expression *own = serial ? outgoing_serial_version(version, serial) : NULL;
    if (own)
        return (SeriesStatement){own, title_of(version->arena, own).title, own->issn_l, numbering, book->part_number};
    /* A catalogue may hold 0000-0000. */
    const char *issn = book->series_issn ? issn_parse(version->arena, book->series_issn, NULL) : NULL;
    return (SeriesStatement){NULL, book->series_title, issn, numbering,
                             book->series_title || book->part_number ? book->part_number : numbering};
}

bool has_languages_of(const Expression *expression, const Expression *other)
{
    const List *own = expression_tags(expression);
    const List *others = expression_tags(other);
    bool same = own->count == others->count;
    for (size_t i = 0; same && i < own->count; i++)
        same = g_str_equal(own->items[i], others->items[i]);
    return same;
}

const Manifestation *format_with_pages(const Expression *expression)
{
    LIST_EACH (const Manifestation, format, &expression->manifestations)
        if (format->start_page || format->number_of_pages)
            return format;
    return NULL;
}

static Language language_of_tag(const char *tag)
{
    char code[4] = {0};
    memcpy(code, tag, MIN(strcspn(tag, "-"), sizeof code - 1));
    const Language *known = language_by_code(code);
    return known ? *known : (Language){0};
}

const char *onix_language(const char *language)
{
    const char *code = language_of_tag(language).onix;
    return code ? code : "mis";
}

const char *marc_language(const char *language)
{
    const char *code = language_of_tag(language).marc;
    return code ? code : "mis";
}
