#include "intake/fetch/scheme.h"

#include "intake/fetch/local.h"
#include "intake/fetch/remote.h"
#include "intake/fetch/transfer.h"

#include <string.h>

static const Scheme schemes[] = {
    {"file", local_fetch},
    {"http", remote_fetch, transfer_set_up_web, .is_web = true},
    {"https", remote_fetch, transfer_set_up_web, .is_web = true, .is_encrypted = true,
     .untrusted = "the server's certificate is not trusted (fetch.ca_file)"},
    {"sftp", remote_fetch, transfer_set_up_sftp, .is_encrypted = true,
     .untrusted = "the server's key is not the one in fetch.known_hosts",
     .no_folders = "it names a folder, and only files are fetched by SFTP"},
    {0},
};

const Scheme *scheme_find(const char *name)
{
    for (const Scheme *scheme = schemes; scheme->name; scheme++)
        if (g_strcmp0(scheme->name, name) == 0)
            return scheme;
    return NULL;
}

const Scheme *scheme_of_url(const char *url)
{
    g_autofree char *name = g_ascii_strdown(url, (gssize)strcspn(url, ":"));
    return strchr(url, ':') ? scheme_find(name) : NULL;
}

bool scheme_reaches_server(const Scheme *scheme)
{
    return scheme && scheme->set_up;
}

bool url_is_local(const char *url)
{
    const Scheme *scheme = scheme_of_url(url);
    return scheme && !scheme_reaches_server(scheme);
}
