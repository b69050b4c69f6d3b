#include "formats/xml/xml_out.h"

#include "database/database.h"
#include "intake/html/html.h"
#include "intake/xml/xml.h"

#include <string.h>

struct XmlOut {
    GString *bytes;
    GPtrArray *open; /* the names of the open elements */
    bool indents;
    bool in_start_tag;
    bool after_text;
};

XmlOut *xml_out_new_verbatim(GString *bytes)
{
    return g_memdup2(&(XmlOut){bytes, g_ptr_array_new()}, sizeof(XmlOut));
}

XmlOut *xml_out_new(GString *bytes, const char *root)
{
    XmlOut *out = xml_out_new_verbatim(bytes);
    out->indents = true;
    g_string_append(bytes, XML_DECLARATION);
    xml_out_open(out, root);
    return out;
}

void xml_out_free(XmlOut *out)
{
    if (out)
        g_ptr_array_unref(out->open);
    g_free(out);
}

/* Most pieces are a few bytes long, for which GLib's call would cost more than the copy. */
static inline void put_bytes(XmlOut *out, const char *piece, size_t length)
{
    GString *bytes = out->bytes;
    if (bytes->len + length >= bytes->allocated_len) {
        g_string_append_len(bytes, piece, (gssize)length);
        return;
    }
    memcpy(bytes->str + bytes->len, piece, length);
    bytes->len += length;
    bytes->str[bytes->len] = '\0';
}

static inline void put(XmlOut *out, const char *piece)
{
    put_bytes(out, piece, strlen(piece));
}

static inline void end_start_tag(XmlOut *out, const char *end)
{
    if (out->in_start_tag)
        put(out, end);
    out->in_start_tag = false;
}

static void indent(XmlOut *out)
{
    for (guint depth = 0; out->indents && depth < out->open->len; depth++)
        put(out, "  ");
}

void xml_out_open(XmlOut *out, const char *name)
{
    end_start_tag(out, out->indents ? ">\n" : ">");
    indent(out);
    put(out, "<");
    put(out, name);
    g_ptr_array_add(out->open, (char *)name);
    out->in_start_tag = true;
}

void xml_out_close(XmlOut *out)
{
    const char *name = g_ptr_array_steal_index(out->open, out->open->len - 1);
    if (!out->in_start_tag && !out->after_text)
        indent(out);
    if (!out->in_start_tag) {
        put(out, "</");
        put(out, name);
        put(out, ">");
    }
    end_start_tag(out, "/>");
    if (out->indents)
        put(out, "\n");
    out->after_text = false;
}

void xml_out_end(XmlOut *out)
{
    while (out->open->len > 0)
        xml_out_close(out);
}

/* The length of what is at `at`, if XML cannot hold it: a control character, U+FFFE or U+FFFF. Else 0. */
static size_t unfit_at(const guchar *at)
{
    if (at[0] < ' ')
        return at[0] != '\n' && at[0] != '\t';
    return at[0] == 0xEF && at[1] == 0xBF && at[2] >= 0xBE ? 3 : 0;
}

char *xml_out_clean(const char *text)
{
    const guchar *at = (const guchar *)text;
    while (*at && !unfit_at(at))
        at++;
    if (!*at)
        return NULL;
    GString *clean = g_string_new(NULL);
    for (at = (const guchar *)text; *at; at += MAX(unfit_at(at), 1))
        if (!unfit_at(at))
            g_string_append_c(clean, (char)*at);
    return g_string_free(clean, false);
}

/* `special` are the characters that are written as references. What XML cannot hold is left out. */
static void put_escaped(XmlOut *out, const char *text, const char *special)
{
    static const char *const references[256] = {
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",   ['"'] = "&quot;",
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;",
    };
    for (const guchar *at = (const guchar *)text;; at++) {
        const guchar *plain = at;
        while (!references[*at] && !unfit_at(at))
            at++;
        put_bytes(out, (const char *)plain, (size_t)(at - plain));
        if (!*at)
            return;
        if (references[*at] && strchr(special, *at))
            put(out, references[*at]);
        else if (unfit_at(at))
            at += unfit_at(at) - 1;
        else
            put_bytes(out, (const char *)at, 1);
    }
}

void xml_out_attribute(XmlOut *out, const char *name, const char *text)
{
    if (!text)
        return;
    g_assert(out->in_start_tag);
    put(out, " ");
    put(out, name);
    put(out, "=\"");
    put_escaped(out, text, "&<>\"\t\n");
    put(out, "\"");
}

void xml_out_raw(XmlOut *out, const char *markup)
{
    end_start_tag(out, ">");
    put(out, markup);
    out->after_text = true;
}

void xml_out_text(XmlOut *out, const char *text)
{
    if (!text)
        return;
    xml_out_raw(out, "");
    put_escaped(out, text, "&<>\"");
}

void xml_out_close_with_line(XmlOut *out, const char *clean)
{
    xml_out_raw(out, "");
    put_escaped(out, clean, "&<>\"\n\r");
    xml_out_close(out);
}

void xml_out_element_with(XmlOut *out, const char *name, const char *attribute, const char *value, const char *text)
{
    if (!text)
        return;
    xml_out_open(out, name);
    xml_out_attribute(out, attribute, value);
    xml_out_text(out, text);
    xml_out_close(out);
}

void xml_out_element(XmlOut *out, const char *name, const char *text)
{
    xml_out_element_with(out, name, NULL, NULL, text);
}

void xml_out_number(XmlOut *out, const char *name, gint64 number)
{
    xml_out_element(out, name, number != 0 ? NUMBER(number) : NULL);
}

static bool looks_like_markup(const char *text)
{
    if (!strpbrk(text, "<&"))
        return false;
    g_autoptr(Arena) arena = arena_new();
    return g_strcmp0(html_read_block(arena, text).text, text) != 0 ||
           (!strchr(text, '\n') && g_strcmp0(html_read_line(arena, text).text, text) != 0);
}

void xml_out_close_with_prose(XmlOut *out, const char *text)
{
    xml_out_text(out, text);
    if (text && looks_like_markup(text))
        xml_out_raw(out, "<?" XML_INSTRUCTION_TARGET " " XML_INSTRUCTION_PLAIN "?>");
    xml_out_close(out);
}

void xml_out_prose_with(XmlOut *out, const char *name, const char *attribute, const char *value, const char *text)
{
    if (!text)
        return;
    xml_out_open(out, name);
    xml_out_attribute(out, attribute, value);
    xml_out_close_with_prose(out, text);
}

void xml_out_prose(XmlOut *out, const char *name, const char *text)
{
    xml_out_prose_with(out, name, NULL, NULL, text);
}

void xml_out_paragraphs(XmlOut *out, const char *paragraph, const char *line_break, const char *text)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    out->indents = false;
    for (char **line = lines; *line; line++) {
        if (!**line)
            continue;
        if (!line_break || line == lines || !*line[-1])
            xml_out_open(out, paragraph);
        xml_out_text(out, *line);
        if (line_break && line[1] && *line[1])
            xml_out_open(out, line_break);
        xml_out_close(out);
    }
    out->indents = true;
    xml_out_text(out, "");
    xml_out_close(out);
}

size_t xml_out_mark(XmlOut *out)
{
    end_start_tag(out, ">\n");
    return out->bytes->len;
}
