/* The kinds of URL that files are fetched by. All that differs between them is in one table. */
#pragma once

#include "intake/fetch/incoming_file.h"

typedef struct Transfer Transfer;

typedef struct {
    const char *name;

    /* Sets *file, appends a folder's files to incoming->inputs, or adds a problem. */
    bool (*fetch)(IncomingFile *incoming, const FileRequest *request, const Input **file, GError **error);

    /* The rest is for those that reach a server */
    void (*set_up)(Transfer *transfer, const FetchCredential *credential);
    bool is_web; /* it answers with a status, and redirects and links in metadata may lead to it */
    bool is_encrypted;
    const char *untrusted;  /* the cause, if the server does not prove who it is */
    const char *no_folders; /* the cause, if a path that ends in a slash cannot be fetched; or NULL */
} Scheme;

/* By its name in lower case; or NULL. */
const Scheme *scheme_find(const char *name);

/* The one that `url` starts with, in any case; or NULL. */
const Scheme *scheme_of_url(const char *url);

/* Whether files of this scheme come from a server. Returns false for NULL. */
bool scheme_reaches_server(const Scheme *scheme);

bool url_is_local(const char *url);
