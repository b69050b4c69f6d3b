#include "intake/archive/unpack.h"

#include "intake/archive/archive_reader.h"
#include "intake/file_name.h"

#include <string.h>

enum {
    EMPTY_ZIP_SIZE = 22,
    LONGEST_PADDING = 16 * 1024 * 1024,
};

typedef struct {
    IncomingFile *incoming;
    Decompressor *source; /* NULL for a zip */
    ArchiveReader *archive;
    GHashTable *members; /* Input, by name: what hard links refer to */
    gint64 skipped_bytes;
} Unpacking;

static void report_damage(Unpacking *unpacking, const char *cause)
{
    IncomingFile *incoming = unpacking->incoming;
    if (unpacking->source && decompressor_fault(unpacking->source))
        cause = decompressor_fault(unpacking->source);
    problems_error(incoming->problems, PROBLEM_MALFORMED_FILE, (Place){.file = incoming->label},
                   "The archive is damaged or cut short: %s", cause ? cause : "it cannot be read to its end");
    problems_hint(incoming->problems, "Check that it was copied to its end, or pack it again as a plain zip.");
    incoming->given_up = true;
}

static void refuse_member(const Unpacking *unpacking, ProblemCode code, const char *name, const char *fault,
                          const char *advice)
{
    IncomingFile *incoming = unpacking->incoming;
    problems_error(incoming->problems, code, (Place){.file = incoming->label}, "The archive's member \"%s\" %s", name,
                   fault);
    problems_hint(incoming->problems, "%s", advice);
}

/* A zip that does not say UTF-8 has the DOS code page. CP850 has CP437's accented letters, and the rest of Western
 * Europe's where CP437 draws boxes. */
static char *decode_path(const Unpacking *unpacking, const char *bytes)
{
    return g_strdelimit(file_name_decode(bytes, unpacking->source ? "WINDOWS-1252" : "CP850"), "\\", '/');
}

/* The path without its empty and "." parts; NULL if it is absolute or has a "..". */
static char *confine_path(const char *path)
{
    if (path[0] == '/' || (g_ascii_isalpha(path[0]) && path[1] == ':' && path[2] == '/'))
        return NULL;
    g_auto(GStrv) parts = g_strsplit(path, "/", -1);
    g_autoptr(GString) confined = g_string_new(NULL);
    for (char **part = parts; *part; part++) {
        if (g_str_equal(*part, ".."))
            return NULL;
        if (**part && !g_str_equal(*part, "."))
            g_string_append_printf(confined, "%s%s", confined->len > 0 ? "/" : "", *part);
    }
    return g_string_free(g_steal_pointer(&confined), false);
}

static gssize read_member(void *source, char *buffer, size_t size)
{
    Unpacking *unpacking = source;
    la_ssize_t count = archive_read_data(unpacking->archive, buffer, size);
    if (count < 0)
        report_damage(unpacking, archive_error_string(unpacking->archive));
    return MAX(count, -1);
}

static void add_member(Unpacking *unpacking, const Input *member)
{
    g_ptr_array_add(unpacking->incoming->inputs, (gpointer)member);
    g_hash_table_insert(unpacking->members, (gpointer)member->name, (gpointer)member);
}

static const Input *hard_link_target(const Unpacking *unpacking, struct archive_entry *entry)
{
    if (!archive_entry_hardlink(entry))
        return NULL;
    g_autofree char *path = decode_path(unpacking, archive_entry_hardlink(entry));
    g_autofree char *name = confine_path(path);
    return name ? g_hash_table_lookup(unpacking->members, name) : NULL;
}

/* Sets *member, unless the entry is skipped or refused. */
static bool take_entry(Unpacking *unpacking, struct archive_entry *entry, const Input **member, GError **error)
{
    IncomingFile *incoming = unpacking->incoming;
    if (!archive_entry_pathname(entry)) {
        report_damage(unpacking, "the name of a member cannot be read");
        return true;
    }
    g_autofree char *path = decode_path(unpacking, archive_entry_pathname(entry));
    g_autofree char *name = confine_path(path);
    if (!name) {
        refuse_member(unpacking, PROBLEM_FETCH_FORBIDDEN, path, "has a path that leads outside the archive",
                      "Pack the files again from inside their folder, with no .. and no absolute path.");
        return true;
    }
    if (archive_entry_filetype(entry) == AE_IFDIR || g_str_has_suffix(path, "/") || !*name || file_name_is_junk(name))
        return true;
    if (!incoming_file_allows_entry(incoming))
        return true;

    const Input *target = hard_link_target(unpacking, entry);
    if (target) {
        *member = spool_alias(incoming->fetcher->spool, target, name);
    } else if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry)) {
        refuse_member(unpacking, PROBLEM_FETCH_FORBIDDEN, name, "is a link or a device, not a file",
                      "Pack the file itself; tar does so with --dereference.");
    } else if (archive_entry_is_encrypted(entry)) {
        refuse_member(unpacking, PROBLEM_MALFORMED_FILE, name, "is encrypted",
                      "Pack the files again without a password.");
        incoming->given_up = true;
    } else if (incoming_file_allows_size(incoming, name, archive_entry_size(entry), archive_entry_size(entry))) {
        return incoming_file_copy(incoming, name, incoming->name, read_member, unpacking, member, error);
    }
    return true;
}

/* To skip a member of a compressed tar is to unpack it, so it counts towards the limits. */
static void note_skipped(Unpacking *unpacking, struct archive_entry *entry)
{
    IncomingFile *incoming = unpacking->incoming;
    gint64 size = MAX(archive_entry_size(entry), 0);
    if (incoming->given_up || !incoming_file_allows_size(incoming, incoming->label, size, 0))
        return;
    unpacking->skipped_bytes += size;
    if (incoming_file_allows_size(incoming, incoming->label, 0, unpacking->skipped_bytes))
        incoming_file_allows_skipping(incoming);
}

static gssize read_decompressed(void *source, char *buffer, size_t size)
{
    Unpacking *unpacking = source;
    gssize count = decompressor_read(unpacking->source, buffer, size);
    if (count < 0)
        report_damage(unpacking, NULL);
    return count;
}

/* "records.xml.gz" holds "records.xml". */
static bool take_compressed_file(Unpacking *unpacking, GError **error)
{
    static const char *const extensions[] = {"gz", "bz2", "xz", "zst"};
    g_autofree char *name = g_strdup(unpacking->incoming->name);
    char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && dot > name && i < G_N_ELEMENTS(extensions); i++)
        if (g_ascii_strcasecmp(dot + 1, extensions[i]) == 0)
            *dot = '\0';
    const Input *file = NULL;
    if (!incoming_file_copy(unpacking->incoming, name, NULL, read_decompressed, unpacking, &file, error))
        return false;
    if (file && incoming_file_allows_entry(unpacking->incoming))
        add_member(unpacking, file);
    return true;
}

/* libarchive is content with a tar that stops between two members, and stops short of a compressed one's checksum. */
static void check_end_of_tar(Unpacking *unpacking)
{
    if (archive_filter_bytes(unpacking->archive, 0) == archive_read_header_position(unpacking->archive)) {
        report_damage(unpacking, "its end is missing");
        return;
    }
    char padding[16 * 1024];
    for (gssize count = 1, total = 0; count > 0 && total < LONGEST_PADDING; total += count)
        count = read_decompressed(unpacking, padding, sizeof padding);
}

static bool take_entries(Unpacking *unpacking, GError **error)
{
    while (!unpacking->incoming->given_up) {
        struct archive_entry *entry;
        int status = archive_read_next_header(unpacking->archive, &entry);
        if (status == ARCHIVE_EOF && unpacking->source)
            check_end_of_tar(unpacking);
        if (status == ARCHIVE_EOF)
            break;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) {
            report_damage(unpacking, archive_error_string(unpacking->archive));
            break;
        }
        const Input *member = NULL;
        if (!deadline_check(unpacking->incoming->fetcher->deadline, error) ||
            !take_entry(unpacking, entry, &member, error))
            return false;
        if (member)
            add_member(unpacking, member);
        else
            note_skipped(unpacking, entry);
    }
    return true;
}

bool unpack(IncomingFile *incoming, const Input *packed, FileKind kind, GError **error)
{
    g_autoptr(GHashTable) members = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(Decompressor) source = kind == FILE_ZIP ? NULL : decompressor_open(packed);
    Unpacking unpacking = {.incoming = incoming, .source = source, .members = members};
    if (kind == FILE_COMPRESSED)
        return take_compressed_file(&unpacking, error);

    g_autoptr(ArchiveReader) archive = source ? archive_reader_open_tar(source) : archive_reader_open_zip(packed);
    unpacking.archive = archive;
    if (!archive && packed->size != EMPTY_ZIP_SIZE)
        report_damage(&unpacking, NULL);
    return !archive || take_entries(&unpacking, error);
}
