#include "intake/html/elements.h"

#include <glib.h>
#include <string.h>

#define PARAGRAPH "\n\n"
#define LINE "\n"
#define WORD " "

/* The allow-list, the other elements that part words, and those that must not. */
static const HtmlElement elements[] = {
    {"p", "p", PARAGRAPH, NEVER_A_WORD},
    {"br", "br", LINE, NEVER_A_WORD},
    {"a", "a"},
    {"em", "em", NULL, OFTEN_UNCLOSED},
    {"strong", "strong", NULL, OFTEN_UNCLOSED},
    {"i", "i", NULL, OFTEN_UNCLOSED},
    {"b", "b", NULL, OFTEN_UNCLOSED},
    {"u", "u", NULL, OFTEN_UNCLOSED},
    {"s", "s", .parts_numbers = true},
    {"strike", "s", .parts_numbers = true},
    {"del", "del", .parts_numbers = true},
    {"ins", "ins", .parts_numbers = true},
    {"sub", "sub", NULL, OFTEN_UNCLOSED, SCRIPT_LOWERED},
    {"sup", "sup", NULL, OFTEN_UNCLOSED, SCRIPT_RAISED},
    {"xref", .parts_numbers = true},
    {"small", "small"},
    {"cite", "cite"},
    {"code", "code"},
    {"q", "q"},
    {"ul", "ul", PARAGRAPH, OFTEN_UNCLOSED},
    {"ol", "ol", PARAGRAPH, OFTEN_UNCLOSED},
    {"li", "li", LINE, NEVER_A_WORD},
    {"dl", "dl", PARAGRAPH, OFTEN_UNCLOSED},
    {"dt", "dt", LINE, OFTEN_UNCLOSED},
    {"dd", "dd", LINE, OFTEN_UNCLOSED},
    {"h1", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"h2", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"h3", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"h4", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"h5", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"h6", "p", PARAGRAPH, OFTEN_UNCLOSED},
    {"blockquote", "blockquote", PARAGRAPH, OFTEN_UNCLOSED},
    {"span", NULL, NULL, OFTEN_UNCLOSED},
    {"font", NULL, NULL, OFTEN_UNCLOSED},
    {"wbr", NULL, NULL, NEVER_A_WORD},
    {"div", NULL, LINE, OFTEN_UNCLOSED},
    {"hr", NULL, PARAGRAPH, NEVER_A_WORD},
    {"pre", NULL, LINE},
    {"center", NULL, LINE, OFTEN_UNCLOSED},
    {"table", NULL, PARAGRAPH},
    {"tr", NULL, LINE, OFTEN_UNCLOSED},
    {"td", NULL, WORD, OFTEN_UNCLOSED},
    {"th", NULL, WORD, OFTEN_UNCLOSED},
    {"address", NULL, LINE},
    {"section", NULL, LINE},
    {"caption", NULL, LINE},
    {"label", NULL, WORD},
    {"img", NULL, WORD},
    {"sec", NULL, PARAGRAPH},
};

/* Other names for those, each list between spaces. */
static const struct {
    const char *read_as;
    const char *names;
} synonyms[] = {
    {"p", " title subtitle para simpara simple-para section-title abstracttext license-p "},
    {"br", " break lb "},
    {"a", " ext-link uri ulink "},
    {"i", " italic emphasis "},
    {"b", " bold "},
    {"u", " underline "},
    {"sub", " inf subscript "},
    {"sup", " superscript "},
    {"code", " monospace "},
    {"ul", " list itemizedlist orderedlist "},
    {"li", " list-item listitem item "},
    {"blockquote", " disp-quote "},
    {"sec", " abstract trans-abstract abstract-sec boxed-text def-list fig table-wrap statement verse-group fn ack "
            "ref-list kwd-group "},
    {"section", " article aside header footer main nav figure figcaption details summary fieldset legend form hgroup "
                "menu dir noscript dialog option def-item verse-line disp-formula preformat attrib speech speaker ref "
                "addr-line row "},
    {"label", " button textarea select input def kwd entry mtr mtd "},
    {"img", " iframe embed object video audio graphic inline-graphic media "},
    {"span", " source term sc roman overline styled-content named-content inline-formula tex-math math mrow mi mn "
             "mo ms mtext "
             "msub msup msubsup mfrac msqrt mroot mover munder munderover mstyle mfenced semantics mark time bdi ruby "
             "rb rt rp "},
};

/* Word's <o:p> is no paragraph, nor is its <st1:address> a block. */
static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    if (!colon)
        return name;
    return colon == name + 1 || (g_str_has_prefix(name, "st") && g_ascii_isdigit(name[2])) ? "span" : colon + 1;
}

static const HtmlElement *listed(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(elements); i++)
        if (*elements[i].name == *name && g_str_equal(elements[i].name, name))
            return &elements[i];
    return NULL;
}

const HtmlElement *html_element_find(const char *name)
{
    name = local_name(name);
    const HtmlElement *element = listed(name);
    if (element)
        return element;
    g_autofree char *word = g_strconcat(" ", name, " ", NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++)
        if (strstr(synonyms[i].names, word))
            return listed(synonyms[i].read_as);
    return NULL;
}
