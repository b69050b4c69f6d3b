#include "settings/value.h"

#include "base/limits.h"
#include "base/text.h"

#include <string.h>

static char *read_credential(const char *name, const char *folder, GError **error)
{
    const char *from_systemd = g_getenv("CREDENTIALS_DIRECTORY");
    g_autofree char *path =
        from_systemd ? g_build_filename(from_systemd, name, NULL) : g_build_filename(folder, "credentials", name, NULL);
    g_autoptr(GError) cause = NULL;
    char *secret = NULL;
    gsize length = 0;
    if (!g_file_get_contents(path, &secret, &length, &cause)) {
        error_set(error, ERROR_USAGE, "needs the credential %s: %s. %s", name, cause->message,
                  from_systemd ? "Put it in /etc/credstore, and name it with LoadCredential="
                               : "To use those in /etc/credstore, run: sudo systemd-run --pipe --wait --uid=accession "
                                 "-p LoadCredential=accession_database -p LoadCredential=accession_kafka "
                                 "-p LoadCredential=accession_fetch -p LoadCredential=accession_api accession COMMAND");
        return NULL;
    }
    while (length > 0 && (secret[length - 1] == '\n' || secret[length - 1] == '\r'))
        secret[--length] = '\0';
    return secret;
}

static char *look_up(const char *reference, const char *folder, GError **error)
{
    if (g_str_has_prefix(reference, "credential:") && !strchr(reference, '/'))
        return read_credential(reference + strlen("credential:"), folder, error);
    if (!g_str_has_prefix(reference, "env:")) {
        error_set(error, ERROR_USAGE, "has a ${...} that is neither ${env:NAME} nor ${credential:NAME}");
        return NULL;
    }
    const char *name = reference + strlen("env:");
    if (!g_getenv(name))
        error_set(error, ERROR_USAGE, "needs the environment variable %s, which is not set", name);
    return g_strdup(g_getenv(name));
}

/* In a URL, a / or an @ would end the password, and the rest would be quoted in messages as a host or a database. A %
 * that starts an escape is left, since the password may have been escaped already. */
static void append_url_password(GString *url, const char *password)
{
    for (const char *at = password; *at; at++) {
        bool escaped = at[0] == '%' && g_ascii_isxdigit(at[1]) && g_ascii_isxdigit(at[2]);
        if (strchr("/@?%", *at) && !escaped)
            g_string_append_printf(url, "%%%02X", (unsigned)*at);
        else
            g_string_append_c(url, *at);
    }
}

char *setting_expand(const char *text, const char *folder, GError **error)
{
    g_autoptr(GString) expanded = g_string_new(NULL);
    while (*text) {
        if (g_str_has_prefix(text, "$${")) {
            g_string_append(expanded, "${");
            text += strlen("$${");
        } else if (g_str_has_prefix(text, "${")) {
            const char *end = strchr(text, '}');
            g_autofree char *reference = end ? g_strndup(text + 2, (gsize)(end - text - 2)) : g_strdup("");
            g_autofree char *value = look_up(reference, folder, error);
            if (!value || !end)
                return NULL;
            if (end[1] == '@' && g_regex_match_simple("^postgres(ql)?://[^/@]*:$", expanded->str, 0, 0))
                append_url_password(expanded, value);
            else
                g_string_append(expanded, value);
            text = end + 1;
        } else {
            g_string_append_c(expanded, *text++);
        }
    }
    return g_string_free(g_steal_pointer(&expanded), false);
}

static const struct {
    const char *ending; /* of the names that take it */
    const char *name;
    gint64 factor;
} units[] = {
    {"", "", 1},
    {"_bytes", "B", 1},
    {"_bytes", "kB", 1000},
    {"_bytes", "MB", 1000000},
    {"_bytes", "GB", 1000000000},
    {"_bytes", "TB", 1000000000000},
    {"_bytes", "KiB", 1024},
    {"_bytes", "MiB", MIB},
    {"_bytes", "GiB", GIB},
    {"_bytes", "TiB", 1024 * GIB},
    {"_bytes", "K", 1024},
    {"_bytes", "M", MIB},
    {"_bytes", "G", GIB},
    {"_seconds", "s", 1},
    {"_seconds", "m", 60},
    {"_seconds", "min", 60},
    {"_seconds", "h", 3600},
};

bool setting_parse_number(const char *name, const char *text, gint64 *number)
{
    size_t length = strspn(text, G_CSET_DIGITS);
    g_autofree char *digits = g_strndup(text, length);
    const char *unit = text + length + strspn(text + length, " ");
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_str_has_suffix(name, units[i].ending) && g_ascii_strcasecmp(unit, units[i].name) == 0 &&
            text_to_integer(digits, 0, G_MAXINT64 / units[i].factor, number)) {
            *number *= units[i].factor;
            return true;
        }
    }
    return false;
}
