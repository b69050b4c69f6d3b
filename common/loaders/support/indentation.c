#include "loaders/support/indentation.h"

#include "intake/html/elements.h"

#include <string.h>

#define BLANKS " \t\r\n"

static const HtmlElement *inline_element(const xmlNode *node)
{
    const HtmlElement *element =
        node && node->type == XML_ELEMENT_NODE ? html_element_find((const char *)node->name) : NULL;
    return element && !element->gap ? element : NULL;
}

static const char *words_of(const xmlNode *node)
{
    const char *text = node && node->type == XML_TEXT_NODE && node->content ? (const char *)node->content : "";
    return text + strspn(text, BLANKS);
}

/* Such as "O", "Cl" or "SO", but not "A", "I" or "In". */
static bool starts_with_symbol(const char *text)
{
    static const char *const words[] = {"A",  "I",  "In", "An", "As", "At", "Be", "By", "Do", "He", "If", "Is", "It",
                                        "No", "Of", "On", "Or", "So", "To", "Up", "We", "De", "Et", "La", "Le", NULL};
    size_t capitals = strspn(text, G_CSET_A_2_Z);
    size_t length = capitals + strspn(text + capitals, G_CSET_a_2_z);
    char word[sizeof "COOH"] = {0};
    if (capitals == 0 || length >= sizeof word || length > capitals + 1 || (guchar)text[length] >= 0xC3)
        return false;
    memcpy(word, text, length);
    return !g_strv_contains(words, word) && (capitals == 1 || strspn(text, "CHNOPS") == length);
}

/* As in "dating by <sup>14</sup>C". */
static bool is_mass_number(const xmlNode *element)
{
    const char *before = words_of(element->prev);
    size_t end = strlen(before);
    while (end > 0 && strchr(BLANKS, before[end - 1]))
        end--;
    bool follows_word = end == 0 || g_ascii_islower(before[end - 1]) || strchr(",.:;", before[end - 1]);
    return inline_element(element)->script == SCRIPT_RAISED && follows_word &&
           g_ascii_isdigit(*words_of(element->children)) && starts_with_symbol(words_of(element->next));
}

static bool joins_what_precedes(const xmlNode *node, const char *text)
{
    const HtmlElement *element = inline_element(node->prev);
    if (!element)
        return false;
    if (*text && strchr(".,:;!?)]", *text))
        return !g_ascii_isdigit(text[1]);
    if (*text == '-' || *text == '/')
        return g_ascii_isalpha(text[1]);
    return element->script == SCRIPT_LOWERED ? starts_with_symbol(text) : is_mass_number(node->prev);
}

static bool joins_what_follows(const xmlNode *node, char last)
{
    const HtmlElement *element = inline_element(node->next);
    return element && ((last && strchr("([", last)) || (element->script && !is_mass_number(node->next)));
}

const char *text_without_indentation(Arena *arena, const xmlNode *node)
{
    const char *text = (const char *)node->content;
    if (!strchr(text, '\n'))
        return text;
    size_t start = strspn(text, BLANKS);
    size_t end = strlen(text);
    while (end > start && strchr(BLANKS, text[end - 1]))
        end--;
    bool is_blank = start == end;
    bool cuts_start = memchr(text, '\n', start) && joins_what_precedes(node, text + start);
    bool cuts_end =
        strchr(text + (is_blank ? 0 : end), '\n') && joins_what_follows(node, is_blank ? '\0' : text[end - 1]);
    if (is_blank && (cuts_start || cuts_end))
        return "";
    start = cuts_start ? start : 0;
    return arena_strndup(arena, text + start, (cuts_end ? end : strlen(text)) - start);
}
