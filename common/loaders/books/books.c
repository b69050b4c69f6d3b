#include "loaders/books/books.h"

#include "loaders/books/book_batches.h"
#include "loaders/books/book_run.h"
#include "loaders/books/formats/formats.h"

static bool attach_to_records(Job *job, Catalogue *catalogue, FullTexts *fulltexts, const List *ids, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RecordSet) fetched = catalogue_fetch(catalogue, arena, &(Wanted){.ids = *ids}, LOCK_TO_CHANGE, error);
    if (!fetched)
        return false;
    List changed = {0};
    LIST_EACH (Work, record, &fetched->records) {
        bool attached = false;
        List versions = versions_of_record(arena, record);
        LIST_EACH (const Version, version, &versions)
            attached |= fulltexts_attach(fulltexts, job, arena, record, version);
        if (attached)
            list_append(arena, &changed, record);
    }
    return problems_have_errors(job->problems) || catalogue_save(catalogue, arena, &changed, error);
}

static bool run_fulltexts_alone(Job *job, Catalogue *catalogue, FullTexts *fulltexts, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List names = fulltexts_names(fulltexts, arena);
    List batches = {0};
    if (catalogue && !book_batches_of_records(catalogue->database, arena, &names, &batches, error))
        return false;
    size_t done = 0;
    LIST_EACH (const List, ids, &batches) {
        done += ids->count;
        if (!attach_to_records(job, catalogue, fulltexts, ids, error) ||
            !job_advance(job, PROGRESS_SAVING, done, 0, error))
            return false;
    }
    return true;
}

static bool run_rules(Job *job, Catalogue *catalogue, GError **error)
{
    Inventory *inventory = job->state;
    g_autoptr(RetiredDois) retired = retired_dois_read(job);
    fulltexts_restart(inventory->fulltexts);
    bool ran = inventory->listings.count > 0 || inventory->leavings.feeds > 0
                   ? book_run(job, catalogue, inventory, retired, error)
                   : run_fulltexts_alone(job, catalogue, inventory->fulltexts, error);
    if (!ran || !inventory_report_unreadable(inventory, job, error) ||
        !fulltexts_report(inventory->fulltexts, catalogue ? catalogue->database : NULL, job, error))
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
    {"confirm_reload", OPTION_CONFIRMATION}, {"retire_dois", OPTION_TEXTS}, {"igo", OPTION_TEXT},
    {"default_language", OPTION_TEXT},       {"skip_invalid", OPTION_FLAG}, {0},
};

const Loader books_loader = {
    .type = "books",
    .takes_files = true,
    .options = options,
    .read = read_books,
    .apply = run_rules,
    .free_state = free_state,
};
