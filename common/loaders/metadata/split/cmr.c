#include "loaders/metadata/split/cmr.h"

#include <string.h>

static const char *const key_names[] = {
    [CMR_TITLE] = "ti",      [CMR_AUTHOR] = "au", [CMR_SUBJECT] = "su",       [CMR_PUBLISHER] = "pu",
    [CMR_ABSTRACT] = "ab",   [CMR_NOTE] = "no",   [CMR_SOURCE] = "no_source", [CMR_IDENTIFIER] = "identifier",
    [CMR_LANGUAGE] = "lang",
};

/* The text has no control characters, so two escapes are all that JSON needs. */
static void write_string(GString *json, const char *text)
{
    g_string_append_c(json, '"');
    while (*text) {
        size_t plain = strcspn(text, "\"\\");
        g_string_append_len(json, text, (gssize)plain);
        text += plain;
        if (*text) {
            g_string_append_c(json, '\\');
            g_string_append_c(json, *text++);
        }
    }
    g_string_append_c(json, '"');
}

static void write_key(GString *json, const char *name)
{
    if (json->str[json->len - 1] != '{')
        g_string_append_c(json, ',');
    write_string(json, name);
    g_string_append_c(json, ':');
}

static void write_moment(GString *json, const char *name, int day, const char *time)
{
    char moment[sizeof "-214748-12-31T23:59:59.999Z"];
    g_snprintf(moment, sizeof moment, "%04d-%02d-%02dT%sZ", day / 10000, day / 100 % 100, day % 100, time);
    write_key(json, name);
    write_string(json, moment);
}

void cmr_write(const Cmr *cmr, GString *json)
{
    g_string_append_c(json, '{');
    for (size_t key = 0; key < G_N_ELEMENTS(cmr->texts); key++) {
        const List *texts = &cmr->texts[key];
        if (texts->count == 0)
            continue;
        write_key(json, key_names[key]);
        for (size_t i = 0; i < texts->count; i++) {
            g_string_append_c(json, i == 0 ? '[' : ',');
            write_string(json, texts->items[i]);
        }
        g_string_append_c(json, ']');
    }
    if (cmr->published.first) {
        write_moment(json, "pubmin", cmr->published.first, "00:00:00.000");
        write_moment(json, "pubmax", cmr->published.last, "23:59:59.999");
    }
    g_string_append_c(json, '}');
}
