#include "intake/table/package.h"

#include <archive.h>
#include <archive_entry.h>
#include <libxml/parser.h>
#include <stdio.h>

enum {
    CHUNK_BYTES = 16 * 1024,
    MOST_RELATIONSHIPS = 20000,
};

/* One part, open for reading. */
typedef struct {
    Package *package;
    const char *path;
    struct archive *zip;
    gint64 position;
    char packed[CHUNK_BYTES];
    char unpacked[CHUNK_BYTES];
} PackagePart;

struct PackageElement {
    const xmlChar **attributes; /* five pointers each: local name, prefix, namespace, value, the value's end */
    int count;
    GString *value;
};

typedef struct {
    PackagePart *part;
    const PackageVisitor *visitor;
    xmlParserCtxt *parser;
    GString *value;
    gint64 depth;
    bool done;
} Parse;

static void part_free(PackagePart *part)
{
    archive_read_free(part->zip);
    g_free(part);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PackagePart, part_free)

static void report_damage(const PackagePart *part, const char *reason)
{
    g_autofree char *text = g_strdup_printf("%s (%s)", reason, part->path + 1);
    grid_stop_damaged(part->package->grid, text);
}

static la_ssize_t read_packed(struct archive *zip G_GNUC_UNUSED, void *data, const void **bytes)
{
    PackagePart *part = data;
    Package *package = part->package;
    if (grid_stopped(package->grid))
        return -1;
    gssize got = input_read(package->input, part->position, part->packed, sizeof part->packed, package->error);
    if (got < 0)
        grid_stop(package->grid);
    else
        part->position += got;
    *bytes = part->packed;
    return got;
}

static la_int64_t seek_packed(struct archive *zip G_GNUC_UNUSED, void *data, la_int64_t offset, int whence)
{
    PackagePart *part = data;
    gint64 size = part->package->input->size;
    gint64 from = whence == SEEK_CUR ? part->position : 0;
    part->position = (whence == SEEK_END ? size : from) + CLAMP(offset, -size, size);
    part->position = CLAMP(part->position, 0, size);
    return part->position;
}

static bool allows_unpacking(Package *package, gint64 bytes)
{
    if (LIMIT_ALLOWS(package->reader->limits, unpacked_bytes, bytes, "The workbook's unpacked size",
                     (Place){.file = package->input->name}, package->reader->problems))
        return true;
    grid_stop(package->grid);
    return false;
}

/* Programs differ in their slashes, and in whether they write a space as %20. */
static char *part_name(const char *written)
{
    char *name = strchr(written, '%') ? g_uri_unescape_string(written, NULL) : NULL;
    return g_strdelimit(name ? name : g_strdup(written), "\\", '/');
}

static bool names_part(const char *member, const char *path)
{
    g_autofree char *name = part_name(member ? member : "");
    return g_ascii_strcasecmp(name + (*name == '/'), path + 1) == 0;
}

static PackagePart *part_open(Package *package, const char *path)
{
    if (grid_stopped(package->grid))
        return NULL;
    g_autoptr(PackagePart) part = g_new0(PackagePart, 1);
    part->package = package;
    part->path = path;
    part->zip = archive_read_new();
    archive_read_support_format_zip_seekable(part->zip);
    archive_read_set_read_callback(part->zip, read_packed);
    archive_read_set_seek_callback(part->zip, seek_packed);
    archive_read_set_callback_data(part->zip, part);
    int status = archive_read_open1(part->zip);
    struct archive_entry *entry = NULL;
    while (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
        if (entry && names_part(archive_entry_pathname(entry), path))
            return allows_unpacking(package, archive_entry_size(entry)) ? g_steal_pointer(&part) : NULL;
        status = archive_read_next_header(part->zip, &entry);
    }
    if (status == ARCHIVE_EOF)
        report_damage(part, "a part is missing");
    else
        grid_stop_damaged(package->grid, "it cannot be unpacked, and may have been cut short");
    return NULL;
}

/* Fills part->unpacked from `kept` on. Returns how many bytes came: 0 at the end, and after a fault. */
static size_t part_read(PackagePart *part, size_t kept)
{
    la_ssize_t got = archive_read_data(part->zip, part->unpacked + kept, sizeof part->unpacked - kept);
    if (got < 0)
        report_damage(part, "a part cannot be unpacked");
    return got > 0 && allows_unpacking(part->package, part->package->unpacked += got) ? (size_t)got : 0;
}

bool package_mentions(Package *package, const char *path, const char *word)
{
    g_autoptr(PackagePart) part = part_open(package, path);
    gint64 unpacked = package->unpacked;
    bool found = false;
    for (size_t kept = 0, got = 0; part && !found && (got = part_read(part, kept)) > 0;) {
        size_t length = kept + got;
        found = memmem(part->unpacked, length, word, strlen(word)) != NULL;
        kept = MIN(length, strlen(word));
        memmove(part->unpacked, part->unpacked + length - kept, kept);
    }
    package->unpacked = unpacked;
    return found;
}

const char *element_attribute(PackageElement *element, const char *name)
{
    for (int i = 0; i < element->count; i++) {
        const xmlChar **attribute = element->attributes + (ptrdiff_t)i * 5;
        if (!g_str_equal((const char *)attribute[0], name))
            continue;
        g_string_truncate(element->value, 0);
        /* Where entities are not expanded, libxml2 leaves each ampersand as &#38;. */
        for (const xmlChar *at = attribute[3]; at < attribute[4]; at += *at == '&' ? strlen("&#38;") : 1)
            g_string_append_c(element->value, (char)*at);
        return element->value->str;
    }
    return NULL;
}

static bool is_over(const Parse *parse)
{
    return parse->done || grid_stopped(parse->part->package->grid);
}

static void start_element(void *data, const xmlChar *name, const xmlChar *prefix G_GNUC_UNUSED,
                          const xmlChar *uri G_GNUC_UNUSED, int namespace_count G_GNUC_UNUSED,
                          const xmlChar **namespaces G_GNUC_UNUSED, int count, int defaulted G_GNUC_UNUSED,
                          const xmlChar **attributes)
{
    Parse *parse = data;
    const Package *package = parse->part->package;
    if (is_over(parse))
        return;
    if (LIMIT_ALLOWS(package->reader->limits, nesting, ++parse->depth, "The depth of the workbook's XML",
                     (Place){.file = package->input->name}, package->reader->problems))
        parse->visitor->start((const char *)name, &(PackageElement){attributes, count, parse->value},
                              parse->visitor->data);
    else
        grid_stop(package->grid);
}

static void end_element(void *data, const xmlChar *name, const xmlChar *prefix G_GNUC_UNUSED,
                        const xmlChar *uri G_GNUC_UNUSED)
{
    Parse *parse = data;
    parse->depth--;
    if (!is_over(parse) && parse->visitor->end)
        parse->done = !parse->visitor->end((const char *)name, parse->visitor->data);
}

static void take_text(void *data, const xmlChar *text, int length)
{
    const Parse *parse = data;
    if (!is_over(parse) && parse->visitor->text)
        parse->visitor->text((const char *)text, (size_t)length, parse->visitor->data);
}

static void refuse_doctype(void *data, const xmlChar *name G_GNUC_UNUSED, const xmlChar *public_id G_GNUC_UNUSED,
                           const xmlChar *system_id G_GNUC_UNUSED)
{
    const Parse *parse = data;
    report_damage(parse->part, "a part has a DOCTYPE, which could declare entities");
    xmlStopParser(parse->parser);
}

static void note_xml_error(void *data, xmlError *error)
{
    const Parse *parse = data;
    if (error->level >= XML_ERR_ERROR && !is_over(parse))
        report_damage(parse->part, "a part is not well-formed XML");
}

void package_parse(Package *package, const char *path, const PackageVisitor *visitor)
{
    g_autoptr(PackagePart) part = part_open(package, path);
    if (!part)
        return;
    xmlSAXHandler handler = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = start_element,
        .endElementNs = end_element,
        .characters = take_text,
        .ignorableWhitespace = take_text,
        .cdataBlock = take_text,
        .internalSubset = refuse_doctype,
        .serror = note_xml_error,
    };
    g_autoptr(GString) value = g_string_new(NULL);
    Parse parse = {part, visitor, .value = value};
    parse.parser = xmlCreatePushParserCtxt(&handler, &parse, NULL, 0, NULL);
    xmlCtxtUseOptions(parse.parser, XML_PARSE_NONET);
    for (size_t got = 1; got > 0 && !is_over(&parse);) {
        got = part_read(part, 0);
        if (xmlParseChunk(parse.parser, part->unpacked, (int)got, got == 0) != XML_ERR_OK &&
            !parse.parser->wellFormed && !is_over(&parse))
            report_damage(part, "a part is not well-formed XML");
    }
    if (parse.depth > 0 && !is_over(&parse))
        report_damage(part, "a part is cut short");
    xmlFreeParserCtxt(parse.parser);
}

typedef struct {
    Arena *arena;
    const char *folder;
    List found;
} Relationships;

static void add_relationship(const char *name, PackageElement *element, void *data)
{
    Relationships *all = data;
    if (!g_str_equal(name, "Relationship") || all->found.count >= MOST_RELATIONSHIPS)
        return;
    const char *id = arena_strdup(all->arena, element_attribute(element, "Id"));
    const char *type = arena_strdup(all->arena, element_attribute(element, "Type"));
    const char *target = element_attribute(element, "Target");
    if (!id || !type || !target)
        return;
    g_autofree char *path = part_name(target);
    Relationship *relationship = ARENA_NEW(all->arena, Relationship);
    *relationship = (Relationship){id, arena_take(all->arena, g_path_get_basename(type)),
                                   arena_take(all->arena, g_canonicalize_filename(path, all->folder))};
    list_append(all->arena, &all->found, relationship);
}

List package_relationships(Package *package, Arena *arena, const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_strconcat(strrchr(path, '/') + 1, ".rels", NULL);
    g_autofree char *part = g_build_filename(folder, "_rels", name, NULL);
    Relationships all = {arena, folder};
    package_parse(package, part, &(PackageVisitor){.start = add_relationship, .data = &all});
    return all.found;
}
