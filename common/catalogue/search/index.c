#include "catalogue/search/index.h"

#include "catalogue/record/reading.h"
#include "catalogue/search/words.h"
#include "database/arrays.h"
#include "database/copy.h"

#include <string.h>

enum {
    LARGEST_VECTOR = 900 * 1000, /* PostgreSQL allows a megabyte */
    BYTES_A_WORD = 4,            /* which it keeps beside the word */
    RECORDS_A_PAGE = 200,
    LABELS_A_PAGE = 5000,
};

/* The columns of changed_keys.sql and unindexed_keys.sql. */
enum {
    CURSOR,
    KIND,
    KEY,
    LABEL,
};

/* All that the SQL function `masked` hides, and a little more. */
#define ADDRESS "[[:alnum:]._%+-]+@[[:alnum:]-]+(\\.[[:alnum:]-]+)+"

#define INSERT_WORDS "INSERT INTO work_words SELECT unnest($1::bigint[]), unnest($2::text[])::tsvector"

/* A tsvector while it is written. No word has a character that it or a COPY would need escaped. */
typedef struct {
    GString *text;
    Arena *arena;
    GHashTable *seen;
    const char *mark;
    size_t size;
} Vector;

static void add_word(Word word, void *data)
{
    Vector *vector = data;
    if (vector->size > LARGEST_VECTOR || g_hash_table_contains(vector->seen, word.text))
        return;
    g_hash_table_add(vector->seen, arena_strdup(vector->arena, word.text));
    vector->size += strlen(vector->mark) + strlen(word.text) + BYTES_A_WORD;
    g_string_append_c(g_string_append(g_string_append(vector->text, vector->mark), word.text), ' ');
}

/* An address is left out, or a search could tell what the public may not read. */
static void add_text(Vector *vector, const char *text)
{
    g_autoptr(GRegex) address = text && strchr(text, '@') ? g_regex_new(ADDRESS, 0, 0, NULL) : NULL;
    g_autofree char *without = address ? g_regex_replace_literal(address, text, -1, 0, " ", 0, NULL) : NULL;
    words_each(address ? without : text, add_word, vector);
}

static void add_title(Vector *vector, const Work *work, const char *title)
{
    if (g_str_equal(work->origin, "bepress"))
        add_text(vector, title);
    else
        words_each(title, add_word, vector);
}

static void add_work(Vector *vector, const Work *work)
{
    if (work->expressions.count == 0)
        add_title(vector, work, work->title);
    LIST_EACH (const Expression, expression, &work->expressions) {
        LIST_EACH (const Pair, title, &expression->titles)
            add_title(vector, work, title->text);
        LIST_EACH (const Pair, subtitle, &expression->subtitles)
            add_title(vector, work, subtitle->text);
    }
    LIST_EACH (const Contributor, contributor, &work->contributors)
        add_text(vector, contributor->name);
    LIST_EACH (const Term, author, &work->authors) {
        g_autofree char *word = word_of_term(author->id);
        add_word((Word){word}, vector);
    }
    vector->mark = IN_COMPONENT;
    LIST_EACH (const Work, component, &work->components)
        add_work(vector, component);
}

static void start_next(Vector *vector)
{
    g_hash_table_remove_all(vector->seen);
    *vector = (Vector){vector->text, vector->arena, vector->seen, ""};
}

void search_index_records(Database *database, const List *records, bool anew)
{
    if (records->count == 0)
        return;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) words = g_string_new(NULL);
    g_autoptr(Arrays) arrays = arrays_new();
    Vector vector = {words, arena, seen, ""};
    LIST_EACH (const Work, record, records) {
        g_string_truncate(words, 0);
        add_work(&vector, record);
        start_next(&vector);
        arrays_number(arrays, record->id);
        arrays_text(arrays, words->str);
        arrays_end_row(arrays);
    }
    arrays_queue(arrays, database,
                 anew ? INSERT_WORDS " ON CONFLICT (record_id) DO UPDATE SET words = excluded.words "
                                     "WHERE work_words.words <> excluded.words"
                      : INSERT_WORDS);
}

static bool index_works(Database *database, const List *ids, GError **error)
{
    for (size_t done = 0; done < ids->count; done += RECORDS_A_PAGE) {
        g_autoptr(Arena) arena = arena_new();
        List page = list_page(ids, done, RECORDS_A_PAGE);
        List records = {0};
        if (!records_read(database, arena, &page, READ_WHOLE, &records, error))
            return false;
        search_index_records(database, &records, false);
    }
    return database_wait(database, error);
}

/* None of the keys has words in the tables. */
static bool index_keys(Database *database, const Rows *keys, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) labels = g_string_new(NULL);
    Vector vector = {labels, arena, seen, ""};
    List works = {0};
    for (int row = 0; row < rows_count(keys); row++) {
        if (g_str_equal(rows_text(keys, row, KIND), "work"))
            list_append(arena, &works, rows_text(keys, row, KEY));
        if (!rows_text(keys, row, LABEL))
            continue;
        copy_text(labels, rows_text(keys, row, KIND));
        copy_text(labels, rows_text(keys, row, KEY));
        add_text(&vector, rows_text(keys, row, LABEL));
        g_string_append_c(labels, '\n');
        start_next(&vector);
    }
    return database_copy(database, "COPY label_words FROM STDIN", labels, error) &&
           index_works(database, &works, error);
}

bool search_index_run(Database *database, gint64 run_id, GError **error)
{
    for (gint64 after = 0;;) {
        g_autoptr(Rows) keys = database_query(database, SQL(changed_keys),
                                              PARAMETERS(NUMBER(run_id), NUMBER(after), NUMBER(LABELS_A_PAGE)), error);
        if (!keys || !index_keys(database, keys, error))
            return false;
        if (rows_count(keys) < LABELS_A_PAGE)
            return true;
        after = rows_number(keys, LABELS_A_PAGE - 1, CURSOR);
    }
}

bool search_index_missing(Database *database, GError **error)
{
    if (!database_script(database, SQL(unindexed_keys), error))
        return false;
    for (;;) {
        g_autoptr(Rows) keys = database_query(database, "FETCH 5000 FROM unindexed", NO_PARAMETERS, error);
        if (!keys || !index_keys(database, keys, error))
            return false;
        if (rows_count(keys) == 0)
            return database_script(database, "CLOSE unindexed", error);
    }
}
