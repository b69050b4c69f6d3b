#include "exports/support/xml_out.h"

#include "database/database.h"
#include "intake/html/html.h"
#include "intake/xml/xml.h"

#include <libxml/xmlwriter.h>
#include <string.h>

struct XmlOut {
    xmlTextWriter *writer;
    GString *bytes;
    bool in_start_tag;
};

/* It writes to memory, so only a mistake of the caller's can fail. */
static void check(int result)
{
    g_assert(result >= 0);
}

static int append(void *bytes, const char *buffer, int size)
{
    g_string_append_len(bytes, buffer, size);
    return size;
}

XmlOut *xml_out_new(GString *bytes, const char *root)
{
    XmlOut *out = g_new0(XmlOut, 1);
    out->bytes = bytes;
    out->writer = xmlNewTextWriter(xmlOutputBufferCreateIO(append, NULL, bytes, NULL));
    check(xmlTextWriterSetIndent(out->writer, true));
    check(xmlTextWriterSetIndentString(out->writer, BAD_CAST "  "));
    check(xmlTextWriterStartDocument(out->writer, NULL, "UTF-8", NULL));
    xml_out_open(out, root);
    return out;
}

void xml_out_free(XmlOut *out)
{
    if (out)
        xmlFreeTextWriter(out->writer);
    g_free(out);
}

void xml_out_open(XmlOut *out, const char *name)
{
    check(xmlTextWriterStartElement(out->writer, BAD_CAST name));
    out->in_start_tag = true;
}

void xml_out_close(XmlOut *out)
{
    check(xmlTextWriterEndElement(out->writer));
    out->in_start_tag = false;
}

void xml_out_end(XmlOut *out)
{
    check(xmlTextWriterEndDocument(out->writer));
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

void xml_out_attribute(XmlOut *out, const char *name, const char *text)
{
    g_autofree char *clean = text ? xml_out_clean(text) : NULL;
    if (text)
        check(xmlTextWriterWriteAttribute(out->writer, BAD_CAST name, BAD_CAST(clean ? clean : text)));
}

void xml_out_text(XmlOut *out, const char *text)
{
    g_autofree char *clean = text ? xml_out_clean(text) : NULL;
    if (text)
        check(xmlTextWriterWriteString(out->writer, BAD_CAST(clean ? clean : text)));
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

static void set_indenting(XmlOut *out, bool indents)
{
    check(xmlTextWriterSetIndent(out->writer, indents));
}

/* For an element that has text: its end tag is not indented, and is followed by a new line. */
static void close_inline(XmlOut *out)
{
    set_indenting(out, true);
    xml_out_text(out, "");
    xml_out_close(out);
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
    if (!text || !looks_like_markup(text)) {
        xml_out_close(out);
        return;
    }
    set_indenting(out, false);
    check(xmlTextWriterWritePI(out->writer, BAD_CAST XML_INSTRUCTION_TARGET, BAD_CAST XML_INSTRUCTION_PLAIN));
    close_inline(out);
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
    set_indenting(out, false);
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
    close_inline(out);
}

size_t xml_out_mark(XmlOut *out)
{
    if (out->in_start_tag)
        xml_out_text(out, "\n");
    out->in_start_tag = false;
    check(xmlTextWriterFlush(out->writer));
    return out->bytes->len;
}
