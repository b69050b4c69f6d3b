#include "intake/text/encoding.h"

#include <string.h>

static const struct {
    const char *bytes;
    EncodingMark mark;
} marks[] = {
    {"\xEF\xBB\xBF", {NULL, 3}},   {"\xFF\xFE\0\0", {"UTF-32LE", 4}}, {"\0\0\xFE\xFF", {"UTF-32BE", 4}},
    {"\xFF\xFE", {"UTF-16LE", 2}}, {"\xFE\xFF", {"UTF-16BE", 2}},
};

EncodingMark encoding_mark(const char *head, size_t size)
{
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++)
        if (size >= marks[i].mark.length && memcmp(head, marks[i].bytes, marks[i].mark.length) == 0)
            return marks[i].mark;

    /* With no mark, UTF-16 shows in its ASCII characters, which have a zero on one side. */
    size_t units = MIN(size, 1024) / 2;
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < units; i++) {
        little += head[2 * i] && !head[2 * i + 1];
        big += !head[2 * i] && head[2 * i + 1];
    }
    size_t most = MAX(little, big);
    if (most >= 2 && most > units / 8 && MIN(little, big) <= most / 8)
        return (EncodingMark){little > big ? "UTF-16LE" : "UTF-16BE", 0};
    return (EncodingMark){0};
}

int utf8_length(const char *bytes, size_t size)
{
    guchar lead = (guchar)bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;
    int length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (size < (size_t)length)
        return -1;
    return g_utf8_validate_len(bytes, (gsize)length, NULL) ? length : 0;
}

/* "Ã©" is no word of any language, but "É" before a no-break space is French, and is well-formed UTF-8 too. */
static bool is_telling(const char *bytes, int length)
{
    guchar lead = (guchar)bytes[0];
    return lead <= 0xC3 || lead == 0xE2 || length == 4;
}

static gssize ascii_length(const char *bytes, gssize size)
{
    gssize length = 0;
    for (guint64 eight = 0; length + 8 <= size; length += 8) {
        memcpy(&eight, bytes + length, sizeof eight);
        if (eight & 0x8080808080808080)
            break;
    }
    while (length < size && (guchar)bytes[length] < 0x80)
        length++;
    return length;
}

bool encoding_survey(const Input *input, Utf8Survey *survey, GError **error)
{
    *survey = (Utf8Survey){0};
    char buffer[32 * 1024];
    for (gint64 position = 0; position < input->size;) {
        gssize count = input_read(input, position, buffer, sizeof buffer, error);
        if (count < 0)
            return false;
        gssize at = 0;
        while (at < count) {
            at += ascii_length(buffer + at, count - at);
            if (at == count)
                break;
            int length = utf8_length(buffer + at, (size_t)(count - at));
            if (length < 0 && position + count < input->size)
                break;
            survey->strays += length <= 0;
            survey->sequences += length > 0;
            survey->telling += length > 0 && is_telling(buffer + at, length);
            at += MAX(length, 1);
        }
        position += at;
    }
    return true;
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
