#include "intake/sniff.h"

#include "base/text.h"
#include "intake/archive/archive_reader.h"
#include "intake/text/encoding.h"

#include <string.h>

enum {
    HEAD_SIZE = 2048,
    LONGEST_PROLOGUE = 128 * 1024,
    OLE_ENTRY_SIZE = 128,
    PACKAGE_LIST_SIZE = 64 * 1024,
    LONG_DIRECTORY = 120,
};

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const struct {
    const char *bytes;
    size_t length;
    size_t offset;
    FileKind kind;
} signatures[] = {
    {MAGIC("%PDF-"), 0, FILE_PDF},
    {MAGIC("PK\3\4"), 0, FILE_ZIP},
    {MAGIC("PK\5\6"), 0, FILE_ZIP},
    {MAGIC("PK\7\10"), 0, FILE_ZIP},
    {MAGIC("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), 0, FILE_XLS},
    {MAGIC("ustar\0"), 257, FILE_TAR},
    {MAGIC("ustar  \0"), 257, FILE_TAR},
    {MAGIC("\x1F\x8B\x08"), 0, FILE_COMPRESSED},
    {MAGIC("1AY&SY"), 4, FILE_COMPRESSED},
    {MAGIC("\3757zXZ\0"), 0, FILE_COMPRESSED},
    {MAGIC("\x28\xB5\x2F\xFD"), 0, FILE_COMPRESSED},
    {MAGIC("7z\xBC\xAF\x27\x1C"), 0, FILE_OTHER_ARCHIVE},
    {MAGIC("Rar!\x1A\x07"), 0, FILE_OTHER_ARCHIVE},
    {MAGIC("{\\rtf"), 0, FILE_WORD},
    {MAGIC("\x89PNG"), 0, FILE_IMAGE},
    {MAGIC("\xFF\xD8\xFF"), 0, FILE_IMAGE},
    {MAGIC("GIF87a"), 0, FILE_IMAGE},
    {MAGIC("GIF89a"), 0, FILE_IMAGE},
    {MAGIC("II*\0"), 0, FILE_IMAGE},
    {MAGIC("MM\0*"), 0, FILE_IMAGE},
    {MAGIC("WEBPVP8"), 8, FILE_IMAGE},
};

static const char *const descriptions[] = {
    [FILE_EMPTY] = "empty",
    [FILE_TEXT] = "plain text",
    [FILE_XML] = "an XML document",
    [FILE_HTML] = "an HTML page",
    [FILE_JSON] = "JSON",
    [FILE_MARC] = "binary MARC (ISO 2709)",
    [FILE_MARC_TEXT] = "MARC in MarcEdit's text form (.mrk)",
    [FILE_PDF] = "a PDF",
    [FILE_XLSX] = "an Excel workbook (.xlsx)",
    [FILE_XLS] = "an Excel 97-2003 workbook (.xls)",
    [FILE_ODS] = "an OpenDocument spreadsheet (.ods)",
    [FILE_ENCRYPTED_OFFICE] = "an encrypted (password-protected) workbook or Office document",
    [FILE_WORD] = "a word processor's document",
    [FILE_EPUB] = "an EPUB",
    [FILE_IMAGE] = "an image",
    [FILE_ZIP] = "a zip archive",
    [FILE_TAR] = "a tar archive",
    [FILE_COMPRESSED] = "a compressed file",
    [FILE_OTHER_ARCHIVE] = "a 7z or RAR archive",
    [FILE_BINARY] = "binary data of an unknown kind, or text in UTF-16 that needs the option `encoding`",
};

const char *file_kind_describe(FileKind kind)
{
    return descriptions[kind];
}

static FileKind kind_by_mimetype(ArchiveReader *archive)
{
    char type[128] = {0};
    archive_read_data(archive, type, sizeof type - 1);
    if (strstr(type, "epub"))
        return FILE_EPUB;
    if (strstr(type, "opendocument.spreadsheet"))
        return FILE_ODS;
    return strstr(type, "opendocument.text") ? FILE_WORD : FILE_BINARY;
}

/* A package may keep its parts anywhere. Its list of their types, or its link to the main one, says what it is. */
static FileKind kind_by_package_list(ArchiveReader *archive)
{
    g_autofree char *list = g_malloc0(PACKAGE_LIST_SIZE + 1);
    archive_read_data(archive, list, PACKAGE_LIST_SIZE);
    if (strstr(list, "wordprocessingml.document.main"))
        return FILE_WORD;
    bool is_workbook = strstr(list, "spreadsheetml.worksheet") || strstr(list, "spreadsheetml.sheet.main") ||
                       strstr(list, "ms-excel.sheet.macroEnabled.main") || strcasestr(list, "workbook.xml\"");
    return is_workbook ? FILE_XLSX : FILE_BINARY;
}

static FileKind kind_of_zip(const Input *input)
{
    g_autoptr(ArchiveReader) archive = archive_reader_open_zip(input);
    bool is_office = false;
    FileKind office_kind = FILE_BINARY;
    struct archive_entry *entry;
    while (archive && !(is_office && office_kind != FILE_BINARY)) {
        int status = archive_read_next_header(archive, &entry);
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            break;
        const char *name = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "";
        if (g_str_equal(name, "mimetype"))
            return kind_by_mimetype(archive);
        name += *name == '/';
        if (g_ascii_strcasecmp(name, "[Content_Types].xml") == 0 || g_str_equal(name, "_rels/.rels")) {
            is_office = true;
            office_kind = office_kind == FILE_BINARY ? kind_by_package_list(archive) : office_kind;
        } else if (g_ascii_strncasecmp(name, "xl/", strlen("xl/")) == 0) {
            office_kind = FILE_XLSX;
        } else if (g_str_has_prefix(name, "word/")) {
            office_kind = FILE_WORD;
        }
    }
    return is_office ? office_kind : FILE_ZIP;
}

static bool ole_entry_is(const char *entry, const char *name)
{
    for (size_t i = 0; i <= strlen(name); i++)
        if (g_ascii_tolower(entry[2 * i]) != name[i] || entry[2 * i + 1] != '\0')
            return false;
    return true;
}

/* Old Office files and encrypted new ones share a container, and differ in the names of its streams. */
static FileKind kind_of_ole(const Input *input)
{
    FileKind kind = FILE_BINARY;
    bool has_sheets = false; /* a workbook that was cut short may have lost its names */
    char block[128 * OLE_ENTRY_SIZE];
    gssize size;
    for (gint64 position = 0; (size = input_read(input, position, block, sizeof block, NULL)) > 0; position += size) {
        for (const char *entry = block; entry + OLE_ENTRY_SIZE <= block + size; entry += OLE_ENTRY_SIZE) {
            bool starts_workbook = memcmp(entry, MAGIC("\x09\x08\x10\0\0\6\5\0")) == 0;
            if (ole_entry_is(entry, "encryptedpackage") || (starts_workbook && memcmp(entry + 20, MAGIC("/\0")) == 0))
                return FILE_ENCRYPTED_OFFICE;
            has_sheets |= starts_workbook;
            if (ole_entry_is(entry, "workbook") || ole_entry_is(entry, "book"))
                kind = FILE_XLS;
            else if (ole_entry_is(entry, "worddocument") && kind != FILE_XLS)
                kind = FILE_WORD;
        }
    }
    return kind == FILE_BINARY && has_sheets ? FILE_XLS : kind;
}

static bool is_tar(const Input *input)
{
    g_autoptr(Decompressor) source = decompressor_open(input);
    g_autoptr(ArchiveReader) archive = archive_reader_open_tar(source);
    struct archive_entry *entry;
    int status = archive ? archive_read_next_header(archive, &entry) : ARCHIVE_FATAL;
    return status == ARCHIVE_OK || status == ARCHIVE_WARN;
}

static bool starts_with(const char *text, const char *prefix)
{
    return g_ascii_strncasecmp(text, prefix, strlen(prefix)) == 0;
}

static FileKind kind_of_markup(const char *text)
{
    static const char *const html_starts[] = {"<!doctype html", "<html", "<head>", "<body", "<h1", "<table>", "<meta "};
    while (text && (starts_with(text, "<?") || starts_with(text, "<!--"))) {
        text = strstr(text, text[1] == '?' ? "?>" : "-->");
        text = text ? strchr(text, '<') : NULL;
    }
    for (size_t i = 0; text && i < G_N_ELEMENTS(html_starts); i++)
        if (starts_with(text, html_starts[i]))
            return FILE_HTML;
    return FILE_XML;
}

/* A leader has the record's length and the base address in digits; a directory of digits follows it. */
static bool is_marc(const char *text)
{
    if (strnlen(text, 36) < 36 || memchr(text, '\n', 36))
        return false;
    bool has_directory = strspn(text + 24, G_CSET_DIGITS) >= 12;
    bool has_leader = strspn(text, G_CSET_DIGITS) == 5 && strspn(text + 12, G_CSET_DIGITS) >= 5;
    /* A record of over 99,999 bytes may have a longer number in front, and its directory goes on and on. */
    bool is_oversized = strspn(text, G_CSET_DIGITS) > 5 && strspn(text, G_CSET_DIGITS) < 10 && strlen(text) > 36 &&
                        strspn(text + 36, G_CSET_DIGITS) >= LONG_DIRECTORY;
    return is_oversized || ((has_directory || has_leader) && (strchr(text, '\x1E') || (has_directory && has_leader)));
}

static bool is_json(const char *text)
{
    char next = text[1 + strspn(text + 1, " \t\r\n")];
    return (text[0] == '{' && (next == '"' || next == '}')) || (text[0] == '[' && next && strchr("{[\"]", next));
}

/* Puts the head's text in its place, as far as it decodes and fits. Returns its size. */
static size_t decode(const Input *input, char *head, size_t size)
{
    Encoding encoding = encoding_of(input, head, size);
    size -= encoding.mark_length;
    memmove(head, head + encoding.mark_length, size);
    gsize used = 0;
    gsize length = 0;
    g_autofree char *text = encoding.name && !encoding_is_utf8(encoding.name)
                                ? g_convert(head, (gssize)size, "UTF-8", encoding.name, &used, &length, NULL)
                                : NULL;
    if (!text)
        return size;
    memcpy(head, text, MIN(length, size));
    return MIN(length, size);
}

/* Leaves out the NULs, and says how many control characters there were. */
static size_t terminate(char *text, size_t size)
{
    size_t controls = 0;
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        bool opens_colour_code = text[i] == '\x1B' && i + 1 < size && text[i + 1] == '[';
        controls += (guchar)text[i] < ' ' && !g_ascii_isspace(text[i]) && !opens_colour_code;
        if (text[i])
            text[length++] = text[i];
    }
    text[length] = '\0';
    return controls;
}

static FileKind kind_of_text(const Input *input, char *text, size_t size, bool is_whole)
{
    size = decode(input, text, size);
    size_t controls = terminate(text, size);
    text += strspn(text, " \t\r\n");
    while (g_str_has_prefix(text, UTF8_MARK))
        text += strlen(UTF8_MARK) + strspn(text + strlen(UTF8_MARK), " \t\r\n");

    if (is_marc(text))
        return FILE_MARC;
    if (text[0] == '<' && (g_ascii_isalpha(text[1]) || text[1] == '?' || text[1] == '!' || text[1] == '_'))
        return kind_of_markup(text);
    if (g_str_has_prefix(text, "%PDF-"))
        return FILE_PDF;
    if (controls > 2 && controls > size / 20)
        return FILE_BINARY;
    if (!text[0])
        return is_whole ? FILE_EMPTY : FILE_TEXT;
    if (starts_with(text, "=LDR") || starts_with(text, "=000 "))
        return FILE_MARC_TEXT;
    return is_json(text) ? FILE_JSON : FILE_TEXT;
}

static FileKind look_inside(const Input *input, FileKind container)
{
    if (container == FILE_ZIP)
        return kind_of_zip(input);
    if (container == FILE_XLS)
        return kind_of_ole(input);
    return container == FILE_COMPRESSED && is_tar(input) ? FILE_TAR : container;
}

/* What follows the "<" of the first element; NULL if the text ends before that. Declarations in a DOCTYPE start with
 * "<!" too. */
static const char *find_root(const char *text)
{
    for (text = strchr(text, '<'); text && (text[1] == '?' || text[1] == '!');
         text = text ? strchr(text + 1, '<') : NULL)
        if (starts_with(text, "<!--"))
            text = strstr(text, "-->");
    return text && strpbrk(text, " \t\r\n/>") ? text + 1 : NULL;
}

bool sniff_root_is(const Input *input, const char *const *names)
{
    for (size_t wanted = HEAD_SIZE; wanted <= LONGEST_PROLOGUE; wanted *= 8) {
        g_autofree char *head = g_malloc(wanted + 1);
        gssize size = input_read(input, 0, head, wanted, NULL);
        if (size <= 0 || kind_of_text(input, head, (size_t)size, false) != FILE_XML)
            return false;
        const char *root = find_root(head);
        if (!root)
            continue;
        g_autofree char *name = g_strndup(root, strcspn(root, " \t\r\n/>"));
        const char *colon = strchr(name, ':');
        while (*names && g_ascii_strcasecmp(colon ? colon + 1 : name, *names) != 0)
            names++;
        return *names != NULL;
    }
    return false;
}

FileKind sniff_kind(const Input *input)
{
    char head[HEAD_SIZE + 1];
    gssize size = input_read(input, 0, head, HEAD_SIZE, NULL);
    if (size < 0)
        return FILE_BINARY;
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if ((size_t)size >= signatures[i].offset + signatures[i].length &&
            memcmp(head + signatures[i].offset, signatures[i].bytes, signatures[i].length) == 0)
            return look_inside(input, signatures[i].kind);
    FileKind kind = kind_of_text(input, head, (size_t)size, size == input->size);
    /* The oldest tars have no signature. */
    return kind == FILE_BINARY && is_tar(input) ? FILE_TAR : kind;
}
