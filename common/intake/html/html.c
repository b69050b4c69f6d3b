#include "intake/html/html.h"

#include "base/text.h"
#include "intake/html/soup.h"

#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>
#include <string.h>

enum {
    DEEPEST = 200
};

typedef struct {
    const char *name;
    const char *kept_as; /* NULL: its tags go and its text stays */
    const char *gap;     /* what stands for its edges in plain text; NULL for an inline element */
} Element;

/* The allow-list, and the other elements that part words. Any element not named here is inline, and not kept. */
static const Element elements[] = {
    {"p", "p", "\n\n"},
    {"br", "br", "\n"},
    {"a", "a"},
    {"em", "em"},
    {"strong", "strong"},
    {"i", "i"},
    {"b", "b"},
    {"u", "u"},
    {"s", "s"},
    {"strike", "s"},
    {"del", "del"},
    {"ins", "ins"},
    {"sub", "sub"},
    {"sup", "sup"},
    {"small", "small"},
    {"cite", "cite"},
    {"code", "code"},
    {"q", "q"},
    {"italic", "i"},
    {"bold", "b"},
    {"ul", "ul", "\n\n"},
    {"ol", "ol", "\n\n"},
    {"li", "li", "\n"},
    {"dl", "dl", "\n\n"},
    {"dt", "dt", "\n"},
    {"dd", "dd", "\n"},
    {"h1", "p", "\n\n"},
    {"h2", "p", "\n\n"},
    {"h3", "p", "\n\n"},
    {"h4", "p", "\n\n"},
    {"h5", "p", "\n\n"},
    {"h6", "p", "\n\n"},
    {"div", NULL, "\n"},
    {"hr", NULL, "\n\n"},
    {"pre", NULL, "\n"},
    {"center", NULL, "\n"},
    {"tr", NULL, "\n"},
    {"td", NULL, " "},
    {"th", NULL, " "},
    {"table", NULL, "\n\n"},
    {"address", NULL, "\n"},
    {"section", NULL, "\n"},
    {"caption", NULL, "\n"},
    {"blockquote", "blockquote", "\n\n"},
};

static const char *const link_beginnings[] = {"http://", "https://", "ftp://", "mailto:", "#", "/", NULL};

typedef struct {
    htmlParserCtxt *parser;
    GString *text;
    GString *markup;
    bool one_line;
    bool keep_line_feeds; /* there is no markup to say where lines end */
    const char *gap;      /* owed to the text before its next word */
    bool owes_break;      /* the same for the markup, where an element that was not kept ended a line */
    bool in_line;         /* the markup has words since its last paragraph, list or break tag */
    const char *open[DEEPEST];
    size_t depth;
    bool too_deep;
} Cleaner;

static const Element *find_element(const xmlChar *name)
{
    static const Element other = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(elements); i++)
        if (g_str_equal(elements[i].name, (const char *)name))
            return &elements[i];
    return &other;
}

static void append_escaped(GString *markup, const char *text, bool in_attribute)
{
    static const char long_solidus[] = "\u0338"; /* NFC would merge it with the ">" of a tag */
    const char *plain = text;
    for (const char *at = text; (at = strpbrk(at, "<>&\"\xCC")); at++) {
        const char *entity = *at == '<' ? "&lt;" : *at == '>' ? "&gt;" : *at == '&' ? "&amp;" : NULL;
        bool solidus = at[0] == long_solidus[0] && at[1] == long_solidus[1];
        if (solidus || (*at == '"' && in_attribute))
            entity = solidus ? "&#x338;" : "&quot;";
        if (!entity)
            continue;
        g_string_append_len(markup, plain, at - plain);
        g_string_append(markup, entity);
        at += solidus;
        plain = at + 1;
    }
    g_string_append(markup, plain);
}

static const char *safe_address(const xmlChar **attributes)
{
    for (; attributes && attributes[0]; attributes += 2) {
        if (!attributes[1] || !g_str_equal((const char *)attributes[0], "href"))
            continue;
        const char *address = (const char *)attributes[1];
        address += strspn(address, " \t\r\n");
        for (const char *const *beginning = link_beginnings; *beginning; beginning++)
            if (g_ascii_strncasecmp(address, *beginning, strlen(*beginning)) == 0)
                return address;
    }
    return NULL;
}

static void pass_edge(Cleaner *cleaner, const Element *element, bool kept)
{
    if (!element->gap)
        return;
    if (!cleaner->gap || *cleaner->gap == ' ' || strlen(element->gap) > strlen(cleaner->gap))
        cleaner->gap = element->gap;
    if (kept)
        cleaner->in_line = cleaner->owes_break = false;
    else if (cleaner->one_line || *element->gap == ' ')
        g_string_append_c(cleaner->markup, ' ');
    else
        cleaner->owes_break = cleaner->in_line;
}

static void pay_break(Cleaner *cleaner)
{
    if (cleaner->owes_break)
        g_string_append(cleaner->markup, "<br>");
    cleaner->owes_break = false;
}

static void on_start(void *data, const xmlChar *name, const xmlChar **attributes)
{
    Cleaner *cleaner = data;
    if (cleaner->depth == DEEPEST) {
        cleaner->too_deep = true;
        xmlStopParser(cleaner->parser);
        return;
    }
    const Element *element = find_element(name);
    bool link = g_strcmp0(element->kept_as, "a") == 0;
    bool line_break = g_strcmp0(element->kept_as, "br") == 0;
    const char *address = link ? safe_address(attributes) : NULL;
    const char *tag = (link && !address) || (cleaner->one_line && element->gap) ? NULL : element->kept_as;
    cleaner->open[cleaner->depth++] = line_break ? NULL : tag;
    if (line_break && cleaner->gap)
        cleaner->gap = "\n\n";
    pass_edge(cleaner, element, tag != NULL);
    if (!tag)
        return;
    pay_break(cleaner);
    g_string_append_printf(cleaner->markup, "<%s", tag);
    if (address) {
        g_string_append(cleaner->markup, " href=\"");
        append_escaped(cleaner->markup, address, true);
        g_string_append_c(cleaner->markup, '"');
    }
    g_string_append_c(cleaner->markup, '>');
}

static void close_innermost(Cleaner *cleaner)
{
    const char *tag = cleaner->open[--cleaner->depth];
    if (tag)
        g_string_append_printf(cleaner->markup, "</%s>", tag);
}

static void on_end(void *data, const xmlChar *name)
{
    Cleaner *cleaner = data;
    if (cleaner->depth == 0)
        return;
    pass_edge(cleaner, find_element(name), cleaner->open[cleaner->depth - 1] != NULL);
    close_innermost(cleaner);
}

static void on_text(void *data, const xmlChar *characters, int length)
{
    Cleaner *cleaner = data;
    g_autofree char *text = g_strndup((const char *)characters, (size_t)length);
    for (char *at = text; !cleaner->keep_line_feeds && (at = strpbrk(at, "\r\n"));)
        *at = ' ';
    if (text[strspn(text, " \t\r\n")] != '\0') {
        g_string_append(cleaner->text, cleaner->gap ? cleaner->gap : "");
        pay_break(cleaner);
        cleaner->gap = NULL;
        cleaner->in_line = true;
    }
    g_string_append(cleaner->text, text);
    append_escaped(cleaner->markup, text, false);
}

static bool marks_its_lines(const char *strained)
{
    return strstr(strained, "<p>") || strstr(strained, "<br>") || strstr(strained, "<li>") || strstr(strained, "<div>");
}

static void parse(Cleaner *cleaner, const char *soup, bool keep_tags)
{
    g_autofree char *strained = html_soup_strain(soup, keep_tags);
    g_autofree char *page = g_strconcat("<html><body>", strained, "</body></html>", NULL);
    cleaner->keep_line_feeds = !marks_its_lines(strained);
    cleaner->parser = htmlCreateMemoryParserCtxt(page, (int)MIN(strlen(page), G_MAXINT));
    if (!cleaner->parser)
        g_error("Out of memory for an HTML parser.");
    *cleaner->parser->sax = (htmlSAXHandler){
        .startElement = on_start,
        .endElement = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
    };
    cleaner->parser->userData = cleaner;
    htmlCtxtUseOptions(cleaner->parser,
                       HTML_PARSE_NONET | HTML_PARSE_NOERROR | HTML_PARSE_NOWARNING | HTML_PARSE_IGNORE_ENC);
    xmlSwitchEncoding(cleaner->parser, XML_CHAR_ENCODING_UTF8);
    htmlParseDocument(cleaner->parser);
    htmlFreeParserCtxt(cleaner->parser);
    while (cleaner->depth > 0)
        close_innermost(cleaner);
}

/* Passes on a tag that is on the allow-list, bare, and in its place: paragraphs outermost, inline elements in them. */
static bool pass_tidy_tag(Cleaner *cleaner, const char *tag, size_t length)
{
    bool closing = *tag == '/';
    g_autofree char *name = g_strndup(tag + closing, length - closing);
    const Element *element = find_element((const xmlChar *)name);
    if (g_strcmp0(element->kept_as, name) != 0 || g_str_equal(name, "a") || cleaner->depth == DEEPEST)
        return false;
    bool paragraph = g_str_equal(name, "p");
    if (element->gap && (!paragraph || cleaner->one_line))
        return false;
    if (closing ? cleaner->depth == 0 || !g_str_equal(cleaner->open[cleaner->depth - 1], name)
                : paragraph && cleaner->depth > 0)
        return false;
    if (closing)
        on_end(cleaner, (const xmlChar *)name);
    else
        on_start(cleaner, (const xmlChar *)name, NULL);
    return true;
}

/* Most markup needs no repair, and is read several times as fast without the parser. Fails if it does need some. */
static bool parse_tidy(Cleaner *cleaner, const char *soup)
{
    cleaner->keep_line_feeds = !marks_its_lines(soup);
    for (const char *at = soup;;) {
        size_t length = strcspn(at, "<&");
        on_text(cleaner, (const xmlChar *)at, (int)length);
        at += length;
        if (*at != '<')
            return *at == '\0' && cleaner->depth == 0;
        length = strcspn(++at, ">");
        if (at[length] != '>' || !pass_tidy_tag(cleaner, at, length))
            return false;
        at += length + 1;
    }
}

static Html read_markup(Arena *arena, const char *soup, bool one_line, bool keep_tags)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) markup = g_string_new(NULL);
    Cleaner cleaner = {.text = text, .markup = markup, .one_line = one_line};
    if (!parse_tidy(&cleaner, soup)) {
        cleaner =
            (Cleaner){.text = g_string_truncate(text, 0), .markup = g_string_truncate(markup, 0), .one_line = one_line};
        parse(&cleaner, soup, keep_tags);
    }
    if (cleaner.too_deep)
        return (Html){0};
    Html html = {.text = one_line ? text_line(arena, text->str) : text_block(arena, text->str)};
    if (html.text)
        html.markup = one_line ? text_line(arena, markup->str) : text_block(arena, markup->str);
    return html;
}

/* Most abstracts are "<p>", one line with no markup, and "</p>". */
static bool is_one_plain_paragraph(const char *soup)
{
    if (!g_str_has_prefix(soup, "<p>") || !g_ascii_isgraph(soup[3]))
        return false;
    const char *end = strpbrk(soup + 3, "<>&\n");
    return end && g_str_equal(end, "</p>") && g_ascii_isgraph(end[-1]) && end > soup + 3;
}

static Html read_soup(Arena *arena, const char *soup, bool one_line)
{
    soup = one_line ? text_line(arena, soup) : text_block(arena, soup);
    if (!soup || !strpbrk(soup, "<>&"))
        return (Html){soup, soup};
    if (is_one_plain_paragraph(soup)) {
        const char *text = arena_strndup(arena, soup + strlen("<p>"), strlen(soup) - strlen("<p></p>"));
        return (Html){text, one_line ? text : soup};
    }
    /* What is nested too deep for markup still has its words. */
    Html html = read_markup(arena, soup, one_line, true);
    return html.text ? html : read_markup(arena, soup, one_line, false);
}

Html html_read_line(Arena *arena, const char *soup)
{
    return read_soup(arena, soup, true);
}

Html html_read_block(Arena *arena, const char *soup)
{
    return read_soup(arena, soup, false);
}
