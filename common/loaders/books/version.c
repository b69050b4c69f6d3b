#include "loaders/books/version.h"

#include "base/values/identifiers.h"

const BookType book_types[] = {
    {"standaloneMonograph", NULL},
    {"seriesBook", "bookSeries"},
    {"periodicalIssue", "bookPeriodical"},
    {"journalIssue", "journal"},
    {0},
};

const BookType *book_type_named(const char *name)
{
    const BookType *type = book_types;
    while (!g_str_equal(type->name, name))
        type++;
    return type;
}

static Part *part_new(Arena *arena, Version *version, Work *work, Expression *expression, size_t depth)
{
    Part *part = ARENA_NEW(arena, Part);
    *part =
        (Part){.work = work, .expression = expression, .index = version->parts.count, .depth = depth, .level = depth};
    list_append(arena, &version->parts, part);
    return part;
}

Part *version_add_part(Arena *arena, Version *version, const Part *holder, const char *type, const char *label,
                       long line)
{
    g_assert((holder == NULL) == (version->parts.count == 0));
    Work *work = work_new(arena, holder ? holder->work : NULL, BOOKS_ORIGIN, type);
    Part *part = part_new(arena, version, work, expression_new(arena, work), holder ? holder->depth + 1 : 0);
    part->label = label;
    part->line = line;
    return part;
}

ManifestationEntry *version_add_entry(Arena *arena, Version *version, const char *label, long line)
{
    ManifestationEntry *entry = ARENA_NEW(arena, ManifestationEntry);
    *entry = (ManifestationEntry){manifestation_new(arena, version_book(version)->expression), label, line, line};
    list_append(arena, &version->entries, entry);
    return entry;
}

void identifier_append(Arena *arena, List *identifiers, const char *value, long line)
{
    Identifier *identifier = ARENA_NEW(arena, Identifier);
    *identifier = (Identifier){value, line};
    list_append(arena, identifiers, identifier);
}

void links_add(Arena *arena, List *links, const char *relation, const char *target)
{
    LIST_EACH (const ProductLink, link, links)
        if (g_str_equal(link->relation, relation) && g_str_equal(link->target, target))
            return;
    ProductLink *link = ARENA_NEW(arena, ProductLink);
    *link = (ProductLink){relation, target};
    list_append(arena, links, link);
}

Manifestation *manifestation_copy(Arena *arena, Expression *expression, const Manifestation *stored)
{
    Manifestation *copy = expression ? manifestation_new(arena, expression) : ARENA_NEW(arena, Manifestation);
    *copy = *stored;
    copy->id = 0;
    copy->stamps = (Stamps){0};
    copy->expression = expression;
    return copy;
}

const char *part_title_language(const Part *part)
{
    const char *first = list_first(&part->expression->languages);
    if (first && pairs_get(&part->expression->titles, first))
        return first;
    const Pair *title = list_first(&part->expression->titles);
    return title ? title->key : "";
}

const char *part_title(const Part *part)
{
    const char *title = pairs_get(&part->expression->titles, part_title_language(part));
    return title ? title : "";
}

const char *part_subtitle(const Part *part)
{
    return pairs_get(&part->expression->subtitles, part_title_language(part));
}

Part *version_book(const Version *version)
{
    return version->parts.items[0];
}

Part *version_part(const Version *version, size_t index)
{
    return index < version->parts.count ? version->parts.items[index] : NULL;
}

bool version_is_stored(const Version *version)
{
    return !version->format;
}

bool version_has_components(const Version *version)
{
    return version->parts.count > 1;
}

const List *version_languages(const Version *version)
{
    return &version_book(version)->expression->languages;
}

const List *version_tags(const Version *version)
{
    return expression_tags(version_book(version)->expression);
}

Place version_place(const Version *version, long line)
{
    Place place = version->place;
    place.line = line;
    return place;
}

static Place place_in(const Version *version, const Version *source, long line)
{
    return version_place(source && !version_is_stored(source) ? source : version, line);
}

Place identifier_place(const Version *version, const Identifier *identifier)
{
    return place_in(version, identifier->source, identifier->line);
}

Place part_doi_place(const Version *version, const Part *part)
{
    return place_in(version, part->source, part->doi_line);
}

List version_identifiers(Arena *arena, const Version *version)
{
    const Expression *book = version_book(version)->expression;
    List identifiers = {0};
    LIST_EACH (const Manifestation, manifestation, &book->manifestations)
        if (manifestation->isbn13)
            list_append(arena, &identifiers, manifestation->isbn13);
    if (book->doi)
        list_append(arena, &identifiers, arena_take(arena, doi_key(book->doi)));
    return identifiers;
}

List version_links(Arena *arena, const Version *version)
{
    List links = {0};
    LIST_EACH (const Manifestation, manifestation, &version_book(version)->expression->manifestations)
        LIST_EACH (const ProductLink, link, &manifestation->links)
            list_append(arena, &links, link);
    return links;
}

List version_named(Arena *arena, const Version *version)
{
    List named = {0};
    if (version->master_id.value)
        list_append(arena, &named, version->master_id.value);
    LIST_EACH (const Identifier, original, &version->originals)
        list_append(arena, &named, original->value);
    List links = version_links(arena, version);
    LIST_EACH (const ProductLink, link, &links)
        list_append(arena, &named, link->target);
    return named;
}

const char *version_name(Arena *arena, const Version *version)
{
    return languages_name(arena, version_tags(version));
}

const char *expression_isbn(const Expression *expression)
{
    LIST_EACH (const Manifestation, manifestation, &expression->manifestations)
        if (manifestation->isbn13)
            return manifestation->isbn13;
    return NULL;
}

const char *expression_identifier(const Expression *expression)
{
    const char *isbn = expression_isbn(expression);
    return isbn ? isbn : expression->doi;
}

const char *identifier_kind(const char *identifier)
{
    return identifier_is_doi(identifier) ? "DOI" : "ISBN";
}

List stored_contributors(Arena *arena, const Version *version, const Part *part)
{
    const char *name = version->master ? NULL : version_name(arena, version);
    List contributors = {0};
    LIST_EACH (const Contributor, contributor, &part->work->contributors)
        if (g_strcmp0(contributor->version_languages, name) == 0)
            list_append(arena, &contributors, contributor);
    return contributors;
}

static void add_stored_parts(Arena *arena, GHashTable *versions, Work *work, size_t depth)
{
    LIST_EACH (Expression, expression, &work->expressions) {
        Version *version = g_hash_table_lookup(versions, expression_version_name(arena, expression));
        if (version)
            part_new(arena, version, work, expression, depth);
    }
    LIST_EACH (Work, component, &work->components)
        add_stored_parts(arena, versions, component, depth + 1);
}

List versions_of_record(Arena *arena, Work *record)
{
    List versions = {0};
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Expression, expression, &record->expressions) {
        Version *version = ARENA_NEW(arena, Version);
        version->master = expression->master;
        version->language_source = list_has_text(&expression->languages, "und") ? LANGUAGE_UNKNOWN : LANGUAGE_STATED;
        list_append(arena, &versions, version);
        g_hash_table_insert(by_name, (char *)expression_version_name(arena, expression), version);
    }
    add_stored_parts(arena, by_name, record, 0);
    return versions;
}
