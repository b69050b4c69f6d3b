#include "loaders/books/formats/feed/mapping.h"

typedef struct {
    const Path *path;
    const char *meaning;
} PathRule;

Mapping *mapping_new(const MapRow *const *tables)
{
    Arena *arena = arena_new();
    Mapping *mapping = ARENA_NEW(arena, Mapping);
    *mapping = (Mapping){arena, tags_new()};
    for (; *tables; tables++) {
        for (const MapRow *row = *tables; row->field != MAP_END; row++) {
            PathRule *rule = ARENA_NEW(arena, PathRule);
            *rule = (PathRule){path_compile(arena, mapping->tags, row->path), row->meaning};
            list_append(arena, &mapping->rules[row->field], rule);
        }
    }
    return mapping;
}

void mapping_free(Mapping *mapping)
{
    if (!mapping)
        return;
    tags_free(mapping->tags);
    arena_free(mapping->arena);
}

static List find(const Mapping *mapping, Arena *arena, MapField field, Element *from, bool first_row_only)
{
    List found = {0};
    LIST_EACH (const PathRule, rule, &mapping->rules[field]) {
        size_t known = found.count;
        path_follow(arena, rule->path, from, &found);
        for (size_t i = known; i < found.count; i++) {
            Match *match = ARENA_NEW(arena, Match);
            *match = (Match){found.items[i], rule->meaning};
            found.items[i] = match;
        }
        if (first_row_only && found.count > 0)
            break;
    }
    return found;
}

List mapping_best(const Mapping *mapping, Arena *arena, MapField field, Element *from)
{
    return find(mapping, arena, field, from, true);
}

List mapping_every(const Mapping *mapping, Arena *arena, MapField field, Element *from)
{
    return find(mapping, arena, field, from, false);
}
