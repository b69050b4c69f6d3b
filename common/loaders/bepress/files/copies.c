#include "loaders/bepress/files/copies.h"

#include "base/text.h"
#include "intake/sniff.h"

#include <string.h>

enum {
    CHUNK = 64 * 1024
};

typedef struct {
    const Input *input;
    json_t *tree;
} Manifest;

struct Copies {
    Arena *arena;
    Problems *problems;
    GHashTable *files;             /* Input, by archive and path */
    GHashTable *files_in_any_case; /* the same, by that in lower case */
    GHashTable *folders;           /* List of Input, by archive and folder */
    GHashTable *damaged;           /* Input */
    List manifests;
};

static char *key_of(const Input *neighbour, const char *folder, const char *name)
{
    return g_strconcat(neighbour->origin ? neighbour->origin : "", "\n", folder, *folder ? "/" : "", name, NULL);
}

static size_t folder_length(const Input *input)
{
    return (size_t)(input_base_name(input) - input->name);
}

static bool read_manifest(Copies *copies, const Job *job, const Input *input, GError **error)
{
    Place place = {.file = input->name};
    if (!LIMIT_ALLOWS(job->limits, document_bytes, input->size, "The manifest's size", place, job->problems))
        return true;
    g_autoptr(GBytes) bytes = input_bytes(input, error);
    if (!bytes)
        return false;
    const char *text = g_bytes_get_data(bytes, NULL);
    text = text ? text : "";
    json_error_t fault;
    json_t *tree = json_loads(g_str_has_prefix(text, "\uFEFF") ? text + strlen("\uFEFF") : text, 0, &fault);
    if (!tree) {
        place.line = fault.line;
        problems_warning(job->problems, PROBLEM_MALFORMED_FILE, place,
                         "The manifest is not JSON, so full texts are told by their names alone.");
        return true;
    }
    Manifest *manifest = ARENA_NEW(copies->arena, Manifest);
    *manifest = (Manifest){input, tree};
    list_append(copies->arena, &copies->manifests, manifest);
    return true;
}

static void add_file(Copies *copies, const Input *input)
{
    char *key = arena_take(copies->arena, key_of(input, "", input->name));
    g_hash_table_insert(copies->files, key, (void *)input);
    g_hash_table_insert(copies->files_in_any_case, arena_take(copies->arena, g_ascii_strdown(key, -1)), (void *)input);
    char *folder = arena_strndup(copies->arena, key, strlen(key) - strlen(input_base_name(input)));
    List *files = g_hash_table_lookup(copies->folders, folder);
    if (!files) {
        files = ARENA_NEW(copies->arena, List);
        g_hash_table_insert(copies->folders, folder, files);
    }
    list_append(copies->arena, files, input);
}

Copies *copies_find(const Job *job, GError **error)
{
    g_autoptr(Copies) copies = g_new0(Copies, 1);
    copies->arena = arena_new();
    copies->problems = job->problems;
    copies->files = g_hash_table_new(g_str_hash, g_str_equal);
    copies->files_in_any_case = g_hash_table_new(g_str_hash, g_str_equal);
    copies->folders = g_hash_table_new(g_str_hash, g_str_equal);
    copies->damaged = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < job->inputs->len; i++) {
        const Input *input = job->inputs->pdata[i];
        if (g_ascii_strcasecmp(input_base_name(input), "archive_manifest.json") == 0) {
            if (!read_manifest(copies, job, input, error))
                return NULL;
        } else if (!input_is_metadata(input)) {
            add_file(copies, input);
        }
    }
    return g_steal_pointer(&copies);
}

void copies_free(Copies *copies)
{
    if (!copies)
        return;
    LIST_EACH (Manifest, manifest, &copies->manifests)
        json_decref(manifest->tree);
    g_hash_table_unref(copies->files);
    g_hash_table_unref(copies->files_in_any_case);
    g_hash_table_unref(copies->folders);
    g_hash_table_unref(copies->damaged);
    arena_free(copies->arena);
    g_free(copies);
}

static const Input *file_named(const Copies *copies, const Document *document, const char *name)
{
    g_autofree char *key = key_of(document->input, document->folder, name);
    const Input *exact = g_hash_table_lookup(copies->files, key);
    if (exact)
        return exact;
    /* A copy by way of Windows may have changed the letter case. */
    g_autofree char *folded = g_ascii_strdown(key, -1);
    return g_hash_table_lookup(copies->files_in_any_case, folded);
}

const Input *copies_supplement(const Copies *copies, const Document *document, const Attachment *supplement)
{
    const Input *input = file_named(copies, document, supplement->archive_name);
    return input ? input : file_named(copies, document, supplement->name);
}

static bool is_sound_pdf(const Copies *copies, const Input *input)
{
    return input && !g_hash_table_contains(copies->damaged, input) && sniff_kind(input) == FILE_PDF;
}

static const Input *pdf_named(const Copies *copies, const Document *document, const char *name)
{
    const Input *input = file_named(copies, document, name);
    return is_sound_pdf(copies, input) ? input : NULL;
}

static const json_t *descend(const json_t *tree, const char *path)
{
    g_auto(GStrv) segments = g_strsplit(path, "/", -1);
    for (char **segment = segments; *segment; segment++)
        tree = json_object_get(tree, *segment);
    return tree;
}

static const json_t *manifest_entry(const Copies *copies, const Document *document, const char *variant)
{
    LIST_EACH (const Manifest, manifest, &copies->manifests) {
        size_t root = folder_length(manifest->input);
        if (g_strcmp0(manifest->input->origin, document->input->origin) != 0 ||
            strncmp(manifest->input->name, document->folder, root) != 0)
            continue;
        const json_t *leaf = descend(manifest->tree, document->folder + root);
        leaf = leaf ? leaf : descend(manifest->tree, document->placement.path);
        if (leaf)
            return json_object_get(leaf, variant);
    }
    return NULL;
}

static bool check_sha1(Copies *copies, const Input *input, const char *expected, GError **error)
{
    g_autoptr(GChecksum) sha1 = g_checksum_new(G_CHECKSUM_SHA1);
    g_autofree guchar *chunk = g_malloc(CHUNK);
    for (gint64 position = 0; position < input->size; position += CHUNK) {
        gssize size = input_read(input, position, chunk, CHUNK, error);
        if (size < 0)
            return false;
        g_checksum_update(sha1, chunk, size);
    }
    if (g_ascii_strcasecmp(g_checksum_get_string(sha1), expected) != 0 &&
        g_hash_table_add(copies->damaged, (void *)input)) {
        problems_warning(copies->problems, PROBLEM_CHECKSUM_MISMATCH, (Place){.file = input->name},
                         "The file's SHA-1 is not the one in archive_manifest.json, so it is not used.");
        problems_hint(copies->problems, "Copy the file from the archive again, and import once more.");
    }
    return true;
}

static bool find_in_manifest(Copies *copies, const Document *document, const char *variant, const Input **pdf,
                             GError **error)
{
    const json_t *entry = manifest_entry(copies, document, variant);
    const char *name = text_line(copies->arena, json_get_text(entry, "filename"));
    const char *sha1 = json_get_text(entry, "sha1");
    const Input *input = name ? pdf_named(copies, document, strrchr(name, '/') ? strrchr(name, '/') + 1 : name) : NULL;
    if (input && sha1 && *sha1 && !check_sha1(copies, input, sha1, error))
        return false;
    *pdf = is_sound_pdf(copies, input) ? input : NULL;
    return true;
}

/* The folder's one PDF that is neither a supplement nor made by the site; NULL if there are none or several. */
static const Input *only_other_pdf(const Copies *copies, const Document *document, const List *files)
{
    g_autoptr(GHashTable) others = g_hash_table_new(NULL, NULL);
    const char *stamped = json_get_text(manifest_entry(copies, document, "stamped"), "filename");
    g_hash_table_add(others, (void *)file_named(copies, document, stamped ? stamped : "stamped.pdf"));
    g_hash_table_add(others, (void *)file_named(copies, document, "stamped.pdf"));
    g_hash_table_add(others, (void *)file_named(copies, document, "auto_convert.pdf"));
    LIST_EACH (const Attachment, supplement, &document->supplements)
        g_hash_table_add(others, (void *)copies_supplement(copies, document, supplement));

    const Input *found = NULL;
    LIST_EACH (const Input, input, files) {
        if (g_hash_table_contains(others, input) || !is_sound_pdf(copies, input))
            continue;
        if (found)
            return NULL;
        found = input;
    }
    return found;
}

bool copies_pdf(Copies *copies, const Document *document, bool stamped, const Input **pdf, GError **error)
{
    g_autofree char *key = key_of(document->input, document->folder, "");
    const List *files = g_hash_table_lookup(copies->folders, key);
    *pdf = NULL;
    if (!files)
        return true;
    if (!find_in_manifest(copies, document, stamped ? "stamped" : "unstamped", pdf, error))
        return false;
    if (!*pdf)
        *pdf = pdf_named(copies, document, stamped ? "stamped.pdf" : "fulltext.pdf");
    if (!*pdf && !stamped)
        *pdf = only_other_pdf(copies, document, files);
    if (!*pdf && !stamped)
        *pdf = pdf_named(copies, document, "auto_convert.pdf");
    return true;
}

static bool is_supplement(const Copies *copies, const Document *document, const Input *input)
{
    LIST_EACH (const Attachment, supplement, &document->supplements)
        if (copies_supplement(copies, document, supplement) == input)
            return true;
    return false;
}

const Input *copies_false_pdf(const Copies *copies, const Document *document, bool stamped)
{
    g_autofree char *key = key_of(document->input, document->folder, "");
    const List *files = g_hash_table_lookup(copies->folders, key);
    if (!files)
        return NULL;
    const Input *stamped_copy = file_named(copies, document, "stamped.pdf");
    LIST_EACH (const Input, input, files) {
        const char *extension = strrchr(input->name, '.');
        if (extension && g_ascii_strcasecmp(extension, ".pdf") == 0 && (input == stamped_copy) == stamped &&
            sniff_kind(input) != FILE_PDF && !is_supplement(copies, document, input))
            return input;
    }
    return NULL;
}
