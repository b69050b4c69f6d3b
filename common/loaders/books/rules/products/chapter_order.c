#include "loaders/books/rules/products/chapter_order.h"

#include "base/text.h"

#include <string.h>

/* Returns the value of a Roman numeral, or 0 if the text is anything else. */
static int roman_value(const char *text)
{
    static const char letters[] = "ivxlc";
    static const int values[] = {1, 5, 10, 50, 100};
    int sum = 0;
    int last = 0;
    for (const char *at = text; *at; at++) {
        const char *letter = strchr(letters, g_ascii_tolower(*at));
        if (!letter || at - text > 12)
            return 0;
        int value = values[letter - letters];
        sum += value > last ? value - 2 * last : value;
        last = value;
    }
    return MAX(sum, 0);
}

/* Roman numerals come first, as the pages of a preface do; what is absent comes last. */
static int compare_labels(const char *a, const char *b)
{
    if (!a || !b)
        return !a - !b;
    int a_roman = roman_value(a);
    int b_roman = roman_value(b);
    if (a_roman && b_roman)
        return a_roman - b_roman;
    return a_roman || b_roman ? !a_roman - !b_roman : text_compare_naturally(a, b);
}

const char *chapter_first_page(const Part *part)
{
    const Manifestation *first = list_first(&part->expression->manifestations);
    return first ? first->start_page : NULL;
}

/* "Chapter 2" and "Chapter 10" are of one kind, and "Appendix A" of another. */
static bool numbers_tell_order(const List *parts)
{
    const Part *first = list_first(parts);
    const char *model = first ? first->work->number : NULL;
    size_t prefix = model ? strcspn(model, G_CSET_DIGITS) : 0;
    bool of_one_kind = model != NULL;
    bool all_have_pages = true;
    LIST_EACH (const Part, part, parts) {
        const char *number = part->work->number;
        of_one_kind = of_one_kind && number && strcspn(number, G_CSET_DIGITS) == prefix && number[prefix] &&
                      g_ascii_strncasecmp(number, model, prefix) == 0;
        all_have_pages &= chapter_first_page(part) != NULL;
    }
    return of_one_kind || !all_have_pages;
}

static int compare_parts(const void *first, const void *second, void *by_number)
{
    const Part *a = first;
    const Part *b = second;
    int order = *(const bool *)by_number ? compare_labels(a->work->number, b->work->number) : 0;
    order = order ? order : compare_labels(chapter_first_page(a), chapter_first_page(b));
    order = order ? order : compare_labels(a->work->number, b->work->number);
    return order ? order : compare_labels(a->expression->doi, b->expression->doi);
}

void chapters_put_in_order(List *parts)
{
    bool by_number = numbers_tell_order(parts);
    list_sort(parts, compare_parts, &by_number);
}

bool chapters_are_in_order(const List *parts)
{
    bool by_number = numbers_tell_order(parts);
    for (size_t i = 1; i < parts->count; i++)
        if (compare_parts(parts->items[i - 1], parts->items[i], &by_number) >= 0)
            return false;
    return true;
}
