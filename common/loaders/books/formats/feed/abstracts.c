/* Abstracts and tables of contents. */
#include "loaders/books/formats/feed/values.h"

#include "base/text.h"
#include "intake/xml/xml.h"
#include "loaders/books/formats/feed/embargo.h"
#include "loaders/support/markup.h"

#include <string.h>

/* JATS may head an abstract with a <title>, such as "Abstract", which is no part of it. */
static const char *without_heading(Arena *arena, const xmlNode *abstract, const char *text)
{
    const xmlNode *first = xmlFirstElementChild((xmlNode *)abstract);
    const char *heading = text && first && xml_is(first, "title") ? text_line(arena, xml_text(arena, first)) : NULL;
    bool is_headed = heading && g_str_has_prefix(text, heading) && text[strlen(heading)] == '\n';
    return is_headed ? text_block(arena, text + strlen(heading)) : text;
}

/* Real feeds call HTML plain text, but a text that has whole elements around it, or in it, shows that. */
static bool is_plain(const Product *product, Element *text)
{
    bool is_loose_claim = product_element(product, MAP_HOLDS_PLAIN_TEXT, text->parent);
    bool is_claimed = is_loose_claim || product_element(product, MAP_PLAIN_TEXT, text);
    if (!is_claimed || xmlFirstElementChild((xmlNode *)text->node))
        return false;
    const char *written = element_text(product->arena, text);
    if (is_loose_claim)
        return !strstr(written, "</") && !strstr(written, "/>") && !g_regex_match_simple("&#?\\w+;", written, 0, 0);
    return *written != '<' || !strstr(written, "</");
}

/* `seen` has the texts that were found to be under embargo before. */
static bool may_be_shown(const Product *product, const Element *text, List *seen)
{
    if (seen->count == MOST_FORMATS)
        return false;
    if (!text_is_embargoed(product, text))
        return true;
    LIST_EACH (const Element, known, seen)
        if (known == text)
            return false;
    list_append(product->arena, seen, text);
    tally_add(&product->feed->embargoed_texts, text->node);
    return false;
}

const char *read_contents(const Product *product)
{
    Arena *arena = product->arena;
    List all = product_every(product, MAP_CONTENTS, product->root);
    List embargoed = {0};
    LIST_EACH (const Match, contents, &all) {
        const xmlNode *node = contents->element->node;
        if (!may_be_shown(product, contents->element, &embargoed))
            continue;
        return html_read_block(arena, is_plain(product, contents->element)
                                          ? markup_of_lines(arena, xml_text(arena, node))
                                          : markup_rich_soup(arena, node))
            .markup;
    }
    return NULL;
}

static const char *read_abstract(const Product *product, Element *abstract)
{
    Arena *arena = product->arena;
    if (is_plain(product, abstract))
        return text_block(arena, xml_text(arena, abstract->node));
    const char *soup = markup_soup(arena, abstract->node, SOUP_IN_TEXT);
    return without_heading(arena, abstract->node,
                           strpbrk(soup, "<&") ? html_read_block(arena, soup).text : text_block(arena, soup));
}

void read_abstracts(const Product *product, Element *element, const Part *part)
{
    Expression *expression = part->expression;
    const Expression *languages = languages_for(product, part);
    List abstracts = product_every(product, MAP_ABSTRACT, element);
    List embargoed = {0};
    LIST_EACH (const Match, abstract, &abstracts) {
        const char *language = text_language(product, abstract->element, languages);
        language = language ? language : list_first(&languages->languages);
        if (expression->abstracts.count < MOST_FORMATS && !pairs_get(&expression->abstracts, language) &&
            may_be_shown(product, abstract->element, &embargoed))
            pairs_add(product->arena, &expression->abstracts, language, read_abstract(product, abstract->element));
    }
}
