#include "catalogue/staging/staging.h"

#include "database/copy.h"
#include "database/statistics.h"

enum {
    BATCH_BYTES = 160 * 1024 /* what a socket takes without waiting for the server */
};

struct Staging {
    Database *database;
    gint64 run_id;
    long count;
    GString *records;
    GString *duplicates;
    bool copying; /* a batch of records has been sent, and its answer not yet read */
};

Staging *staging_new(Database *database, gint64 run_id)
{
    Staging *staging = g_new(Staging, 1);
    *staging = (Staging){database, run_id, 0, g_string_new(NULL), g_string_new(NULL)};
    return staging;
}

static bool await_records(Staging *staging, GError **error)
{
    bool copying = staging->copying;
    staging->copying = false;
    return !copying || database_copy_finish(staging->database, error);
}

void staging_free(Staging *staging)
{
    if (!staging)
        return;
    await_records(staging, NULL); /* an unfinished split is rolled back, whatever the answer */
    g_string_free(staging->records, true);
    g_string_free(staging->duplicates, true);
    g_free(staging);
}

/* The server stores this batch while the next is being read. */
static bool write_records(Staging *staging, GError **error)
{
    static const char copy[] =
        "COPY staged_record (run_id, index, valid, identifier, slug, label, problems, cmr, xml, unread_elements) "
        "FROM STDIN";
    if (!await_records(staging, error))
        return false;
    staging->copying = database_copy_start(staging->database, copy, staging->records, error);
    return staging->copying;
}

bool staging_add(Staging *staging, const StagedRecord *record, GError **error)
{
    g_assert(record->index == staging->count + 1);
    GString *rows = staging->records;
    copy_number(rows, staging->run_id);
    copy_number(rows, record->index);
    copy_text(rows, BOOLEAN(record->valid));
    copy_text(rows, record->identifier);
    copy_text(rows, record->slug);
    copy_text(rows, record->label);
    copy_text(rows, record->problems);
    copy_text(rows, record->cmr);
    copy_text(rows, record->xml);
    g_autofree char *unread = record->unread_elements.count > 0 ? database_array(&record->unread_elements) : NULL;
    copy_text(rows, unread);
    copy_end_row(rows);
    staging->count++;
    return rows->len < BATCH_BYTES || write_records(staging, error);
}

static bool write_duplicates(Staging *staging, GError **error)
{
    return await_records(staging, error) &&
           database_copy(staging->database, "COPY staged_duplicate (run_id, slug, records) FROM STDIN",
                         staging->duplicates, error);
}

bool staging_add_duplicate(Staging *staging, const char *slug, size_t count, GError **error)
{
    copy_number(staging->duplicates, staging->run_id);
    copy_text(staging->duplicates, slug);
    copy_number(staging->duplicates, (gint64)count);
    copy_end_row(staging->duplicates);
    return staging->duplicates->len < BATCH_BYTES || write_duplicates(staging, error);
}

bool staging_finish(Staging *staging, const char *metadata_type, const char *prefix, size_t *found, GError **error)
{
    if (!write_records(staging, error) || !write_duplicates(staging, error))
        return false;
    statistics_refresh(staging->database);
    g_autoptr(Rows) rows =
        database_query(staging->database, SQL(finish_split),
                       PARAMETERS(NUMBER(staging->run_id), metadata_type, prefix, NUMBER(staging->count)), error);
    *found = rows ? (size_t)rows_number(rows, 0, 0) : 0;
    return rows != NULL;
}

/* The columns of find_split.sql. */
enum {
    RUN_ID,
    TYPE,
    STATUS,
    UNDONE,
    METADATA_TYPE,
    PREFIX,
    RECORDS
};

static const char *fault_of(Arena *arena, const char *ticket_id, const Rows *run)
{
    if (rows_count(run) == 0)
        return arena_printf(arena, "There is no ticket %s", ticket_id);
    if (g_strcmp0(rows_text(run, 0, TYPE), "metadata.split") != 0)
        return arena_printf(arena, "The ticket %s is no metadata.split", ticket_id);
    if (!g_str_equal(rows_text(run, 0, STATUS), "completed"))
        return arena_printf(arena, "The split %s staged nothing: its status is %s", ticket_id,
                            rows_text(run, 0, STATUS));
    if (rows_flag(run, 0, UNDONE))
        return arena_printf(arena, "The split %s has been reverted", ticket_id);
    if (!rows_text(run, 0, RECORDS))
        return arena_printf(
            arena, "The records of the split %s were old and have been cleared away; split the file again", ticket_id);
    return NULL;
}

bool staging_find(Database *database, Arena *arena, const char *ticket_id, LockMode lock, StagedSplit *split,
                  GError **error)
{
    if (lock != LOCK_NONE && !database_execute(database, SQL(lock_split), PARAMETERS(ticket_id), error))
        return false;
    g_autoptr(Rows) rows = database_query(database, SQL(find_split), PARAMETERS(ticket_id), error);
    if (!rows)
        return false;
    *split = (StagedSplit){.fault = fault_of(arena, ticket_id, rows)};
    if (split->fault)
        return true;
    split->run_id = rows_number(rows, 0, RUN_ID);
    split->metadata_type = arena_strdup(arena, rows_text(rows, 0, METADATA_TYPE));
    split->prefix = arena_strdup(arena, rows_text(rows, 0, PREFIX));
    split->records = (long)rows_number(rows, 0, RECORDS);
    return true;
}

bool staging_prune(Database *database, gint64 days, gint64 *removed, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(prune_splits), PARAMETERS(NUMBER(days)), error);
    *removed = rows ? rows_number(rows, 0, 0) : 0;
    return rows != NULL;
}
