#include "ticket/ticket.h"

#include "base/crash_point.h"
#include "base/text.h"
#include "base/values/email.h"
#include "ticket/cancel/cancel.h"
#include "ticket/envelope.h"
#include "ticket/options.h"
#include "ticket/ticket_types.h"

#include <string.h>

enum {
    LONGEST_NAME = 200,
    MOST_SECRETS = 20,           /* a sound ticket has one */
    LARGEST_CONTEXT = 64 * 1024, /* so that the event has room for more than its echo */
    LARGEST_GLANCED_AT = 8 * 1024 * 1024,
};

static json_t *member(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    return json_is_null(value) ? NULL : value;
}

static void check_keys(json_t *object, const char *owner, const char *const *known, Problems *problems)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (object, key, value) {
        if (g_strv_contains(known, key))
            continue;
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "%s has the unknown key \"%s\"", owner, key);
        const char *nearest = text_nearest(key, known);
        g_autofree char *all = g_strjoinv(", ", (char **)known);
        if (g_str_equal(key, "dry_run") || g_str_equal(key, "confirm_reload"))
            problems_hint(problems, "Put it under \"options\".");
        else if (nearest)
            problems_hint(problems, "Did you mean \"%s\"?", nearest);
        else
            problems_hint(problems, "The keys are %s.", all);
    }
}

static bool has_control_character(const json_t *string)
{
    const char *text = json_string_value(string);
    for (const char *at = text; at < text + json_string_length(string); at = g_utf8_next_char(at))
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            return true;
    return false;
}

/* The id, the type or the user. */
static const char *read_name(const json_t *document, const char *key, bool required, Problems *problems)
{
    const json_t *value = member(document, key);
    const char *text = json_string_value(value);
    const char *fault = NULL;
    if (!value)
        fault = required ? "is missing" : NULL;
    else if (!text)
        fault = "is not a text in quotation marks";
    else if (required && has_control_character(value))
        fault = "has a control character in it";
    else if ((required && *text == '\0') || g_utf8_strlen(text, -1) > LONGEST_NAME)
        fault = "must have 1 to 200 characters";
    if (fault)
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The ticket's \"%s\" %s", key, fault);
    return fault ? NULL : text;
}

static const Loader *find_loader(const char *type, Problems *problems)
{
    const Loader *found = loader_find(type);
    if (found)
        return found;
    g_autoptr(GString) types = g_string_new(NULL);
    for (const Loader *const *loader = loaders; *loader; loader++)
        g_string_append_printf(types, "%s%s", types->len > 0 ? ", " : "", (*loader)->type);
    problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "There is no ticket type \"%s\"", type);
    problems_hint(problems, "The types are %s.", types->str);
    return NULL;
}

/* How deep a value is nested, and whether a NUL character is in it. */
static gint64 inspect(json_t *value, bool *has_nul)
{
    gint64 deepest = 0;
    for (size_t i = 0; i < json_array_size(value); i++) {
        gint64 depth = inspect(json_array_get(value, i), has_nul) + 1;
        deepest = MAX(deepest, depth);
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        gint64 depth = inspect(json_object_iter_value(at), has_nul) + 1;
        deepest = MAX(deepest, depth);
    }
    *has_nul |= json_is_string(value) && strlen(json_string_value(value)) != json_string_length(value);
    return deepest;
}

static json_t *read_context(json_t *context, const Limits *limits, Problems *problems)
{
    bool has_nul = false;
    if (!context ||
        !LIMIT_ALLOWS(limits, nesting, inspect(context, &has_nul), "The nesting of the ticket's context", NOWHERE,
                      problems) ||
        has_nul)
        return NULL;
    if (json_dumpb(context, NULL, 0, JSON_COMPACT | JSON_ENCODE_ANY) <= LARGEST_CONTEXT)
        return context;
    problems_error(problems, PROBLEM_LIMIT_EXCEEDED, NOWHERE,
                   "The ticket's context is over 64 KiB, too much to echo in an event");
    problems_hint(problems, "Keep the data in the ticketing system, and put a reference to it in the context.");
    return NULL;
}

static void read_file(Ticket *ticket, json_t *entry, size_t number, bool trusted, Problems *problems)
{
    g_autofree char *owner = g_strdup_printf("Entry %zu of \"files\"", number);
    check_keys(entry, owner, (const char *const[]){"url", "name", "sha256", NULL}, problems);
    const json_t *url = json_is_object(entry) ? member(entry, "url") : entry;
    const json_t *name = member(entry, "name");
    const json_t *sha256 = member(entry, "sha256");
    if (json_string_length(url) == 0) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "%s is neither a URL nor an object with a \"url\"",
                       owner);
    } else if (name && json_string_length(name) == 0) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "%s has a \"name\" that is empty or no text", owner);
    } else if (sha256 && (json_string_length(sha256) != sizeof(Sha256) - 1 ||
                          strspn(json_string_value(sha256), "0123456789abcdefABCDEF") != sizeof(Sha256) - 1)) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE,
                       "%s has a \"sha256\" that is not 64 hexadecimal digits", owner);
    } else {
        FileRequest file = {json_string_value(url), json_string_value(name),
                            sha256 ? g_ascii_strdown(json_string_value(sha256), -1) : NULL, trusted};
        g_array_append_val(ticket->files, file);
    }
}

static void read_files(Ticket *ticket, json_t *files, bool trusted, Problems *problems)
{
    const Loader *loader = ticket->loader;
    if (files && !json_is_array(files))
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE,
                       "The ticket's \"files\" is not a list in square brackets");
    else if (loader && loader->takes_files && json_array_size(files) == 0)
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "A %s ticket needs at least one entry in \"files\"",
                       loader->type);
    else if (loader && !loader->takes_files && json_array_size(files) > 0)
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "A %s ticket takes no files", loader->type);
    for (size_t i = 0; i < json_array_size(files); i++)
        read_file(ticket, json_array_get(files, i), i + 1, trusted, problems);
}

static char *without_secrets(const Ticket *ticket, const char *text)
{
    return g_regex_replace_literal(ticket->secrets, text, -1, 0, ERASED, 0, NULL);
}

json_t *ticket_keep_secrets(const Ticket *ticket, json_t *value)
{
    if (!ticket->secrets)
        return json_incref(value);
    g_autoptr(Arena) arena = arena_new();
    if (json_is_string(value))
        return json_string(arena_take(arena, without_secrets(ticket, json_string_value(value))));
    json_t *copy = json_is_array(value) ? json_array() : json_is_object(value) ? json_object() : json_incref(value);
    for (size_t i = 0; i < json_array_size(value); i++)
        json_array_append_new(copy, ticket_keep_secrets(ticket, json_array_get(value, i)));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        json_object_set_new(copy, arena_take(arena, without_secrets(ticket, json_object_iter_key(at))),
                            ticket_keep_secrets(ticket, json_object_iter_value(at)));
    return copy;
}

/* Finds the addresses that an erase ticket names. All options are searched, since a faulty ticket may have put the
 * address in the wrong one. */
static void find_secrets(Ticket *ticket)
{
    const Loader *loader = ticket->type ? loader_find(ticket->type) : NULL;
    if (!loader || !loader->erases || !member(ticket->document, "options"))
        return;
    g_autoptr(Arena) arena = arena_new();
    List addresses = {0};
    const json_t *options = member(ticket->document, "options");
    emails_find(arena, json_get_text(options, "email"), &addresses);
    emails_find(arena, arena_take(arena, json_to_line(options)), &addresses);
    addresses.count = MIN(addresses.count, MOST_SECRETS);
    for (size_t i = 0; i < addresses.count; i++)
        addresses.items[i] = arena_take(arena, g_regex_escape_string(addresses.items[i], -1));
    const char *any = arena_take(arena, list_join(&addresses, "|"));
    if (addresses.count > 0)
        ticket->secrets =
            g_regex_new(arena_printf(arena, "(?<![[:alnum:]])(?:%s)(?![[:alnum:]])", any), G_REGEX_CASELESS, 0, NULL);
}

/* Erases the ticket's secrets from its user and context, which go into the log, the progress and the ledger. An id
 * cannot be rewritten, so an id that contains a secret is refused. */
static void keep_secrets_of_heading(Ticket *ticket, Problems *problems)
{
    json_t *document = ticket->document;
    g_autoptr(json_t) id = ticket->id ? ticket_keep_secrets(ticket, member(document, "id")) : NULL;
    if (id && !json_equal(id, member(document, "id"))) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The ticket's \"id\" holds the address to erase");
        problems_hint(problems, "Give it another id, since ids are kept.");
        ticket->id = NULL;
    }
    if (ticket->user) {
        json_object_set_new(document, "user", ticket_keep_secrets(ticket, member(document, "user")));
        ticket->user = json_get_text(document, "user");
    }
    if (ticket->context) {
        json_object_set_new(document, "context", ticket_keep_secrets(ticket, ticket->context));
        ticket->context = member(document, "context");
    }
}

static void read_heading(Ticket *ticket, const Limits *limits, Problems *problems)
{
    json_t *document = ticket->document;
    ticket->id = read_name(document, "id", true, problems);
    ticket->type = read_name(document, "type", true, problems);
    ticket->user = read_name(document, "user", false, problems);
    ticket->context = read_context(member(document, "context"), limits, problems);
    find_secrets(ticket);
    if (ticket->secrets)
        keep_secrets_of_heading(ticket, problems);
}

static const char *target_of(const Ticket *ticket)
{
    bool is_cancel = g_strcmp0(ticket->type, cancel_loader.type) == 0;
    return is_cancel ? json_get_text(member(ticket->document, "options"), "ticket") : NULL;
}

static bool cancels_itself(const Ticket *ticket)
{
    return ticket->id && g_strcmp0(target_of(ticket), ticket->id) == 0;
}

static void read_document(Ticket *ticket, bool trusted, const Limits *limits, Problems *problems)
{
    json_t *document = ticket->document;
    check_keys(document, "The ticket", (const char *const[]){"id", "type", "user", "files", "options", "context", NULL},
               problems);
    read_heading(ticket, limits, problems);
    ticket->loader = ticket->type ? find_loader(ticket->type, problems) : NULL;
    read_files(ticket, member(document, "files"), trusted, problems);

    json_t *options = member(document, "options");
    if (options && !json_is_object(options))
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE,
                       "The ticket's \"options\" is not an object in braces");
    else if (ticket->loader)
        ticket->options = options_read(ticket->loader, options, problems);
    if (cancels_itself(ticket)) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "A cancel cannot have the id of the ticket to stop");
        problems_hint(problems, "Give it an id of its own.");
    }

    g_autofree char *canonical = json_dumps(document, JSON_COMPACT | JSON_SORT_KEYS);
    ticket->hash = sha256_of(canonical, strlen(canonical));
}

static void file_request_clear(void *file)
{
    g_free((char *)((FileRequest *)file)->sha256);
}

Ticket *ticket_new(void)
{
    Ticket *ticket = g_new0(Ticket, 1);
    ticket->files = g_array_new(false, false, sizeof(FileRequest));
    g_array_set_clear_func(ticket->files, file_request_clear);
    return ticket;
}

Ticket *ticket_read(const void *bytes, size_t size, bool trusted, const Limits *limits, Problems *problems)
{
    crash_point("parsing");
    Ticket *ticket = ticket_new();

    /* Of a message that is too large, only the id and the context are wanted. */
    bool too_large = !trusted && (gint64)size > limits->message_bytes;
    g_autoptr(Problems) unheard = too_large ? problems_new() : NULL;
    if (too_large) {
        problems_error(problems, PROBLEM_INVALID_TICKET, NOWHERE, "The message has %zu bytes, too many for a ticket",
                       size);
        problems_hint(problems,
                      "A ticket names its files and does not hold them. Name a folder or an archive for many.");
        LIMIT_ALLOWS(limits, message_bytes, size, "The message's size in bytes", NOWHERE, problems);
    }
    if (!too_large || size <= LARGEST_GLANCED_AT)
        ticket->document = envelope_open(bytes, size, too_large ? unheard : problems);
    if (ticket->document)
        read_document(ticket, trusted, limits, too_large ? unheard : problems);
    ticket->valid = !problems_have_errors(problems);
    return ticket;
}

Ticket *ticket_glance(const void *bytes, size_t size, const Limits *limits)
{
    Ticket *ticket = ticket_new();
    g_autoptr(Problems) unheard = problems_new();
    if ((gint64)size <= limits->message_bytes)
        ticket->document = envelope_open(bytes, size, unheard);
    if (ticket->document)
        read_heading(ticket, limits, unheard);
    return ticket;
}

const char *ticket_cancels(const Ticket *ticket)
{
    return cancels_itself(ticket) ? NULL : target_of(ticket);
}

static json_t *url_without_secrets(const char *url)
{
    g_autoptr(GString) kept = g_string_new(url);
    const char *divider = strstr(url, "://");
    if (!divider || g_ascii_strncasecmp(url, "file:", strlen("file:")) == 0)
        return json_string(url);
    const char *server = divider + strlen("://");
    const char *at_sign = memrchr(server, '@', strcspn(server, "/?#"));
    const char *query = strchr(server, '?');
    if (query)
        g_string_append(g_string_truncate(kept, (gsize)(query - url)), "?[hidden]");
    if (at_sign)
        g_string_insert(g_string_erase(kept, server - url, at_sign - server), server - url, "[hidden]");
    return json_string(kept->str);
}

char *ticket_to_keep(const Ticket *ticket)
{
    g_assert(ticket->valid);
    if (ticket->secrets)
        return NULL;
    g_autoptr(json_t) kept = json_deep_copy(ticket->document);
    json_t *files = json_object_get(kept, "files");
    for (size_t i = 0; i < json_array_size(files); i++) {
        json_t *file = json_array_get(files, i);
        if (json_is_string(file))
            json_array_set_new(files, i, url_without_secrets(json_string_value(file)));
        else
            json_object_set_new(file, "url", url_without_secrets(json_get_text(file, "url")));
    }
    return json_to_line(kept);
}

void ticket_free(Ticket *ticket)
{
    if (!ticket)
        return;
    json_decref(ticket->document);
    json_decref(ticket->options);
    g_array_unref(ticket->files);
    g_clear_pointer(&ticket->secrets, g_regex_unref);
    g_free(ticket);
}
