#include "loaders/books/rules/products/components.h"

#include "base/values/identifiers.h"
#include "loaders/books/rules/field_merging.h"
#include "loaders/books/rules/products/chapter_order.h"

enum {
    MOST_NAMESAKES = 1000, /* components with one title; each newcomer is tried against them */
};

/* A list of components that is being added to. Each table gives Lists of positions in it. */
typedef struct {
    Arena *arena;
    List *components;
    GHashTable *by_doi;
    GHashTable *by_title;
    GPtrArray *last_sources; /* for each position, the product that told of it last */
} ComponentIndex;

void component_keep_manifestations(Arena *arena, Expression *expression, const Part *part)
{
    expression->manifestations = (List){0};
    LIST_EACH (const Manifestation, manifestation, &part->expression->manifestations)
        manifestation_copy(arena, expression, manifestation);
}

/* The copy is new, and gets its ids back when the rules recognise it. */
static Part *copy_of_stored(Arena *arena, const Version *stored, const Part *part)
{
    Work *work = ARENA_NEW(arena, Work);
    *work = *part->work;
    work->id = 0;
    work->stamps = (Stamps){0};
    work->contributors = stored_contributors(arena, stored, part);
    work->expressions = (List){0};
    Expression *expression = expression_new(arena, work);
    *expression = *part->expression;
    expression->id = 0;
    expression->stamps = (Stamps){0};
    expression->work = work;
    component_keep_manifestations(arena, expression, part);
    Part *copy = ARENA_NEW(arena, Part);
    *copy = (Part){work, expression, .level = part->depth, .completed = true, .source = stored};
    return copy;
}

static List components_of(Arena *arena, const Version *version)
{
    List components = {0};
    for (size_t i = 1; i < version->parts.count; i++) {
        Part *part = version_part(version, i);
        part = version_is_stored(version) ? copy_of_stored(arena, version, part) : part;
        part->source = version;
        list_append(arena, &components, part);
    }
    return components;
}

static void index_under(Arena *arena, GHashTable *table, const char *key, size_t position)
{
    List *positions = g_hash_table_lookup(table, key);
    if (!positions) {
        positions = ARENA_NEW(arena, List);
        g_hash_table_insert(table, (char *)key, positions);
    }
    if (positions->count < MOST_NAMESAKES)
        list_append(arena, positions, GSIZE_TO_POINTER(position));
}

static void index_component(const ComponentIndex *gathering, size_t position)
{
    Arena *arena = gathering->arena;
    const Part *part = gathering->components->items[position];
    g_ptr_array_add(gathering->last_sources, (Version *)part->source);
    index_under(arena, gathering->by_title, part_title(part), position);
    if (part->expression->doi)
        index_under(arena, gathering->by_doi, arena_take(arena, doi_key(part->expression->doi)), position);
}

static bool may_be_one(const Part *a, const Part *b)
{
    if (a->expression->doi && b->expression->doi)
        return doi_equal(a->expression->doi, b->expression->doi);
    const char *a_page = chapter_first_page(a);
    const char *b_page = chapter_first_page(b);
    return !a_page || !b_page || g_str_equal(a_page, b_page);
}

/* Returns the slot of the first component at `positions` that `part` may repeat, or NULL. A product claims each slot
 * only once, so that two of its components with the same title are not merged. */
static Part **claim_among(const ComponentIndex *gathering, const List *positions, const Part *part)
{
    for (size_t i = 0; positions && i < positions->count; i++) {
        size_t position = GPOINTER_TO_SIZE(positions->items[i]);
        Part **known = (Part **)&gathering->components->items[position];
        if (gathering->last_sources->pdata[position] != part->source && may_be_one(*known, part)) {
            gathering->last_sources->pdata[position] = (Version *)part->source;
            return known;
        }
    }
    return NULL;
}

/* The place of the component that `part` repeats: by its DOI, or by its title where one of the two has no DOI. */
static Part **claim_repeated(const ComponentIndex *gathering, const Part *part)
{
    g_autofree char *doi = part->expression->doi ? doi_key(part->expression->doi) : NULL;
    Part **known = doi ? claim_among(gathering, g_hash_table_lookup(gathering->by_doi, doi), part) : NULL;
    return known ? known : claim_among(gathering, g_hash_table_lookup(gathering->by_title, part_title(part)), part);
}

static void fill_gaps(Part *part, const Part *other)
{
    fields_fill(TABLE_WORK, part->work, other->work, EVERY_FIELD);
    fields_fill(TABLE_EXPRESSION, part->expression, other->expression, EVERY_FIELD);
    Manifestation *pages = list_first(&part->expression->manifestations);
    const Manifestation *other_pages = list_first(&other->expression->manifestations);
    if (pages && other_pages)
        fields_fill(TABLE_MANIFESTATION, pages, other_pages, EVERY_FIELD);
    part->doi_line = part->doi_line ? part->doi_line : part->line;
}

/* Each of `additions` replaces a stored component that it repeats, or fills the gaps of an earlier product's.
 * Returns how many are new. */
static size_t add_components(Arena *arena, List *components, const List *additions)
{
    bool was_in_order = chapters_are_in_order(components);
    size_t count = components->count;
    g_autoptr(GHashTable) by_doi = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) by_title = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GPtrArray) last_sources = g_ptr_array_new();
    ComponentIndex gathering = {arena, components, by_doi, by_title, last_sources};
    for (size_t i = 0; i < count; i++)
        index_component(&gathering, i);
    LIST_EACH (Part, part, additions) {
        Part **known = claim_repeated(&gathering, part);
        if (!known) {
            list_append(arena, components, part);
            index_component(&gathering, components->count - 1);
        } else if (version_is_stored((*known)->source)) {
            part->level = (*known)->level;
            *known = part;
        } else {
            fill_gaps(*known, part);
        }
    }
    bool has_new = components->count > count;
    size_t first = was_in_order ? 0 : count;
    if (has_new)
        chapters_put_in_order(&(List){components->items + first, components->count - first});
    return components->count - count;
}

/* A component goes as deep as it claims, but no deeper than one level under the one before. */
static void set_components(Arena *arena, Version *version, const List *components)
{
    Part *book = version_book(version);
    version->parts.count = 1;
    book->work->components = (List){0};
    g_autoptr(GPtrArray) holders = g_ptr_array_new();
    g_ptr_array_add(holders, book);
    LIST_EACH (Part, part, components) {
        part->depth = MIN(part->level, holders->len);
        part->index = version->parts.count;
        part->work->container = ((const Part *)holders->pdata[part->depth - 1])->work;
        part->work->components = (List){0};
        list_append(arena, &part->work->container->components, part->work);
        list_append(arena, &version->parts, part);
        g_ptr_array_set_size(holders, (int)part->depth);
        g_ptr_array_add(holders, part);
    }
}

static bool have_same_titles(const Version *a, const Version *b)
{
    bool same = a->parts.count == b->parts.count;
    for (size_t i = 1; same && i < a->parts.count; i++)
        same = g_str_equal(part_title(version_part(a, i)), part_title(version_part(b, i)));
    return same;
}

/* The product whose list of components stands, or NULL. A deposit of one component adds it to any others. */
static const Version *product_with_outline(const TiedSet *set)
{
    const Version *found = NULL;
    size_t with_components = 0;
    LIST_EACH (const Version, product, &set->products) {
        with_components += version_has_components(product);
        if (!version_has_components(product) || product->has_some_components)
            continue;
        if (product->format->scope == TELLS_ONE_FORMAT)
            return product;
        found = !found || product->parts.count > found->parts.count ? product : found;
    }
    if (!found || found->parts.count > 2)
        return found;
    bool has_others = set->stored && version_has_components(set->stored) && !have_same_titles(set->stored, found);
    return with_components == 1 && !has_others ? found : NULL;
}

static void warn_of_order(const BookBatch *batch, const Version *version)
{
    problems_warning(batch->job->problems, PROBLEM_COMPONENTS_ORDERED,
                     version_place(version, version_book(version)->line),
                     "Its %zu components came in separate records, and are put in order by number, first page and DOI.",
                     version->parts.count - 1);
}

bool components_assemble(const BookBatch *batch, const TiedSet *set)
{
    Arena *arena = batch->arena;
    const Version *outline = set->whole ? set->whole : product_with_outline(set);
    List additions = {0};
    bool left_out = false;
    LIST_EACH (const Version, product, &set->products) {
        if (product == outline || !version_has_components(product))
            continue;
        if (outline && (set->whole || product->format->scope == TELLS_ONE_FORMAT)) {
            left_out |= !have_same_titles(outline, product);
            continue;
        }
        List components = components_of(arena, product);
        LIST_EACH (const Part, part, &components)
            list_append(arena, &additions, part);
    }
    if (set->whole)
        return left_out;

    const Version *base = outline ? outline : set->stored;
    List components = base ? components_of(arena, base) : (List){0};
    size_t added = additions.count > 0 ? add_components(arena, &components, &additions) : 0;
    set_components(arena, set->version, &components);
    if (added > 0 && components.count > 1)
        warn_of_order(batch, set->version);
    return left_out;
}
