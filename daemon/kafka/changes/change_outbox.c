#include "kafka/changes/change_outbox.h"

#include "base/values/moment.h"
#include "catalogue/history/history.h"
#include "ticket/running.h"

enum {
    PAGE = 2000,
    TURN_SECONDS = 10,
};

/* The columns of page_of_change_outbox.sql. */
enum {
    OUTBOX_ID,
    RUN_ID,
    AFTER_ID,
    PLACE,
    SEQUENCE,
    KIND,
    KEY,
    ACTION,
    REFERENCE,
    TICKET_ID,
    FINISHED_AT,
};

/* A run that was committed a moment ago is not in the statistics, and would be sorted whole for every page. */
static const char BY_INDEX[] =
    "SELECT set_config('enable_bitmapscan', 'off', true), set_config('enable_sort', 'off', true)";

void change_turn_clear(ChangeTurn *turn)
{
    json_decref(turn->changes);
    json_decref(turn->parts);
    *turn = (ChangeTurn){0};
}

static json_t *message_of(const Rows *rows, int row)
{
    g_autofree char *key = history_record_key(rows_text(rows, row, KIND), rows_text(rows, row, KEY));
    const char *reference = rows_text(rows, row, REFERENCE);
    return json_pack("{ss ss ss ss ss sI ss}", "key", key, "kind", rows_text(rows, row, KIND), "id",
                     reference ? reference : key, "action", rows_text(rows, row, ACTION), "ticket_id",
                     rows_text(rows, row, TICKET_ID), "sequence", (json_int_t)rows_number(rows, row, SEQUENCE), "at",
                     moment_from_database(rows_text(rows, row, FINISHED_AT)).text);
}

static json_t *part_ending_at(const Rows *rows, int row)
{
    return json_pack("{sI sI sI sI sb}", "id", (json_int_t)rows_number(rows, row, OUTBOX_ID), "run_id",
                     (json_int_t)rows_number(rows, row, RUN_ID), "after_id",
                     (json_int_t)rows_number(rows, row, AFTER_ID), "reached", (json_int_t)rows_number(rows, row, PLACE),
                     "whole", !rows_text(rows, row, PLACE));
}

bool change_turn_take(Database *database, ChangeTurn *turn, GError **error)
{
    g_assert(turn->token == 0);
    gint64 token = running_new_owner() | 1;
    g_autoptr(Rows) taken =
        database_query(database, SQL(take_change_turn), PARAMETERS(NUMBER(token), NUMBER(TURN_SECONDS)), error);
    if (!taken || rows_count(taken) == 0)
        return taken != NULL;
    database_queue(database, BY_INDEX, NO_PARAMETERS);
    g_autoptr(Rows) rows = database_query(database, SQL(page_of_change_outbox), PARAMETERS(NUMBER(PAGE)), error);
    if (!rows)
        return false;

    int count = rows_count(rows);
    *turn = (ChangeTurn){token, json_array(), json_array(), count == PAGE};
    for (int row = 0; row < count; row++) {
        if (rows_text(rows, row, PLACE))
            json_array_append_new(turn->changes, message_of(rows, row));
        if (!rows_text(rows, row, PLACE) || row + 1 == count)
            json_array_append_new(turn->parts, part_ending_at(rows, row));
    }
    return true;
}

bool change_turn_prolong(Database *database, const ChangeTurn *turn, bool *lost, GError **error)
{
    g_autoptr(Rows) kept = database_query(
        database,
        "UPDATE change_turn SET ends_at = now() + $2::integer * interval '1 second' WHERE token = $1 RETURNING true",
        PARAMETERS(NUMBER(turn->token), NUMBER(TURN_SECONDS)), error);
    *lost = kept && rows_count(kept) == 0;
    return kept != NULL;
}

bool change_turn_end(Database *database, ChangeTurn *turn, bool published, GError **error)
{
    g_autofree char *parts = json_to_line(turn->parts);
    if (!database_execute(database, SQL(end_change_turn), PARAMETERS(NUMBER(turn->token), parts, BOOLEAN(published)),
                          error))
        return false;
    change_turn_clear(turn);
    return true;
}
