/* Brings a ticket's files into its spool: from folders and servers that the settings allow, and out of archives. */
#pragma once

#include "base/arena.h"
#include "base/limits.h"
#include "base/system/deadline.h"
#include "base/system/mounts.h"
#include "base/system/progress.h"
#include "intake/spool.h"

/* How to sign in at one server. What is not needed is NULL or empty. */
typedef struct {
    char *scheme; /* or NULL for any that is encrypted */
    char *host;   /* "host" or "host:port" */
    char *user;
    char *password; /* or the passphrase of the key */
    char *token;    /* sent as a bearer token */
    char *ssh_key;  /* the path of a private key */
} FetchCredential;

/* The `fetch` settings. Lists end with NULL, and may be NULL. Zeroed, it allows nothing. */
typedef struct {
    char **roots;
    char **hosts;
    GPtrArray *credentials; /* FetchCredential */
    char *ca_file;          /* in place of the system's certificates */
    char *known_hosts;      /* the keys of SFTP servers */
    gint64 tries;           /* for a server that fails */
    gint64 parallel;        /* how many downloads run at once */
} FetchPolicy;

typedef struct Fetched Fetched;

/* An entry of a ticket's `files`. */
typedef struct {
    const char *url;
    const char *name;       /* or NULL: the URL's last segment */
    const char *sha256;     /* in lower case, or NULL */
    bool trusted;           /* a file:// URL from the command line, which needs no fetch.roots */
    const char *label;      /* what messages call it, if another entry has the same name; or NULL */
    const Fetched *fetched; /* what fetch_ahead got for it; or NULL */
} FileRequest;

/* The bytes of a ticket's files that have come whole, and who hears of them. */
typedef struct {
    Progress progress;
    gint64 fetched;
    gint64 unpacked;
    bool at_last_file; /* so that its size completes the total */
} FetchTally;

typedef struct {
    const FetchPolicy *policy;
    const Limits *limits;
    const Deadline *deadline;
    Spool *spool;
    Mounts *mounts;        /* or NULL */
    const char *ticket_id; /* for the log; or NULL */
    FetchTally *tally;     /* or NULL */
} Fetcher;

/* Once, before any thread starts: prepares libcurl and libxml2. */
void intake_initialise(void);

/* Fails with ERROR_AWAY if the file lies in a fetch root that is not mounted; or, with `whole_path`, in any such
 * folder. */
bool fetch_check_root(const Fetcher *fetcher, const FileRequest *request, bool whole_path, GError **error);

/* Downloads those of a ticket's files that lie on servers, a few at a time, and keeps the results in `arena`.
 * fetch_file later reports each result and applies the limits. It also repeats any download that did not end here. */
void fetch_ahead(const Fetcher *fetcher, Arena *arena, FileRequest *requests, size_t count);

/* Appends to `inputs` the file, or the members of the folder, zip or tar in order of name. What is the ticket's fault
 * (forbidden, missing, damaged, too large) is a problem. A server that keeps failing is ERROR_FETCH, and a folder that
 * is not mounted ERROR_AWAY. */
bool fetch_file(const Fetcher *fetcher, const FileRequest *request, GPtrArray *inputs, Problems *problems,
                GError **error);

typedef enum {
    MISS_NOT_ASKED, /* the settings rule its address out */
    MISS_REFUSED,   /* for good */
    MISS_LOCKED,    /* the server wants a sign-in, or sends us to another that the settings do not list */
    MISS_OUTAGE,
} Miss;

/* A file that is wanted but not needed, such as a full text that the metadata points to. */
typedef struct {
    const char *url;
    const char *name;
    const Input *input;  /* the result, not unpacked; or NULL and */
    const char *failure; /* why not, as "the server answered 404"; the spool owns both */
    Miss miss;           /* with a failure */
} Download;

typedef struct {
    size_t ended;
    gint64 bytes; /* of those that have arrived or are arriving */
    gint64 total; /* 0 until the size of each is known */
} DownloadTally;

typedef void (*DownloadWatcher)(DownloadTally tally, void *data);

/* Gets http(s) `downloads` a few at a time, under fetch.hosts, honouring Retry-After and giving up early on a dead
 * host. `watcher` is called again and again. Fails only for the spool's disk or the deadline. */
bool fetch_downloads(const Fetcher *fetcher, Download *downloads, size_t count, DownloadWatcher watcher, void *data,
                     GError **error);
