#include "loaders/books/inventory.h"

#include "intake/sniff.h"
#include "loaders/books/formats/kappa/kappa.h"

#include <string.h>

enum {
    KEPT_BYTES = 8 * MIB,
    SEARCHED_BYTES = 256 * 1024,
    ISBN_STEM = 12,
};

/* Where a DOI was first seen. */
typedef struct {
    const char *file;
    long line;
} Sighting;

static void report_duplicate(const Job *job, Place place, const char *kind, const char *value, Place first)
{
    g_autofree char *where = place_describe(first);
    problems_error(job->problems, PROBLEM_DUPLICATE_IDENTIFIER, place, "The %s %s is already used at %s.", kind, value,
                   where);
}

static void doubt(Inventory *inventory, const char *isbn)
{
    g_hash_table_add(inventory->doubtful_isbns, arena_strndup(inventory->arena, isbn, ISBN_STEM));
}

/* Looks for what may be ISBNs in a text that could not be understood. */
static bool doubt_isbns_in(Inventory *inventory, const char *text, size_t size)
{
    bool found = false;
    g_autoptr(GString) digits = g_string_new(NULL);
    for (size_t i = 0; i < size; i++) {
        if (g_ascii_isdigit(text[i]))
            g_string_append_c(digits, text[i]);
        else if (text[i] != '-' && text[i] != '\0')
            g_string_truncate(digits, 0);
        if (digits->len < ISBN_STEM)
            continue;
        if (g_str_has_prefix(digits->str, "97")) {
            doubt(inventory, digits->str);
            found = true;
        }
        g_string_truncate(digits, 0);
    }
    return found;
}

static bool note_doubtful_file(Inventory *inventory, const Input *input, bool may_hide_a_master, GError **error)
{
    g_autofree char *text = g_malloc(SEARCHED_BYTES);
    gssize size = input_read(input, 0, text, SEARCHED_BYTES, error);
    if (size < 0)
        return false;
    doubt_isbns_in(inventory, input->name, strlen(input->name));
    if (!doubt_isbns_in(inventory, text, (size_t)size) && may_hide_a_master)
        inventory->unidentified_file = input->name;
    return true;
}

bool inventory_doubts(const Inventory *inventory, const char *isbn)
{
    g_autofree char *stem = g_strndup(isbn, ISBN_STEM);
    return g_hash_table_contains(inventory->doubtful_isbns, stem);
}

static void register_isbns(Inventory *inventory, const Job *job, GHashTable *sightings, Listing *listing,
                           const Version *version)
{
    LIST_EACH (const Identifier, isbn, &version->isbns) {
        const Sighting *first = g_hash_table_lookup(sightings, isbn->value);
        if (first) {
            report_duplicate(job, version_place(version, isbn->line), "ISBN", isbn->value,
                             (Place){.file = first->file, .line = first->line});
            listing->set_aside |= g_hash_table_lookup(inventory->by_isbn, isbn->value) != listing;
            continue;
        }
        char *value = arena_strdup(inventory->arena, isbn->value);
        g_hash_table_insert(sightings, g_strdup(value),
                            g_memdup2(&(Sighting){version->file, isbn->line}, sizeof(Sighting)));
        g_hash_table_insert(inventory->by_isbn, value, listing);
        list_append(inventory->arena, &listing->isbns, value);
    }
}

static void register_dois(const Job *job, GHashTable *sightings, const Version *version)
{
    LIST_EACH (const Part, part, &version->parts) {
        if (!part->expression->doi)
            continue;
        g_autofree char *key = g_ascii_strdown(part->expression->doi, -1);
        const Sighting *first = g_hash_table_lookup(sightings, key);
        if (first)
            report_duplicate(job, version_place(version, part->doi_line), "DOI", part->expression->doi,
                             (Place){.file = first->file, .line = first->line});
        else
            g_hash_table_insert(sightings, g_steal_pointer(&key),
                                g_memdup2(&(Sighting){version->file, part->doi_line}, sizeof(Sighting)));
    }
}

static bool list_book(Inventory *inventory, const Job *job, GHashTable *sightings, const Input *input, Version *version,
                      GError **error)
{
    Listing *listing = ARENA_NEW(inventory->arena, Listing);
    *listing = (Listing){
        .input = input,
        .index = inventory->listings.count,
        .parts = version->parts.count,
        .master_isbn = arena_strdup(inventory->arena, version->master_isbn.value),
        .set_aside = version->identity_in_doubt,
        .version = inventory->kept ? version : NULL,
    };
    list_append(inventory->arena, &inventory->listings, listing);
    register_isbns(inventory, job, sightings, listing, version);
    register_dois(job, sightings, version);
    fulltexts_note_book(inventory->fulltexts, input, version);
    if (!listing->set_aside)
        return true;

    if (listing->master_isbn)
        doubt(inventory, listing->master_isbn);
    LIST_EACH (const Identifier, isbn, &version->isbns)
        doubt(inventory, isbn->value);
    return note_doubtful_file(inventory, input, version->master, error);
}

static bool may_be_a_book(const Input *input)
{
    const char *extension = strrchr(input->name, '.');
    return (extension && g_ascii_strcasecmp(extension, ".xml") == 0) || sniff_kind(input) == FILE_XML;
}

static bool take_file(Inventory *inventory, const Job *job, GHashTable *sightings, const Input *input, GError **error)
{
    if (!may_be_a_book(input))
        return true;
    g_autoptr(Arena) scratch = inventory->kept ? NULL : arena_new();
    ProblemsMark mark = problems_mark(job->problems);
    Version *version = NULL;
    if (!version_read(scratch ? scratch : inventory->kept, input, job->limits, job->problems, &version, error))
        return false;
    if (version)
        return list_book(inventory, job, sightings, input, version, error);

    /* It may yet prove to be a full text in XML. */
    problems_rewind(job->problems, mark);
    fulltexts_note_unreadable(inventory->fulltexts, input);
    return true;
}

Inventory *inventory_take(const Job *job, GError **error)
{
    g_autoptr(Inventory) inventory = g_new(Inventory, 1);
    *inventory = (Inventory){
        .arena = arena_new(),
        .by_isbn = g_hash_table_new(g_str_hash, g_str_equal),
        .fulltexts = fulltexts_new(job->inputs),
        .kept = arena_new(),
        .unidentified_file = problems_have_errors(job->problems) ? "a file that did not arrive" : NULL,
        .doubtful_isbns = g_hash_table_new(g_str_hash, g_str_equal),
    };
    g_autoptr(GHashTable) sightings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    for (guint i = 0; i < job->inputs->len; i++) {
        if (!job_advance(job, "read", i, job->inputs->len, error) ||
            !take_file(inventory, job, sightings, job->inputs->pdata[i], error))
            return NULL;
        if (inventory->kept && arena_size(inventory->kept) > KEPT_BYTES)
            inventory_forget_versions(inventory);
    }

    List unreadable = fulltexts_unreadable(inventory->fulltexts, inventory->arena);
    LIST_EACH (const Input, input, &unreadable)
        if (!note_doubtful_file(inventory, input, true, error))
            return NULL;
    return g_steal_pointer(&inventory);
}

void inventory_free(Inventory *inventory)
{
    if (!inventory)
        return;
    arena_free(inventory->kept);
    arena_free(inventory->arena);
    fulltexts_free(inventory->fulltexts);
    g_hash_table_unref(inventory->by_isbn);
    g_hash_table_unref(inventory->doubtful_isbns);
    g_free(inventory);
}

Version *inventory_version(const Job *job, Arena *arena, Listing *listing, GError **error)
{
    if (listing->version)
        return g_steal_pointer(&listing->version);
    g_autoptr(Problems) reported_before = problems_new();
    Version *version = NULL;
    if (version_read(arena, listing->input, job->limits, reported_before, &version, error) && !version)
        error_set(error, ERROR_INTERNAL, "%s could not be read a second time", listing->input->name);
    return version;
}

void inventory_forget_versions(Inventory *inventory)
{
    LIST_EACH (Listing, listing, &inventory->listings)
        listing->version = NULL;
    g_clear_pointer(&inventory->kept, arena_free);
}
