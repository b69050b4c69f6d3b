#include "loaders/books/version.h"

const BookType book_types[] = {
    {"standaloneMonograph", NULL},
    {"seriesBook", "bookSeries"},
    {"periodicalIssue", "bookPeriodical"},
    {"journalIssue", "journal"},
    {0},
};

static Part *part_new(Arena *arena, Version *version, Work *work, Expression *expression, size_t depth)
{
    Part *part = ARENA_NEW(arena, Part);
    *part = (Part){.work = work, .expression = expression, .index = version->parts.count, .depth = depth};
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
        list_append(arena, &versions, version);
        g_hash_table_insert(by_name, (char *)expression_version_name(arena, expression), version);
    }
    add_stored_parts(arena, by_name, record, 0);
    return versions;
}
