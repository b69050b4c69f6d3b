#include "intake/xml/xml.h"

#include "base/text.h"
#include "intake/xml/entities.h"

#include <string.h>

bool xml_is(const xmlNode *element, const char *name)
{
    return element && g_ascii_strcasecmp((const char *)element->name, name) == 0;
}

const xmlNode *xml_child(const xmlNode *element, const char *name)
{
    XML_EACH_ELEMENT (child, element)
        if (xml_is(child, name))
            return child;
    return NULL;
}

/* Copies the text of `node` and its later siblings to `to`, unless that is NULL, and returns its length. */
static size_t gather_text(const xmlNode *node, char *to)
{
    size_t length = 0;
    for (; node; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) {
            length += gather_text(node->children, to ? to + length : NULL);
        } else if (node->type == XML_ENTITY_REF_NODE) {
            length += (size_t)g_unichar_to_utf8(entity_character((const char *)node->name), to ? to + length : NULL);
        } else if ((node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) && node->content) {
            size_t size = strlen((const char *)node->content);
            if (to)
                memcpy(to + length, node->content, size);
            length += size;
        }
    }
    return length;
}

static const char *joined_text(Arena *arena, const xmlNode *first)
{
    char *text = arena_alloc(arena, gather_text(first, NULL) + 1);
    gather_text(first, text);
    return text;
}

const char *xml_attribute(Arena *arena, const xmlNode *element, const char *name)
{
    for (const xmlAttr *attribute = element ? element->properties : NULL; attribute; attribute = attribute->next)
        if (g_ascii_strcasecmp((const char *)attribute->name, name) == 0)
            return text_line(arena, joined_text(arena, attribute->children));
    return NULL;
}

const char *xml_text(Arena *arena, const xmlNode *element)
{
    return element ? joined_text(arena, element->children) : NULL;
}

bool xml_is_plain(const xmlNode *element)
{
    return element->extra && !xmlFirstElementChild((xmlNode *)element);
}

long xml_line(const xmlNode *element)
{
    while (element && element->type != XML_ELEMENT_NODE)
        element = element->parent;
    if (!element)
        return 0;
    return element->_private ? (long)GPOINTER_TO_SIZE(element->_private) : xmlGetLineNo(element);
}
