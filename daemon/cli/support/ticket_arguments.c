#include "cli/support/ticket_arguments.h"

#include "ticket/options.h"
#include "ticket/ticket_types.h"

#include <string.h>

typedef struct {
    char *id;
    char *user;
    gboolean dry_run;
    gboolean confirm_reload;
    char **options;
} TicketFlags;

static void flags_clear(TicketFlags *flags)
{
    g_free(flags->id);
    g_free(flags->user);
    g_strfreev(flags->options);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TicketFlags, flags_clear)

static bool parse(Invocation *invocation, const GOptionEntry *entries, TicketFlags *flags, GError **error)
{
    const GOptionEntry shared[] = {
        {"id", 0, 0, G_OPTION_ARG_STRING, &flags->id, "The ticket's id (else one is made up)", "ID"},
        {"user", 0, 0, G_OPTION_ARG_STRING, &flags->user, "The ticket's user (else your login name)", "NAME"},
        {"dry-run", 0, 0, G_OPTION_ARG_NONE, &flags->dry_run, "Show what would change, and change nothing", NULL},
        {"confirm-reload", 0, 0, G_OPTION_ARG_NONE, &flags->confirm_reload,
         "Confirm what the ticket would replace or delete", NULL},
        {"option", 'o', 0, G_OPTION_ARG_STRING_ARRAY, &flags->options, "Set any option; a list has commas",
         "NAME=VALUE"},
    };
    g_autoptr(GArray) all = g_array_new(true, true, sizeof(GOptionEntry));
    for (; entries && entries->long_name; entries++)
        g_array_append_vals(all, entries, 1);
    g_array_append_vals(all, shared, G_N_ELEMENTS(shared));
    return command_parse(invocation, &g_array_index(all, GOptionEntry, 0), 0, -1, error);
}

static json_t *make_options(const Loader *loader, const TicketFlags *flags, GError **error)
{
    g_autoptr(json_t) options = json_object();
    if (flags->dry_run)
        json_object_set_new(options, "dry_run", json_true());
    if (flags->confirm_reload)
        json_object_set_new(options, "confirm_reload", json_true());
    for (char **option = flags->options; option && *option; option++) {
        g_auto(GStrv) parts = g_strsplit(*option, "=", 2);
        if (g_strv_length(parts) != 2) {
            error_set(error, ERROR_USAGE, "-o takes NAME=VALUE, not \"%s\"", *option);
            return NULL;
        }
        json_t *value = option_from_text(loader_option(loader, parts[0]), parts[1]);
        json_t *earlier = json_object_get(options, parts[0]);
        if (json_is_array(earlier) && json_is_array(value)) {
            json_array_extend(earlier, value);
            json_decref(value);
        } else {
            json_object_set_new(options, parts[0], value);
        }
    }
    return g_steal_pointer(&options);
}

static json_t *make_files(char **names)
{
    json_t *files = json_array();
    for (; *names; names++) {
        const char *scheme = g_uri_peek_scheme(*names);
        bool is_url = scheme && g_str_has_prefix(*names + strlen(scheme), "://");
        g_autofree char *folder = g_get_current_dir();
        g_autofree char *path = g_path_is_absolute(*names) ? g_strdup(*names) : g_build_filename(folder, *names, NULL);
        g_autofree char *url = is_url ? g_strdup(*names) : g_filename_to_uri(path, NULL, NULL);
        json_array_append_new(files, json_text(url));
    }
    return files;
}

static const Loader *find_loader(const Invocation *invocation, GError **error)
{
    const char *type = invocation->arguments[0];
    const Loader *found = type ? loader_find(type) : NULL;
    if (found && found->takes_files == (invocation->arguments[1] != NULL))
        return found;
    g_autoptr(GString) types = g_string_new(NULL);
    for (const Loader *const *loader = loaders; *loader; loader++)
        g_string_append_printf(types, "%s%s", types->len > 0 ? ", " : "", (*loader)->type);
    if (found)
        error_set(error, ERROR_USAGE, "A %s ticket %s", type,
                  found->takes_files ? "needs at least one FILE" : "takes no FILE");
    else
        error_set(error, ERROR_USAGE, "Usage: accession %s TYPE FILE..., where TYPE is one of %s",
                  invocation->command->name, types->str);
    return NULL;
}

json_t *ticket_from_arguments(Invocation *invocation, const GOptionEntry *entries, char *const *ticket_file,
                              GError **error)
{
    g_auto(TicketFlags) flags = {0};
    if (!parse(invocation, entries, &flags, error))
        return NULL;
    if (ticket_file && *ticket_file) {
        if (!invocation->arguments[0] && !flags.id && !flags.user && !flags.dry_run && !flags.confirm_reload &&
            !flags.options)
            return json_null();
        error_set(error, ERROR_USAGE, "With --ticket, the type, files, id, user and options all come from that file");
        return NULL;
    }

    const Loader *loader = find_loader(invocation, error);
    json_t *options = loader ? make_options(loader, &flags, error) : NULL;
    if (!options)
        return NULL;
    g_autofree char *made_up_id = g_uuid_string_random();
    return json_pack("{sosssososo}", "id", json_text(flags.id ? flags.id : made_up_id), "type", loader->type, "user",
                     json_text(flags.user ? flags.user : g_get_user_name()), "files",
                     make_files(invocation->arguments + 1), "options", options);
}
