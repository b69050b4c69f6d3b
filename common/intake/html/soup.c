#include "intake/html/soup.h"

#include "base/controls.h"
#include "intake/html/elements.h"
#include "intake/html/tag.h"

#include <libxml/HTMLparser.h>
#include <string.h>

static const char *const unseen_elements[] = {"script", "style", "xml", "template", NULL};
static const char *const framing_elements[] = {"html", "head", "body", "meta", "frameset", NULL};

typedef struct {
    GString *out;
    const char *soup;
    GHashTable *closed; /* where each tag starts that has an end tag of its own */
    const char *last_comment_end;
    bool keep_tags;
    const char *after_tag;     /* the end of the latest tag, or NULL */
    const char *after_unknown; /* the same for the latest end tag that no standard here has */
    Tag unclosed;              /* the latest formatting that had no end tag */
    bool in_page;
} Strainer;

/* As in "a<b and c>d". */
static bool reads_as_prose(const Tag *tag)
{
    return tag->has_bare_words && !tag->has_quoted_values && !tag->address;
}

/* An end tag belongs to the nearest open tag of its name. */
static GHashTable *find_closed_tags(const char *soup)
{
    GHashTable *closed = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) open =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    Tag tag;
    for (const char *at = strstr(soup, "</") ? strchr(soup, '<') : NULL; at; at = strchr(at + 1, '<')) {
        if (!tag_read(at, &tag) || tag.self_closing || (reads_as_prose(&tag) && !tag.name[1]))
            continue;
        GPtrArray *starts = g_hash_table_lookup(open, tag.name);
        if (!starts)
            g_hash_table_insert(open, g_strdup(tag.name), starts = g_ptr_array_new());
        if (!tag.closing)
            g_ptr_array_add(starts, (char *)at);
        else if (tag_closes(&tag) && starts->len > 0)
            g_hash_table_add(closed, g_ptr_array_steal_index(starts, starts->len - 1));
        at = tag.end - 1;
    }
    return closed;
}

static bool is_closed_later(const Strainer *strainer, const Tag *tag)
{
    return g_hash_table_contains(strainer->closed, tag->start);
}

static bool is_known(const Tag *tag)
{
    return html_element_find(tag->name) || htmlTagLookup((const xmlChar *)tag->name);
}

static bool follows_tag(const Strainer *strainer, const Tag *tag)
{
    return strainer->after_tag && strainer->after_tag + strspn(strainer->after_tag, " \t\r\n") == tag->start;
}

static bool precedes_opening_tag(const Tag *tag)
{
    const char *at = tag->end + strspn(tag->end, " \t\r\n");
    Tag next;
    return *at == '<' && tag_read(at, &next) && !next.closing && is_known(&next);
}

static bool is_word_byte(char byte)
{
    return g_ascii_isalnum(byte) || (guchar)byte >= 0xC3;
}

/* "<i>Salix" is markup by itself, "a<b>c" only beside other markup, and "the <b> element" never. */
static bool is_unclosed_formatting(const Strainer *strainer, const Tag *tag)
{
    bool ends_word = tag->start > strainer->soup && !strchr(" \t\r\n([\"'", tag->start[-1]);
    bool starts_word = is_word_byte(*tag->end);
    bool beside_markup = strainer->after_tag || g_hash_table_size(strainer->closed) > 0;
    bool is_meant_to_close = ends_word && g_str_equal(tag->name, strainer->unclosed.name);
    return (starts_word && (!ends_word || beside_markup)) || is_meant_to_close || follows_tag(strainer, tag);
}

static bool is_meant_as_bare_tag(const Strainer *strainer, const Tag *tag)
{
    const HtmlElement *element = html_element_find(tag->name);
    Habit habit = element && g_str_equal(element->name, tag->name) ? element->habit : CLOSED;
    if (habit == NEVER_A_WORD || g_str_has_suffix(tag->name, ":p") ||
        (habit == OFTEN_UNCLOSED && is_unclosed_formatting(strainer, tag)))
        return true;
    if (strainer->in_page && g_strv_contains(framing_elements, tag->name))
        return true;
    bool holds_elements = habit == OFTEN_UNCLOSED || g_str_equal(tag->name, "table") ||
                          g_str_equal(tag->name, "tbody") || g_str_equal(tag->name, "html");
    return holds_elements && precedes_opening_tag(tag);
}

/* Not so "a<b and c>d", "List<String>" or "The <Body> politic". */
static bool is_meant_as_tag(const Strainer *strainer, const Tag *tag)
{
    if (tag->closing)
        return tag_closes(tag);
    bool closed = is_closed_later(strainer, tag);
    if (reads_as_prose(tag))
        return closed;
    if (closed || tag->self_closing)
        return true;
    return tag->has_values ? is_known(tag) || strchr(tag->name, ':') : is_meant_as_bare_tag(strainer, tag);
}

static const char *after_closing(const Tag *opening)
{
    Tag tag;
    const char *at = strstr(opening->end, "</");
    while (!tag_read(at, &tag) || !tag_closes(&tag) || !g_str_equal(tag.name, opening->name))
        at = strstr(at + 2, "</");
    return tag.end;
}

/* A comment, or one of Word's <![if ...]> and <?xml ...>. NULL for anything else. */
static const char *after_remark(const Strainer *strainer, const char *at)
{
    if (g_str_has_prefix(at, "<!--"))
        return strainer->last_comment_end && strainer->last_comment_end >= at + 2 ? strstr(at + 2, "-->") + 3 : NULL;
    if (!g_str_has_prefix(at, "<![if") && !g_str_has_prefix(at, "<![endif") && !g_str_has_prefix(at, "<?xml") &&
        g_ascii_strncasecmp(at, "<!doctype", strlen("<!doctype")) != 0)
        return NULL;
    const char *end = strpbrk(at + 1, "<>");
    return end && *end == '>' ? end + 1 : NULL;
}

/* EndNote wraps its text in <style>, with no rules in it. */
static bool hides_its_content(const Strainer *strainer, const Tag *tag)
{
    if (tag->closing || tag->self_closing || !g_strv_contains(unseen_elements, tag->name) ||
        !is_closed_later(strainer, tag))
        return false;
    if (!g_str_equal(tag->name, "style"))
        return true;
    const char *mark = strpbrk(tag->end, "{<@");
    return !g_strstr_len(tag->start, tag->end - tag->start, "face=") && (*mark != '<' || mark[1] == '!');
}

static void write_address(GString *out, const Tag *tag)
{
    for (const char *at = tag->address; at < tag->address + tag->address_length; at++) {
        if (*at == '"' || *at == '<')
            g_string_append(out, *at == '"' ? "&quot;" : "&lt;");
        else
            g_string_append_c(out, *at);
    }
}

static void write_tag(GString *out, const Tag *tag, const HtmlElement *element)
{
    const char *name = element ? element->name : tag->name;
    if (g_str_equal(name, "br")) {
        /* XML closes its line breaks. */
        g_string_append(out, tag->closing && !g_str_equal(tag->name, "br") ? "" : "<br>");
        return;
    }
    /* The parser passes over an end tag that closes nothing, which parts words all the same. */
    if (tag->closing && element && element->gap)
        g_string_append(out, *element->gap == ' ' ? "<label/>" : "<section/>");
    g_string_append_printf(out, "<%s%s", tag->closing ? "/" : "", name);
    if (tag->address) {
        g_string_append(out, " href=\"");
        write_address(out, tag);
        g_string_append_c(out, '"');
    }
    g_string_append(out, tag->self_closing ? "/>" : ">");
}

static void pass_tag(Strainer *strainer, const Tag *tag)
{
    const HtmlElement *element = html_element_find(tag->name);
    bool unknown = !element && !htmlTagLookup((const xmlChar *)tag->name);
    bool frames = g_strv_contains(framing_elements, tag->name);
    strainer->in_page |= g_str_equal(tag->name, "html") || g_str_equal(tag->name, "head");
    /* As between the parts of "<aim>To count</aim><method>We walked</method>". */
    if (frames || !strainer->keep_tags || (unknown && !tag->closing && strainer->after_unknown == tag->start))
        g_string_append_c(strainer->out, ' ');
    if (!strainer->keep_tags && tag->address) {
        write_address(strainer->out, tag);
        g_string_append_c(strainer->out, ' ');
    }
    if (strainer->keep_tags && !frames && !g_strv_contains(unseen_elements, tag->name))
        write_tag(strainer->out, tag, element);
    if (unknown && tag->closing)
        strainer->after_unknown = tag->end;
}

static const char *strain_angle(Strainer *strainer, const char *at)
{
    const char *end = after_remark(strainer, at);
    if (end)
        return end;
    Tag tag;
    if (!tag_read(at, &tag) || !is_meant_as_tag(strainer, &tag)) {
        g_string_append(strainer->out, "&lt;");
        return at + 1;
    }
    if (hides_its_content(strainer, &tag)) {
        /* A script may be all that there is of an embedded player. */
        if (tag.address && strainer->keep_tags)
            write_tag(strainer->out, &tag, html_element_find("img"));
        return strainer->after_tag = after_closing(&tag);
    }
    pass_tag(strainer, &tag);
    if (!tag.closing && !is_closed_later(strainer, &tag))
        strainer->unclosed = tag;
    return strainer->after_tag = tag.end;
}

/* Browsers read &#128; to &#159; as Windows-1252, and so writers mean them. */
static const char *strain_number(GString *out, const char *at)
{
    bool hexadecimal = g_ascii_tolower(at[2]) == 'x';
    const char *digits = at + (hexadecimal ? 3 : 2);
    char *end = NULL;
    guint64 number = g_ascii_isxdigit(*digits) ? g_ascii_strtoull(digits, &end, hexadecimal ? 16 : 10) : 0;
    if (number == 0 || number > G_MAXINT32 || !g_unichar_validate((gunichar)number)) {
        g_string_append(out, "&amp;");
        return at + 1;
    }
    end += *end == ';';
    gunichar meant = number < 0xA0 ? windows_1252_character((guchar)number) : (gunichar)number;
    int colour_code = meant == ESCAPE ? colour_code_length(end) : 0;
    if (colour_code > 0)
        return end + colour_code;
    if (meant)
        g_string_append_printf(out, "&#%u;", MAX(meant, ' '));
    return end;
}

char *html_soup_strain(const char *soup, bool keep_tags)
{
    g_autoptr(GHashTable) closed = find_closed_tags(soup);
    Strainer strainer = {
        .out = g_string_sized_new(strlen(soup)),
        .soup = soup,
        .closed = closed,
        .last_comment_end = strstr(soup, "<!--") ? g_strrstr(soup, "-->") : NULL,
        .keep_tags = keep_tags,
    };
    for (const char *at = soup; *at;) {
        if (*at == '<') {
            at = strain_angle(&strainer, at);
        } else if (at[0] == '&' && at[1] == '#') {
            at = strain_number(strainer.out, at);
        } else {
            size_t length = 1 + strcspn(at + 1, "<&");
            g_string_append_len(strainer.out, at, (gssize)length);
            at += length;
        }
    }
    return g_string_free(strainer.out, false);
}
