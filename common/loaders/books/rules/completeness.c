#include "loaders/books/rules/completeness.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"
#include "loaders/support/pages.h"

#include <string.h>

/* `label` and `line` are those of what lacks the field. */
static void report_missing(const BookReader *reader, const Version *version, const char *label, long line,
                           BookField field)
{
    Arena *arena = reader->arena;
    const char *name = version_field_name(version, field);
    problems_error(reader->problems, PROBLEM_MISSING_VALUE, version_place(version, line), "%s has no %s.",
                   version_quote(arena, version, label), name);
    bool of_master_only = field == BOOK_ISSN || field == BOOK_IGO || field == BOOK_AUTHOR || field == BOOK_THEME;
    const char *otherwise = "";
    if (of_master_only)
        otherwise = arena_printf(arena, " If this is a translation, give its master's ISBN in %s instead.",
                                 version_quote_field(arena, version, BOOK_MASTER_ID));
    else if (field == BOOK_ISBN)
        otherwise = " A book with a DOI needs none.";
    problems_hint(reader->problems, "Add %s %s with a value.%s", strchr("aeiou", g_ascii_tolower(*name)) ? "an" : "a",
                  version_quote(arena, version, name), otherwise);
}

static void require(const BookReader *reader, const Version *version, const Part *part, BookField field, bool present)
{
    if (!present && !part->reported[field])
        report_missing(reader, version, part->label, part->line, field);
}

static void check_has_title(const BookReader *reader, const Version *version, const Part *part)
{
    require(reader, version, part, BOOK_TITLE, part->expression->titles.count > 0);
}

static void check_page_order(const BookReader *reader, const Version *version, const Part *part)
{
    LIST_EACH (const Manifestation, manifestation, &part->expression->manifestations) {
        gint64 start = 0;
        gint64 end = 0;
        if (manifestation->start_page && text_to_integer(manifestation->start_page, 0, G_MAXINT, &start) &&
            manifestation->end_page && text_to_integer(manifestation->end_page, 0, G_MAXINT, &end) && end < start)
            problems_warning(reader->problems, PROBLEM_INVALID_VALUE, version_place(version, part->line),
                             "The %s ends on page %s, before it starts on page %s.", part->work->type,
                             manifestation->end_page, manifestation->start_page);
    }
}

void component_complete(const BookReader *reader, const Version *version, Part *part)
{
    g_assert(part->index > 0);
    if (part->completed)
        return;
    part->completed = true;

    Expression *expression = part->expression;
    const Expression *book = version_book(version)->expression;
    if (expression->languages.count == 0) {
        expression->languages = book->languages;
        expression->language_tags = book->language_tags;
    } else if (!languages_equal(expression_tags(expression), expression_tags(book))) {
        expression->version_languages = version_name(reader->arena, version);
    }
    if (expression->manifestations.count == 0 && !g_str_equal(part->work->type, "section"))
        manifestation_new(reader->arena, expression);
    LIST_EACH (Manifestation, manifestation, &expression->manifestations)
        pages_tidy(reader->arena, manifestation);
    check_has_title(reader, version, part);
    check_page_order(reader, version, part);
}

static void check_title_in_first_language(const BookReader *reader, const Version *version)
{
    const Part *book = version_book(version);
    const Expression *expression = book->expression;
    if (version->identity_in_doubt || book->reported[BOOK_TITLE] || expression->titles.count == 0 ||
        expression_first_text(expression, &expression->titles))
        return;
    problems_error(reader->problems, PROBLEM_MISSING_VALUE, version_place(version, book->line),
                   "%s has no title in its first language, %s.", version_quote(reader->arena, version, book->label),
                   (const char *)list_first(&expression->languages));
    problems_hint(reader->problems, "Add that title, or correct the language of the book or of its title.");
}

static void check_issn_fits_type(const BookReader *reader, Version *version)
{
    if (version->type->parent_type && version->master)
        require(reader, version, version_book(version), BOOK_ISSN, version->issn.value);
    if (version->type->parent_type || !version->issn.value)
        return;
    problems_error(reader->problems, PROBLEM_UNKNOWN_FIELD, version_place(version, version->issn.line),
                   "A %s belongs to no serial, so it has no %s.", version->type->name,
                   version_quote_field(reader->arena, version, BOOK_ISSN));
    problems_hint(reader->problems, "Remove it, or make the book a seriesBook, periodicalIssue or journalIssue.");
    version->issn.value = NULL;
}

static void check_update_follows_creation(const BookReader *reader, const Version *version)
{
    const Part *book = version_book(version);
    const Stamps *stamps = &book->expression->stamps;
    if (stamps->created_at && stamps->updated_at && strcmp(stamps->updated_at, stamps->created_at) < 0)
        problems_warning(reader->problems, PROBLEM_INVALID_VALUE, version_place(version, book->line),
                         "The %s, %s, is before the %s, %s.", version_field_name(version, BOOK_UPDATED),
                         stamps->updated_at, version_field_name(version, BOOK_CREATED), stamps->created_at);
}

static void check_master_describes_work(const BookReader *reader, const Version *version)
{
    const Part *book = version_book(version);
    require(reader, version, book, BOOK_IGO, book->work->igo);
    require(reader, version, book, BOOK_AUTHOR, book->work->authors.count > 0);
    require(reader, version, book, BOOK_THEME, book->work->themes.count > 0);
}

void version_list_isbns(Arena *arena, Version *version)
{
    version->isbns = (List){0};
    LIST_EACH (const ManifestationEntry, entry, &version->entries) {
        if (!entry->manifestation->isbn13)
            continue;
        Identifier *isbn = ARENA_NEW(arena, Identifier);
        *isbn = (Identifier){entry->manifestation->isbn13, entry->isbn_line, entry->source};
        list_append(arena, &version->isbns, isbn);
    }
}

/* A version is known by its DOI, or else by an ISBN for each manifestation. */
static void check_is_identified(const BookReader *reader, Version *version)
{
    const Part *book = version_book(version);
    require(reader, version, book, BOOK_MANIFESTATION, version->entries.count > 0);
    version->identity_in_doubt |= version->entries.count == 0;
    if (book->expression->doi)
        return;
    LIST_EACH (const ManifestationEntry, entry, &version->entries)
        if (!entry->manifestation->isbn13 && !entry->isbn_reported && !book->reported[BOOK_DOI])
            report_missing(reader, version, entry->label, entry->line, BOOK_ISBN);
    version->identity_in_doubt |= version->isbns.count < version->entries.count;
}

static void check_media_differ(const BookReader *reader, const Part *part)
{
    const List *formats = &part->expression->manifestations;
    for (size_t later = 1; later < formats->count; later++) {
        const Term *medium = ((const Manifestation *)formats->items[later])->medium;
        for (size_t earlier = 0; medium && earlier < later; earlier++) {
            const Term *other = ((const Manifestation *)formats->items[earlier])->medium;
            if (!other || g_ascii_strcasecmp(medium->id ? medium->id : medium->written,
                                             other->id ? other->id : other->written) != 0)
                continue;
            problems_warning(reader->problems, PROBLEM_INVALID_VALUE, medium->place,
                             "The %s has the medium \"%s\" twice; the first is on line %ld. Both are loaded.",
                             part->index == 0 ? "version" : part->work->type, medium->written, other->place.line);
            problems_hint(reader->problems,
                          "Check whether one of them is of another medium, or of another language version.");
            break;
        }
    }
}

/* Each chapter gets rows of its own for what it takes from its book. */
bool check_inheritance_is_bounded(const Version *version, const Limits *limits, Problems *problems)
{
    const Part *book = version_book(version);
    const Work *work = book->work;
    size_t inherited =
        (version->parts.count - 1) * (work->authors.count + work->contributors.count + work->themes.count);
    return !version->master || LIMIT_ALLOWS(limits, elements, inherited,
                                            "The number of the book's authors and themes, counted for each component,",
                                            version_place(version, book->line), problems);
}

void version_take_defaults(Arena *arena, const Version *version)
{
    LIST_EACH (const Part, part, &version->parts) {
        part->expression->master = version->master;
        part->work->title = part_title(part);
        part->work->subtitle = part_subtitle(part);
    }
    /* Accession's own XML leaves out the availability of what is published. */
    LIST_EACH (Manifestation, manifestation, &version_book(version)->expression->manifestations)
        if (!manifestation->availability && !version_is_product(version))
            manifestation->availability = term_known(arena, "availability:published");
}

void version_complete(const BookReader *reader, Version *version)
{
    g_assert(version->format && version->parts.count > 0);
    Part *book = version_book(version);
    g_assert(!book->completed && version->entries.count == book->expression->manifestations.count);
    book->completed = true;
    LIST_EACH (Part, part, &version->parts) {
        if (part != book)
            component_complete(reader, version, part);
        if (!version_is_product(version))
            check_media_differ(reader, part);
    }

    check_has_title(reader, version, book);
    require(reader, version, book, BOOK_LANGUAGE, version_languages(version)->count > 0);
    if (version_languages(version)->count == 0)
        version->identity_in_doubt = true;
    check_title_in_first_language(reader, version);
    check_issn_fits_type(reader, version);
    check_update_follows_creation(reader, version);
    if (version->master && !version_is_product(version))
        check_master_describes_work(reader, version);
    version_list_isbns(reader->arena, version);
    check_is_identified(reader, version);
    if (!check_inheritance_is_bounded(version, reader->limits, reader->problems))
        version->identity_in_doubt = true;
    check_page_order(reader, version, book);
    if (!version_is_product(version))
        version_take_defaults(reader->arena, version);
}
