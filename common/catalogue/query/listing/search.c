#include "catalogue/query/listing/search.h"

#include "base/text.h"
#include "catalogue/search/words.h"

enum {
    MOST_WORDS = 300,
};

/* One of the words that are sought, and the authors whose labels have it: as word_of_term has them. */
typedef struct {
    const char *text;
    bool is_lone;
    List whole_in;
    List start_in;
} Sought;

struct Search {
    Arena *arena;
    List words; /* Sought */
};

static void add_sought(Word word, void *data)
{
    Search *search = data;
    Sought *sought = ARENA_NEW(search->arena, Sought);
    *sought = (Sought){arena_strdup(search->arena, word.text), word.is_lone};
    if (!word.is_spare)
        list_append(search->arena, &search->words, sought);
}

Search *search_new(Arena *arena, const char *text, GError **error)
{
    Search *search = ARENA_NEW(arena, Search);
    search->arena = arena;
    words_each(text_line(arena, text), add_sought, search);
    if (search->words.count > 0 && search->words.count <= MOST_WORDS)
        return search;
    error_set(error, ERROR_USAGE, "A search takes 1 to %d words, of letters or digits", MOST_WORDS);
    return NULL;
}

bool search_add_authors(Search *search, const Query *query, GError **error)
{
    Arena *arena = search->arena;
    List texts = {0};
    LIST_EACH (const Sought, word, &search->words)
        list_append(arena, &texts, word->text);
    g_autoptr(Rows) rows =
        database_query(query->database, SQL(search_authors), PARAMETERS(database_array_in(arena, &texts)), error);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        Sought *word = search->words.items[rows_number(rows, row, 0) - 1];
        list_append(arena, rows_flag(rows, row, 2) || word->is_lone ? &word->whole_in : &word->start_in,
                    arena_take(arena, word_of_term(rows_text(rows, row, 1))));
    }
    return rows != NULL;
}

static void append_choices(GString *tsquery, const Sought *word, bool by_start, const char *mark)
{
    g_string_append_printf(tsquery, "%s%s%s", mark, word->text, by_start || word->is_lone ? ":*" : "");
    LIST_EACH (const char, author, &word->whole_in)
        g_string_append_printf(tsquery, "|%s%s", mark, author);
    if (by_start)
        LIST_EACH (const char, author, &word->start_in)
            g_string_append_printf(tsquery, "|%s%s", mark, author);
}

const char *search_tsquery(const Search *search, Closeness closeness)
{
    GString *tsquery = g_string_new(NULL);
    LIST_EACH (const Sought, word, &search->words) {
        g_string_append(tsquery, tsquery->len > 0 ? "&(" : "(");
        append_choices(tsquery, word, closeness != BY_WORDS, "");
        if (closeness == BY_COMPONENTS)
            append_choices(g_string_append_c(tsquery, '|'), word, true, IN_COMPONENT);
        g_string_append_c(tsquery, ')');
    }
    return arena_take(search->arena, g_string_free(tsquery, false));
}
