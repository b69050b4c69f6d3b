#include "loaders/books/inventory.h"

#include "loaders/books/rules/completeness.h"
#include "loaders/support/doi_claims.h"

#include <string.h>

enum {
    KEPT_BYTES = 8 * MIB,
    SEARCHED_BYTES = 256 * 1024,
    ISBN_STEM = 12,
};

/* The first pass, while it runs. */
typedef struct {
    Inventory *inventory;
    const Job *job;
    GHashTable *isbn_places; /* where each was first seen */
    DoiClaims *dois;
    Arena *scratch; /* for the version in hand, once they are no longer kept */
} Survey;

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
    doubt_isbns_in(inventory, input->path, strlen(input->path));
    if (!doubt_isbns_in(inventory, text, (size_t)size) && may_hide_a_master)
        inventory->unidentified_file = input->name;
    return true;
}

bool inventory_doubts(const Inventory *inventory, const char *isbn)
{
    g_autofree char *stem = g_strndup(isbn, ISBN_STEM);
    return g_hash_table_contains(inventory->doubtful_isbns, stem);
}

static void register_isbns(const Survey *survey, Listing *listing, const Version *version)
{
    Inventory *inventory = survey->inventory;
    LIST_EACH (const Identifier, isbn, &version->isbns) {
        Place place = version_place(version, isbn->line);
        const Place *first = g_hash_table_lookup(survey->isbn_places, isbn->value);
        if (first) {
            report_duplicate(survey->job, place, "ISBN", isbn->value, *first);
            listing->set_aside |= g_hash_table_lookup(inventory->by_isbn, isbn->value) != listing;
            continue;
        }
        char *value = arena_strdup(inventory->arena, isbn->value);
        g_hash_table_insert(survey->isbn_places, value, g_memdup2(&place, sizeof place));
        g_hash_table_insert(inventory->by_isbn, value, listing);
        list_append(inventory->arena, &listing->isbns, value);
    }
}

static void register_dois(const Survey *survey, const Listing *listing, const Version *version)
{
    LIST_EACH (const Part, part, &version->parts) {
        const char *doi = part->expression->doi;
        Place place = version_place(version, part->doi_line);
        const DoiClaim *first = doi ? doi_claims_add(survey->dois, doi, listing, place) : NULL;
        if (first)
            report_duplicate(survey->job, place, "DOI", doi, first->place);
    }
}

static bool note_set_aside(Inventory *inventory, const Listing *listing, const Version *version, GError **error)
{
    if (listing->master_isbn)
        doubt(inventory, listing->master_isbn);
    LIST_EACH (const Identifier, isbn, &version->isbns)
        doubt(inventory, isbn->value);
    /* Searching a file of several versions would put the sound ones in doubt too. */
    if (version->place.record == 0)
        return note_doubtful_file(inventory, listing->input, version->master, error);
    if (version->master && version->isbns.count == 0)
        inventory->unidentified_file = listing->input->name;
    return true;
}

static bool list_version(BookReader *reader, Version *version, GError **error)
{
    const Survey *survey = reader->data;
    Inventory *inventory = survey->inventory;
    version_complete(reader, version);

    Listing *listing = ARENA_NEW(inventory->arena, Listing);
    *listing = (Listing){
        .input = reader->input,
        .format = reader->format,
        .locator = version->locator,
        .parts = version->parts.count,
        .bytes = version->bytes,
        .master_isbn = arena_strdup(inventory->arena, version->master_isbn.value),
        .set_aside = version->identity_in_doubt,
        .version = inventory->kept ? version : NULL,
    };
    list_append(inventory->arena, &inventory->listings, listing);
    register_isbns(survey, listing, version);
    register_dois(survey, listing, version);
    fulltexts_note_book(inventory->fulltexts, reader->input, version);
    if (listing->set_aside && !note_set_aside(inventory, listing, version, error))
        return false;

    if (!inventory->kept)
        arena_reset(survey->scratch);
    else if (arena_size(inventory->kept) > KEPT_BYTES)
        inventory_forget_versions(inventory);
    reader->arena = inventory->kept ? inventory->kept : survey->scratch;
    return deadline_check(survey->job->deadline, error);
}

/* NULL if the file is no book of any format. */
static const BookFormat *format_of(const Inventory *inventory, const Input *input)
{
    const BookFormat *const *format = inventory->formats;
    while (*format && !(*format)->recognises(input))
        format++;
    return *format;
}

static bool take_file(Survey *survey, const Input *input, GError **error)
{
    Inventory *inventory = survey->inventory;
    const Job *job = survey->job;
    const BookFormat *format = format_of(inventory, input);
    if (!format)
        return true;

    ProblemsMark mark = problems_mark(job->problems);
    size_t listed = inventory->listings.count;
    Arena *arena = inventory->kept ? inventory->kept : survey->scratch;
    BookReader reader = {format, input, job->limits, job->problems, arena, component_complete, list_version, survey};
    if (!format->read(&reader, error))
        return false;
    if (inventory->listings.count > listed)
        return true;
    /* It may yet prove to be a full text in XML. */
    problems_rewind(job->problems, mark);
    fulltexts_note_unreadable(inventory->fulltexts, input);
    return true;
}

Inventory *inventory_take(const Job *job, const BookFormat *const *formats, GError **error)
{
    g_autoptr(Inventory) inventory = g_new(Inventory, 1);
    *inventory = (Inventory){
        .arena = arena_new(),
        .formats = formats,
        .by_isbn = g_hash_table_new(g_str_hash, g_str_equal),
        .fulltexts = fulltexts_new(job->inputs),
        .kept = arena_new(),
        .unidentified_file = problems_have_errors(job->problems) ? "a file that did not arrive" : NULL,
        .doubtful_isbns = g_hash_table_new(g_str_hash, g_str_equal),
    };
    g_autoptr(GHashTable) isbn_places = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    g_autoptr(DoiClaims) dois = doi_claims_new();
    g_autoptr(Arena) scratch = arena_new();
    Survey survey = {inventory, job, isbn_places, dois, scratch};
    for (guint i = 0; i < job->inputs->len; i++)
        if (!take_file(&survey, job->inputs->pdata[i], error) ||
            !job_advance(job, PROGRESS_READING_FILES, i + 1, job->inputs->len, error))
            return NULL;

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

static bool keep_version(BookReader *reader, Version *version, G_GNUC_UNUSED GError **error)
{
    version_complete(reader, version);
    reader->data = version;
    return true;
}

Version *inventory_version(const Job *job, Arena *arena, Listing *listing, GError **error)
{
    if (listing->version)
        return g_steal_pointer(&listing->version);

    g_autoptr(Problems) reported_before = problems_new();
    BookReader reader = {listing->format, listing->input,     job->limits, reported_before,
                         arena,           component_complete, keep_version};
    if (!listing->format->read_again(&reader, listing->locator, error))
        return NULL;
    if (!reader.data)
        error_set(error, ERROR_INTERNAL, "%s could not be read a second time", listing->input->name);
    return reader.data;
}

bool inventory_report_unreadable(const Inventory *inventory, const Job *job, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List unreadable = fulltexts_unreadable(inventory->fulltexts, arena);
    LIST_EACH (const Input, input, &unreadable) {
        const BookFormat *format = format_of(inventory, input);
        BookReader reader = {format, input, job->limits, job->problems, arena, component_complete, keep_version};
        if (!format->read(&reader, error))
            return false;
    }
    return true;
}

void inventory_forget_versions(Inventory *inventory)
{
    LIST_EACH (Listing, listing, &inventory->listings)
        listing->version = NULL;
    g_clear_pointer(&inventory->kept, arena_free);
}
