#include "loaders/books/books.h"

#include "catalogue/terms/terms.h"
#include "loaders/books/book_batches.h"
#include "loaders/books/formats/formats.h"
#include "loaders/books/rules/merge.h"
#include "loaders/books/rules/outline.h"
#include "loaders/books/rules/parents.h"
#include "loaders/books/rules/reload.h"
#include "loaders/support/batches.h"

/* One run of the rules over a whole ticket. */
typedef struct {
    Job *job;
    Catalogue *catalogue; /* NULL when checking */
    Inventory *inventory;
    RetiredDois *retired;
    SavedRecords *saved;
    size_t done;
} Run;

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

static void check_family(const BookBatch *batch, const Family *family)
{
    check_one_type(batch, family);
    check_one_parent(batch, family);
    check_english_is_master(batch, family);
    bool outlines_match = check_outlines_match(batch, family);
    if (outlines_match)
        check_translations_agree(batch, family);
    if (!batch->fetched)
        return;
    LIST_EACH (const Version, file, &family->files) {
        check_dois(batch, family, file, outlines_match);
        if (file->prior)
            note_reload(batch, family, file);
    }
}

static RecordSet *fetch_named_records(Database *database, Arena *arena, const List *versions, GError **error)
{
    Wanted wanted = {0};
    LIST_EACH (const Version, version, versions) {
        if (version->master_isbn.value)
            list_append(arena, &wanted.isbns, version->master_isbn.value);
        LIST_EACH (const Identifier, isbn, &version->isbns)
            list_append(arena, &wanted.isbns, isbn->value);
        LIST_EACH (const Part, part, &version->parts)
            if (part->expression->doi)
                list_append(arena, &wanted.dois, part->expression->doi);
    }
    return catalogue_fetch(database, arena, &wanted, LOCK_TO_CHANGE, error);
}

static bool resolve_terms(const Run *run, Arena *arena, const List *versions, GError **error)
{
    List terms = {0};
    LIST_EACH (const Version, version, versions)
        LIST_EACH (const Term, term, &version->terms)
            list_append(arena, &terms, term);
    if (run->catalogue)
        return terms_resolve(run->catalogue->database, arena, &terms, run->job->problems, error);
    terms_check_offline(&terms, run->job->problems);
    return true;
}

static bool save_families(const Run *run, Arena *arena, const List *families, GError **error)
{
    List records = {0};
    LIST_EACH (Family, family, families) {
        if (!saved_records_add(run->saved, family->record, error))
            return false;
        family_merge(arena, family);
        list_append(arena, &records, family->record);
    }
    return catalogue_save(run->catalogue, arena, &records, error);
}

/* An unreadable file is reported last, so the list of problems does not tell yet whether the ticket can load. */
static bool can_save(const Run *run, const List *families)
{
    LIST_EACH (const Family, family, families)
        if (family->incomplete || !family_master(family))
            return false;
    return !problems_have_errors(run->job->problems);
}

static bool run_batch(Run *run, const List *listings, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List versions = {0};
    List identified = {0};
    LIST_EACH (Listing, listing, listings) {
        if (!deadline_check(run->job->deadline, error))
            return false;
        const Version *version = inventory_version(run->job, arena, listing, error);
        if (!version)
            return false;
        list_append(arena, &versions, version);
        if (!listing->set_aside)
            list_append(arena, &identified, version);
    }
    if (!resolve_terms(run, arena, &versions, error))
        return false;

    BookBatch batch = {.job = run->job, .arena = arena, .inventory = run->inventory, .retired = run->retired};
    g_autoptr(RecordSet) fetched = NULL;
    if (run->catalogue) {
        if (!link_parents(&batch, run->catalogue->database, &versions, error))
            return false;
        batch.fetched = fetched = fetch_named_records(run->catalogue->database, arena, &identified, error);
        if (!fetched)
            return false;
    }

    LIST_EACH (const Version, version, &identified)
        inherit_from_book(version);
    List families = families_gather(&batch, &identified);
    LIST_EACH (const Family, family, &families)
        check_family(&batch, family);
    if (!run->catalogue)
        return true;
    LIST_EACH (const Family, family, &families)
        LIST_EACH (const Version, version, &family->versions)
            fulltexts_attach(run->inventory->fulltexts, run->job, arena, family->record, version);
    return !can_save(run, &families) || save_families(run, arena, &families, error);
}

static bool run_book_files(Run *run, Arena *arena, GError **error)
{
    List batches = {0};
    if (!book_batches_of_files(run->catalogue ? run->catalogue->database : NULL, arena, run->inventory, &batches,
                               error))
        return false;
    LIST_EACH (const List, listings, &batches) {
        run->done += listings->count;
        if (!run_batch(run, listings, error) ||
            !job_advance(run->job, run->catalogue ? PROGRESS_SAVING : PROGRESS_CHECKING, run->done,
                         run->inventory->listings.count, error))
            return false;
    }
    return true;
}

static bool attach_to_records(const Run *run, const List *ids, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RecordSet) fetched =
        catalogue_fetch(run->catalogue->database, arena, &(Wanted){.ids = *ids}, LOCK_TO_CHANGE, error);
    if (!fetched)
        return false;
    List changed = {0};
    LIST_EACH (Work, record, &fetched->records) {
        bool attached = false;
        List versions = versions_of_record(arena, record);
        LIST_EACH (const Version, version, &versions)
            attached |= fulltexts_attach(run->inventory->fulltexts, run->job, arena, record, version);
        if (attached)
            list_append(arena, &changed, record);
    }
    return problems_have_errors(run->job->problems) || catalogue_save(run->catalogue, arena, &changed, error);
}

static bool run_fulltexts_alone(Run *run, Arena *arena, GError **error)
{
    List names = fulltexts_names(run->inventory->fulltexts, arena);
    List batches = {0};
    if (run->catalogue && !book_batches_of_records(run->catalogue->database, arena, &names, &batches, error))
        return false;
    LIST_EACH (const List, ids, &batches) {
        run->done += ids->count;
        if (!attach_to_records(run, ids, error) || !job_advance(run->job, PROGRESS_SAVING, run->done, 0, error))
            return false;
    }
    return true;
}

static bool run_rules(Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RetiredDois) retired = retired_dois_read(job);
    g_autoptr(SavedRecords) saved = saved_records_new();
    Run run = {.job = job, .catalogue = catalogue, .inventory = job->state, .retired = retired, .saved = saved};

    fulltexts_restart(run.inventory->fulltexts);
    bool ran = run.inventory->listings.count > 0 ? run_book_files(&run, arena, error)
                                                 : run_fulltexts_alone(&run, arena, error);
    inventory_forget_versions(run.inventory);
    if (!ran || !inventory_report_unreadable(run.inventory, job, error) ||
        !fulltexts_report(run.inventory->fulltexts, catalogue ? catalogue->database : NULL, job, error))
        return false;
    if (catalogue && !problems_have_errors(job->problems))
        retired_dois_warn_of_unused(retired, job->problems,
                                    "To retire a DOI, reload its version with a file that no longer has it.");
    return true;
}

bool books_read(Job *job, const BookFormat *const *formats, GError **error)
{
    job->state = inventory_take(job, formats, error);
    return job->state && (!job->checking || run_rules(job, NULL, error));
}

static bool read_books(Job *job, GError **error)
{
    return books_read(job, book_formats, error);
}

static void free_state(void *state)
{
    inventory_free(state);
}

static const Option options[] = {
    {"confirm_reload", OPTION_CONFIRMATION},
    {"retire_dois", OPTION_TEXTS},
    {0},
};

const Loader books_loader = {
    .type = "books",
    .takes_files = true,
    .options = options,
    .read = read_books,
    .apply = run_rules,
    .free_state = free_state,
};
