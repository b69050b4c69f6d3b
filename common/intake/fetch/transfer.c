#include "intake/fetch/transfer.h"

enum {
    LONGEST_IGNORED_BODY = 64 * 1024,
    LONGEST_TIMEOUT_SECONDS = 24 * 3600,
};

static long status_of(const Transfer *transfer)
{
    long status = 0;
    curl_easy_getinfo(transfer->handle, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

static gint64 announced_size(const Transfer *transfer)
{
    curl_off_t size = -1;
    curl_easy_getinfo(transfer->handle, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &size);
    return size;
}

static bool brings_the_file(const Transfer *transfer)
{
    return !transfer->scheme->is_web || status_of(transfer) == 200 || status_of(transfer) == 203;
}

gint64 transfer_expected_size(const Transfer *transfer)
{
    return transfer->handle && brings_the_file(transfer) ? MAX(announced_size(transfer), 0) : 0;
}

static bool fits(Transfer *transfer, gint64 size)
{
    const Limits *limits = transfer->fetcher->limits;
    transfer->too_large = size > limits->file_bytes ||
                          spool_size(transfer->fetcher->spool) + size - transfer->size > limits->unpacked_bytes;
    if (transfer->too_large)
        transfer->size = size;
    return !transfer->too_large;
}

static size_t on_bytes(char *bytes, G_GNUC_UNUSED size_t one, size_t count, void *data)
{
    Transfer *transfer = data;
    if (!brings_the_file(transfer)) {
        /* Reading a short error page to its end keeps the connection for the next request. */
        transfer->ignored += (gint64)count;
        return transfer->ignored > LONGEST_IGNORED_BODY ? 0 : count;
    }
    if (!fits(transfer, MAX(announced_size(transfer), transfer->size + (gint64)count)) ||
        !spool_write(transfer->spool, bytes, count, &transfer->error))
        return 0;
    transfer->size += (gint64)count;
    return count;
}

static bool is_set(const char *text)
{
    return text && *text;
}

void transfer_set_up_web(Transfer *transfer, const FetchCredential *credential)
{
    CURL *handle = transfer->handle;
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "Accession/" ACCESSION_VERSION);
    if (is_set(transfer->fetcher->policy->ca_file)) {
        curl_easy_setopt(handle, CURLOPT_CAINFO, transfer->fetcher->policy->ca_file);
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL);
    }
    if (is_set(credential->token)) {
        g_autofree char *header = g_strconcat("Authorization: Bearer ", credential->token, NULL);
        transfer->headers = curl_slist_append(NULL, header);
        curl_easy_setopt(handle, CURLOPT_HTTPHEADER, transfer->headers);
    }
}

/* Neither an agent nor the keys in the home folder are ever offered. */
void transfer_set_up_sftp(Transfer *transfer, const FetchCredential *credential)
{
    CURL *handle = transfer->handle;
    const char *known_hosts = transfer->fetcher->policy->known_hosts;
    curl_easy_setopt(handle, CURLOPT_SSH_KNOWNHOSTS, is_set(known_hosts) ? known_hosts : "/dev/null");
    long by_password = CURLSSH_AUTH_PASSWORD | CURLSSH_AUTH_KEYBOARD;
    curl_easy_setopt(handle, CURLOPT_SSH_AUTH_TYPES,
                     is_set(credential->ssh_key) ? CURLSSH_AUTH_PUBLICKEY : by_password);
    if (is_set(credential->ssh_key)) {
        curl_easy_setopt(handle, CURLOPT_SSH_PRIVATE_KEYFILE, credential->ssh_key);
        curl_easy_setopt(handle, CURLOPT_KEYPASSWD, credential->password);
    }
}

void transfer_begin(Transfer *transfer, const Fetcher *fetcher, const Address *address,
                    const FetchCredential *credential, Spool *spool)
{
    g_assert(scheme_reaches_server(address->scheme));
    CURL *handle = curl_easy_init();
    *transfer = (Transfer){.fetcher = fetcher, .spool = spool, .handle = handle, .scheme = address->scheme};
    long stall_seconds = (long)MIN(fetcher->limits->stall_seconds, LONGEST_TIMEOUT_SECONDS);
    curl_easy_setopt(handle, CURLOPT_CURLU, address->url);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, address->scheme->name);
    curl_easy_setopt(handle, CURLOPT_PROXY, "");
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, stall_seconds);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, stall_seconds);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(handle, CURLOPT_BUFFERSIZE, 256L * 1024);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, on_bytes);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, transfer);

    static const FetchCredential none;
    credential = credential ? credential : &none;
    if (is_set(credential->user)) {
        curl_easy_setopt(handle, CURLOPT_USERNAME, credential->user);
        curl_easy_setopt(handle, CURLOPT_PASSWORD, is_set(credential->ssh_key) ? NULL : credential->password);
    }
    transfer->scheme->set_up(transfer, credential);
}

static Verdict judge_status(const Transfer *transfer, char **cause)
{
    long status = status_of(transfer);
    const char *location = NULL;
    curl_easy_getinfo(transfer->handle, CURLINFO_REDIRECT_URL, &location);
    if (location && status / 100 == 3) {
        *cause = g_strdup(location);
        return VERDICT_REDIRECTED;
    }
    bool locked = status == 401 || status == 403;
    *cause = g_strdup_printf("the server answered %ld%s", status,
                             locked ? " (it may want a sign-in: see fetch.credentials)" : "");
    if (locked)
        return VERDICT_LOCKED;
    return status >= 500 || status == 408 || status == 425 || status == 429 ? VERDICT_FAULTY : VERDICT_REFUSED;
}

static const struct {
    CURLcode result;
    Verdict verdict;
    const char *cause;
} faults[] = {
    {CURLE_COULDNT_RESOLVE_HOST, VERDICT_UNREACHABLE, "the host's name is not known"},
    {CURLE_COULDNT_CONNECT, VERDICT_UNREACHABLE, "the server takes no connection"},
    {CURLE_OPERATION_TIMEDOUT, VERDICT_STALLED, "the server was silent for too long (limits.stall_seconds)"},
    {CURLE_PARTIAL_FILE, VERDICT_FAULTY, "the server broke off before the end of the file"},
    {CURLE_GOT_NOTHING, VERDICT_FAULTY, "the server closed the connection without an answer"},
    {CURLE_SSL_CACERT_BADFILE, VERDICT_UNTRUSTED, "the certificates to trust cannot be read (fetch.ca_file)"},
    {CURLE_REMOTE_FILE_NOT_FOUND, VERDICT_REFUSED, "the server has no such file"},
    {CURLE_REMOTE_ACCESS_DENIED, VERDICT_LOCKED, "the server does not let this user read it"},
    {CURLE_LOGIN_DENIED, VERDICT_LOCKED, "the server refused the sign-in (fetch.credentials)"},
    {CURLE_URL_MALFORMAT, VERDICT_REFUSED, "the address is not valid"},
};

Verdict transfer_judge(const Transfer *transfer, CURLcode result, char **cause)
{
    if (transfer->too_large) {
        bool alone = transfer->size > transfer->fetcher->limits->file_bytes;
        *cause = g_strdup_printf("it is too large for limits.%s", alone ? "file_bytes" : "unpacked_bytes");
        return VERDICT_TOO_LARGE;
    }
    if (status_of(transfer) >= 200 && !brings_the_file(transfer))
        return judge_status(transfer, cause);
    if (result == CURLE_OK && brings_the_file(transfer))
        return VERDICT_ARRIVED;
    if (result == CURLE_SSH && transfer->size == 0 && announced_size(transfer) > 0) {
        *cause = g_strdup("the server finds it but cannot read it, as with a folder");
        return VERDICT_REFUSED;
    }
    if (result == CURLE_PEER_FAILED_VERIFICATION) {
        *cause = g_strdup(transfer->scheme->untrusted);
        return VERDICT_UNTRUSTED;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        if (faults[i].result == result) {
            *cause = g_strdup(faults[i].cause);
            return faults[i].verdict;
        }
    }
    *cause = g_strdup_printf("the transfer failed (%s)", curl_easy_strerror(result));
    return VERDICT_FAULTY;
}

gint64 transfer_retry_after_seconds(const Transfer *transfer)
{
    curl_off_t seconds = 0;
    curl_easy_getinfo(transfer->handle, CURLINFO_RETRY_AFTER, &seconds);
    return MAX(seconds, 0);
}

void transfer_clear(Transfer *transfer)
{
    if (transfer->spool)
        spool_discard(transfer->spool);
    curl_easy_cleanup(transfer->handle);
    curl_slist_free_all(transfer->headers);
    g_clear_error(&transfer->error);
    *transfer = (Transfer){0};
}
