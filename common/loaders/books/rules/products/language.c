#include "loaders/books/rules/products/language.h"

static List rekeyed(Arena *arena, const List *texts, const char *from, const char *to)
{
    List result = {0};
    pairs_add(arena, &result, to, pairs_get(texts, from));
    LIST_EACH (const Pair, pair, texts)
        if (!g_str_equal(pair->key, from) && !pairs_get(&result, pair->key))
            list_append(arena, &result, pair);
    return result;
}

void part_adopt_language(Arena *arena, const Part *part, const Expression *former, const Version *model)
{
    Expression *expression = part->expression;
    const Expression *book = version_book(model)->expression;
    if (languages_equal(expression_tags(former), version_tags(model)))
        return;
    if (!languages_equal(expression_tags(expression), expression_tags(former))) {
        bool differs = !languages_equal(expression_tags(expression), version_tags(model));
        expression->version_languages = differs ? version_name(arena, model) : NULL;
        return;
    }
    const char *from = list_first(&expression->languages);
    const char *to = list_first(&book->languages);
    expression->languages = book->languages;
    expression->language_tags = book->language_tags;
    expression->titles = rekeyed(arena, &expression->titles, from, to);
    expression->subtitles = rekeyed(arena, &expression->subtitles, from, to);
    expression->abstracts = rekeyed(arena, &expression->abstracts, from, to);
}

void version_adopt_language(Arena *arena, Version *version, const Version *model)
{
    const Expression former = *version_book(version)->expression;
    LIST_EACH (const Part, part, &version->parts)
        part_adopt_language(arena, part, &former, model);
}
