#include "loaders/books/rules/identity/contradiction.h"

#include "base/text.h"
#include "base/values/person_name.h"
#include "catalogue/search/words.h"

#include <string.h>

enum {
    MOST_WORDS = 40, /* of a title, and as many people */
    LONGEST_TEXT = 400,
};

/* Each list has words as a search has them: in lower case, and without accents. */
struct Portrait {
    List head;    /* of the title, up to any colon */
    List tail;    /* the rest, and the subtitle */
    List whole;   /* those two */
    List numbers; /* in any of them, and in brackets */
    const char *head_letters;
    const char *whole_letters;
    List authors; /* a word of each one's family name */
    List names;   /* of everyone */
    List works;   /* the targets of its links to works */
    const Work *work;
    gint64 edition;
};

/* Articles come and go, and sellers add the format to a title. */
static const char *const idle_words[] = {
    "the",    "a",    "an",  "and", "le",       "la",        "les",       "l",         "et",   "der",
    "die",    "das",  "und", "el",  "los",      "y",         "il",        "ebook",     "epub", "pdf",
    "kindle", "mobi", "hb",  "pb",  "hardback", "hardcover", "paperback", "softcover", NULL,
};
static const char *const no_names[] = {"various", "anonymous", "anon", "anonyme", "unknown", "collectif", "none", NULL};
static const char *const roman_numbers[] = {"i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"};

typedef struct {
    Arena *arena;
    List *words;
} WordGathering;

static void gather_word(Word word, void *data)
{
    const WordGathering *gathering = data;
    if (gathering->words->count < (size_t)MOST_WORDS * MOST_WORDS)
        list_append(gathering->arena, gathering->words, arena_strdup(gathering->arena, word.text));
}

static List words_of(Arena *arena, const char *text)
{
    List words = {0};
    words_each(text, gather_word, &(WordGathering){arena, &words});
    return words;
}

static const char *as_number(Arena *arena, const char *word)
{
    for (size_t i = 0; i < G_N_ELEMENTS(roman_numbers); i++)
        if (g_str_equal(word, roman_numbers[i]))
            return arena_printf(arena, "%zu", i + 1);
    return g_ascii_isdigit(*word) ? word + strspn(word, "0") : NULL;
}

static void blank_brackets(char *text)
{
    for (char *open = text, *close; (open = strpbrk(open, "([")) && (close = strpbrk(open, ")]")); open = close)
        memset(open, ' ', (size_t)(close - open) + 1);
}

static void add_words(Arena *arena, Portrait *portrait, List *part, const char *text)
{
    List words = words_of(arena, text);
    LIST_EACH (const char, word, &words) {
        if (g_strv_contains(idle_words, word) || part->count == MOST_WORDS)
            continue;
        const char *number = as_number(arena, word);
        list_append(arena, part, number ? number : word);
        list_append(arena, &portrait->whole, number ? number : word);
    }
}

static void portray_title(Arena *arena, Portrait *portrait, const Part *book)
{
    const char *subtitle = part_subtitle(book);
    char *text = arena_take(
        arena, text_excerpt(arena_printf(arena, "%s: %s", part_title(book), subtitle ? subtitle : ""), LONGEST_TEXT));
    List words = words_of(arena, text);
    LIST_EACH (const char, word, &words) {
        const char *number = as_number(arena, word);
        if (number && portrait->numbers.count < MOST_WORDS)
            list_append(arena, &portrait->numbers, number);
    }

    char *bare = arena_strdup(arena, text);
    blank_brackets(bare);
    text = words_of(arena, bare).count > 0 ? bare : text;
    const char *dash = strstr(text, " - ");
    size_t head = MIN(strcspn(text, ":"), dash ? (size_t)(dash - text) : G_MAXSIZE);
    add_words(arena, portrait, &portrait->head, arena_strndup(arena, text, head));
    add_words(arena, portrait, &portrait->tail, text + head);
    portrait->head_letters = arena_take(arena, list_join(&portrait->head, ""));
    portrait->whole_letters = arena_take(arena, list_join(&portrait->whole, ""));
}

static void portray_people(Arena *arena, Portrait *portrait, const Work *work)
{
    for (size_t i = 0; i < MIN(work->contributors.count, MOST_WORDS); i++) {
        const Contributor *person = work->contributors.items[i];
        const char *name = arena_take(arena, text_excerpt(person->name, LONGEST_TEXT));
        words_each(name, gather_word, &(WordGathering){arena, &portrait->names});
        List family = words_of(arena, person->family ? person->family : name_split(arena, name).family);
        const char *last = family.count > 0 ? family.items[family.count - 1] : NULL;
        if (last && contributor_is_author(person) && !g_strv_contains(no_names, last))
            list_append(arena, &portrait->authors, last);
    }
}

const Portrait *portrait_of(Arena *arena, const Version *version)
{
    const Part *book = version_book(version);
    Portrait *portrait = ARENA_NEW(arena, Portrait);
    portray_title(arena, portrait, book);
    portray_people(arena, portrait, book->work);
    List links = version_links(arena, version);
    LIST_EACH (const ProductLink, link, &links)
        if (g_str_equal(link->relation, LINK_WORK) && g_str_has_prefix(link->target, WORK_TARGET) &&
            portrait->works.count < MOST_WORDS)
            list_append(arena, &portrait->works, link->target);
    /* A stored translation's work has the numbers of its master. */
    if (version->master || !version_is_stored(version)) {
        portrait->work = book->work;
        portrait->edition = work_edition_number(book->work);
    }
    return portrait;
}

static size_t count_shared(const List *words, const List *others)
{
    size_t shared = 0;
    LIST_EACH (const char, word, words)
        shared += list_has_text(others, word);
    return shared;
}

static bool one_includes_other(const List *a, const List *b)
{
    return count_shared(a, b) == a->count || count_shared(b, a) == b->count;
}

static bool titles_agree(const Portrait *a, const Portrait *b)
{
    if (!one_includes_other(&a->numbers, &b->numbers))
        return false;
    size_t shared = MIN(count_shared(&a->tail, &b->tail), count_shared(&b->tail, &a->tail));
    return g_str_equal(a->whole_letters, b->whole_letters) ||
           (g_str_equal(a->head_letters, b->head_letters) && 2 * shared >= MIN(a->tail.count, b->tail.count));
}

bool titles_are_unrelated(const Portrait *a, const Portrait *b)
{
    if (!one_includes_other(&a->numbers, &b->numbers))
        return true;
    return !g_str_equal(a->head_letters, b->head_letters) && !g_str_equal(a->whole_letters, b->whole_letters) &&
           count_shared(&a->head, &b->whole) < a->head.count && count_shared(&b->head, &a->whole) < b->head.count &&
           !text_is_slip_of(a->head_letters, b->head_letters) && !text_is_slip_of(b->head_letters, a->head_letters);
}

static bool authors_differ(const Portrait *a, const Portrait *b)
{
    return a->authors.count > 0 && b->authors.count > 0 && count_shared(&a->authors, &b->names) == 0 &&
           count_shared(&b->authors, &a->names) == 0;
}

/* A target ends with its scheme, in brackets. Identifiers of different schemes say nothing of each other. */
static bool works_differ(const Portrait *a, const Portrait *b)
{
    if (count_shared(&a->works, &b->works) > 0)
        return false;
    LIST_EACH (const char, first, &a->works)
        LIST_EACH (const char, second, &b->works)
            if (strstr(first, " (") && g_strcmp0(strstr(first, " ("), strstr(second, " (")) == 0)
                return true;
    return false;
}

/* "2" and "Vol. 2" are one number. */
static bool numbers_differ(const char *a, const char *b)
{
    const char *first = a ? strpbrk(a, "123456789") : NULL;
    const char *second = b ? strpbrk(b, "123456789") : NULL;
    if (first && second)
        return text_compare_naturally(first, second) != 0;
    return a && b && !first && !second && g_ascii_strcasecmp(a, b) != 0;
}

static bool volumes_differ(const Work *a, const Work *b)
{
    bool have_one_series = a->parent_id == b->parent_id && g_strcmp0(a->series_title, b->series_title) == 0;
    return (have_one_series && numbers_differ(a->volume, b->volume)) ||
           numbers_differ(a->part_number, b->part_number) || numbers_differ(a->year_of_annual, b->year_of_annual);
}

static const char *contradiction_beside_titles(const Portrait *a, const Portrait *b)
{
    if (a->edition && b->edition && a->edition != b->edition)
        return "edition numbers";
    if (a->work && b->work && volumes_differ(a->work, b->work))
        return "volumes";
    return authors_differ(a, b) ? "authors" : NULL;
}

const char *contradiction_of_tied(const Portrait *a, const Portrait *b)
{
    return !titles_agree(a, b) ? "titles" : works_differ(a, b) ? "work identifiers" : contradiction_beside_titles(a, b);
}

const char *contradiction_of_namesakes(const Portrait *a, const Portrait *b)
{
    return titles_are_unrelated(a, b) ? "titles" : contradiction_beside_titles(a, b);
}
