#include "loaders/support/markup.h"

#include "intake/xml/xml.h"

#include <string.h>

static bool is_text(const xmlNode *node)
{
    return (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) && node->content;
}

static const char *break_around(const xmlNode *element)
{
    if (xml_is(element, "p") || xml_is(element, "para") || xml_is(element, "div"))
        return "\n\n";
    return xml_is(element, "br") || xml_is(element, "li") ? "\n" : "";
}

static void append_without_markup(GString *text, const xmlNode *element)
{
    for (const xmlNode *node = element->children; node; node = node->next) {
        if (is_text(node)) {
            g_string_append(text, (const char *)node->content);
        } else if (node->type == XML_ELEMENT_NODE) {
            g_string_append(text, break_around(node));
            append_without_markup(text, node);
            g_string_append(text, node->children ? break_around(node) : "");
        }
    }
}

const char *markup_strip(Arena *arena, const xmlNode *element)
{
    GString *text = g_string_new(NULL);
    append_without_markup(text, element);
    return arena_take(arena, g_string_free(text, false));
}

bool markup_is_in_text(const char *text)
{
    return strpbrk(text, "<&") && strpbrk(text, ">;") &&
           g_regex_match_simple("</[a-z][\\w:-]*\\s*>|<(br|hr|p|li)\\s*/?>|<(p|img)\\s+\\w+=|&[#a-z]\\w+;", text,
                                G_REGEX_CASELESS, 0);
}

static void append_escaped(GString *html, const char *text)
{
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_string_append(html, escaped);
}

static void append_content(Arena *arena, GString *html, const xmlNode *element, SoupSource source);

/* Writes local names, so that XHTML with a prefix is HTML to the cleaner. */
static void append_element(Arena *arena, GString *html, const xmlNode *element)
{
    const char *address = xml_attribute(arena, element, "href");
    g_string_append_printf(html, "<%s%s", element->name, address ? " href=\"" : "");
    append_escaped(html, address ? address : "");
    g_string_append(html, address ? "\">" : ">");
    append_content(arena, html, element, SOUP_IN_ELEMENTS);
    if (!xml_is(element, "br"))
        g_string_append_printf(html, "</%s>", element->name);
}

static void append_content(Arena *arena, GString *html, const xmlNode *element, SoupSource source)
{
    for (const xmlNode *node = element->children; node; node = node->next) {
        bool is_soup = source == SOUP_IN_TEXT || (source == SOUP_IN_CDATA && node->type == XML_CDATA_SECTION_NODE);
        if (is_text(node) && is_soup)
            g_string_append(html, (const char *)node->content);
        else if (is_text(node))
            append_escaped(html, (const char *)node->content);
        else if (node->type == XML_ELEMENT_NODE)
            append_element(arena, html, node);
    }
}

const char *markup_soup(Arena *arena, const xmlNode *element, SoupSource source)
{
    if (!element || !xmlFirstElementChild((xmlNode *)element))
        return xml_text(arena, element);
    GString *html = g_string_new(NULL);
    append_content(arena, html, element, source);
    return arena_take(arena, g_string_free(html, false));
}
