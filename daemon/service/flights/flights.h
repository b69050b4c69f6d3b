/* The tickets that this daemon has read and not yet answered, and how far each is. For any thread. */
#pragma once

#include "ticket/cancel/posting.h"

typedef struct Flights Flights;
typedef struct Flight Flight;

/* Both may be called with the Flights locked, so they must not wait. */
typedef struct {
    void (*wake)(void *data);                       /* there is a flight again, after none */
    void (*announce)(json_t *progress, void *data); /* a message for the progress topic; or NULL */
    void *data;
} FlightListener;

Flights *flights_new(void);
void flights_listen(Flights *flights, FlightListener listener);

/* Every flight has ended. */
void flights_free(Flights *flights);

/* NULL for a message without a ticket id. The functions that follow take that too. */
Flight *flight_new(Flights *flights, const Message *message, const Limits *limits);
void flight_end(Flight *flight);

/* It is a cancel. */
bool flight_overtakes(const Flight *flight);

/* A cancel that names its ticket is in flight here. */
bool flight_is_wanted_by_cancel(Flight *flight);

/* A cancel has answered its message. */
bool flight_is_cancelled(Flight *flight);

/* A worker begins a try. Returns the flag for Deadline.answered, which is raised at most once for each start. */
const int *flight_take(Flight *flight);
void flight_start(Flight *flight, bool has_files);
void flight_advance(Flight *flight, ProgressStage stage, size_t done, size_t total);

/* Call flight_pause when a try ends without an answer and the ticket waits again. Call flight_land when the ticket is
 * answered, which ends the reports of its progress. */
void flight_pause(Flight *flight);
void flight_land(Flight *flight);

/* After a pause: it waits for this ticket's locks, until it starts again. */
void flight_wait_for(Flight *flight, const char *ticket_id);

/* Adds copies of the postings of a ticket. */
void flights_find(Flights *flights, const char *ticket_id, GPtrArray *postings);

/* "; T-1: saving, 4% (...)" for each of the first few tickets that have been running for a while. A new string. */
char *flights_describe(Flights *flights);

/* The changes to make to the table `flight`. The struct owns its JSON arrays. */
typedef struct {
    json_t *rows;    /* to write */
    json_t *ended;   /* the serials of rows to delete */
    json_t *watched; /* the fingerprints of which to ask whether they are answered */
    gint64 expected; /* how many rows there are before this */
} FlightNews;

void flight_news_clear(FlightNews *news);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FlightNews, flight_news_clear)

/* Fills `news` and assumes that the caller will write it; if that fails, call flights_forget_table. Returns false if
 * there is no row to write, delete or watch. */
bool flights_take_news(Flights *flights, FlightNews *news);

/* Marks every flight as missing from the table, so that all are written again after lost rows or a failed write. */
void flights_forget_table(Flights *flights);

/* `answered` has fingerprints, each with whether a cancel answered it. Returns whether a flight is newly
 * found to be cancelled. */
bool flights_hear(Flights *flights, const json_t *answered);

/* Announces what is due. Returns whether there is any flight, or any row to delete. */
bool flights_announce(Flights *flights);
