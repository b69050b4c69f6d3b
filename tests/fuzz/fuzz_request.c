/* A request to the API: its address, and then a line each for Authorization, Range and the name of a file. */
#include "fuzzing.h"

#include "base/values/identifiers.h"
#include "catalogue/query/listing/search.h"
#include "http/api/headers.h"
#include "http/api/paging.h"
#include "http/api/routes/routes.h"

#include <string.h>

enum {
    FILE_SIZE = 1000,
};

/* A route reads what it was asked, and then finds the database away. */
static void answer(Arena *arena, const char *address)
{
    g_autoptr(Settings) settings = settings_default();
    g_free(settings->database_url);
    settings->database_url = g_strdup("host=/nonexistent");
    Call call = {.settings = settings, .readers = readers_new(settings), .arena = arena};
    Reply reply = routes_answer(&call, address);
    g_assert(reply.response && reply.status != MHD_HTTP_INTERNAL_SERVER_ERROR);
    MHD_destroy_response(reply.response);
    readers_free(call.readers);
}

/* What a route would do with a value once it had a database. */
static void look_for(Arena *arena, const char *text)
{
    const Search *search = search_new(arena, text, NULL);
    g_assert(!search || !strpbrk(search_tsquery(search, BY_COMPONENTS), "'\\!<> "));
    const ValueParser parsers[] = {isbn_parse, issn_parse, doi_parse, orcid_parse, isni_parse, url_parse};
    for (size_t i = 0; i < G_N_ELEMENTS(parsers); i++) {
        const char *value = parsers[i](arena, text, NULL);
        g_assert(!value || g_utf8_validate(value, -1, NULL));
    }
}

static void read_address(Arena *arena, const char *address)
{
    Target target;
    if (!target_parse(arena, address, &target, NULL))
        return;
    LIST_EACH (const Parameter, parameter, &target.parameters)
        look_for(arena, parameter->value);
    List values = {0};
    if (target_matches(&target, arena, "/v1/tickets/{id}/staged/{index}", &values))
        g_assert(values.count == 2 && g_utf8_validate(values.items[0], -1, NULL) && values.items[1]);
    else
        g_assert(values.count == 0);
    target_check(&target, (const char *const[]){"id", "limit", "after", "since", "report", NULL}, "id", NULL);
    target_flag(&target, "report", &(bool){false}, NULL);
    target_since(&target, arena, &(const char *){NULL}, NULL);
    Page page;
    if (paging_read(&target, arena, &page, NULL) && target_value(&target, "after"))
        g_assert_cmpstr(paging_cursor(arena, &page), ==, target_value(&target, "after"));
}

static void read_headers(Arena *arena, const char *authorization, const char *range, const char *name)
{
    g_autoptr(GHashTable) tokens = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_insert(tokens, "name", "no input has this secret\n");
    g_assert(!header_token_name(authorization, tokens) || g_ascii_strncasecmp(authorization, "Basic", 5) == 0);

    Range part = header_range(range, FILE_SIZE);
    g_assert(part.kind == RANGE_OUTSIDE || (part.first >= 0 && part.count > 0 && part.first + part.count <= FILE_SIZE));

    g_autofree char *text = g_utf8_make_valid(name, -1);
    for (const char *at = arena_printf(arena, "%s%s", header_attachment(arena, text), header_media_type(text, text));
         *at; at++)
        g_assert(g_ascii_isprint(*at) && *at != '\\');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Arena) arena = arena_new();
    g_auto(GStrv) lines = g_strsplit(arena_strndup(arena, (const char *)data, size), "\n", 4);
    if (lines[0]) {
        answer(arena, lines[0]);
        read_address(arena, lines[0]);
    }
    if (g_strv_length(lines) == 4)
        read_headers(arena, lines[1], lines[2], lines[3]);
    return 0;
}
