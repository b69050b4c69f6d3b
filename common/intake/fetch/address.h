/* The URL of a file on a server, read by the parser that will fetch it, and what the settings say about its host. */
#pragma once

#include "intake/fetch/scheme.h"

#include <curl/curl.h>

typedef struct {
    CURLU *url;
    char *scheme_name;
    const Scheme *scheme; /* NULL if files are not fetched by it */
    char *host;
    char *server; /* "host:port" */
    char *path;
    char *user; /* or NULL */
    bool has_password;
} Address;

/* NULL if `url` is none. */
Address *address_parse(const char *url);
void address_free(Address *address);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Address, address_free)

/* Whether fetch.hosts lists it. An entry with no port stands for every port. */
bool address_is_allowed(const Address *address, const FetchPolicy *policy);

/* How to sign in there, or NULL. Plain HTTP gets only a credential whose key names that scheme. */
const FetchCredential *address_credential(const Address *address, const FetchPolicy *policy);

/* For messages: with no user, password or query, where secrets travel. The caller frees it. */
char *address_describe(const Address *address);
