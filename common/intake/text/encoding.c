#include "intake/text/encoding.h"

#include "base/text.h"
#include <libxml/encoding.h>
#include <string.h>

static const struct {
    const char *bytes;
    Encoding encoding;
} marks[] = {
    {UTF8_MARK, {"UTF-8", 3}},     {"\xFF\xFE\0\0", {"UTF-32LE", 4}}, {"\0\0\xFE\xFF", {"UTF-32BE", 4}},
    {"\xFF\xFE", {"UTF-16LE", 2}}, {"\xFE\xFF", {"UTF-16BE", 2}},
};

Encoding encoding_of(const Input *input, const char *head, size_t size)
{
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (size >= marks[i].encoding.mark_length && memcmp(head, marks[i].bytes, marks[i].encoding.mark_length) == 0)
            return marks[i].encoding;
    if (input->encoding)
        return (Encoding){input->encoding};
    xmlCharEncoding begun = xmlDetectCharEncoding((const xmlChar *)head, (int)size);
    return (Encoding){begun == XML_CHAR_ENCODING_UTF16LE   ? "UTF-16LE"
                      : begun == XML_CHAR_ENCODING_UTF16BE ? "UTF-16BE"
                                                           : NULL};
}

/* A "/" would begin one of iconv's options, which drop or replace what does not decode. */
bool encoding_exists(const char *name)
{
    g_autofree char *nothing = *name && !strchr(name, '/') ? g_convert("", 0, "UTF-8", name, NULL, NULL, NULL) : NULL;
    return nothing != NULL;
}

bool encoding_is_utf8(const char *name)
{
    return xmlParseCharEncoding(name) == XML_CHAR_ENCODING_UTF8;
}

const char *encoding_find_declaration(const char *head, size_t *length)
{
    const char *at = head + strspn(head, " \t\r\n");
    while (g_str_has_prefix(at, "<!--") && strstr(at, "-->")) {
        at = strstr(at, "-->") + strlen("-->");
        at += strspn(at, " \t\r\n");
    }
    if (g_ascii_strncasecmp(at, "<?xml", strlen("<?xml")) != 0 || !g_ascii_isspace(at[strlen("<?xml")]))
        return NULL;
    const char *end = strchr(at, '>');
    if (!end || end[-1] != '?')
        return NULL;
    *length = (size_t)(end + 1 - at);
    return at;
}

char *encoding_declared(const char *head)
{
    size_t length = 0;
    const char *declaration = encoding_find_declaration(head, &length);
    const char *name = declaration ? g_strstr_len(declaration, (gssize)length, "encoding") : NULL;
    if (!name)
        return NULL;
    name += strlen("encoding");
    name += strspn(name, " \t\r\n=\"'");
    size_t name_length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.");
    return name_length > 0 ? g_ascii_strup(name, (gssize)name_length) : NULL;
}
