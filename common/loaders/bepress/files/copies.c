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
    GHashTable *subfolders;        /* the same for the files further down, by the nearest folder that has a document */
    GHashTable *damaged;           /* Input */
    GHashTable *checked;           /* Input: those whose SHA-1 has been compared */
    List manifests;
};

static char *key_of(const Input *neighbour, const char *folder, const char *name)
{
    return g_strconcat(neighbour->origin ? neighbour->origin : "", "\n", folder, *folder ? "/" : "", name, NULL);
}

static size_t folder_length(const Input *input)
{
    return (size_t)(input_base_name(input) - input->path);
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
    json_t *tree = json_loads(g_str_has_prefix(text, UTF8_MARK) ? text + strlen(UTF8_MARK) : text, 0, &fault);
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

static void list_under(Copies *copies, GHashTable *folders, const char *folder, const Input *input)
{
    List *files = g_hash_table_lookup(folders, folder);
    if (!files) {
        files = ARENA_NEW(copies->arena, List);
        g_hash_table_insert(folders, arena_strdup(copies->arena, folder), files);
    }
    list_append(copies->arena, files, input);
}

static char *folder_key(const Input *input)
{
    char *key = key_of(input, "", input->path);
    key[strlen(key) - strlen(input_base_name(input))] = '\0';
    return key;
}

/* In place. False at the top of the archive. */
static bool go_up(char *key)
{
    char *end = key + strlen(key) - 1;
    if (*end != '/')
        return false;
    while (end[-1] != '/' && end[-1] != '\n')
        end--;
    *end = '\0';
    return true;
}

static void add_file(Copies *copies, const Input *input, GHashTable *document_folders)
{
    char *key = arena_take(copies->arena, key_of(input, "", input->path));
    g_hash_table_insert(copies->files, key, (void *)input);
    g_hash_table_insert(copies->files_in_any_case, arena_take(copies->arena, g_ascii_strdown(key, -1)), (void *)input);
    g_autofree char *folder = folder_key(input);
    list_under(copies, copies->folders, folder, input);
    while (!g_hash_table_contains(document_folders, folder) && go_up(folder))
        if (g_hash_table_contains(document_folders, folder))
            list_under(copies, copies->subfolders, folder, input);
}

Copies *copies_find(const Job *job, GError **error)
{
    g_autoptr(Copies) copies = g_new0(Copies, 1);
    copies->arena = arena_new();
    copies->problems = job->problems;
    copies->files = g_hash_table_new(g_str_hash, g_str_equal);
    copies->files_in_any_case = g_hash_table_new(g_str_hash, g_str_equal);
    copies->folders = g_hash_table_new(g_str_hash, g_str_equal);
    copies->subfolders = g_hash_table_new(g_str_hash, g_str_equal);
    copies->checked = g_hash_table_new(NULL, NULL);
    copies->damaged = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) document_folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < job->inputs->len; i++)
        if (input_is_metadata(job->inputs->pdata[i]))
            g_hash_table_add(document_folders, folder_key(job->inputs->pdata[i]));
    for (guint i = 0; i < job->inputs->len; i++) {
        const Input *input = job->inputs->pdata[i];
        if (g_ascii_strcasecmp(input_base_name(input), "archive_manifest.json") == 0) {
            if (!read_manifest(copies, job, input, error))
                return NULL;
        } else if (!input_is_metadata(input)) {
            add_file(copies, input, document_folders);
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
    g_hash_table_unref(copies->subfolders);
    g_hash_table_unref(copies->checked);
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
            strncmp(manifest->input->path, document->folder, root) != 0)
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
    g_hash_table_add(copies->checked, (void *)input);
    if (g_ascii_strcasecmp(g_checksum_get_string(sha1), expected) != 0) {
        g_hash_table_add(copies->damaged, (void *)input);
        problems_warning(copies->problems, PROBLEM_CHECKSUM_MISMATCH, (Place){.file = input->name},
                         "The file's SHA-1 is not the one in archive_manifest.json, so it is not used.");
        problems_hint(copies->problems, "Copy the file from the archive again, and import once more.");
    }
    return true;
}

static const Input *file_in_manifest(const Copies *copies, const Document *document, const char *variant)
{
    const char *name = text_line(copies->arena, json_get_text(manifest_entry(copies, document, variant), "filename"));
    return name ? file_named(copies, document, strrchr(name, '/') ? strrchr(name, '/') + 1 : name) : NULL;
}

/* Sets *file to the one that the manifest names, if its SHA-1 matches. */
static bool find_in_manifest(Copies *copies, const Document *document, const char *variant, const Input **file,
                             GError **error)
{
    const Input *input = file_in_manifest(copies, document, variant);
    const char *sha1 = json_get_text(manifest_entry(copies, document, variant), "sha1");
    bool judged = !input || g_hash_table_contains(copies->checked, input);
    if (!judged && sha1 && *sha1 && !check_sha1(copies, input, sha1, error))
        return false;
    *file = g_hash_table_contains(copies->damaged, input) ? NULL : input;
    return true;
}

static const List *files_of(GHashTable *folders, const Document *document)
{
    g_autofree char *key = key_of(document->input, document->folder, "");
    return g_hash_table_lookup(folders, key);
}

/* The document's supplements, and the PDFs that the site made. */
static GHashTable *known_files(const Copies *copies, const Document *document)
{
    GHashTable *known = g_hash_table_new(NULL, NULL);
    g_hash_table_add(known, (void *)file_in_manifest(copies, document, "stamped"));
    g_hash_table_add(known, (void *)pdf_named(copies, document, "stamped.pdf"));
    g_hash_table_add(known, (void *)pdf_named(copies, document, "auto_convert.pdf"));
    LIST_EACH (const Attachment, supplement, &document->supplements)
        g_hash_table_add(known, (void *)copies_supplement(copies, document, supplement));
    return known;
}

static List other_pdfs(Copies *copies, const Document *document)
{
    /* A document that names no full text may have any PDF beside it, such as a referee's report. */
    const List *files = document->pdf.url ? files_of(copies->folders, document) : NULL;
    g_autoptr(GHashTable) known = known_files(copies, document);
    List others = {0};
    for (size_t i = 0; files && i < files->count; i++)
        if (!g_hash_table_contains(known, files->items[i]) && is_sound_pdf(copies, files->items[i]))
            list_append(copies->arena, &others, files->items[i]);
    return others;
}

bool copies_pdf(Copies *copies, const Document *document, bool stamped, const Input **pdf, GError **error)
{
    *pdf = NULL;
    if (!files_of(copies->folders, document))
        return true;
    if (!find_in_manifest(copies, document, stamped ? "stamped" : "unstamped", pdf, error))
        return false;
    if (!is_sound_pdf(copies, *pdf))
        *pdf = pdf_named(copies, document, stamped ? "stamped.pdf" : "fulltext.pdf");
    if (!*pdf && !stamped) {
        List others = other_pdfs(copies, document);
        *pdf = others.count == 1 ? list_first(&others) : pdf_named(copies, document, "auto_convert.pdf");
    }
    return true;
}

bool copies_have_pdf(const Copies *copies, const Document *document)
{
    return files_of(copies->folders, document) &&
           (file_named(copies, document, "fulltext.pdf") || file_named(copies, document, "stamped.pdf") ||
            file_named(copies, document, "auto_convert.pdf") || file_in_manifest(copies, document, "unstamped") ||
            file_in_manifest(copies, document, "stamped"));
}

bool copies_have_native(const Copies *copies, const Document *document)
{
    return file_in_manifest(copies, document, "native") != NULL;
}

List copies_rival_pdfs(Copies *copies, const Document *document)
{
    List others = other_pdfs(copies, document);
    return others.count > 1 ? others : (List){0};
}

bool copies_listed_native(Copies *copies, const Document *document, const Input **native, GError **error)
{
    return find_in_manifest(copies, document, "native", native, error);
}

bool copies_others(Copies *copies, const Document *document, Arena *arena, List *others, GError **error)
{
    const List *lists[] = {files_of(copies->folders, document), files_of(copies->subfolders, document)};
    bool holds_its_pdf_alone = lists[0] && lists[0]->count == 1 && list_first(lists[0]) == document->pdf.input;
    if (!lists[1] && (!lists[0] || holds_its_pdf_alone))
        return true;
    const Input *unstamped = NULL;
    if (!copies_pdf(copies, document, false, &unstamped, error))
        return false;
    g_autoptr(GHashTable) known = known_files(copies, document);
    for (size_t list = 0; list < G_N_ELEMENTS(lists); list++)
        for (size_t i = 0; lists[list] && i < lists[list]->count; i++) {
            const Input *input = lists[list]->items[i];
            if (input != unstamped && !g_hash_table_contains(known, input) &&
                !g_hash_table_contains(copies->damaged, input))
                list_append(arena, others, input);
        }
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
    const List *files = files_of(copies->folders, document);
    if (!files)
        return NULL;
    const Input *stamped_copy = file_named(copies, document, "stamped.pdf");
    LIST_EACH (const Input, input, files) {
        const char *extension = strrchr(input->path, '.');
        if (extension && g_ascii_strcasecmp(extension, ".pdf") == 0 && (input == stamped_copy) == stamped &&
            sniff_kind(input) != FILE_PDF && !is_supplement(copies, document, input))
            return input;
    }
    return NULL;
}
