/* Languages, and the titles that are kept by language. */
#include "loaders/books/formats/feed/values.h"

#include "loaders/support/languages.h"

#include <string.h>

/* "und" states nothing. */
static const Language *stated_language(const char *text)
{
    const Language *language = text ? language_find(text) : NULL;
    return language && !g_str_equal(language->code, "und") ? language : NULL;
}

/* `written` is the code with any script and region. */
static bool add_language(Arena *arena, Expression *expression, const char *code, const char *written)
{
    const Language *language = stated_language(code);
    if (language && expression_tags(expression)->count < MOST_FORMATS)
        languages_add(arena, &expression->languages, &expression->language_tags, language->code,
                      language_tag(arena, language, written));
    return language != NULL;
}

static const char *with_subtag(const Product *product, const char *tag, MapField field, Element *language,
                               size_t length)
{
    const char *subtag = product_text(product, field, language);
    bool fits = subtag && strlen(subtag) == length && strspn(subtag, G_CSET_A_2_Z G_CSET_a_2_z) == length;
    return fits && strlen(tag) <= strlen("zho-Hant") ? arena_printf(product->arena, "%s-%s", tag, subtag) : tag;
}

static void take_default_language(const Product *product, Expression *expression)
{
    Feed *feed = product->feed;
    const char *by_option = feed->reader->default_language;
    if (add_language(product->arena, expression, feed->default_language, feed->default_language))
        return;
    product->version->language_source = LANGUAGE_BY_OPTION;
    if (add_language(product->arena, expression, by_option, by_option))
        return;
    product->version->language_source = LANGUAGE_UNKNOWN;
    list_append(product->arena, &expression->languages, "und");
    if (!by_option)
        tally_add(&feed->without_language, product->root->node);
}

void read_languages(const Product *product, Element *element, Part *part)
{
    List languages = product_best(product, MAP_LANGUAGE, element);
    LIST_EACH (const Match, match, &languages) {
        Element *code = product_element(product, MAP_LANGUAGE_CODE, match->element);
        const char *text = code ? element_text(product->arena, code) : NULL;
        if (!text)
            continue;
        const char *tag = with_subtag(product, text, MAP_SCRIPT, match->element, strlen("Hant"));
        tag = with_subtag(product, tag, MAP_REGION, match->element, strlen("TW"));
        if (!add_language(product->arena, part->expression, text, tag) && !language_find(text))
            product_warn_of_value(product, code, "language", "is no code of ISO 639");
    }
    if (part->index == 0 && part->expression->languages.count == 0)
        take_default_language(product, part->expression);
}

/* "L'" and "al-" are joined to their word. */
static bool takes_no_space(const char *prefix)
{
    return g_str_has_suffix(prefix, "'") || g_str_has_suffix(prefix, "\u2019") || g_str_has_suffix(prefix, "-") ||
           g_str_has_suffix(prefix, "\u00BF") || g_str_has_suffix(prefix, "\u00A1");
}

/* As "The Sea" and "Sea, The" do. `lead` is the prefix with its space. */
static bool includes_prefix(Arena *arena, const char *text, const char *prefix, const char *lead)
{
    return g_ascii_strncasecmp(text, lead, strlen(lead)) == 0 ||
           g_str_has_suffix(text, arena_printf(arena, ", %s", prefix));
}

const char *read_title(const Product *product, Element *title)
{
    Arena *arena = product->arena;
    const char *text = product_prose(product, MAP_TITLE_TEXT, title);
    if (text && product_element(product, MAP_TITLE_REST, title))
        return text;
    const char *rest = text ? text : product_prose(product, MAP_TITLE_REST, title);
    const char *prefix = product_prose(product, MAP_TITLE_PREFIX, title);
    if (!prefix || !rest)
        return rest;
    const char *lead = takes_no_space(prefix) ? prefix : arena_printf(arena, "%s ", prefix);
    return text && includes_prefix(arena, text, prefix, lead) ? text : arena_printf(arena, "%s%s", lead, rest);
}

const Expression *languages_for(const Product *product, const Part *part)
{
    return part->expression->languages.count > 0 ? part->expression : version_book(product->version)->expression;
}

const char *text_language(const Product *product, Element *text, const Expression *expression)
{
    const char *written = product_text(product, MAP_TEXT_LANGUAGE, text);
    const Language *language = stated_language(written);
    return language ? language_text_key(&expression->language_tags, language->code,
                                        language_tag(product->arena, language, written))
                    : NULL;
}

/* Among the children of `title`: the first subtitle from `start` on, and before `end`, which may be NULL. */
static const char *subtitle_between(const Product *product, Element *title, Element *start, const Element *end)
{
    const Element *subtitle = product_element(product, MAP_SUBTITLE, title);
    for (Element *child = start; subtitle && child != end; child = child->next)
        if (child->tag == subtitle->tag && element_text(product->arena, child))
            return element_prose(product, child);
    return NULL;
}

static void add_title(const Product *product, Expression *expression, const char *language, Element *title)
{
    Arena *arena = product->arena;
    const char *text = read_title(product, title);
    if (!text)
        return;
    Element *original = product_element(product, MAP_ORIGINAL_TITLE, title);
    pairs_add(arena, &expression->titles, language, text);
    pairs_add(arena, &expression->subtitles, language, subtitle_between(product, title, title->children, original));
    if (!original)
        return;
    const char *own = text_language(product, original, expression);
    own = own && !pairs_get(&expression->titles, own) ? own : "und";
    const char *wording = element_prose(product, original);
    /* Some deposits repeat the title there, so the subtitle after it is the book's own. */
    if (g_strcmp0(wording, text) == 0)
        own = language;
    else if (!pairs_get(&expression->titles, own))
        pairs_add(arena, &expression->titles, own, wording);
    else
        return;
    if (!pairs_get(&expression->subtitles, own))
        pairs_add(arena, &expression->subtitles, own, subtitle_between(product, title, original, NULL));
}

/* The main title is that of the first language, even where it is worded in another. */
static void add_titles(const Product *product, Element *element, Expression *expression, const Expression *languages)
{
    const char *first = list_first(&languages->languages);
    List titles = product_best(product, MAP_TITLE, element);
    if (titles.count == 0)
        return;
    Element *main = ((const Match *)list_first(&titles))->element;
    LIST_EACH (const Match, title, &titles) {
        const char *language = text_language(product, title->element, languages);
        if (!language || g_str_equal(language, first)) {
            main = title->element;
            break;
        }
    }
    add_title(product, expression, first, main);
    if (expression->subtitles.count == 0)
        pairs_add(product->arena, &expression->subtitles, first, product_prose(product, MAP_LONE_SUBTITLE, element));

    List others = product_every(product, MAP_OTHER_TITLE, element);
    LIST_EACH (const Match, title, &others) {
        const char *language = title->element == main ? NULL : text_language(product, title->element, languages);
        if (language && expression->titles.count < MOST_FORMATS && !pairs_get(&expression->titles, language))
            add_title(product, expression, language, title->element);
    }
}

void read_titles(const Product *product, Element *element, const Part *part)
{
    add_titles(product, element, part->expression, languages_for(product, part));
}
