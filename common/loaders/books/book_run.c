#include "loaders/books/book_run.h"

#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"
#include "loaders/books/book_batches.h"
#include "loaders/books/rules/identity/late_masters.h"
#include "loaders/books/rules/merge.h"
#include "loaders/books/rules/outline.h"
#include "loaders/books/rules/parents.h"
#include "loaders/books/rules/products/assembly.h"
#include "loaders/books/rules/reload.h"
#include "loaders/support/batches.h"

typedef struct {
    Job *job;
    Database *database; /* NULL when checking, and so is the catalogue */
    Catalogue *catalogue;
    BookBatch rules; /* what all batches share. With skip_invalid, its job has a list of problems of its own */
    bool skips_invalid;
    const Term *igo;
    SavedRecords *saved;
    size_t sound; /* how many listings are in books that have no error */
} BookRun;

static void check_dois(const BookBatch *batch, const Family *family, const Version *file, bool outlines_match)
{
    check_dois_are_free(batch, family, file);
    recognise_parts(batch, file);
    if (!outlines_match || !check_order_is_kept(batch, family, file)) {
        part_settle_doi(batch, file, version_book(file));
        return;
    }
    LIST_EACH (const Part, part, &file->parts)
        part_settle_doi(batch, file, part);
    check_no_doi_is_lost(batch, file);
}

static bool check_family(const BookBatch *batch, const Family *family)
{
    size_t errors = problems_count(batch->job->problems, SEVERITY_ERROR);
    check_one_type(batch, family);
    check_one_parent(batch, family);
    check_english_is_master(batch, family);
    bool outlines_match = check_outlines_match(batch, family);
    if (outlines_match)
        check_translations_agree(batch, family);
    LIST_EACH (const Version, file, &family->files)
        if (batch->fetched)
            check_dois(batch, family, file, outlines_match);
    return outlines_match && problems_count(batch->job->problems, SEVERITY_ERROR) == errors;
}

/* An unreadable file is reported last, so the list of problems does not tell yet whether a family can be saved. */
static bool is_whole(const BookBatch *batch, const Family *family)
{
    LIST_EACH (const Version, file, &family->files)
        if (file->refused || inventory_doubts_version(batch->inventory, file))
            return false;
    return !family->incomplete && (family_master(family) || !batch->fetched);
}

static size_t listings_of(const Version *file)
{
    return file->products.count + !version_is_product(file);
}

static void warn_of_leaving(const BookBatch *batch, const Version *version)
{
    problems_warning(batch->job->problems, PROBLEM_BOOK_LEFT_OUT, version_place(version, version_book(version)->line),
                     "\"%s\" is left out with the rest of its book, which has an error.",
                     part_title(version_book(version)));
}

static void leave_out(const BookBatch *batch, const Family *family)
{
    LIST_EACH (const Version, file, &family->files) {
        if (!file->refused)
            warn_of_leaving(batch, file);
        LIST_EACH (const Version, product, &file->products)
            if (product != file && !product->refused)
                warn_of_leaving(batch, product);
    }
}

static void want(Arena *arena, Wanted *wanted, const char *key, bool by_links_too)
{
    if (!g_str_has_prefix(key, WORK_TARGET))
        list_append(arena, identifier_is_doi(key) ? &wanted->dois : &wanted->isbns, key);
    if (by_links_too)
        list_append(arena, &wanted->link_targets, key);
}

static Answer *find_named_records(Catalogue *catalogue, Arena *arena, const List *versions)
{
    Wanted wanted = {0};
    LIST_EACH (const Version, version, versions) {
        List identifiers = version_identifiers(arena, version);
        List named = version_named(arena, version);
        LIST_EACH (const char, identifier, &identifiers)
            want(arena, &wanted, identifier, version_is_product(version));
        LIST_EACH (const char, target, &named)
            want(arena, &wanted, target, version_is_product(version));
        LIST_EACH (const Part, part, &version->parts)
            if (part->index > 0 && part->expression->doi)
                list_append(arena, &wanted.dois, part->expression->doi);
    }
    return catalogue_find(catalogue, &wanted);
}

/* How many ids they need if they are all new. */
static size_t count_rows(const List *versions)
{
    size_t rows = 0;
    LIST_EACH (const Version, version, versions)
        LIST_EACH (const Part, part, &version->parts)
            rows += version->master + 1 + part->expression->manifestations.count;
    return rows;
}

static bool resolve(const BookRun *run, Arena *arena, const List *terms, Problems *problems, GError **error)
{
    if (run->database)
        return terms_resolve(run->catalogue, arena, terms, problems, error);
    terms_check_offline(terms, problems);
    return true;
}

static bool resolve_terms(const BookRun *run, const BookBatch *batch, const List *versions, GError **error)
{
    List terms = {0};
    LIST_EACH (const Version, version, versions)
        LIST_EACH (const Term, term, &version->terms)
            list_append(batch->arena, &terms, term);
    if (!resolve(run, batch->arena, &terms, batch->job->problems, error))
        return false;
    LIST_EACH (Version, version, versions)
        LIST_EACH (const Term, term, &version->terms)
            version->refused |= term->refused;
    return true;
}

static bool delete_records(const BookRun *run, Arena *arena, const List *records, GError **error)
{
    List ids = {0};
    LIST_EACH (const Work, record, records)
        list_append(arena, &ids, arena_strdup(arena, NUMBER(record->id)));
    catalogue_move_out(run->catalogue, records);
    return catalogue_drop(run->catalogue, &ids, error);
}

/* `families` are the sound ones of `all`. */
static bool save_families(const BookRun *run, const BookBatch *batch, const List *all, const List *families,
                          GError **error)
{
    Arena *arena = batch->arena;
    List records = {0};
    LIST_EACH (Family, family, families) {
        if (!saved_records_add(run->saved, family->record, error))
            return false;
        family_merge(arena, family);
        const Version *file = list_first(&family->files);
        family->record->place = version_place(file, version_book(file)->line);
        list_append(arena, &records, family->record);
    }
    List left_over = late_masters_take_translations(batch, all, &records);
    return (left_over.count == 0 || delete_records(run, arena, &left_over, error)) &&
           catalogue_save(run->catalogue, arena, &records, error);
}

static void prepare_saving(const BookBatch *batch, const Family *family)
{
    LIST_EACH (const Version, file, &family->files)
        if (file->prior)
            note_reload(batch, family, file);
    LIST_EACH (const Version, version, &family->versions)
        fulltexts_attach(batch->inventory->fulltexts, batch->job, batch->arena, family->record, version);
}

/* Puts the families that have no error in `sound`, and says whether all have none. */
static bool check_families(BookRun *run, const BookBatch *batch, const List *families, List *sound)
{
    LIST_EACH (const Family, family, families) {
        bool is_sound = check_family(batch, family) && is_whole(batch, family);
        if (!is_sound && run->skips_invalid)
            leave_out(batch, family);
        else if (run->catalogue)
            prepare_saving(batch, family);
        if (!is_sound)
            continue;
        list_append(batch->arena, sound, family);
        LIST_EACH (const Version, file, &family->files)
            run->sound += listings_of(file);
    }
    return sound->count == families->count;
}

static bool run_batch(BookRun *run, const List *listings, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    BookBatch batch = run->rules;
    batch.arena = arena;
    List versions = {0};
    List identified = {0};
    bool has_products = false;
    LIST_EACH (const Listing, listing, listings) {
        const Version *version = stash_get(batch.inventory->stash, arena, listing->slot, error);
        if (!version)
            return false;
        list_append(arena, &versions, version);
        if (!listing->set_aside)
            list_append(arena, &identified, version);
        has_products |= version_is_product(version);
    }
    /* These three share the round trip of the terms. */
    g_autoptr(Answer) parents = run->database ? find_parents(&batch, run->catalogue, &versions) : NULL;
    g_autoptr(Answer) named = run->database ? find_named_records(run->catalogue, arena, &identified) : NULL;
    if (run->catalogue)
        catalogue_expect_rows(run->catalogue, count_rows(&identified));
    if (!resolve_terms(run, &batch, &versions, error))
        return false;

    g_autoptr(RecordSet) fetched = NULL;
    if (run->database) {
        if (!link_parents(&batch, run->catalogue, parents, &versions, error))
            return false;
        batch.fetched = fetched = catalogue_fetch_found(run->catalogue, arena, named, LOCK_TO_CHANGE, error);
        if (!fetched)
            return false;
    }
    if (has_products)
        identified = products_assemble(&batch, &identified, run->igo);
    LIST_EACH (const Version, version, &identified)
        inherit_from_book(arena, version);
    List families = families_gather(&batch, &identified);
    List sound = {0};
    bool may_save = check_families(run, &batch, &families, &sound) || run->skips_invalid;
    if (run->skips_invalid)
        problems_move(run->job->problems, batch.job->problems, true);
    batch.job = run->job;
    return !run->catalogue || !may_save || problems_have_errors(run->job->problems) ||
           save_families(run, &batch, &families, &sound, error);
}

static bool read_igo(BookRun *run, Arena *arena, GError **error)
{
    const char *written = job_text(run->job, "igo", "");
    List pending = {0};
    run->igo = *written ? term_read(arena, TERM_IGO, written, NOWHERE, &pending) : NULL;
    return resolve(run, arena, &pending, run->job->problems, error);
}

static void set_counts(const BookRun *run)
{
    const Inventory *inventory = run->rules.inventory;
    const Leavings *leavings = &inventory->leavings;
    if (leavings->feeds == 0 && !run->skips_invalid)
        return;
    size_t products = leavings->skipped + leavings->refused;
    LIST_EACH (const Listing, listing, &inventory->listings)
        products += listing->format->scope != TELLS_WHOLE_VERSION;
    size_t invalid = run->skips_invalid ? leavings->refused + inventory->listings.count - run->sound : 0;
    job_set_count(run->job, "products", products);
    job_set_count(run->job, "skipped", leavings->skipped + invalid);
    job_set_count(run->job, "invalid", invalid);
    job_set_count(run->job, "skipped_components", leavings->components);
    if (run->sound == 0 && !problems_have_errors(run->job->problems))
        problems_lead(run->job->problems, PROBLEM_NOTHING_STORED, "The files have no book that can be loaded.");
}

bool book_run(Job *job, Catalogue *catalogue, Inventory *inventory, RetiredDois *retired, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(SavedRecords) saved = saved_records_new();
    g_autoptr(GHashTable) unknown_issns = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(DoiClaims) product_dois = doi_claims_new();
    g_autoptr(Problems) of_batch = job_flag(job, "skip_invalid") ? problems_new() : NULL;
    Job lenient = *job;
    lenient.problems = of_batch;
    BookRun run = {job,
                   catalogue ? catalogue->database : NULL,
                   catalogue,
                   {of_batch ? &lenient : job, .inventory = inventory, .retired = retired,
                    .unknown_issns = unknown_issns, .product_dois = product_dois},
                   .skips_invalid = of_batch != NULL,
                   .saved = saved};

    List batches = {0};
    if (!read_igo(&run, arena, error) || !book_batches_of_files(catalogue, arena, inventory, &batches, error))
        return false;
    size_t done = 0;
    LIST_EACH (const List, listings, &batches) {
        done += listings->count;
        if (!run_batch(&run, listings, error) ||
            !job_advance(job, catalogue ? PROGRESS_SAVING : PROGRESS_CHECKING, done, inventory->listings.count, error))
            return false;
    }
    set_counts(&run);
    return true;
}
