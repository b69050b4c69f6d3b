/* Runs downloads a few at a time over shared connections: checks each address, follows redirects and tries again. */
#pragma once

#include "intake/fetch/transfer.h"

/* How a download ended. */
typedef struct {
    bool has_ended;
    Verdict verdict;
    int failures;
    gint64 size;
    bool lacked_room; /* it is too large only together with the ticket's other files */
} Ending;

/* Like fetch_downloads, for files that are needed and may lie on any kind of server. Each gets all its tries. One that
 * fails by its server, or fills the spool, makes those after it pointless: they may not end. */
bool downloads_get(const Fetcher *fetcher, Download *downloads, Ending *endings, size_t count, DownloadWatcher watcher,
                   void *data, GError **error);

/* Whether it is the server that is at fault, and not the ticket. */
bool verdict_blames_server(Verdict verdict);
