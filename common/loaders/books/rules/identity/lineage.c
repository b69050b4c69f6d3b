#include "loaders/books/rules/identity/lineage.h"

#include "base/values/identifiers.h"

#include <string.h>

/* What is known of a set's place in its book. */
typedef struct Kin Kin;
struct Kin {
    const TiedSet *set;
    Kin *master; /* NULL for a master, and where the batch does not have it */
    bool is_translation;
    bool is_settled; /* by the catalogue, a whole file or a link with a direction */
    Kin *circle;     /* towards the head of those that are linked without a direction */
    bool warned;
};

typedef struct {
    const BookBatch *batch;
    const Ties *ties;
    List all; /* Kin */
    GHashTable *by_set;
} Lineage;

static bool is_made_of_products(const TiedSet *set)
{
    return set->version && !set->whole;
}

static bool same_language(const Kin *a, const Kin *b)
{
    return languages_equal(version_tags(a->set->language), version_tags(b->set->language));
}

/* The first that has the target and is not `self`; one in another language if there is one. Or NULL. */
static Kin *holder_of(const Lineage *lineage, const char *target, const Kin *self)
{
    List holders = ties_holders(lineage->ties, lineage->batch->arena, target);
    Kin *found = NULL;
    LIST_EACH (const TiedSet, set, &holders) {
        Kin *kin = g_hash_table_lookup(lineage->by_set, set);
        if (kin != self && (!found || (same_language(found, self) && !same_language(kin, self))))
            found = kin;
    }
    return found;
}

static void make_translation(Kin *kin, Kin *master, Identifier named)
{
    kin->master = master;
    kin->is_translation = kin->is_settled = true;
    if (master)
        master->is_settled = true;
    if (is_made_of_products(kin->set)) {
        kin->set->version->master = false;
        kin->set->version->master_id = named;
    }
}

static Identifier naming(const Kin *kin, const Kin *master)
{
    return (Identifier){master->set->identifier, kin->set->version ? version_book(kin->set->version)->line : 0};
}

static void take_settled_master(const Lineage *lineage, Kin *kin)
{
    const TiedSet *set = kin->set;
    const Version *settled = set->whole ? set->whole : set->stored;
    kin->is_settled |= settled != NULL;
    if (!settled || settled->master)
        return;
    Arena *arena = lineage->batch->arena;
    const char *named =
        set->whole ? set->whole->master_id.value
                   : arena_take(arena, doi_key(expression_identifier(work_master(version_book(settled)->work))));
    make_translation(kin, holder_of(lineage, named, kin),
                     (Identifier){named, set->version ? version_book(set->version)->line : 0});
}

static void warn_of_two_books(const Lineage *lineage, Kin *kin, const Kin *other)
{
    if (kin->warned || !is_made_of_products(kin->set))
        return;
    kin->warned = true;
    const Version *version = kin->set->version;
    problems_warning(
        lineage->batch->job->problems, PROBLEM_LINK_NOT_FOLLOWED, version_place(version, version_book(version)->line),
        "It is tied to %s as the same book in another language, but stays apart: each is a book of its own already.",
        other->set->identifier);
}

/* An original that is named by an ISBN or a DOI must be there, as rule 2 says. One that is named as a work need not. */
static void follow_originals(const Lineage *lineage, Kin *kin)
{
    const Identifier *absent = NULL;
    LIST_EACH (const Version, product, &kin->set->products) {
        LIST_EACH (const Identifier, original, &product->originals) {
            Kin *master = holder_of(lineage, original->value, kin);
            if (master && kin->set->stored && kin->set->stored->master &&
                g_str_has_prefix(original->value, WORK_TARGET))
                return; /* see late_masters.h */
            if (master) {
                long line = product == kin->set->version ? original->line : naming(kin, master).line;
                make_translation(kin, master, (Identifier){master->set->identifier, line});
                return;
            }
            if (!absent ||
                (g_str_has_prefix(absent->value, WORK_TARGET) && !g_str_has_prefix(original->value, WORK_TARGET)))
                absent = original;
        }
    }
    if (!absent || kin->is_translation)
        return;
    if (!g_str_has_prefix(absent->value, WORK_TARGET)) {
        make_translation(kin, NULL, *absent);
        return;
    }
    const Version *version = kin->set->version;
    Problems *problems = lineage->batch->job->problems;
    problems_warning(problems, PROBLEM_LINK_NOT_FOLLOWED, version_place(version, version_book(version)->line),
                     "It is a translation of %s, which no book here has, so it is a book of its own.", absent->value);
    problems_hint(problems, "It joins its original when that is loaded with this work's identifier.");
}

static Kin *master_of(Kin *kin)
{
    return kin->is_translation ? kin->master : kin;
}

/* Makes `kin` a translation in the book of `other`, if it is free to be one. */
static void attach(const Lineage *lineage, Kin *kin, Kin *other)
{
    Kin *master = master_of(other);
    if (!master || master == master_of(kin) || same_language(kin, master))
        return;
    if (!kin->is_settled)
        make_translation(kin, master, naming(kin, master));
    else if (master_of(kin))
        warn_of_two_books(lineage, is_made_of_products(kin->set) ? kin : other,
                          is_made_of_products(kin->set) ? other : kin);
}

static Kin *head_of(Kin *kin)
{
    for (; kin->circle != kin; kin = kin->circle)
        kin->circle = kin->circle->circle;
    return kin;
}

static int precedence(const Kin *kin)
{
    if (kin->is_settled)
        return kin->set->stored ? 0 : 1;
    return list_has_text(version_languages(kin->set->language), "en") ? 2 : 3;
}

static void join_circles(Kin *kin, Kin *other)
{
    Kin *a = head_of(kin);
    Kin *b = head_of(other);
    int order = precedence(a) - precedence(b);
    if (order < 0 || (order == 0 && strcmp(a->set->identifier, b->set->identifier) < 0))
        b->circle = a;
    else
        a->circle = b;
}

static void follow_links(const Lineage *lineage, const char *relation)
{
    LIST_EACH (Kin, kin, &lineage->all) {
        LIST_EACH (const ProductLink, link, &kin->set->links) {
            Kin *other = g_str_equal(link->relation, relation) ? holder_of(lineage, link->target, kin) : NULL;
            if (other && g_str_equal(relation, LINK_TRANSLATION))
                attach(lineage, other, kin);
            else if (other)
                join_circles(kin, other);
        }
    }
}

void lineage_settle(const BookBatch *batch, const Ties *ties)
{
    g_autoptr(GHashTable) by_set = g_hash_table_new(NULL, NULL);
    Lineage lineage = {batch, ties, .by_set = by_set};
    LIST_EACH (TiedSet, set, &ties->sets) {
        Kin *kin = ARENA_NEW(batch->arena, Kin);
        *kin = (Kin){set, .circle = kin};
        list_append(batch->arena, &lineage.all, kin);
        g_hash_table_insert(by_set, set, kin);
    }
    LIST_EACH (Kin, kin, &lineage.all) {
        take_settled_master(&lineage, kin);
        if (is_made_of_products(kin->set))
            follow_originals(&lineage, kin);
    }
    follow_links(&lineage, LINK_TRANSLATION);
    follow_links(&lineage, LINK_LANGUAGE);
    LIST_EACH (Kin, kin, &lineage.all)
        attach(&lineage, kin, head_of(kin));
}
