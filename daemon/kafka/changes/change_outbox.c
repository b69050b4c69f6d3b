#include "kafka/changes/change_outbox.h"

#include "base/values/moment.h"
#include "catalogue/history/history.h"
#include "ticket/ledger/running.h"

#include <string.h>

enum {
    PAGE = 2000,
    TURN_SECONDS = 10,
};

/* The columns of page_of_change_queue.sql. */
enum {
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

bool change_turn_take(Database *database, bool may_check, ChangeTurn *turn, GError **error)
{
    g_assert(turn->token == 0);
    gint64 token = running_new_owner() | 1;
    g_autoptr(Rows) taken = database_query(database, SQL(take_change_turn),
                                           PARAMETERS(NUMBER(token), NUMBER(TURN_SECONDS), BOOLEAN(may_check)), error);
    if (taken && rows_count(taken) > 0)
        *turn = (ChangeTurn){token, rows_flag(taken, 0, 0), rows_number(taken, 0, 1), rows_number(taken, 0, 2)};
    return taken != NULL;
}

bool change_turn_fill(Database *database, ChangeTurn *turn, GError **error)
{
    /* This may be slow: when a term is relabelled, finding the records that show it can scan the whole catalogue. */
    database_set_patience(database, 0);
    database_queue(database, BY_INDEX, NO_PARAMETERS);
    database_queue(database, SQL(number_changes), PARAMETERS(NUMBER(turn->token), NUMBER(PAGE), NUMBER(TURN_SECONDS)));
    g_autoptr(Rows) rows = database_query(database, SQL(page_of_change_queue), PARAMETERS(NUMBER(PAGE)), error);
    if (!rows)
        return false;
    turn->changes = json_array();
    /* Each run's end marker uses a slot of the page but gives no row, so a full page may have only half its rows. */
    turn->full = rows_count(rows) >= PAGE / 2;
    for (int row = 0; row < rows_count(rows); row++)
        json_array_append_new(turn->changes, message_of(rows, row));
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

bool change_turn_note_doubts(Database *database, const json_t *changes, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List kinds = {0};
    List keys = {0};
    List tickets = {0};
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);
        const char *kind = json_get_text(change, "kind");
        list_append(arena, &kinds, kind);
        list_append(arena, &keys, json_get_text(change, "key") + (g_str_equal(kind, "work") ? strlen("work:") : 0));
        list_append(arena, &tickets, json_get_text(change, "ticket_id"));
    }
    return keys.count == 0 ||
           database_execute(database,
                            "INSERT INTO doubtful_record SELECT * FROM unnest($1::text[], $2::text[], $3::text[]) "
                            "ORDER BY 1, 2 ON CONFLICT DO NOTHING",
                            PARAMETERS(database_array_in(arena, &kinds), database_array_in(arena, &keys),
                                       database_array_in(arena, &tickets)),
                            error);
}

bool change_turn_end(Database *database, ChangeTurn *turn, bool published, GError **error)
{
    const json_t *last = published ? json_array_get(turn->changes, json_array_size(turn->changes) - 1) : NULL;
    g_autoptr(Rows) ended = database_query(
        database, SQL(end_change_turn),
        PARAMETERS(NUMBER(turn->token), NUMBER(json_integer_value(json_object_get(last, "sequence")))), error);
    /* If another has had a turn meanwhile, these changes may have landed behind later ones, and a compacted topic keeps
     * whatever comes last. */
    if (!ended || (rows_count(ended) == 0 && !change_turn_note_doubts(database, turn->changes, error)))
        return false;
    change_turn_clear(turn);
    return true;
}

bool change_turn_end_check(Database *database, const ChangeTurn *turn, gint64 highest, GError **error)
{
    return database_execute(
        database,
        "UPDATE change_turn SET last_sequence = greatest(last_sequence, $2), "
        "known_sequence = greatest(last_sequence, $2), checked_on = database_life() WHERE token = $1",
        PARAMETERS(NUMBER(turn->token), NUMBER(highest)), error);
}
