#include "catalogue/query/tickets/staged.h"

#include "base/text.h"
#include "catalogue/staging/staging.h"

/* The columns of page_of_staged.sql. */
enum {
    INDEX,
    ID,
    LABEL,
    VALID,
    FOUND,
    DUPLICATE,
    PROBLEMS,
    XML,
    CMR,
};

bool query_find_split(const Query *query, const char *ticket_id, Preview *preview, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    StagedSplit split = {0};
    if (!staging_find(query->database, arena, ticket_id, LOCK_NONE, &split, error))
        return false;
    preview->run_id = split.run_id;
    preview->records = split.records;
    return !split.fault || error_set(error, ERROR_NOT_FOUND, "%s", split.fault);
}

static json_t *describe(const Rows *row, G_GNUC_UNUSED void *unused)
{
    json_t *record = json_pack("{sI ss? ss sb sb sb so}", "index", (json_int_t)rows_number(row, 0, INDEX), "id",
                               rows_text(row, 0, ID), "label", rows_text(row, 0, LABEL), "valid",
                               rows_flag(row, 0, VALID), "found", rows_flag(row, 0, FOUND), "duplicate",
                               rows_flag(row, 0, DUPLICATE), "problems", rows_json(row, 0, PROBLEMS));
    if (rows_text(row, 0, CMR)) {
        json_object_set_new(record, "xml", json_text(rows_text(row, 0, XML)));
        json_object_set_new(record, "cmr", rows_json(row, 0, CMR));
    }
    return record;
}

json_t *query_staged(const Query *query, const Preview *preview, Page *page, GError **error)
{
    return page_read(page, query, SQL(page_of_staged),
                     PARAMETERS(NUMBER(preview->run_id), NUMBER(page->after), NUMBER(page->limit),
                                BOOLEAN(preview->only_problems), BOOLEAN(preview->in_full)),
                     describe, NULL, error);
}

json_t *query_staged_record(const Query *query, const Preview *preview, const char *index, GError **error)
{
    gint64 number = 0;
    if (!text_to_integer(index, 1, preview->records, &number)) {
        error_set(error, ERROR_NOT_FOUND, "The split has records 1 to %" G_GINT64_FORMAT, preview->records);
        return NULL;
    }
    g_autoptr(json_t) records =
        query_staged(query, &(Preview){preview->run_id, .in_full = true}, &(Page){1, number - 1}, error);
    return json_incref(json_array_get(records, 0));
}
