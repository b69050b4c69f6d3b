/* XML, read safely: no entity is expanded and no DTD is read. It is decoded and cleaned as any text file is. */
#pragma once

#include "base/arena.h"
#include "base/limits.h"
#include "intake/text/text_stream.h"

#include <libxml/tree.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

typedef enum {
    XML_OWN_ENTITIES,  /* XML's five */
    XML_HTML_ENTITIES, /* also &ndash; and the like, which some formats have from their DTD */
} XmlEntities;

/* Reads a whole file. If it is no well-formed XML within the limits, a problem says why and *document is NULL. */
bool xml_read(const Input *input, DeclarationRule rule, const Limits *limits, Problems *problems, xmlDoc **document,
              GError **error);

/* The same for UTF-8 that stands inside another file, where all its problems are at `place`. NULL after a problem. */
xmlDoc *xml_read_text(const char *text, Place place, const Limits *limits, Problems *problems);

/* Reads a file of any size, handing `visit` each element with one of the local `names`, whole. The element is gone
 * when `visit` returns; false stops the reading, with an error. A fault in the XML is a problem and ends the visits. */
typedef bool (*XmlVisitor)(const xmlNode *element, void *data, GError **error);
bool xml_read_each(const Input *input, const char *const *names, XmlEntities entities, XmlVisitor visit, void *data,
                   const Limits *limits, Problems *problems, GError **error);

// NOLINTBEGIN(bugprone-macro-parentheses): child is a declaration
#define XML_EACH_ELEMENT(child, parent)                                           \
    for (const xmlNode *child = xmlFirstElementChild((xmlNode *)(parent)); child; \
         child = xmlNextElementSibling((xmlNode *)child))
// NOLINTEND(bugprone-macro-parentheses)

/* Names are compared without regard to letter case or namespace. */
bool xml_is(const xmlNode *element, const char *name);

/* The first such child, or NULL; `element` may be NULL. */
const xmlNode *xml_child(const xmlNode *element, const char *name);

/* An attribute's value as text_line leaves it, or NULL. */
const char *xml_attribute(Arena *arena, const xmlNode *element, const char *name);

/* All the text inside an element as it stands, CDATA included and comments left out. NULL for no element. */
const char *xml_text(Arena *arena, const xmlNode *element);

/* <?accession plain?> in an element says that its text is no markup, whatever it looks like. Exports write it. */
#define XML_INSTRUCTION_TARGET "accession"
#define XML_INSTRUCTION_PLAIN "plain"
bool xml_is_plain(const xmlNode *element);

/* The line on which an element starts. */
long xml_line(const xmlNode *element);
