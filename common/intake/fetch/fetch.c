#include "intake/fetch/fetch.h"

#include "intake/archive/unpack.h"
#include "intake/fetch/local.h"
#include "intake/fetch/naming.h"
#include "intake/fetch/remote.h"
#include "intake/fetch/scheme.h"
#include "intake/sniff.h"

#include <curl/curl.h>
#include <libxml/parser.h>
#include <string.h>

static void say_nothing(G_GNUC_UNUSED void *context, G_GNUC_UNUSED const char *format, ...)
{
}

void intake_initialise(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
    xmlInitParser();
    xmlSetExternalEntityLoader(xmlNoNetExternalEntityLoader);
    xmlSetGenericErrorFunc(NULL, say_nothing);
    xmlThrDefSetGenericErrorFunc(NULL, say_nothing);
}

static bool check_sum(const IncomingFile *incoming, const Input *file, const char *expected)
{
    if (!expected || (file && g_ascii_strcasecmp(expected, file->sha256.hex) == 0))
        return true;
    Place place = {.file = incoming->label};
    if (file) {
        problems_error(incoming->problems, PROBLEM_CHECKSUM_MISMATCH, place,
                       "The file's SHA-256 is %s, but the ticket says %s", file->sha256.hex, expected);
        problems_detail(incoming->problems, json_pack("{ssss}", "expected", expected, "found", file->sha256.hex));
    } else {
        problems_error(incoming->problems, PROBLEM_CHECKSUM_MISMATCH, place, "A folder has no SHA-256 to compare");
        problems_hint(incoming->problems, "Leave out sha256, or send the folder as a zip.");
    }
    return false;
}

static bool take_file(IncomingFile *incoming, const Input *file, GError **error)
{
    FileKind kind = sniff_kind(file);
    if (kind != FILE_ZIP && kind != FILE_TAR && kind != FILE_COMPRESSED) {
        if (incoming_file_allows_entry(incoming))
            g_ptr_array_add(incoming->inputs, (gpointer)file);
        return true;
    }
    incoming->unpacking = true;
    if (!unpack(incoming, file, kind, error))
        return false;
    spool_release(incoming->fetcher->spool, file);
    return true;
}

static bool take_request(const Fetcher *fetcher, const FileRequest *request, GPtrArray *inputs, Problems *problems,
                         GError **error)
{
    g_autofree char *name = file_request_name(request);
    IncomingFile incoming = {.fetcher = fetcher,
                             .name = name,
                             .label = request->label ? request->label : name,
                             .inputs = inputs,
                             .problems = problems};
    guint first = inputs->len;
    size_t errors = problems_count(problems, SEVERITY_ERROR);

    const Input *file = NULL;
    /* A URL of an unknown scheme goes to remote_fetch, which refuses it and says why. */
    const Scheme *scheme = scheme_of_url(request->url);
    if (!(scheme ? scheme->fetch : remote_fetch)(&incoming, request, &file, error))
        return false;
    bool arrived = file || problems_count(problems, SEVERITY_ERROR) == errors;
    if (arrived && check_sum(&incoming, file, request->sha256) && file && !take_file(&incoming, file, error))
        return false;

    if (incoming.given_up)
        g_ptr_array_set_size(inputs, (gint)first);
    incoming_file_sort(&incoming, first);
    if (inputs->len == first && problems_count(problems, SEVERITY_ERROR) == errors) {
        problems_error(problems, PROBLEM_MISSING_VALUE, (Place){.file = incoming.label}, "The %s holds no files",
                       file ? "archive" : "folder");
        problems_hint(problems, "Check that the upload has finished, and post the ticket again.");
    }
    return true;
}

static bool lies_in_roots(const FileRequest *request)
{
    return url_is_local(request->url) && !request->trusted;
}

bool fetch_check_root(const Fetcher *fetcher, const FileRequest *request, bool whole_path, GError **error)
{
    return !lies_in_roots(request) || local_check_mounted(fetcher, request->url, whole_path, error);
}

bool fetch_file(const Fetcher *fetcher, const FileRequest *request, GPtrArray *inputs, Problems *problems,
                GError **error)
{
    g_assert(request->url && fetcher->spool);
    size_t errors = problems_count(problems, SEVERITY_ERROR);
    if (!take_request(fetcher, request, inputs, problems, error))
        return false;
    bool arrived = problems_count(problems, SEVERITY_ERROR) == errors;
    return arrived || fetch_check_root(fetcher, request, true, error);
}
