/* What is built into the binary: the web page's files, and the API's description. */
#include "base/digest.h"
#include "http/api/routes/routes.h"

#include <string.h>

/* Only the page's own files run, and the browser refuses any text that a script would set as markup. */
#define PAGE_POLICY                                                                                          \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri " \
    "'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

static const char *media_type_of(const char *path)
{
    static const char *const types[][2] = {
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (g_str_has_suffix(path, types[i][0]))
            return types[i][1];
    return "text/html; charset=utf-8";
}

Reply answer_page(Call *call, GError **error)
{
    const char *path = call->path_values.count > 0 ? call_id(call) : "index.html";
    const WebFile *file = embedded_web_files;
    while (file->path && !g_str_equal(file->path, path))
        file++;
    if (!file->path) {
        error_set(error, ERROR_NOT_FOUND, "The page has no such file");
        return NO_REPLY;
    }
    const char *etag = arena_printf(call->arena, "\"%s\"", sha256_of(file->text, strlen(file->text)).hex);
    Reply reply = reply_constant(call_has_cached(call, etag) ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, media_type_of(path),
                                 file->text);
    reply_with(reply, "Content-Security-Policy", PAGE_POLICY);
    reply_with(reply, MHD_HTTP_HEADER_CACHE_CONTROL, "private, no-cache");
    return reply_with(reply, MHD_HTTP_HEADER_ETAG, etag);
}

Reply answer_openapi(G_GNUC_UNUSED Call *call, G_GNUC_UNUSED GError **error)
{
    return reply_constant(MHD_HTTP_OK, "application/yaml", EMBEDDED(openapi_yaml));
}
