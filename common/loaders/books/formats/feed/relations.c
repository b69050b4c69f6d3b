#include "loaders/books/formats/feed/values.h"

#include "base/digest.h"
#include "intake/xml/xml.h"

#include <string.h>

enum {
    LONGEST_TARGET = 500,
};

/* Two publishers may well number their works alike, so the publisher is part of the target. */
static const char *work_target(const Product *product, Element *relation, const char *identifier)
{
    Arena *arena = product->arena;
    const char *scheme = product_text(product, MAP_SCHEME, relation);
    const char *name = scheme ? NULL : product_text(product, MAP_SCHEME_NAME, relation);
    const char *publisher = scheme ? NULL : product_text(product, MAP_PUBLISHER, product->root);
    const char *target = scheme ? arena_printf(arena, WORK_TARGET "%s (type %s)", identifier, scheme)
                                : arena_printf(arena, WORK_TARGET "%s (%s of %s)", identifier, name ? name : "number",
                                               publisher ? publisher : "its publisher");
    return strlen(target) <= LONGEST_TARGET
               ? target
               : arena_printf(arena, WORK_TARGET "%s", sha256_of(target, strlen(target)).hex);
}

static const char *target_of(const Product *product, Element *relation)
{
    Element *isbn = product_element(product, MAP_ISBN, relation);
    if (isbn)
        return product_value(product, isbn, isbn_parse, "related ISBN");
    const char *doi = product_value(product, product_element(product, MAP_DOI, relation), doi_parse, "related DOI");
    const char *work = doi ? NULL : product_text(product, MAP_WORK_IDENTIFIER, relation);
    return doi ? arena_take(product->arena, doi_key(doi)) : work ? work_target(product, relation, work) : NULL;
}

void read_relations(const Product *product)
{
    Version *version = product->version;
    List relations = product_every(product, MAP_RELATION, product->root);
    if (relations.count == 0)
        return;
    Manifestation *format = list_first(&version_book(version)->expression->manifestations);
    List own = version_identifiers(product->arena, version);
    LIST_EACH (const Match, relation, &relations) {
        if (format->links.count + version->originals.count >= MOST_FORMATS) {
            problems_warning(product->problems, PROBLEM_LINK_NOT_FOLLOWED, product_place(product, relation->element),
                             "It names more than %d related products and works; the rest are not followed.",
                             MOST_FORMATS);
            problems_hint(product->problems, "Check that they are all of this one book.");
            return;
        }
        const char *target = target_of(product, relation->element);
        if (!target || list_has_text(&own, target))
            continue;
        bool is_original = g_str_equal(relation->meaning, LINK_ORIGINAL);
        if (is_original)
            identifier_append(product->arena, &version->originals, target, xml_line(relation->element->node));
        /* An original that is named as a work may come later. */
        if (!is_original || g_str_has_prefix(target, WORK_TARGET))
            links_add(product->arena, &format->links, relation->meaning, target);
    }
}
