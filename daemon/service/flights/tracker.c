#include "service/flights/tracker.h"

#include "base/system/periodic.h"
#include "kafka/publisher/progress_publisher.h"
#include "service/pool/pool_user.h"

enum {
    ROUND_MS = 400,
    IDLE_MS = 3600 * 1000,
    RETRY_MS = 1000,
};

struct Tracker {
    DaemonState *state;
    Scheduler *scheduler;
    ProgressPublisher *publisher; /* NULL if there is no topic */
    Periodic *thread;
    PoolUser pool_user;
    bool starts_over; /* the table is not as the flights believe */
    gint64 retry_at;
};

static bool write_news(Tracker *tracker, const FlightNews *news, GError **error)
{
    DaemonState *state = tracker->state;
    g_autofree char *rows = json_to_line(news->rows);
    g_autofree char *ended = json_to_line(news->ended);
    g_autofree char *watched = json_to_line(news->watched);
    g_autoptr(Rows) result =
        database_query(tracker->pool_user.database, SQL(note_flights),
                       PARAMETERS(NUMBER(state->owner), rows, ended, watched, BOOLEAN(tracker->starts_over)), error);
    if (!result)
        return false;
    tracker->starts_over = !tracker->starts_over && rows_number(result, 0, 0) != news->expected;
    g_autoptr(json_t) answered = rows_json(result, 0, 1);
    if (json_object_size(answered) > 0 && flights_hear(state->flights, answered))
        scheduler_hurry_cancelled(tracker->scheduler);
    return true;
}

/* Updates the table `flight`. A failure is only retried: other threads report outages, and tickets run without it. */
static void visit_table(Tracker *tracker)
{
    if (tracker->starts_over)
        flights_forget_table(tracker->state->flights);
    g_auto(FlightNews) news = {0};
    if (!flights_take_news(tracker->state->flights, &news) && !tracker->starts_over)
        return;
    if (pool_user_open(&tracker->pool_user, NULL) && write_news(tracker, &news, NULL)) {
        pool_user_release(&tracker->pool_user);
        return;
    }
    pool_user_close(&tracker->pool_user);
    tracker->starts_over = true;
    tracker->retry_at = g_get_monotonic_time() + RETRY_MS * G_TIME_SPAN_MILLISECOND;
}

static gint64 track(void *data)
{
    Tracker *tracker = data;
    DaemonState *state = tracker->state;
    if (g_get_monotonic_time() >= tracker->retry_at && g_mutex_trylock(&state->housekeeping)) {
        visit_table(tracker);
        g_mutex_unlock(&state->housekeeping);
    }
    bool busy = flights_announce(state->flights) || tracker->starts_over;
    busy |= tracker->publisher && progress_publisher_poll(tracker->publisher);
    return busy ? ROUND_MS : IDLE_MS;
}

static void wake(void *data)
{
    periodic_wake(((Tracker *)data)->thread);
}

static void announce(json_t *progress, void *data)
{
    progress_publisher_send(((Tracker *)data)->publisher, progress);
}

Tracker *tracker_start(DaemonState *state, Scheduler *scheduler, GError **error)
{
    g_autoptr(Settings) settings = daemon_state_settings(state);
    ProgressPublisher *publisher = NULL;
    if (*settings->kafka.progress_topic && !(publisher = progress_publisher_new(&settings->kafka, error)))
        return NULL;
    Tracker *tracker = g_new(Tracker, 1);
    *tracker = (Tracker){state, scheduler, publisher, .pool_user = {.state = state, .brief = true}};
    tracker->thread = periodic_start("tracker", track, tracker);
    flights_listen(state->flights, (FlightListener){wake, publisher ? announce : NULL, tracker});
    return tracker;
}

void tracker_free(Tracker *tracker)
{
    if (!tracker)
        return;
    flights_listen(tracker->state->flights, (FlightListener){0});
    periodic_free(tracker->thread);
    progress_publisher_free(tracker->publisher);
    g_free(tracker);
}
