#include "intake/fetch/downloads.h"

#include "base/log.h"

enum {
    MOST_REDIRECTS = 10,
    LONGEST_RETRY_AFTER_SECONDS = 120,
    POLL_MILLISECONDS = 50,
    STRIKES_OF_THE_DEAD = 8,
};

/* A download that is given up counts against its server, until another one succeeds. */
static const int strikes[] = {
    [VERDICT_FAULTY] = 1,
    [VERDICT_STALLED] = STRIKES_OF_THE_DEAD / 4,
    [VERDICT_UNTRUSTED] = STRIKES_OF_THE_DEAD,
    [VERDICT_UNREACHABLE] = STRIKES_OF_THE_DEAD,
};

typedef struct {
    gint64 not_before;
    int strikes;
    const char *failure; /* the latest */
} FileServer;

/* Takes one download after another. It is idle, waiting, or running a transfer. */
typedef struct {
    Spool *spool;
    Download *download;
    Address *address;
    Transfer transfer;
    gint64 not_before;
    int redirects;
    int failures;
    gint64 size;
} DownloadSlot;

typedef struct {
    const Fetcher *fetcher;
    Download *downloads;
    Ending *endings; /* NULL for files that are only wanted */
    size_t count;    /* of those that still have a point */
    size_t taken;
    RetryPolicy retry;
    CURLM *multi;
    GHashTable *servers; /* FileServer, by "host:port" */
    DownloadSlot *lanes;
    guint lane_count;
    DownloadTally done; /* of those that have ended */
} Session;

static Session session_open(const Fetcher *fetcher, Download *downloads, Ending *endings, size_t count)
{
    Session session = {
        .fetcher = fetcher,
        .downloads = downloads,
        .endings = endings,
        .count = count,
        .retry = {.tries = (int)MAX(fetcher->policy->tries, 1), .first_wait_ms = 500, .longest_wait_ms = 15000},
        .multi = curl_multi_init(),
        .servers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .lane_count = (guint)MAX(MIN(fetcher->policy->parallel, (gint64)count), 1),
    };
    session.lanes = g_new0(DownloadSlot, session.lane_count);
    for (guint i = 0; i < session.lane_count; i++)
        session.lanes[i].spool = i == 0 ? fetcher->spool : spool_lane(fetcher->spool, i - 1);
    return session;
}

static void end_transfer(Session *session, DownloadSlot *lane)
{
    if (lane->transfer.handle)
        curl_multi_remove_handle(session->multi, lane->transfer.handle);
    transfer_clear(&lane->transfer);
}

static void session_close(Session *session)
{
    for (guint i = 0; i < session->lane_count; i++) {
        end_transfer(session, &session->lanes[i]);
        address_free(session->lanes[i].address);
    }
    curl_multi_cleanup(session->multi);
    g_hash_table_unref(session->servers);
    g_free(session->lanes);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Session, session_close)

static FileServer *server_of(Session *session, const DownloadSlot *lane)
{
    FileServer *server = g_hash_table_lookup(session->servers, lane->address->server);
    if (!server) {
        server = g_new0(FileServer, 1);
        g_hash_table_insert(session->servers, g_strdup(lane->address->server), server);
    }
    return server;
}

bool verdict_blames_server(Verdict verdict)
{
    return strikes[verdict] > 0;
}

static Miss miss_of(const DownloadSlot *lane, Verdict verdict)
{
    if (verdict == VERDICT_FORBIDDEN || !lane->address)
        return lane->redirects > 0 ? MISS_LOCKED : MISS_NOT_ASKED;
    return verdict == VERDICT_LOCKED ? MISS_LOCKED : verdict_blames_server(verdict) ? MISS_OUTAGE : MISS_REFUSED;
}

static void end_download(Session *session, DownloadSlot *lane, Verdict verdict, const char *failure)
{
    Download *download = g_steal_pointer(&lane->download);
    download->failure = spool_keep_text(session->fetcher->spool, failure);
    download->miss = miss_of(lane, verdict);
    session->done.ended++;
    session->done.bytes += download->input ? download->input->size : 0;
    if (!session->endings)
        return;
    size_t index = (size_t)(download - session->downloads);
    bool lacked_room = verdict == VERDICT_TOO_LARGE && lane->size <= session->fetcher->limits->file_bytes;
    session->endings[index] = (Ending){true, verdict, lane->failures, lane->size, lacked_room};
    if (verdict_blames_server(verdict) || lacked_room)
        session->count = MIN(session->count, index + 1);
}

/* Why the settings rule out `next`, or NULL. `from` is where a redirect came from. */
static char *find_objection(const Session *session, const Address *from, const Address *next)
{
    bool is_web = next->scheme && next->scheme->is_web;
    if (from && !is_web)
        return g_strdup_printf("it redirects to a %s: URL", next->scheme_name);
    if (session->endings ? !scheme_reaches_server(next->scheme) : !is_web)
        return g_strdup_printf("%s: URLs are not fetched", next->scheme_name);
    if (!address_is_allowed(next, session->fetcher->policy))
        return g_strdup_printf(from ? "it redirects to %s, which is not in fetch.hosts" : "%s is not in fetch.hosts",
                               next->server);
    if (from && from->scheme->is_encrypted && !next->scheme->is_encrypted)
        return g_strdup("it redirects from HTTPS to plain HTTP");
    return NULL;
}

/* Points the lane at its download's own URL, or at `location` after a redirect. */
static void aim(Session *session, DownloadSlot *lane, const char *location)
{
    g_autoptr(Address) from = g_steal_pointer(&lane->address);
    lane->address = address_parse(location ? location : lane->download->url);
    lane->redirects = location ? lane->redirects + 1 : 0;
    g_autofree char *objection = lane->address ? find_objection(session, location ? from : NULL, lane->address) : NULL;
    if (!lane->address)
        end_download(session, lane, VERDICT_REFUSED, location ? "it redirects to no valid URL" : "it is no valid URL");
    else if (objection)
        end_download(session, lane, VERDICT_FORBIDDEN, objection);
    else if (lane->redirects > MOST_REDIRECTS)
        end_download(session, lane, VERDICT_REFUSED, "it redirects without end");
    else if (lane->address->scheme->no_folders && g_str_has_suffix(lane->address->path, "/"))
        end_download(session, lane, VERDICT_REFUSED, lane->address->scheme->no_folders);
}

static void start_when_due(Session *session, DownloadSlot *lane)
{
    const FileServer *server = server_of(session, lane);
    if (server->strikes >= STRIKES_OF_THE_DEAD && !session->endings) {
        end_download(session, lane, VERDICT_UNREACHABLE, server->failure);
    } else if (g_get_monotonic_time() >= MAX(lane->not_before, server->not_before)) {
        const FetchCredential *credential = address_credential(lane->address, session->fetcher->policy);
        transfer_begin(&lane->transfer, session->fetcher, lane->address, credential, lane->spool);
        curl_multi_add_handle(session->multi, lane->transfer.handle);
    }
}

static void retry_or_give_up(Session *session, DownloadSlot *lane, Verdict verdict, const char *cause,
                             gint64 asked_seconds)
{
    FileServer *server = server_of(session, lane);
    bool asks_too_much = asked_seconds > LONGEST_RETRY_AFTER_SECONDS;
    gint64 now = g_get_monotonic_time();
    if (!asks_too_much)
        server->not_before = MAX(server->not_before, now + asked_seconds * G_USEC_PER_SEC);
    if (retry_allows(&session->retry, ++lane->failures) && verdict != VERDICT_UNTRUSTED && !asks_too_much) {
        lane->not_before = now + retry_wait_ms(&session->retry, lane->failures) * 1000;
        aim(session, lane, NULL);
        return;
    }
    server->strikes += asks_too_much ? STRIKES_OF_THE_DEAD : strikes[verdict];
    g_autofree char *given_up = g_strdup_printf("%s kept failing: %s", lane->address->server, cause);
    server->failure = spool_keep_text(session->fetcher->spool, given_up);
    end_download(session, lane, verdict, cause);
}

static bool conclude(Session *session, DownloadSlot *lane, CURLcode result, GError **error)
{
    if (lane->transfer.error) {
        g_propagate_error(error, g_steal_pointer(&lane->transfer.error));
        return false;
    }
    g_autofree char *cause = NULL;
    Verdict verdict = transfer_judge(&lane->transfer, result, &cause);
    g_autofree char *shown = address_describe(lane->address);
    /* The cause of a redirect is the next URL, whose query may hold a secret. */
    LOG_DETAIL(LOG_FIELDS({"TICKET_ID", session->fetcher->ticket_id}), "Fetching %s: %s", shown,
               verdict == VERDICT_ARRIVED      ? "it arrived"
               : verdict == VERDICT_REDIRECTED ? "it redirects"
                                               : cause);
    gint64 asked_seconds = transfer_retry_after_seconds(&lane->transfer);
    lane->size = lane->transfer.size;
    if (verdict == VERDICT_ARRIVED) {
        lane->download->input = spool_finish(lane->spool, lane->download->name, NULL);
        server_of(session, lane)->strikes = 0;
    }
    end_transfer(session, lane);

    if (verdict == VERDICT_REDIRECTED)
        aim(session, lane, cause);
    else if (verdict_blames_server(verdict))
        retry_or_give_up(session, lane, verdict, cause, asked_seconds);
    else
        end_download(session, lane, verdict, cause);
    return true;
}

/* Lets the transfers run until one ends, or for a moment. */
static bool turn(Session *session, GError **error)
{
    int running;
    CURLMcode code = curl_multi_perform(session->multi, &running);
    bool concluded = false;
    for (const CURLMsg *message; (message = curl_multi_info_read(session->multi, &running)); concluded = true) {
        DownloadSlot *lane = session->lanes;
        while (lane->transfer.handle != message->easy_handle)
            lane++;
        g_assert(lane->download);
        if (!conclude(session, lane, message->data.result, error))
            return false;
    }
    if (code == CURLM_OK && !concluded)
        code = curl_multi_poll(session->multi, NULL, 0, POLL_MILLISECONDS, NULL);
    return code == CURLM_OK || error_set(error, ERROR_INTERNAL, "libcurl failed: %s", curl_multi_strerror(code));
}

/* Returns whether the lane has a download in hand afterwards. */
static bool keep_busy(Session *session, DownloadSlot *lane)
{
    if (lane->download && lane->download >= session->downloads + session->count) {
        end_transfer(session, lane);
        lane->download = NULL;
    }
    if (lane->download && !lane->transfer.handle)
        start_when_due(session, lane);
    while (!lane->download && session->taken < session->count) {
        lane->download = &session->downloads[session->taken++];
        lane->download->input = NULL;
        lane->not_before = lane->size = lane->failures = 0;
        aim(session, lane, NULL);
        if (lane->download)
            start_when_due(session, lane);
    }
    return lane->download != NULL;
}

static DownloadTally tally_of(const Session *session)
{
    DownloadTally tally = session->done;
    tally.total = tally.bytes;
    bool has_total = session->taken >= session->count;
    for (const DownloadSlot *lane = session->lanes; lane < session->lanes + session->lane_count; lane++) {
        gint64 expected = transfer_expected_size(&lane->transfer);
        tally.bytes += lane->transfer.size;
        tally.total += expected;
        has_total &= !lane->download || expected > 0;
    }
    tally.total = has_total ? tally.total : 0;
    return tally;
}

bool downloads_get(const Fetcher *fetcher, Download *downloads, Ending *endings, size_t count, DownloadWatcher watcher,
                   void *data, GError **error)
{
    g_auto(Session) session = session_open(fetcher, downloads, endings, count);
    for (bool busy = true; busy;) {
        busy = false;
        for (DownloadSlot *lane = session.lanes; lane < session.lanes + session.lane_count; lane++)
            busy |= keep_busy(&session, lane);
        if (!deadline_check(fetcher->deadline, error) || (busy && !turn(&session, error)))
            return false;
        watcher(tally_of(&session), data);
    }
    return true;
}

bool fetch_downloads(const Fetcher *fetcher, Download *downloads, size_t count, DownloadWatcher watcher, void *data,
                     GError **error)
{
    return downloads_get(fetcher, downloads, NULL, count, watcher, data, error);
}
