#include "intake/html/soup.h"

#include <libxml/HTMLparser.h>
#include <string.h>

enum {
    LONGEST_NAME = 40
};

static const char *const unseen_elements[] = {"script", "style", "xml", "template", NULL};
static const char *const framing_elements[] = {"html", "head", "body", "meta", "title", "frameset", NULL};
static const char *const newer_void_elements[] = {"wbr", "source", "track", "svg", NULL};

typedef struct {
    char name[LONGEST_NAME + 1]; /* in lower case */
    bool closing;
    bool self_closing;
    bool has_values; /* name="value" */
    bool has_words;  /* anything at all after the name */
    const char *end;
} Tag;

typedef struct {
    GString *out;
    GHashTable *last_closing; /* by name, where the last end tag stands */
    const char *last_comment_end;
    bool keep_tags;
} Strainer;

/* No tag reaches past the next "<" outside quotes, or past the next like quote, which keeps the work linear. */
static bool read_tag(const char *at, Tag *tag)
{
    *tag = (Tag){.closing = at[1] == '/'};
    at += tag->closing ? 2 : 1;
    if (!g_ascii_isalpha(*at))
        return false;
    for (size_t i = 0; i < LONGEST_NAME && (g_ascii_isalnum(*at) || *at == ':' || *at == '-'); i++)
        tag->name[i] = g_ascii_tolower(*at++);
    if (at[-1] == ':' || (*at != '>' && *at != '/' && !g_ascii_isspace(*at)))
        return false;
    for (; *at != '>'; at++) {
        if (*at == '\0' || *at == '<')
            return false;
        tag->has_words |= *at != '/' && !g_ascii_isspace(*at);
        if (*at != '=')
            continue;
        tag->has_values = true;
        const char *value = at + 1 + strspn(at + 1, " \t\r\n");
        const char *quote = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
        if (quote && (g_ascii_isspace(quote[1]) || quote[1] == '>' || quote[1] == '/'))
            at = quote;
    }
    tag->self_closing = at[-1] == '/';
    tag->end = at + 1;
    return true;
}

static GHashTable *find_last_closings(const char *soup)
{
    GHashTable *last = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Tag tag;
    for (const char *at = strstr(soup, "</"); at; at = strstr(at + 2, "</"))
        if (read_tag(at, &tag) && !tag.has_words)
            g_hash_table_insert(last, g_strdup(tag.name), (void *)at);
    return last;
}

static bool is_closed_later(const Strainer *strainer, const Tag *tag)
{
    const char *closing = g_hash_table_lookup(strainer->last_closing, tag->name);
    return closing && closing >= tag->end;
}

/* Not so "a<b and c>d" or "List<String>". */
static bool is_meant_as_tag(const Strainer *strainer, const Tag *tag)
{
    if (tag->closing)
        return !tag->has_words;
    if (tag->has_words && !tag->has_values)
        return is_closed_later(strainer, tag) && strlen(tag->name) > 1;
    return htmlTagLookup((const xmlChar *)tag->name) || is_closed_later(strainer, tag) || tag->self_closing ||
           strchr(tag->name, ':') || g_strv_contains(newer_void_elements, tag->name);
}

static const char *after_closing(const Tag *opening)
{
    Tag tag;
    const char *at = strstr(opening->end, "</");
    while (!read_tag(at, &tag) || tag.has_words || !g_str_equal(tag.name, opening->name))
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

static const char *strain_angle(Strainer *strainer, const char *at)
{
    const char *end = after_remark(strainer, at);
    if (end)
        return end;
    Tag tag;
    if (!read_tag(at, &tag) || !is_meant_as_tag(strainer, &tag)) {
        g_string_append(strainer->out, "&lt;");
        return at + 1;
    }
    if (g_strv_contains(unseen_elements, tag.name))
        return !tag.closing && is_closed_later(strainer, &tag) ? after_closing(&tag) : tag.end;
    if (!strainer->keep_tags || g_strv_contains(framing_elements, tag.name))
        g_string_append_c(strainer->out, ' ');
    else if (g_str_equal(tag.name, "br"))
        g_string_append(strainer->out, "<br>");
    else if (!tag.closing && g_str_equal(tag.name, "a"))
        g_string_append_len(strainer->out, at, tag.end - at);
    else
        g_string_append_printf(strainer->out, "<%s%s%s>", tag.closing ? "/" : "", tag.name,
                               tag.self_closing ? "/" : "");
    return tag.end;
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
    char byte = (char)number;
    g_autofree char *meant =
        number >= 0x80 && number < 0xA0 ? g_convert(&byte, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL) : NULL;
    if (meant)
        g_string_append(out, meant);
    else
        g_string_append_printf(out, "&#%u;", number < ' ' ? ' ' : (unsigned)number);
    return end + (*end == ';');
}

char *html_soup_strain(const char *soup, bool keep_tags)
{
    g_autoptr(GHashTable) last_closing = find_last_closings(soup);
    Strainer strainer = {
        .out = g_string_sized_new(strlen(soup)),
        .last_closing = last_closing,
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
