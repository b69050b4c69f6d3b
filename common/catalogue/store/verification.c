#include "catalogue/store/verification.h"

#include "base/system/spill.h"
#include "catalogue/store/owner.h"
#include "catalogue/store/stored_file.h"

/* The columns of holders_of_files.sql. */
enum {
    SHA256,
    RECORD_KEY,
    REFERENCE,
    NAME,
    IS_CURRENT,
};

typedef struct {
    const char *store;
    const Progress *progress;
    Spill *hashes;
    size_t total;
    size_t done;
    gint64 bytes;
    json_t *faults; /* by hash */
} Verification;

static bool list_file(const Rows *row, void *data)
{
    Verification *verification = data;
    spill_append(verification->hashes, rows_text(row, 0, 0));
    verification->total++;
    return true;
}

static bool check_file(const char *sha256, void *data)
{
    Verification *verification = data;
    g_autoptr(GError) fault = NULL;
    g_autoptr(StoreReader) reader = store_reader_open(verification->store, sha256, &fault);
    if (reader && store_reader_pass_on(reader, NULL, &fault))
        verification->bytes += store_reader_size(reader);
    if (fault)
        json_object_set_new(verification->faults, sha256,
                            json_pack("{ss ss so s[]}", "sha256", sha256, "fault",
                                      reader                             ? "damaged"
                                      : error_is(fault, ERROR_NOT_FOUND) ? "missing"
                                                                         : "unreadable",
                                      "message", json_text(fault->message), "records"));
    progress_report(verification->progress, PROGRESS_READING_FILES, ++verification->done, verification->total);
    return true;
}

static bool add_holder(const Rows *row, void *faults)
{
    json_array_append_new(json_object_get(json_object_get(faults, rows_text(row, 0, SHA256)), "records"),
                          json_pack("{ss ss? ss sb}", "key", rows_text(row, 0, RECORD_KEY), "id",
                                    rows_text(row, 0, REFERENCE), "name", rows_text(row, 0, NAME), "current",
                                    rows_flag(row, 0, IS_CURRENT)));
    return true;
}

/* A file that no record has any more was erased meanwhile. */
static json_t *list_with_records(Database *database, json_t *faults, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List hashes = {0};
    const char *sha256 = NULL;
    json_t *fault = NULL;
    json_object_foreach (faults, sha256, fault)
        list_append(arena, &hashes, sha256);
    if (hashes.count > 0 && !database_each(database, SQL(holders_of_files),
                                           PARAMETERS(database_array_in(arena, &hashes)), add_holder, faults, error))
        return NULL;
    json_t *listed = json_array();
    json_object_foreach (faults, sha256, fault)
        if (json_array_size(json_object_get(fault, "records")) > 0)
            json_array_append(listed, fault);
    return listed;
}

json_t *store_verify(Database *database, const char *store, const Progress *progress, GError **error)
{
    g_autoptr(Spill) hashes = spill_new();
    g_autoptr(json_t) faults = json_object();
    Verification verification = {store, progress, hashes, .faults = faults};
    if (!store_claim(database, store, NULL, CLAIM_NOT, error) ||
        !database_each(database, SQL(files_in_use), NO_PARAMETERS, list_file, &verification, error) ||
        !(spill_each(hashes, check_file, &verification) || error_set_disk(error, "Cannot read a temporary file")))
        return NULL;
    json_t *listed = list_with_records(database, faults, error);
    return listed ? json_pack("{sI sI so}", "files", (json_int_t)verification.total, "bytes",
                              (json_int_t)verification.bytes, "faults", listed)
                  : NULL;
}
