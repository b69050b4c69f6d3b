#include "service/flights/flights.h"

#include "base/text.h"
#include "base/values/moment.h"

enum {
    MOMENT_MS = 150, /* a ticket that passes in less is never noted */
    SECOND_MS = 1000,
    HEARTBEAT_MS = 5000, /* after which progress is announced even if there is none */
    MOST_DESCRIBED = 3,
    LONGEST_DESCRIBED_ID = 40,
};

struct Flight {
    Flights *all;
    GList link;
    gint64 serial;
    Posting *posting;
    char *target; /* of a cancel; else NULL */
    int stop;     /* atomic */

    bool taken;
    bool answered;
    bool cancelled;
    ProgressStage stage;
    size_t done;
    size_t total;
    char *waits_for;

    /* On the monotonic clock, in milliseconds */
    gint64 read_at;
    gint64 since;        /* it has been waiting, or running */
    gint64 noted_at;     /* in the table; 0 if it is not there */
    gint64 announced_at; /* 0 for never */
    bool outdated_row;   /* it has started or paused since */
    bool announced_running;
    bool moved; /* since it was announced */
};

struct Flights {
    GMutex mutex;
    FlightListener listener;
    GQueue flights; /* in the order in which they were read */
    GQueue cancels; /* those of them */
    gint64 serials;
    json_t *ended;
    gint64 rows; /* in the table */
    bool asleep; /* the listener */
};

#define LOCK(flights) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(flights)->mutex)

// NOLINTBEGIN(bugprone-macro-parentheses): flight is a declaration
#define EACH_FLIGHT(flight, all)                                      \
    for (Flight *flight = g_queue_peek_head(&(all)->flights); flight; \
         flight = flight->link.next ? flight->link.next->data : NULL)
// NOLINTEND(bugprone-macro-parentheses)

static gint64 now_ms(void)
{
    return g_get_monotonic_time() / G_TIME_SPAN_MILLISECOND;
}

Flights *flights_new(void)
{
    Flights *flights = g_new(Flights, 1);
    *flights = (Flights){.ended = json_array(), .asleep = true};
    g_mutex_init(&flights->mutex);
    return flights;
}

void flights_listen(Flights *flights, FlightListener listener)
{
    LOCK(flights);
    flights->listener = listener;
}

void flights_free(Flights *flights)
{
    if (!flights)
        return;
    g_assert(g_queue_is_empty(&flights->flights));
    json_decref(flights->ended);
    g_mutex_clear(&flights->mutex);
    g_free(flights);
}

Flight *flight_new(Flights *flights, const Message *message, const Limits *limits)
{
    g_autoptr(Ticket) ticket = ticket_glance(message->value, message->size, limits);
    if (!ticket->id)
        return NULL;
    Flight *flight = g_new(Flight, 1);
    *flight = (Flight){
        flights, {flight}, .posting = posting_new(message, ticket), .target = g_strdup(ticket_cancels(ticket))};
    flight->read_at = flight->since = now_ms();
    flight->posting->seen_at = moment_clock();

    LOCK(flights);
    flight->serial = ++flights->serials;
    g_queue_push_tail_link(&flights->flights, &flight->link);
    if (flight->target)
        g_queue_push_tail(&flights->cancels, flight);
    if (flights->asleep && flights->listener.wake)
        flights->listener.wake(flights->listener.data);
    flights->asleep = false;
    return flight;
}

void flight_end(Flight *flight)
{
    if (!flight)
        return;
    LOCK(flight->all);
    g_queue_unlink(&flight->all->flights, &flight->link);
    if (flight->noted_at != 0)
        json_array_append_new(flight->all->ended, json_integer(flight->serial));
    if (flight->target)
        g_queue_remove(&flight->all->cancels, flight);
    g_free(flight->target);
    g_free(flight->waits_for);
    posting_free(flight->posting);
    g_free(flight);
}

bool flight_overtakes(const Flight *flight)
{
    return flight && flight->target;
}

bool flight_is_wanted_by_cancel(Flight *flight)
{
    if (!flight || flight->target)
        return false;
    LOCK(flight->all);
    for (const GList *each = flight->all->cancels.head; each; each = each->next)
        if (g_str_equal(((const Flight *)each->data)->target, flight->posting->ticket_id))
            return true;
    return false;
}

bool flight_is_cancelled(Flight *flight)
{
    if (!flight)
        return false;
    LOCK(flight->all);
    return flight->cancelled;
}

static bool is_running(const Flight *flight)
{
    return flight->posting->started_at != 0;
}

/* What the topic and the table both say. */
static json_t *describe(const Flight *flight)
{
    const Posting *posting = flight->posting;
    return json_pack("{ss ss? ss? ss sI so ss ss?}", "ticket_id", posting->ticket_id, "ticket_type",
                     posting->ticket_type, "user", posting->user, "stage", progress_stage_name(flight->stage), "done",
                     (json_int_t)flight->done, "total",
                     flight->total > 0 ? json_integer((json_int_t)flight->total) : json_null(), "unit",
                     progress_stage_unit(flight->stage), "waits_for", flight->waits_for);
}

static void announce(Flight *flight)
{
    const FlightListener *listener = &flight->all->listener;
    if (!listener->announce)
        return;
    const char *context = flight->posting->context;
    g_autoptr(json_t) progress = describe(flight);
    json_object_set_new(progress, "state", json_string(is_running(flight) ? "running" : "queued"));
    json_object_set_new(progress, "at", json_string(moment_now().text));
    json_object_set_new(progress, "context", context ? json_loads(context, JSON_DECODE_ANY, NULL) : json_object());
    flight->announced_at = now_ms();
    flight->announced_running = is_running(flight);
    flight->moved = false;
    listener->announce(progress, listener->data);
}

const int *flight_take(Flight *flight)
{
    if (!flight)
        return NULL;
    LOCK(flight->all);
    flight->taken = true;
    g_atomic_int_set(&flight->stop, false);
    return &flight->stop;
}

static void enter_state(Flight *flight, gint64 started_at, ProgressStage stage)
{
    flight->posting->started_at = started_at;
    flight->stage = stage;
    flight->done = flight->total = 0;
    flight->since = now_ms();
    flight->outdated_row = true;
    g_clear_pointer(&flight->waits_for, g_free);
}

void flight_start(Flight *flight, bool has_files)
{
    if (!flight)
        return;
    LOCK(flight->all);
    enter_state(flight, moment_clock(), has_files ? PROGRESS_FETCHING : PROGRESS_CHECKING);
    flight->answered = flight->cancelled = false;
    /* A ticket that keeps restarting is announced at most once a second. */
    flight->moved = true;
    if (!flight->announced_running || flight->since > flight->announced_at + SECOND_MS)
        announce(flight);
}

void flight_advance(Flight *flight, ProgressStage stage, size_t done, size_t total)
{
    if (!flight)
        return;
    LOCK(flight->all);
    if (!is_running(flight))
        return;
    flight->moved |= stage != flight->stage || done != flight->done || total != flight->total;
    flight->stage = stage;
    flight->done = done;
    flight->total = total;
}

void flight_pause(Flight *flight)
{
    if (!flight)
        return;
    LOCK(flight->all);
    flight->taken = false;
    if (is_running(flight))
        enter_state(flight, 0, PROGRESS_WAITING);
}

void flight_wait_for(Flight *flight, const char *ticket_id)
{
    if (!flight)
        return;
    LOCK(flight->all);
    g_free(flight->waits_for);
    flight->waits_for = g_strdup(ticket_id);
    flight->outdated_row = flight->moved = true;
}

void flight_land(Flight *flight)
{
    if (!flight)
        return;
    LOCK(flight->all);
    flight->answered = true;
}

void flights_find(Flights *flights, const char *ticket_id, GPtrArray *postings)
{
    LOCK(flights);
    EACH_FLIGHT (flight, flights)
        if (g_str_equal(flight->posting->ticket_id, ticket_id))
            g_ptr_array_add(postings, posting_copy(flight->posting));
}

char *flights_describe(Flights *flights)
{
    GString *text = g_string_new(NULL);
    int described = 0;
    gint64 now = now_ms();
    LOCK(flights);
    EACH_FLIGHT (flight, flights) {
        if (!is_running(flight) || now < flight->since + SECOND_MS || described++ >= MOST_DESCRIBED)
            continue;
        g_autofree char *excerpt = text_excerpt(flight->posting->ticket_id, LONGEST_DESCRIBED_ID);
        g_autofree char *id = text_printable(excerpt);
        g_autofree char *progress = progress_describe(progress_stage_name(flight->stage), flight->done, flight->total,
                                                      progress_stage_unit(flight->stage));
        g_string_append_printf(text, "; %s: %s", id, progress);
    }
    return g_string_free(text, false);
}

static bool owes_row(const Flight *flight, gint64 now)
{
    if (flight->answered || flight->noted_at == 0)
        return !flight->answered && now >= flight->read_at + MOMENT_MS;
    return flight->outdated_row || (is_running(flight) && now >= flight->noted_at + SECOND_MS / 2);
}

static json_t *row_of(const Flight *flight)
{
    const Posting *posting = flight->posting;
    json_t *row = describe(flight);
    json_object_update_new(row,
                           json_pack("{sI ss ss ss? ss ss?}", "serial", (json_int_t)flight->serial, "fingerprint",
                                     posting->identity.fingerprint, "key_hash", posting->identity.key_hash, "context",
                                     posting->context, "seen_at", moment_at(posting->seen_at).text, "started_at",
                                     is_running(flight) ? moment_at(posting->started_at).text : NULL));
    return row;
}

bool flights_take_news(Flights *flights, FlightNews *news)
{
    gint64 now = now_ms();
    LOCK(flights);
    *news = (FlightNews){json_array(), flights->ended, json_array(), flights->rows};
    flights->ended = json_array();
    flights->rows -= (gint64)json_array_size(news->ended);
    EACH_FLIGHT (flight, flights) {
        bool owes = owes_row(flight, now);
        if (owes) {
            json_array_append_new(news->rows, row_of(flight));
            flights->rows += flight->noted_at == 0;
            flight->noted_at = now;
            flight->outdated_row = false;
        }
        if (owes || (flight->taken && flight->noted_at != 0 && !flight->answered))
            json_array_append_new(news->watched, json_string(flight->posting->identity.fingerprint));
    }
    return flights->rows > 0 || json_array_size(news->ended) > 0;
}

void flight_news_clear(FlightNews *news)
{
    json_decref(news->rows);
    json_decref(news->ended);
    json_decref(news->watched);
}

void flights_forget_table(Flights *flights)
{
    LOCK(flights);
    json_array_clear(flights->ended);
    flights->rows = 0;
    EACH_FLIGHT (flight, flights)
        flight->noted_at = 0;
}

bool flights_hear(Flights *flights, const json_t *answered)
{
    bool found_cancelled = false;
    LOCK(flights);
    EACH_FLIGHT (flight, flights) {
        const json_t *by_cancel = json_object_get(answered, flight->posting->identity.fingerprint);
        if (!by_cancel || flight->answered)
            continue;
        flight->answered = true;
        flight->cancelled = json_is_true(by_cancel);
        g_atomic_int_set(&flight->stop, true);
        found_cancelled |= flight->cancelled;
    }
    return found_cancelled;
}

static bool owes_announcement(const Flight *flight, gint64 now)
{
    if (flight->answered)
        return false;
    if (is_running(flight))
        return now > flight->announced_at + (flight->moved ? SECOND_MS : HEARTBEAT_MS);
    if (flight->waits_for)
        return flight->moved;
    return now > flight->since + SECOND_MS && (flight->announced_at == 0 || flight->announced_running);
}

bool flights_announce(Flights *flights)
{
    gint64 now = now_ms();
    LOCK(flights);
    EACH_FLIGHT (flight, flights)
        if (owes_announcement(flight, now))
            announce(flight);
    flights->asleep = g_queue_is_empty(&flights->flights) && json_array_size(flights->ended) == 0;
    return !flights->asleep;
}
