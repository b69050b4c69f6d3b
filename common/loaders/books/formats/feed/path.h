/* The paths of a mapping table, which are a small part of XPath. Names and codes match in any case.
 *
 *   Publisher/PublisherName     a child's child; "@language" is an attribute, "." the element itself, "A|B" either
 *   Subject[MainSubject]        one that has such a child
 *   Extent[ExtentType=00,11]    one whose child has one of these codes; leading zeros may be missing
 *   .[ProductForm=B*]           "*" stands for the rest of a text, or for any text
 *   Text[!ContentAudience=01]   one for which that is not so */
#pragma once

#include "base/arena.h"

#include <libxml/tree.h>

/* An element or attribute whose name is in some path. Others are passed over, with all that is in them. */
typedef struct Element Element;
struct Element {
    const xmlNode *node; /* of an attribute: its element */
    guint tag;
    Element *parent;
    Element *children;
    Element *next;
    const char *text;
    bool has_read_text;
};

/* The names that paths use. */
typedef struct Tags Tags;
typedef struct Path Path;

Tags *tags_new(void);
void tags_free(Tags *tags);

/* Lets `alias` stand for `name`, if a path has that. Neither string is copied. */
void tags_add_alias(Tags *tags, const char *name, const char *alias);

/* Makes the children and attributes of each element of this name count as those of its parent. */
void tags_look_through(Tags *tags, const char *name);

Element *element_index(Arena *arena, const Tags *tags, const xmlNode *node);

/* As text_line leaves it. */
const char *element_text(Arena *arena, Element *element);

/* `text` is a path of the program's own, and well formed. */
const Path *path_compile(Arena *arena, Tags *tags, const char *text);

/* Appends each Element that the path leads to and that is not empty. */
void path_follow(Arena *arena, const Path *path, Element *from, List *found);
