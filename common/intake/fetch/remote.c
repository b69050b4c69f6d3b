#include "intake/fetch/remote.h"

#include "intake/fetch/downloads.h"
#include "intake/fetch/naming.h"

#define SERVER_IS_IN_TROUBLE                                                                                         \
    "The file's server is in trouble; nothing in the ticket needs to change. Send it again later, and tell whoever " \
    "runs that server if this goes on."

/* Where the code's own hint, to check the address, would mislead. */
static const char *const hints[] = {
    [VERDICT_LOCKED] = "The server does not let Accession read the file. Ask its owner for access, or ask the operator "
                       "to set up the sign-in for this server.",
    [VERDICT_UNTRUSTED] =
        "Show the operator this event, who can check the server's identity and trust it. Then send the ticket again.",
    [VERDICT_FAULTY] = SERVER_IS_IN_TROUBLE,
    [VERDICT_STALLED] = SERVER_IS_IN_TROUBLE,
    [VERDICT_UNREACHABLE] = "If the server's name is right, it is down or out of reach. Send the ticket again later, "
                            "and tell the operator if this goes on.",
};

struct Fetched {
    const Download *download;
    Ending ending;
};

typedef struct {
    const FetchTally *tally;
    bool is_the_last; /* so that their size completes the total */
} DownloadWatch;

static void report_bytes(DownloadTally downloads, void *data)
{
    const DownloadWatch *watch = data;
    const FetchTally *tally = watch->tally;
    if (tally)
        progress_report(&tally->progress, PROGRESS_FETCHING, (size_t)(tally->fetched + downloads.bytes),
                        watch->is_the_last && downloads.total > 0 ? (size_t)(tally->fetched + downloads.total) : 0);
}

static bool get(const Fetcher *fetcher, Download *downloads, Ending *endings, size_t count, bool is_the_last,
                GError **error)
{
    bool ran = downloads_get(fetcher, downloads, endings, count, report_bytes,
                             &(DownloadWatch){fetcher->tally, is_the_last}, error);
    for (size_t i = 0; fetcher->tally && i < count; i++)
        fetcher->tally->fetched += downloads[i].input ? downloads[i].input->size : 0;
    return ran;
}

void fetch_ahead(const Fetcher *fetcher, Arena *arena, FileRequest *requests, size_t count)
{
    List remote = {0};
    for (size_t i = 0; i < count; i++)
        if (scheme_reaches_server(scheme_of_url(requests[i].url)))
            list_append(arena, &remote, &requests[i]);
    if (remote.count < 2)
        return;
    Download *downloads = arena_alloc(arena, remote.count * sizeof(Download));
    Ending *endings = arena_alloc(arena, remote.count * sizeof(Ending));
    for (size_t i = 0; i < remote.count; i++) {
        const FileRequest *request = remote.items[i];
        downloads[i] = (Download){request->url, arena_take(arena, file_request_name(request))};
    }
    g_autoptr(GError) met_again = NULL;
    get(fetcher, downloads, endings, remote.count, remote.count == count, &met_again);

    for (size_t i = 0; i < remote.count; i++) {
        /* A download that did not end or lacked room is left for fetch_file to repeat, so that only the files before it
         * in the ticket count against its room. */
        if (!endings[i].has_ended || endings[i].lacked_room)
            continue;
        Fetched *fetched = ARENA_NEW(arena, Fetched);
        *fetched = (Fetched){&downloads[i], endings[i]};
        ((FileRequest *)remote.items[i])->fetched = fetched;
        if (downloads[i].input)
            spool_set_aside(fetcher->spool, downloads[i].input, true);
    }
}

static bool report_failure(IncomingFile *incoming, const Address *address, const Fetched *fetched, GError **error)
{
    Ending ending = fetched->ending;
    if (ending.verdict == VERDICT_TOO_LARGE &&
        !incoming_file_allows_size(incoming, incoming->label, ending.size, ending.size))
        return true;
    g_autofree char *shown = address_describe(address);
    if (verdict_blames_server(ending.verdict)) {
        error_set(error, ERROR_FETCH, "Cannot fetch %s in %d %s: %s", shown, ending.failures,
                  ending.failures == 1 ? "try" : "tries", fetched->download->failure);
        error_add_hint(error, hints[ending.verdict]);
        return false;
    }
    problems_error(incoming->problems,
                   ending.verdict == VERDICT_FORBIDDEN ? PROBLEM_FETCH_FORBIDDEN : PROBLEM_FETCH_FAILED,
                   (Place){.file = incoming->label}, "Cannot fetch %s: %s", shown, fetched->download->failure);
    if (hints[ending.verdict])
        problems_hint(incoming->problems, "%s", hints[ending.verdict]);
    return true;
}

/* NULL, with a problem, if the files before it have left no room. */
static const Input *take_from_aside(IncomingFile *incoming, const Input *file)
{
    bool fits = incoming_file_allows_size(incoming, incoming->label, file->size, file->size);
    spool_set_aside(incoming->fetcher->spool, file, false);
    if (!fits)
        spool_release(incoming->fetcher->spool, file);
    return fits ? file : NULL;
}

bool remote_fetch(IncomingFile *incoming, const FileRequest *request, const Input **file, GError **error)
{
    g_autoptr(Address) address = address_parse(request->url);
    if (!address) {
        problems_error(incoming->problems, PROBLEM_FETCH_FAILED, (Place){.file = incoming->label},
                       "The file's address is no valid URL");
        problems_hint(incoming->problems, "Start it with file:///, https://, http:// or sftp://.");
        return true;
    }
    const Fetcher *fetcher = incoming->fetcher;
    Download download = {request->url, incoming->name};
    Fetched fetched = request->fetched ? *request->fetched : (Fetched){&download};
    if (!request->fetched &&
        !get(fetcher, &download, &fetched.ending, 1, fetcher->tally && fetcher->tally->at_last_file, error))
        return false;
    const Input *input = fetched.download->input;
    if (!input)
        return report_failure(incoming, address, &fetched, error);
    *file = request->fetched ? take_from_aside(incoming, input) : input;
    return true;
}
