#include "loaders/books/formats/feed/path.h"

#include "base/text.h"
#include "intake/xml/xml.h"

#include <string.h>

enum {
    MOST_ALTERNATIVES = 4,
    LOOKED_THROUGH = G_MAXINT,
};

struct Tags {
    GHashTable *elements; /* numbers from 1, by name */
    GHashTable *attributes;
    guint count;
};

/* A step, and through `next` the rest. */
struct Path {
    guint tags[MOST_ALTERNATIVES]; /* none for "." */
    List conditions;
    const Path *next;
};

typedef struct {
    const Path *path;
    List codes;
    bool negated;
} PathCondition;

static guint hash_name(const void *name)
{
    guint hash = 0;
    for (const char *at = name; *at; at++)
        hash = hash * 33 + ((guchar)*at | 0x20);
    return hash;
}

static gboolean names_equal(const void *a, const void *b)
{
    return strcmp(a, b) == 0 || g_ascii_strcasecmp(a, b) == 0;
}

Tags *tags_new(void)
{
    Tags *tags = g_new(Tags, 1);
    *tags = (Tags){g_hash_table_new(hash_name, names_equal), g_hash_table_new(hash_name, names_equal)};
    return tags;
}

void tags_free(Tags *tags)
{
    if (!tags)
        return;
    g_hash_table_unref(tags->elements);
    g_hash_table_unref(tags->attributes);
    g_free(tags);
}

static guint tag_of(GHashTable *names, const void *name)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(names, name));
}

void tags_add_alias(Tags *tags, const char *name, const char *alias)
{
    if (tag_of(tags->elements, name))
        g_hash_table_insert(tags->elements, (char *)alias, g_hash_table_lookup(tags->elements, name));
}

void tags_look_through(Tags *tags, const char *name)
{
    g_hash_table_insert(tags->elements, (char *)name, GUINT_TO_POINTER(LOOKED_THROUGH));
}

/* Links the attributes and children from `end` on, and returns the new end. */
static Element **index_children(Arena *arena, const Tags *tags, const xmlNode *node, Element **end)
{
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next) {
        guint tag = tag_of(tags->attributes, attribute->name);
        const char *text = tag ? xml_attribute(arena, node, (const char *)attribute->name) : NULL;
        if (!text)
            continue;
        *end = ARENA_NEW(arena, Element);
        **end = (Element){node, tag, .text = text, .has_read_text = true};
        end = &(*end)->next;
    }
    for (const xmlNode *child = node->children; child; child = child->next) {
        guint tag = child->type == XML_ELEMENT_NODE ? tag_of(tags->elements, child->name) : 0;
        if (tag == LOOKED_THROUGH) {
            end = index_children(arena, tags, child, end);
        } else if (tag) {
            *end = element_index(arena, tags, child);
            (*end)->tag = tag;
            end = &(*end)->next;
        }
    }
    return end;
}

Element *element_index(Arena *arena, const Tags *tags, const xmlNode *node)
{
    Element *element = ARENA_NEW(arena, Element);
    element->node = node;
    index_children(arena, tags, node, &element->children);
    for (Element *child = element->children; child; child = child->next)
        child->parent = element;
    return element;
}

const char *element_text(Arena *arena, Element *element)
{
    if (!element->has_read_text)
        element->text = text_line(arena, xml_text(arena, element->node));
    element->has_read_text = true;
    return element->text;
}

static bool skip(const char **text, char mark)
{
    bool is_there = **text == mark;
    *text += is_there;
    return is_there;
}

static char *take_word(Arena *arena, const char **text)
{
    size_t length = strcspn(*text, "/|[]=,");
    g_assert(length > 0);
    *text += length;
    return arena_strndup(arena, *text - length, length);
}

static guint compile_name(Arena *arena, Tags *tags, const char **text)
{
    GHashTable *names = skip(text, '@') ? tags->attributes : tags->elements;
    char *name = take_word(arena, text);
    if (!tag_of(names, name))
        g_hash_table_insert(names, name, GUINT_TO_POINTER(++tags->count));
    return tag_of(names, name);
}

static const Path *compile_steps(Arena *arena, Tags *tags, const char **text)
{
    Path *path = ARENA_NEW(arena, Path);
    for (size_t i = 0; i == 0 ? !skip(text, '.') : skip(text, '|'); i++) {
        g_assert(i < MOST_ALTERNATIVES);
        path->tags[i] = compile_name(arena, tags, text);
    }
    while (skip(text, '[')) {
        PathCondition *condition = ARENA_NEW(arena, PathCondition);
        condition->negated = skip(text, '!');
        condition->path = compile_steps(arena, tags, text);
        while (skip(text, condition->codes.count == 0 ? '=' : ','))
            list_append(arena, &condition->codes, take_word(arena, text));
        g_assert(**text == ']');
        (*text)++;
        list_append(arena, &path->conditions, condition);
    }
    path->next = skip(text, '/') ? compile_steps(arena, tags, text) : NULL;
    return path;
}

const Path *path_compile(Arena *arena, Tags *tags, const char *text)
{
    const Path *path = compile_steps(arena, tags, &text);
    g_assert(*text == '\0');
    return path;
}

static bool is_code(const char *text, const char *code)
{
    while (*code == '0' && g_ascii_isdigit(code[1]))
        code++;
    while (*text == '0' && g_ascii_isdigit(text[1]))
        text++;
    while (*code && *code != '*' && (*code == *text || g_ascii_tolower(*code) == g_ascii_tolower(*text))) {
        code++;
        text++;
    }
    return *code == '*' || (!*code && !*text);
}

static bool has_code(Arena *arena, Element *element, const List *codes)
{
    const char *text = element_text(arena, element);
    LIST_EACH (const char, code, codes)
        if (text && is_code(text, code))
            return true;
    return false;
}

/* A walk either gathers elements, or looks for one that has one of the codes, if there are any. */
typedef struct {
    Arena *arena;
    List *found;
    const List *codes;
} PathWalk;

static bool walk_from(const PathWalk *walk, const Path *path, Element *from);

/* Says whether the walk has found what it looks for. */
static bool arrive(const PathWalk *walk, const Path *path, Element *element)
{
    LIST_EACH (const PathCondition, condition, &path->conditions)
        if (walk_from(&(PathWalk){walk->arena, .codes = &condition->codes}, condition->path, element) ==
            condition->negated)
            return false;
    if (path->next)
        return walk_from(walk, path->next, element);
    if (walk->codes)
        return walk->codes->count == 0 || has_code(walk->arena, element, walk->codes);
    if (xmlFirstElementChild((xmlNode *)element->node) || element_text(walk->arena, element))
        list_append(walk->arena, walk->found, element);
    return false;
}

static bool walk_from(const PathWalk *walk, const Path *path, Element *from)
{
    if (!path->tags[0])
        return arrive(walk, path, from);
    for (Element *child = from->children; child; child = child->next)
        for (size_t i = 0; i < MOST_ALTERNATIVES && path->tags[i]; i++)
            if (child->tag == path->tags[i] && arrive(walk, path, child))
                return true;
    return false;
}

void path_follow(Arena *arena, const Path *path, Element *from, List *found)
{
    walk_from(&(PathWalk){arena, found}, path, from);
}
