#include "loaders/books/rules/products/components.h"

#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"
#include "loaders/books/rules/products/chapter_order.h"

static bool is_withdrawn(const Manifestation *manifestation)
{
    return g_strcmp0(term_id(manifestation->availability), "availability:withdrawn") == 0;
}

static bool was_withdrawn_by_itself(const Manifestation *manifestation, const Version *stored)
{
    LIST_EACH (const Manifestation, format, &version_book(stored)->expression->manifestations)
        if (is_withdrawn(format))
            return false;
    return is_withdrawn(manifestation);
}

void component_keep_manifestations(Arena *arena, Expression *expression, const Version *stored, const Part *part)
{
    expression->manifestations = (List){0};
    LIST_EACH (const Manifestation, manifestation, &part->expression->manifestations) {
        Manifestation *copy = manifestation_copy(arena, expression, manifestation);
        copy->availability = was_withdrawn_by_itself(manifestation, stored) ? manifestation->availability : NULL;
    }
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
    component_keep_manifestations(arena, expression, stored, part);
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

static char *mark_of(Arena *arena, const Part *part)
{
    if (part->expression->doi)
        return arena_take(arena, doi_key(part->expression->doi));
    const Manifestation *first = list_first(&part->expression->manifestations);
    return arena_printf(arena, "%s\n%s", part_title(part), first && first->start_page ? first->start_page : "");
}

/* Each of `additions` takes the place of the component that it repeats. Returns how many are new. */
static size_t add_components(Arena *arena, List *components, const List *additions)
{
    bool was_in_order = chapters_are_in_order(components);
    size_t known = components->count;
    g_autoptr(GHashTable) positions = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < known; i++)
        g_hash_table_insert(positions, mark_of(arena, components->items[i]), GSIZE_TO_POINTER(i + 1));
    LIST_EACH (Part, part, additions) {
        char *mark = mark_of(arena, part);
        size_t position = GPOINTER_TO_SIZE(g_hash_table_lookup(positions, mark));
        if (position > 0) {
            part->level = position <= known ? ((const Part *)components->items[position - 1])->level : part->level;
            components->items[position - 1] = part;
        } else {
            list_append(arena, components, part);
            g_hash_table_insert(positions, mark, GSIZE_TO_POINTER(components->count));
        }
    }
    size_t first = was_in_order ? 0 : known;
    chapters_put_in_order(&(List){components->items + first, components->count - first});
    return components->count - known;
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

/* The product whose list of components stands; NULL if there is none, or if several bring one component each. */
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
    return found && (with_components == 1 || found->parts.count > 2) ? found : NULL;
}

static bool have_same_titles(const Version *a, const Version *b)
{
    bool same = a->parts.count == b->parts.count;
    for (size_t i = 1; same && i < a->parts.count; i++)
        same = g_str_equal(part_title(version_part(a, i)), part_title(version_part(b, i)));
    return same;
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
