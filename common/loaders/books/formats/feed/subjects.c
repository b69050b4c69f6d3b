#include "loaders/books/formats/feed/values.h"

#include "base/text.h"
#include "catalogue/terms/terms.h"

#define SCHEME_KEYWORDS "20"
#define SCHEME_PROPRIETARY "24"

static void add_keywords(Arena *arena, GHashTable *seen, List *keywords, const char *text)
{
    g_auto(GStrv) pieces = g_strsplit(text, ";", -1);
    for (char **piece = pieces; *piece; piece++) {
        char *keyword = text_line(arena, *piece);
        if (keyword && g_hash_table_add(seen, keyword))
            list_append(arena, keywords, keyword);
    }
}

static const Term *offer_term(const Product *product, const char *text)
{
    static const TermKind kinds[] = {TERM_THEME, TERM_COUNTRY, TERM_REGION, TERM_FORM};
    for (size_t i = 0; text && i < G_N_ELEMENTS(kinds); i++)
        if (term_is_written_as_id(kinds[i], text))
            return term_offer(product->arena, kinds[i], MATCH_ID_IF_ANY, text, &product->version->terms);
    return NULL;
}

/* A main subject is often listed again among the others. */
static void add_subject(const Product *product, GHashTable *seen, List *subjects, Subject given)
{
    char *key = arena_printf(product->arena, "%s\n%s\n%s", given.scheme ? given.scheme : "",
                             given.scheme_name ? given.scheme_name : "", given.code ? given.code : given.heading);
    Subject *subject = g_hash_table_lookup(seen, key);
    if (subject) {
        subject->heading = subject->heading ? subject->heading : given.heading;
        return;
    }
    subject = ARENA_NEW(product->arena, Subject);
    *subject = given;
    if (g_strcmp0(given.scheme, SCHEME_PROPRIETARY) == 0)
        subject->term = offer_term(product, given.code ? given.code : given.heading);
    g_hash_table_insert(seen, key, subject);
    list_append(product->arena, subjects, subject);
}

void read_subjects(const Product *product, Work *work)
{
    List matches = product_every(product, MAP_SUBJECT, product->root);
    if (matches.count == 0 || !product_allows(product, &matches, "subjects"))
        return;
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Match, match, &matches) {
        Element *element = match->element;
        Subject subject = {
            .scheme = match->meaning ? match->meaning : product_text(product, MAP_SCHEME, element),
            .scheme_name = product_text(product, MAP_SCHEME_NAME, element),
            .code = match->meaning ? element_text(product->arena, element)
                                   : product_text(product, MAP_SUBJECT_CODE, element),
            .heading = product_prose(product, MAP_HEADING, element),
        };
        if (!subject.code && !subject.heading)
            continue;
        if (g_strcmp0(subject.scheme, SCHEME_KEYWORDS) == 0)
            add_keywords(product->arena, seen, &work->keywords, subject.heading ? subject.heading : subject.code);
        else
            add_subject(product, seen, &work->subjects, subject);
    }
}
