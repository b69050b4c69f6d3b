#include "kafka/changes/lost_changes.h"

#include "base/log.h"
#include "base/text.h"
#include "kafka/topic_reader.h"

#include <string.h>

enum {
    PATIENCE_MS = 3000,
    CLOCK_DIFFERENCE_MS = 3600 * 1000, /* that is allowed for, between the database's and the daemons' */
    CHANGES_A_NOTE = 2000,
    NOTE_SECONDS = 1,
    LONGEST_KEY = 2600, /* that an index takes */
};

#define HIGHEST_SEQUENCE (G_GINT64_CONSTANT(1) << 52)

typedef struct {
    PoolUser *pool_user;
    const ChangeTurn *turn;
    json_t *lost; /* not noted yet */
    gint64 highest;
    gint64 count;
    gint64 next_note_at;
    GError *database_fault;
} Check;

/* Checks that a message has the form of a change, since other producers may have posted anything to the topic. */
static bool is_change(const json_t *change)
{
    const char *kind = json_get_text(change, "kind");
    const char *key = json_get_text(change, "key");
    if (!kind || !key || strlen(key) > LONGEST_KEY || !json_get_text(change, "ticket_id") ||
        json_integer_value(json_object_get(change, "sequence")) > HIGHEST_SEQUENCE)
        return false;
    if (g_str_equal(kind, "work"))
        return g_str_has_prefix(key, "work:") && text_to_integer(key + strlen("work:"), 1, G_MAXINT64, &(gint64){0});
    return g_str_equal(kind, "slug") || g_str_equal(kind, "term");
}

static bool note_and_keep_turn(Check *check, GError **error)
{
    PoolUser *pool_user = check->pool_user;
    bool lost_turn = false;
    if (!pool_user_open(pool_user, &check->database_fault) ||
        !change_turn_note_doubts(pool_user->database, check->lost, &check->database_fault) ||
        !change_turn_prolong(pool_user->database, check->turn, &lost_turn, &check->database_fault))
        return error_set(error, ERROR_UNAVAILABLE, "%s", check->database_fault->message);
    pool_user_release(pool_user);
    json_array_clear(check->lost);
    check->next_note_at = g_get_monotonic_time() + NOTE_SECONDS * G_TIME_SPAN_SECOND;
    return !lost_turn || error_set(error, ERROR_CONFLICT, "Another daemon has taken the turn");
}

static bool consider(const rd_kafka_message_t *message, void *data, GError **error)
{
    Check *check = data;
    g_autoptr(json_t) change = message->payload ? json_loadb(message->payload, message->len, 0, NULL) : NULL;
    gint64 sequence = json_integer_value(json_object_get(change, "sequence"));
    if (sequence > check->turn->known_sequence && is_change(change)) {
        check->highest = MAX(check->highest, sequence);
        check->count++;
        json_array_append(check->lost, change);
    }
    return (json_array_size(check->lost) < CHANGES_A_NOTE && g_get_monotonic_time() < check->next_note_at) ||
           note_and_keep_turn(check, error);
}

static bool read_end_of_topic(Check *check, TopicReader *reader, const char *topic, GError **error)
{
    gint64 since = check->turn->known_at > 0 ? check->turn->known_at - CLOCK_DIFFERENCE_MS : RD_KAFKA_OFFSET_BEGINNING;
    g_autoptr(rd_kafka_topic_partition_list_t) ends = topic_reader_locate(reader, topic, RD_KAFKA_OFFSET_END, error);
    g_autoptr(rd_kafka_topic_partition_list_t) starts = ends ? topic_reader_locate(reader, topic, since, error) : NULL;
    Deadline drain = {.cancelled = &check->pool_user->state->draining};
    return starts && topic_reader_each(reader, starts, ends, &drain, consider, check, error) &&
           note_and_keep_turn(check, error);
}

static bool end_check(const Check *check, const char *topic, GError **error)
{
    if (!pool_user_open(check->pool_user, error) ||
        !change_turn_end_check(check->pool_user->database, check->turn, check->highest, error))
        return false;
    if (check->count > 0)
        log_write(LOG_LEVEL_WARNING, NULL,
                  "The topic %s has changes (%" G_GINT64_FORMAT ") that the database lacks, as after a restore or a "
                  "failover. Their records are announced again as they are now",
                  topic, check->count);
    return true;
}

CheckOutcome lost_changes_check(PoolUser *pool_user, const ChangeTurn *turn, GError **error)
{
    if (g_atomic_int_get(&pool_user->state->draining))
        return CHECK_UNFINISHED;
    pool_user_release(pool_user);
    g_autoptr(Settings) settings = daemon_state_settings(pool_user->state);
    const char *topic = settings->kafka.changes_topic;
    g_autoptr(json_t) lost = json_array();
    Check check = {pool_user, turn, lost};
    g_autoptr(GError) fault = NULL;
    g_autoptr(TopicReader) reader = topic_reader_new(&settings->kafka, PATIENCE_MS, &fault);
    bool was_read = reader && read_end_of_topic(&check, reader, topic, &fault);
    if (check.database_fault) {
        g_propagate_error(error, check.database_fault);
        return CHECK_NO_DATABASE;
    }
    rd_kafka_resp_err_t refusal = reader ? topic_reader_refusal(reader) : RD_KAFKA_RESP_ERR_NO_ERROR;
    if (was_read || refusal == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART)
        return end_check(&check, topic, error) ? CHECK_DONE : CHECK_NO_DATABASE;
    LOG_DETAIL(NULL, "The topic %s could not be compared with the database: %s", topic, fault->message);
    return refusal == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED ? CHECK_FORBIDDEN : CHECK_UNFINISHED;
}
