#include "intake/fetch/address.h"

#include <string.h>

static char *part_of(CURLU *url, CURLUPart part, unsigned flags)
{
    char *text = NULL;
    curl_url_get(url, part, &text, flags);
    char *copy = g_strdup(text);
    curl_free(text);
    return copy;
}

Address *address_parse(const char *url)
{
    g_autoptr(Address) address = g_new0(Address, 1);
    address->url = curl_url();
    if (curl_url_set(address->url, CURLUPART_URL, url, CURLU_ALLOW_SPACE | CURLU_URLENCODE | CURLU_NON_SUPPORT_SCHEME))
        return NULL;
    g_autofree char *host = part_of(address->url, CURLUPART_HOST, 0);
    g_autofree char *port = part_of(address->url, CURLUPART_PORT, CURLU_DEFAULT_PORT);
    g_autofree char *password = part_of(address->url, CURLUPART_PASSWORD, 0);
    address->scheme_name = part_of(address->url, CURLUPART_SCHEME, 0);
    address->scheme = scheme_find(address->scheme_name);
    address->host = g_ascii_strdown(host ? host : "", -1);
    address->server = g_strconcat(address->host, port ? ":" : NULL, port, NULL);
    address->path = part_of(address->url, CURLUPART_PATH, 0);
    address->user = part_of(address->url, CURLUPART_USER, CURLU_URLDECODE);
    address->has_password = password != NULL;
    return address->scheme_name && address->path ? g_steal_pointer(&address) : NULL;
}

void address_free(Address *address)
{
    if (!address)
        return;
    curl_url_cleanup(address->url);
    g_free(address->scheme_name);
    g_free(address->host);
    g_free(address->server);
    g_free(address->path);
    g_free(address->user);
    g_free(address);
}

bool address_is_allowed(const Address *address, const FetchPolicy *policy)
{
    for (char **host = policy->hosts; host && *host; host++)
        if (g_ascii_strcasecmp(*host, address->host) == 0 || g_ascii_strcasecmp(*host, address->server) == 0)
            return true;
    return false;
}

/* How well a credential's key fits, with 0 for not at all. */
static int rank(const FetchCredential *credential, const Address *address)
{
    if (credential->scheme ? !g_str_equal(credential->scheme, address->scheme_name) : !address->scheme->is_encrypted)
        return 0;
    if (g_ascii_strcasecmp(credential->host, address->server) == 0)
        return credential->scheme ? 4 : 3;
    if (g_ascii_strcasecmp(credential->host, address->host) != 0)
        return 0;
    return credential->scheme ? 2 : 1;
}

const FetchCredential *address_credential(const Address *address, const FetchPolicy *policy)
{
    g_assert(scheme_reaches_server(address->scheme));
    const FetchCredential *best = NULL;
    int best_rank = 0;
    for (guint i = 0; !address->has_password && policy->credentials && i < policy->credentials->len; i++) {
        const FetchCredential *credential = policy->credentials->pdata[i];
        bool other_user = address->user && g_strcmp0(address->user, credential->user) != 0;
        if (!other_user && rank(credential, address) > best_rank) {
            best = credential;
            best_rank = rank(credential, address);
        }
    }
    return best;
}

char *address_describe(const Address *address)
{
    g_autofree char *port = part_of(address->url, CURLUPART_PORT, 0);
    return g_strdup_printf("%s://%s%.*s", address->scheme_name, port ? address->server : address->host,
                           (int)strcspn(address->path, ";"), address->path);
}
