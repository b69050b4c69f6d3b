#include "loaders/books/inventory.h"

#include "base/text.h"
#include "base/values/identifiers.h"
#include "loaders/books/rules/completeness.h"
#include "loaders/books/rules/identity/contradiction.h"
#include "loaders/support/languages.h"

#include <string.h>

enum {
    SEARCHED_BYTES = 256 * 1024,
    ISBN_STEM = 12,
    LONGEST_TITLE = 120,
};

/* The pass, while it runs. */
typedef struct {
    Inventory *inventory;
    const Job *job;
    const char *default_language;
    Arena *scratch;     /* for the version in hand */
    Problems *problems; /* the job's; or with skip_invalid, those of the version in hand */
    size_t errors;      /* how many of them came before that version */
} FileSurvey;

/* Who has an identifier, and where. */
typedef struct {
    Listing *listing;
    const char *file;
    long line;
    long record;
} IdentifierUse;

void report_duplicate(Problems *problems, Place place, const char *identifier, Place first)
{
    g_autofree char *where = place_describe(first);
    problems_error(problems, PROBLEM_DUPLICATE_IDENTIFIER, place, "The %s %s is already used at %s.",
                   identifier_kind(identifier), identifier, where);
}

static char *doubt_key(const char *identifier)
{
    return g_ascii_isdigit(*identifier) && !identifier_is_doi(identifier) ? g_strndup(identifier, ISBN_STEM)
                                                                          : g_strdup(identifier);
}

static void doubt(Inventory *inventory, const char *identifier)
{
    g_hash_table_add(inventory->doubtful, doubt_key(identifier));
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

bool inventory_has(const Inventory *inventory, const char *identifier)
{
    return g_hash_table_contains(inventory->by_identifier, identifier);
}

bool inventory_doubts(const Inventory *inventory, const char *identifier)
{
    g_autofree char *key = doubt_key(identifier);
    return g_hash_table_contains(inventory->doubtful, key);
}

bool inventory_doubts_version(const Inventory *inventory, const Version *version)
{
    if (g_hash_table_size(inventory->doubtful) == 0)
        return false;
    g_autoptr(Arena) arena = arena_new();
    List identifiers = version_identifiers(arena, version);
    LIST_EACH (const char, identifier, &identifiers)
        if (inventory_doubts(inventory, identifier))
            return true;
    List named = version_named(arena, version);
    LIST_EACH (const char, target, &named)
        if (inventory_doubts(inventory, target))
            return true;
    return false;
}

/* Returns the earlier claim, which stands unless one product replaces another; or NULL. `key` must last. */
static const IdentifierUse *claim(const FileSurvey *survey, const char *key, Listing *listing, Place place)
{
    Inventory *inventory = survey->inventory;
    const IdentifierUse *first = g_hash_table_lookup(inventory->by_identifier, key);
    if (!first ||
        (listing->format->scope == TELLS_ONE_FORMAT && first->listing->format->scope != TELLS_WHOLE_VERSION)) {
        IdentifierUse *own = ARENA_NEW(inventory->arena, IdentifierUse);
        *own = (IdentifierUse){listing, place.file, place.line, place.record};
        g_hash_table_insert(inventory->by_identifier, (char *)key, own);
    }
    return first;
}

static Place claim_place(const IdentifierUse *claim)
{
    return (Place){.file = claim->file, .line = claim->line, .record = claim->record};
}

static bool replace_product(const FileSurvey *survey, const IdentifierUse *first, const Version *version, Place place,
                            GError **error)
{
    Arena *arena = survey->scratch;
    const Version *earlier = stash_get(survey->inventory->stash, arena, first->listing->slot, error);
    if (!earlier)
        return false;
    const char *where = arena_take(arena, place_describe(claim_place(first)));
    const char *contradiction = contradiction_of_namesakes(portrait_of(arena, earlier), portrait_of(arena, version));
    if (contradiction) {
        const char *identifier = expression_identifier(version_book(version)->expression);
        g_autofree char *title = text_excerpt(part_title(version_book(earlier)), LONGEST_TITLE);
        problems_error(survey->problems, PROBLEM_DUPLICATE_IDENTIFIER, place,
                       "The %s %s is already used at %s, for \"%s\". That is another book: their %s differ.",
                       identifier_kind(identifier), identifier, where, title, contradiction);
        problems_hint(survey->problems,
                      "Correct the identifier of one. If one only corrects the other, send it alone.");
        return true;
    }
    problems_warning(survey->problems, PROBLEM_DUPLICATE_IDENTIFIER, place,
                     "It repeats the product at %s, which is skipped: the last one counts.", where);
    problems_hint(survey->problems, "If they are different books, correct the identifier of one.");
    first->listing->replaced = true;
    survey->inventory->leavings.skipped++;
    return true;
}

static bool register_isbns(const FileSurvey *survey, Listing *listing, const Version *version, GError **error)
{
    g_assert(listing->identifiers.items || version->isbns.count == 0);
    for (size_t i = 0; i < version->isbns.count; i++) {
        const char *isbn = listing->identifiers.items[i];
        Place place = identifier_place(version, version->isbns.items[i]);
        const IdentifierUse *first = claim(survey, isbn, listing, place);
        if (!first)
            continue;
        BookFormatScope earlier = first->listing->format->scope;
        if (earlier == TELLS_WHOLE_VERSION || !version_is_product(version)) {
            report_duplicate(survey->problems, place, isbn, claim_place(first));
            listing->set_aside |= first->listing != listing;
        } else if (earlier == TELLS_ONE_FORMAT && listing->format->scope == TELLS_ONE_FORMAT &&
                   !replace_product(survey, first, version, place, error)) {
            return false;
        }
    }
    return true;
}

/* A product with no ISBN is told from its version's others by its medium. */
static bool register_doi_of_book(const FileSurvey *survey, Listing *listing, const Version *version, GError **error)
{
    const Part *book = version_book(version);
    if (!book->expression->doi)
        return true;
    g_assert(listing->identifiers.items);
    const char *doi = listing->identifiers.items[listing->identifiers.count - 1];
    Place place = part_doi_place(version, book);
    claim(survey, doi, listing, place);
    if (listing->format->scope != TELLS_ONE_FORMAT || version->isbns.count > 0 || version->refused)
        return true;
    const Manifestation *format = list_first(&book->expression->manifestations);
    const char *key = arena_printf(survey->inventory->arena, "%s %s %s", doi, format->medium->written,
                                   version_name(survey->scratch, version));
    const IdentifierUse *first = claim(survey, key, listing, place);
    return !first || replace_product(survey, first, version, place, error);
}

static void register_dois(const FileSurvey *survey, const Listing *listing, const Version *version)
{
    LIST_EACH (const Part, part, &version->parts) {
        const char *doi = part->expression->doi;
        Place place = part_doi_place(version, part);
        const DoiClaim *first = doi ? doi_claims_add(survey->inventory->dois, doi, listing, place) : NULL;
        if (first)
            report_duplicate(survey->problems, place, doi, first->place);
    }
}

static bool note_set_aside(Inventory *inventory, const Input *input, const Listing *listing, const Version *version,
                           GError **error)
{
    LIST_EACH (const char, target, &listing->named)
        doubt(inventory, target);
    LIST_EACH (const char, identifier, &listing->identifiers)
        doubt(inventory, identifier);
    /* Searching a file of several versions would put the sound ones in doubt too. */
    if (version->place.record == 0)
        return note_doubtful_file(inventory, input, version->master, error);
    if (version->master && version->isbns.count == 0 && !version_is_product(version))
        inventory->unidentified_file = input->name;
    return true;
}

static Listing *listing_new(const FileSurvey *survey, const Version *version)
{
    Arena *arena = survey->inventory->arena;
    Listing *listing = ARENA_NEW(arena, Listing);
    *listing = (Listing){version->format, .parts = version->parts.count, .set_aside = version->identity_in_doubt};
    List identifiers = version_identifiers(survey->scratch, version);
    LIST_EACH (const char, identifier, &identifiers)
        list_append(arena, &listing->identifiers, arena_strdup(arena, identifier));
    List named = version_named(survey->scratch, version);
    LIST_EACH (const char, target, &named)
        list_append(arena, &listing->named, arena_strdup(arena, target));
    if (version->issn.value)
        g_hash_table_add(survey->inventory->series, g_strdup(version->issn.value));
    LIST_EACH (const Identifier, issn, &version->series)
        g_hash_table_add(survey->inventory->series, g_strdup(issn->value));
    list_append(arena, &survey->inventory->listings, listing);
    return listing;
}

static bool has_new_errors(const FileSurvey *survey)
{
    return problems_count(survey->problems, SEVERITY_ERROR) > survey->errors;
}

static void pass_problems_on(FileSurvey *survey, bool as_warnings)
{
    Problems *problems = survey->problems;
    if (problems != survey->job->problems && (has_new_errors(survey) || problems_count(problems, SEVERITY_WARNING) > 0))
        problems_move(survey->job->problems, problems, as_warnings);
    survey->errors = problems_count(problems, SEVERITY_ERROR);
    arena_reset(survey->scratch);
}

static bool list_version(BookReader *reader, Version *version, GError **error)
{
    FileSurvey *survey = reader->data;
    Inventory *inventory = survey->inventory;
    version_complete(reader, version);
    version->refused = has_new_errors(survey);

    Listing *listing = listing_new(survey, version);
    if (!register_isbns(survey, listing, version, error) || !register_doi_of_book(survey, listing, version, error))
        return false;
    if (!version_is_product(version))
        register_dois(survey, listing, version);
    fulltexts_note_version(inventory->fulltexts, version);
    version->refused = has_new_errors(survey);
    if ((listing->set_aside && !note_set_aside(inventory, reader->input, listing, version, error)) ||
        !stash_put(inventory->stash, version, &listing->slot, error))
        return false;
    pass_problems_on(survey, true);
    return listing->format->scope == TELLS_WHOLE_VERSION
               ? deadline_check(survey->job->deadline, error)
               : job_advance(survey->job, PROGRESS_READING, inventory->listings.count, 0, error);
}

static void count_left_out(BookReader *reader, LeftOut what)
{
    FileSurvey *survey = reader->data;
    Leavings *leavings = &survey->inventory->leavings;
    leavings->skipped += what == LEFT_OUT_SKIPPED;
    leavings->refused += what == LEFT_OUT_REFUSED;
    leavings->components += what == LEFT_OUT_COMPONENT;
    if (what != LEFT_OUT_COMPONENT)
        pass_problems_on(survey, true);
}

/* NULL if the file is no book of any format. */
static const BookFormat *format_of(const Inventory *inventory, const Input *input)
{
    const BookFormat *const *format = inventory->formats;
    while (*format && !(*format)->recognises(input))
        format++;
    return *format;
}

static bool take_file(FileSurvey *survey, const Input *input, GError **error)
{
    Inventory *inventory = survey->inventory;
    const Job *job = survey->job;
    const BookFormat *format = format_of(inventory, input);
    if (!format)
        return true;

    ProblemsMark mark = problems_mark(job->problems);
    size_t listed = inventory->listings.count;
    survey->errors = problems_count(survey->problems, SEVERITY_ERROR);
    BookReader reader = {format,
                         input,
                         job->limits,
                         survey->problems,
                         survey->scratch,
                         survey->default_language,
                         component_complete,
                         list_version,
                         count_left_out,
                         survey};
    if (!format->read(&reader, error))
        return false;
    bool is_feed = format->scope != TELLS_WHOLE_VERSION;
    if (is_feed && has_new_errors(survey))
        inventory->unidentified_file = input->name;
    /* What is left is about the file, and no option lets it pass. */
    pass_problems_on(survey, false);
    inventory->leavings.feeds += is_feed;
    if (is_feed || inventory->listings.count > listed) {
        fulltexts_note_book(inventory->fulltexts, input);
        return true;
    }
    /* It may yet prove to be a full text in XML. */
    problems_rewind(job->problems, mark);
    fulltexts_note_unreadable(inventory->fulltexts, input);
    return true;
}

static const char *read_default_language(const Job *job)
{
    const char *text = job_text(job, "default_language", "");
    LanguageField field = {PROBLEM_INVALID_TICKET, "It is the option default_language.", job->problems};
    return *text && language_read(text, NOWHERE, &field, job->problems) ? text : NULL;
}

static void drop_replaced(Inventory *inventory)
{
    List *listings = &inventory->listings;
    size_t kept = 0;
    LIST_EACH (Listing, listing, listings)
        if (!listing->replaced)
            listings->items[kept++] = listing;
    listings->count = kept;
}

Inventory *inventory_take(const Job *job, const BookFormat *const *formats, GError **error)
{
    g_autoptr(Inventory) inventory = g_new(Inventory, 1);
    *inventory = (Inventory){
        .arena = arena_new(),
        .formats = formats,
        .stash = stash_new(job->fetcher.spool),
        .by_identifier = g_hash_table_new(g_str_hash, g_str_equal),
        .series = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .dois = doi_claims_new(),
        .fulltexts = fulltexts_new(job->inputs),
        .unidentified_file = problems_have_errors(job->problems) ? "a file that did not arrive" : NULL,
        .doubtful = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(Problems) of_version = job_flag(job, "skip_invalid") ? problems_new() : NULL;
    FileSurvey survey = {inventory, job, read_default_language(job), scratch, of_version ? of_version : job->problems};
    for (guint i = 0; i < job->inputs->len; i++)
        if (!take_file(&survey, job->inputs->pdata[i], error) ||
            !job_advance(job, PROGRESS_READING_FILES, i + 1, job->inputs->len, error))
            return NULL;
    drop_replaced(inventory);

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
    stash_free(inventory->stash);
    arena_free(inventory->arena);
    fulltexts_free(inventory->fulltexts);
    doi_claims_free(inventory->dois);
    g_hash_table_unref(inventory->by_identifier);
    g_hash_table_unref(inventory->series);
    g_hash_table_unref(inventory->doubtful);
    g_free(inventory);
}

bool inventory_report_unreadable(const Inventory *inventory, const Job *job, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List unreadable = fulltexts_unreadable(inventory->fulltexts, arena);
    LIST_EACH (const Input, input, &unreadable) {
        /* It gave no version before, so nothing is needed to take one. */
        const BookFormat *format = format_of(inventory, input);
        if (!format->read(&(BookReader){format, input, job->limits, job->problems, arena}, error))
            return false;
    }
    return true;
}
