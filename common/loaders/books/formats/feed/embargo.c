#include "loaders/books/formats/feed/embargo.h"

#include "base/text.h"
#include "base/values/moment.h"

#include <string.h>

#define DAY "YYYYMMDD"
#define MINUTE "YYYYMMDDhhmm"

/* Compares now, in UTC, with the start or the end of a date or a period; 0 if now is within that, or if it is no date.
 */
static int compare_now(Arena *arena, Element *date, bool with_end, bool *is_readable)
{
    const char *text = text_without(arena, element_text(arena, date), "-:T");
    size_t length = text ? strspn(text, G_CSET_DIGITS) : 0;
    *is_readable = length >= strlen("YYYY") && length % 2 == 0;
    if (!*is_readable)
        return 0;
    if (length == 2 * strlen(DAY) && !text[length]) {
        length = strlen(DAY);
        text += with_end ? length : 0;
    }
    return strncmp(text_without(arena, moment_now().text, MOMENT_MARKS), text, MIN(length, strlen(MINUTE)));
}

static bool forbids(const Product *product, MapField field, Element *holder)
{
    bool is_end = field == MAP_SHOWN_UNTIL;
    List dates = product_every(product, field, holder);
    LIST_EACH (const Match, date, &dates) {
        bool is_readable = false;
        int order = compare_now(product->arena, date->element, is_end, &is_readable);
        if (!is_readable || (is_end ? order > 0 : order < 0))
            return true;
    }
    return false;
}

bool product_is_embargoed(const Product *product)
{
    return forbids(product, MAP_ANNOUNCEMENT, product->root);
}

bool text_is_embargoed(const Product *product, const Element *text)
{
    return forbids(product, MAP_SHOWN_FROM, text->parent) || forbids(product, MAP_SHOWN_UNTIL, text->parent);
}
