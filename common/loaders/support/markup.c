#include "loaders/support/markup.h"

#include "base/text.h"
#include "intake/html/html.h"
#include "intake/xml/xml.h"
#include "loaders/support/indentation.h"

#include <string.h>

static bool is_text(const xmlNode *node)
{
    return (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) && node->content;
}

static void append_escaped(GString *html, const char *text)
{
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_string_append(html, escaped);
}

static void append_content(Arena *arena, GString *html, const xmlNode *element, SoupSource source);

/* Writes local names, so that XHTML with a prefix is HTML to the cleaner. */
static void append_element(Arena *arena, GString *html, const xmlNode *element, SoupSource source)
{
    const char *address = xml_attribute(arena, element, "href");
    address = address ? address : xml_attribute(arena, element, "src");
    g_string_append_printf(html, "<%s%s", element->name, address ? " href=\"" : "");
    append_escaped(html, address ? address : "");
    g_string_append(html, address ? "\"" : "");
    const char *style = xml_attribute(arena, element, "style");
    if (style && strstr(style, "vertical-align")) {
        g_string_append(html, " style=\"");
        append_escaped(html, style);
        g_string_append_c(html, '"');
    }
    g_string_append_c(html, '>');
    append_content(arena, html, element, source == SOUP_THROUGHOUT ? source : SOUP_IN_ELEMENTS);
    if (!xml_is(element, "br"))
        g_string_append_printf(html, "</%s>", element->name);
}

static void append_content(Arena *arena, GString *html, const xmlNode *element, SoupSource source)
{
    for (const xmlNode *node = element->children; node; node = node->next) {
        bool is_soup = source >= SOUP_IN_TEXT || (source == SOUP_IN_CDATA && node->type == XML_CDATA_SECTION_NODE);
        if (is_text(node) && is_soup)
            g_string_append(html, text_without_indentation(arena, node));
        else if (is_text(node))
            append_escaped(html, text_without_indentation(arena, node));
        else if (node->type == XML_ELEMENT_NODE)
            append_element(arena, html, node, source);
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

const char *markup_rich_soup(Arena *arena, const xmlNode *element)
{
    if (xmlFirstElementChild((xmlNode *)element))
        return markup_soup(arena, element, SOUP_IN_CDATA);
    const char *text = text_block(arena, xml_text(arena, element));
    if (!text || strchr(text, '<'))
        return text;
    /* With no markup, its lines are all the structure that a table of contents has. */
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    return arena_take(arena, g_strjoinv("<br>", lines));
}

const char *markup_of_lines(Arena *arena, const char *text)
{
    text = text_block(arena, text);
    GString *markup = g_string_new(NULL);
    append_escaped(markup, text ? text : "");
    g_string_replace(markup, "\n", "<br>", 0);
    return arena_take(arena, g_string_free(markup, false));
}

const char *markup_to_plain(Arena *arena, const char *soup, bool one_line, const char *subject, Place place,
                            Problems *problems)
{
    const char *written = one_line ? text_line(arena, soup) : text_block(arena, soup);
    if (!written || !strpbrk(written, "<&"))
        return written;
    Html html = one_line ? html_read_line(arena, written) : html_read_block(arena, written);
    if (g_strcmp0(html.text, written) == 0)
        return written;
    problems_warning(problems, PROBLEM_MARKUP_REMOVED, place,
                     "The %s is plain text: its markup is left out, and its entities are read as characters.", subject);
    if (html.address_not_in_text)
        problems_hint(problems, "The address %s is left out too. To keep it, write it as text.",
                      html.address_not_in_text);
    return html.text;
}

void markup_warn_of_loss(Html html, const char *subject, Place place, Problems *problems)
{
    if (!html.address_not_in_markup)
        return;
    g_autofree char *address = text_excerpt(html.address_not_in_markup, 200);
    problems_warning(problems, PROBLEM_MARKUP_REMOVED, place,
                     "The %s has a picture, frame or link that is left out: %s", subject,
                     strchr(address, '@') ? "(not shown, as it holds an e-mail address)" : address);
    problems_hint(problems, "To keep the address, write it as text or as a link that starts with https://.");
}
