#include "loaders/serials/serials.h"

#include "catalogue/terms/terms.h"
#include "loaders/serials/families.h"
#include "loaders/serials/issn_ls.h"
#include "loaders/serials/mapping.h"
#include "loaders/support/batches.h"

/* One pass over all the rows. `catalogue` is NULL when checking. */
typedef struct {
    Job *job;
    Catalogue *catalogue;
    DoiClaims *dois;
    SavedRecords *saved;
    IssnUses *issns;
    size_t serials;
} SerialPass;

static RecordSet *fetch_records(const SerialPass *pass, Arena *arena, const List *rows, GError **error)
{
    Wanted wanted = {0};
    LIST_EACH (const SerialRow, row, rows) {
        serial_row_list_issns(arena, row, &wanted.issns);
        if (row->doi)
            list_append(arena, &wanted.dois, row->doi);
    }
    return catalogue_fetch(pass->catalogue, arena, &wanted, LOCK_TO_CHANGE, error);
}

/* Asks once for each serial, at the first of its rows with a known ISSN. */
static void note_reloads(const SerialBatch *batch, const List *versions)
{
    g_autoptr(GHashTable) noted = g_hash_table_new(NULL, NULL);
    LIST_EACH (const SerialVersion, version, versions) {
        Work *work = version->expression->work;
        LIST_EACH (const SerialRow, row, &version->rows) {
            if (!serial_batch_stored(batch, row->issn) || !g_hash_table_add(noted, work))
                continue;
            job_note_reload(batch->job, serial_row_place(row, SERIAL_ISSN), work,
                            arena_printf(batch->arena, "\"%s\" (ISSN %s)", work->title, row->issn),
                            "WARNING: All metadata for this serial will be recreated from its rows. Its DOIs and books "
                            "are kept. Are you sure you want to proceed?");
        }
    }
}

static List fill_records(const SerialBatch *batch, const List *versions)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    List records = {0};
    LIST_EACH (const SerialVersion, version, versions) {
        serial_version_fill(batch, version);
        if (!g_hash_table_add(seen, version->expression->work))
            continue;
        version->expression->work->place = ((const SerialRow *)list_first(&version->rows))->place;
        list_append(batch->arena, &records, version->expression->work);
    }
    return records;
}

static bool load_batch(SerialPass *pass, const List *rows, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RecordSet) fetched = pass->catalogue ? fetch_records(pass, arena, rows, error) : NULL;
    if (pass->catalogue && !fetched)
        return false;
    SerialBatch batch = {pass->job, arena, rows, fetched, pass->dois};
    List versions = serial_batch_place_rows(&batch);
    note_reloads(&batch, &versions);
    List records = fill_records(&batch, &versions);
    issn_uses_add(pass->issns, &versions);
    pass->serials += records.count;
    if (!pass->catalogue || problems_have_errors(pass->job->problems))
        return true;
    LIST_EACH (const Work, record, &records)
        if (!saved_records_add(pass->saved, record, error))
            return false;
    return catalogue_save(pass->catalogue, arena, &records, error);
}

static bool load_rows(Job *job, Catalogue *catalogue, GError **error)
{
    const SerialRows *all = job->state;
    g_autoptr(Arena) arena = arena_new();
    List batches = {0};
    if (!serial_batches(arena, &all->rows, catalogue, &batches, error))
        return false;
    g_autoptr(DoiClaims) dois = doi_claims_new();
    g_autoptr(SavedRecords) saved = saved_records_new();
    g_autoptr(IssnUses) issns = issn_uses_find(&all->rows, catalogue ? catalogue->database : NULL, error);
    if (!issns)
        return false;
    SerialPass pass = {job, catalogue, dois, saved, issns};
    size_t done = 0;
    LIST_EACH (const List, rows, &batches) {
        done += rows->count;
        if (!load_batch(&pass, rows, error) ||
            !job_advance(job, catalogue ? PROGRESS_SAVING : PROGRESS_CHECKING, done, all->rows.count, error))
            return false;
    }
    issn_uses_report(issns, job->problems);
    job_set_count(job, "rows", all->rows.count);
    if (!catalogue)
        job_set_count(job, "serials", pass.serials);
    return true;
}

static bool read_serials(Job *job, GError **error)
{
    const SerialRows *all = job->state = serial_rows_read(job, error);
    if (!all || !job->checking)
        return all != NULL;
    terms_check_offline(&all->pending, job->problems);
    return load_rows(job, NULL, error);
}

static bool apply_serials(Job *job, Catalogue *catalogue, GError **error)
{
    const SerialRows *all = job->state;
    return !all || (terms_resolve(catalogue, all->arena, &all->pending, job->problems, error) &&
                    load_rows(job, catalogue, error));
}

static void free_rows(void *state)
{
    serial_rows_free(state);
}

const Loader serials_loader = {
    .type = "serials",
    .takes_files = true,
    .options = (const Option[]){{"confirm_reload", OPTION_CONFIRMATION}, {0}},
    .read = read_serials,
    .apply = apply_serials,
    .free_state = free_rows,
};
