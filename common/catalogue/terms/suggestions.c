#include "catalogue/terms/suggestions.h"

#include <string.h>

enum {
    MOST_SUGGESTIONS = 25,
    MOST_TERMS_READ = 100000, /* after which no further batch of the ticket reads any */
};

struct Suggestions {
    Arena *arena;
    List all;      /* Suggestion */
    size_t filled; /* how many of them, from the first */
    size_t terms_read;
};

Suggestions *suggestions_new(void)
{
    return g_memdup2(&(Suggestions){arena_new()}, sizeof(Suggestions));
}

void suggestions_free(Suggestions *suggestions)
{
    if (!suggestions)
        return;
    LIST_EACH (Suggestion, suggestion, &suggestions->all)
        g_free(suggestion->text);
    arena_free(suggestions->arena);
    g_free(suggestions);
}

Suggestion *suggestions_ask(Suggestions *suggestions, const char *const *schemes, const char *written, bool slips_only)
{
    LIST_EACH (Suggestion, known, &suggestions->all)
        if (known->schemes == schemes && g_str_equal(known->nearest.wanted, written))
            return known;
    if (suggestions->all.count == MOST_SUGGESTIONS || suggestions->terms_read > MOST_TERMS_READ)
        return NULL;
    Arena *arena = suggestions->arena;
    Suggestion *suggestion = ARENA_NEW(arena, Suggestion);
    *suggestion = (Suggestion){schemes,
                               arena_take(arena, text_key(written)),
                               {.wanted = arena_strdup(arena, written), .slips_only = slips_only}};
    list_append(arena, &suggestions->all, suggestion);
    return suggestion;
}

static void offer_to_each(const List *suggestions, const char *id, const char *label)
{
    g_autofree char *id_key = text_key(strchr(id, ':') + 1);
    g_autofree char *label_key = text_key(label);
    LIST_EACH (Suggestion, suggestion, suggestions) {
        nearest_offer_key(&suggestion->nearest, suggestion->key, id_key, id);
        nearest_offer_key(&suggestion->nearest, suggestion->key, label_key, id);
        if (suggestion->nearest.best == suggestion->text)
            continue;
        g_free(suggestion->text);
        suggestion->nearest.best = suggestion->text = g_strdup_printf("%s (%s)", id, label);
    }
}

void suggestion_offer(Suggestion *suggestion, const char *id, const char *label)
{
    offer_to_each(&(List){(void *[]){suggestion}, 1}, id, label);
}

typedef struct {
    Suggestions *suggestions;
    List takers;
} SchemeReading;

static bool offer_row(const Rows *row, void *data)
{
    SchemeReading *reading = data;
    reading->suggestions->terms_read++;
    offer_to_each(&reading->takers, rows_text(row, 0, 0), rows_text(row, 0, 1));
    return true;
}

bool suggestions_fill(Suggestions *suggestions, Database *database, GError **error)
{
    if (suggestions->filled == suggestions->all.count)
        return true;
    g_autoptr(GHashTable) read = g_hash_table_new(NULL, NULL);
    List fresh = list_page(&suggestions->all, suggestions->filled, MOST_SUGGESTIONS);
    suggestions->filled = suggestions->all.count;
    LIST_EACH (const Suggestion, first, &fresh) {
        if (!g_hash_table_add(read, (void *)first->schemes))
            continue;
        SchemeReading reading = {suggestions};
        LIST_EACH (const Suggestion, suggestion, &fresh)
            if (suggestion->schemes == first->schemes)
                list_append(suggestions->arena, &reading.takers, suggestion);
        if (!database_each(database, "SELECT id, label FROM term WHERE scheme IN ($1, $2) ORDER BY id",
                           PARAMETERS(first->schemes[0], first->schemes[1]), offer_row, &reading, error))
            return false;
    }
    return true;
}
