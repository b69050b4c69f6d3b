#include "intake/html/html.h"

#include "base/text.h"
#include "intake/html/elements.h"
#include "intake/html/formulas.h"
#include "intake/html/soup.h"

#include <libxml/HTMLparser.h>
#include <libxml/parserInternals.h>
#include <string.h>

enum {
    DEEPEST = 200,
    LONGEST_SCRIPT = 100,
};

static const char *const link_beginnings[] = {"http://", "https://", "ftp://", "mailto:", "#", "/", NULL};

typedef enum {
    FORM_LINE,
    FORM_BLOCK,
    FORM_NOTE,
} Form;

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
    struct {
        Script script;
        size_t start; /* in the text */
    } shifted[DEEPEST];
    bool ends_number; /* a digit that comes next starts another one */
    bool too_deep;

    Arena *arena;
    Html *result;
    bool spells_addresses;
    const char *link; /* the address of the link that is open */
    bool link_is_embedded;
    const char *latest_embedded; /* a player gives its address in several ways */
    size_t link_depth;
    size_t link_start; /* in the text */
    bool has_content;  /* a word or a link has come */
} Cleaner;

static const HtmlElement *find_element(const xmlChar *name)
{
    static const HtmlElement other = {0};
    const HtmlElement *element = html_element_find((const char *)name);
    return element ? element : &other;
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

/* The strainer leaves a tag one attribute at most. */
static const char *address_of(const xmlChar **attributes)
{
    const char *address = attributes && attributes[0] && attributes[1] ? (const char *)attributes[1] : NULL;
    return address ? address + strspn(address, " \t\r\n") : NULL;
}

static bool is_safe(const char *address)
{
    for (const char *const *beginning = link_beginnings; address && *beginning; beginning++)
        if (g_ascii_strncasecmp(address, *beginning, strlen(*beginning)) == 0)
            return true;
    return false;
}

/* A place in the page, a script and inline data lead nowhere. */
static bool leads_somewhere(const char *address)
{
    if (!address || !*address || *address == '#')
        return false;
    g_autofree char *scheme = g_ascii_strdown(address, (gssize)strcspn(address, ":/") + 1);
    return !g_str_has_suffix(scheme, "script:") && !g_str_equal(scheme, "data:");
}

static void pass_edge(Cleaner *cleaner, const HtmlElement *element, bool kept)
{
    cleaner->ends_number |= element->parts_numbers;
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

static void add_words(Cleaner *cleaner, const char *words)
{
    g_string_append(cleaner->text, cleaner->gap ? cleaner->gap : "");
    g_string_append(cleaner->text, words);
    cleaner->gap = NULL;
}

/* "example.org/a" spells out "https://example.org/a/". */
static bool spells_out(const char *words, const char *address)
{
    const char *colon = strchr(address, ':');
    g_autofree char *core = g_strdup(colon && (colon[1] == '/' || strchr(colon, '@')) ? colon + 1 : address);
    if (g_str_has_suffix(core, "/"))
        core[strlen(core) - 1] = '\0';
    return strstr(words, core + strspn(core, "/")) != NULL;
}

/* The start of the character at a byte. Rewriting a script may have moved the text since that byte was noted. */
static size_t character_at(const GString *text, size_t byte)
{
    size_t at = MIN(byte, text->len);
    while (at > 0 && ((guchar)text->str[at] & 0xC0) == 0x80)
        at--;
    return at;
}

static void end_link(Cleaner *cleaner)
{
    const char *address = g_steal_pointer(&cleaner->link);
    const char *words =
        text_line(cleaner->arena, cleaner->text->str + character_at(cleaner->text, cleaner->link_start));
    if (words && spells_out(words, address))
        return;
    if (!cleaner->result->address_not_in_text)
        cleaner->result->address_not_in_text = address;
    if (cleaner->spells_addresses && words) {
        while (g_ascii_isspace(cleaner->text->str[cleaner->text->len - 1])) {
            g_string_truncate(cleaner->text, cleaner->text->len - 1);
            cleaner->gap = cleaner->gap ? cleaner->gap : " ";
        }
        g_string_append_printf(cleaner->text, " (%s)", address);
    } else if (cleaner->spells_addresses) {
        add_words(cleaner, arena_printf(cleaner->arena, " %s ", address));
    }
}

/* The picture in a link is a button or a badge, and only the link's own address matters. */
static void start_link(Cleaner *cleaner, const char *address, bool embedded, bool in_markup)
{
    if (!leads_somewhere(address) || (embedded && cleaner->link && !cleaner->link_is_embedded) ||
        g_strcmp0(address, cleaner->latest_embedded) == 0)
        return;
    if (cleaner->link)
        end_link(cleaner);
    Html *result = cleaner->result;
    cleaner->link = text_line(cleaner->arena, address);
    cleaner->link_is_embedded = embedded;
    cleaner->latest_embedded = embedded ? cleaner->link : NULL;
    cleaner->link_depth = cleaner->depth;
    cleaner->link_start = cleaner->text->len;
    result->sole_link = cleaner->has_content ? NULL : cleaner->link;
    cleaner->has_content = true;
    if (!in_markup && !result->address_not_in_markup)
        result->address_not_in_markup = cleaner->link;
}

static void on_start(void *data, const xmlChar *name, const xmlChar **attributes)
{
    Cleaner *cleaner = data;
    if (cleaner->depth == DEEPEST) {
        cleaner->too_deep = true;
        xmlStopParser(cleaner->parser);
        return;
    }
    const HtmlElement *element = find_element(name);
    bool link = g_strcmp0(element->kept_as, "a") == 0;
    bool line_break = g_strcmp0(element->kept_as, "br") == 0;
    const char *address = link && is_safe(address_of(attributes)) ? address_of(attributes) : NULL;
    const char *tag = (link && !address) || (cleaner->one_line && element->gap) ? NULL : element->kept_as;
    if (element->script && cleaner->gap)
        add_words(cleaner, "");
    cleaner->shifted[cleaner->depth].script = element->script;
    cleaner->shifted[cleaner->depth].start = cleaner->text->len;
    cleaner->open[cleaner->depth++] = line_break ? NULL : tag;
    if (line_break && cleaner->gap)
        cleaner->gap = "\n\n";
    pass_edge(cleaner, element, tag != NULL);
    start_link(cleaner, address_of(attributes), !link, address != NULL);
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

/* A script that is as long as a sentence was never closed, and is only parted from a number before it. */
static void end_script(Cleaner *cleaner)
{
    GString *text = cleaner->text;
    size_t start = character_at(text, cleaner->shifted[cleaner->depth].start);
    if (text->len - start > LONGEST_SCRIPT)
        part_from_digit(text, start);
    else
        script_rewrite(text, start, cleaner->shifted[cleaner->depth].script);
}

static void close_innermost(Cleaner *cleaner)
{
    if (cleaner->link && cleaner->link_depth == cleaner->depth)
        end_link(cleaner);
    const char *tag = cleaner->open[--cleaner->depth];
    if (cleaner->shifted[cleaner->depth].script)
        end_script(cleaner);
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

static bool starts_script(const Cleaner *cleaner)
{
    for (size_t depth = cleaner->depth; depth > 0 && cleaner->shifted[depth - 1].start == cleaner->text->len; depth--)
        if (cleaner->shifted[depth - 1].script)
            return true;
    return false;
}

static void on_text(void *data, const xmlChar *characters, int length)
{
    Cleaner *cleaner = data;
    g_autofree char *text = g_strndup((const char *)characters, (size_t)length);
    for (char *at = text; !cleaner->keep_line_feeds && (at = strpbrk(at, "\r\n"));)
        *at = ' ';
    if (text[strspn(text, " \t\r\n")] != '\0') {
        add_words(cleaner, "");
        pay_break(cleaner);
        cleaner->in_line = cleaner->has_content = true;
        if (!cleaner->link)
            cleaner->result->sole_link = NULL;
    }
    const GString *before = cleaner->text;
    if (cleaner->ends_number && g_ascii_isdigit(*text) && before->len > 0 &&
        g_ascii_isdigit(before->str[before->len - 1]) && !starts_script(cleaner))
        g_string_append_c(cleaner->text, ' ');
    cleaner->ends_number &= *text == '\0';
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
    const HtmlElement *element = find_element((const xmlChar *)name);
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

/* Most markup needs no repair, and the parser would make reading a feed a sixth slower. Fails if it needs some. */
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

static Html read_markup(Arena *arena, const char *soup, Form form, bool keep_tags)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) markup = g_string_new(NULL);
    bool one_line = form == FORM_LINE;
    Html html = {0};
    const Cleaner fresh = {.text = text,
                           .markup = markup,
                           .one_line = one_line,
                           .arena = arena,
                           .result = &html,
                           .spells_addresses = form == FORM_NOTE};
    Cleaner cleaner = fresh;
    if (!parse_tidy(&cleaner, soup)) {
        g_string_truncate(text, 0);
        g_string_truncate(markup, 0);
        cleaner = fresh;
        parse(&cleaner, soup, keep_tags);
    }
    /* What is nested too deep for markup still has its words. */
    if (cleaner.too_deep)
        return keep_tags ? read_markup(arena, soup, form, false) : (Html){0};
    html.text = one_line ? text_line(arena, text->str) : text_block(arena, text->str);
    if (html.text)
        html.markup = one_line ? text_line(arena, markup->str) : text_block(arena, markup->str);
    else
        html.address_not_in_markup = html.address_not_in_text;
    return html;
}

static Html read_soup(Arena *arena, const char *soup, Form form)
{
    bool one_line = form == FORM_LINE;
    soup = one_line ? text_line(arena, soup) : text_block(arena, soup);
    if (!soup || !strpbrk(soup, "<>&"))
        return (Html){soup, soup};
    g_autofree char *flattened = html_flatten_formulas(soup);
    return read_markup(arena, flattened ? flattened : soup, form, true);
}

Html html_read_line(Arena *arena, const char *soup)
{
    return read_soup(arena, soup, FORM_LINE);
}

Html html_read_block(Arena *arena, const char *soup)
{
    return read_soup(arena, soup, FORM_BLOCK);
}

const char *html_read_note(Arena *arena, const char *soup)
{
    return read_soup(arena, soup, FORM_NOTE).text;
}
