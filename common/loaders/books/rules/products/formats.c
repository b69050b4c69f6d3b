#include "loaders/books/rules/products/formats.h"

#include "base/values/moment.h"
#include "catalogue/terms/terms.h"
#include "loaders/books/rules/field_merging.h"

#include <string.h>

/* The fields that keep their stored value when a product gives none, even if its file format could have given one. */
#define NEVER_EMPTIED (FIELD_BIT(BOOK_ISBN) | FIELD_BIT(BOOK_AVAILABILITY))

/* Whether the entry comes from a file format that tells only print from electronic, and gives no exact medium. */
static bool is_inexact(const ManifestationEntry *entry)
{
    return entry->source->format && entry->source->format->scope == TELLS_SOME;
}

bool has_vague_medium(const Manifestation *format)
{
    return g_strcmp0(term_id(format->medium), "medium:electronic") == 0;
}

static bool may_have_one_medium(const ManifestationEntry *a, const ManifestationEntry *b)
{
    const Manifestation *first = a->manifestation;
    const Manifestation *second = b->manifestation;
    bool is_vague = is_inexact(a) || is_inexact(b) || has_vague_medium(first) || has_vague_medium(second);
    return is_vague ? manifestation_is_printed(first) == manifestation_is_printed(second)
                    : g_strcmp0(term_id(first->medium), term_id(second->medium)) == 0;
}

/* The entry for the same format: by its ISBN, or by its medium where one of the two has no ISBN. */
static ManifestationEntry *find_same(const List *entries, const ManifestationEntry *wanted)
{
    const char *isbn = wanted->manifestation->isbn13;
    LIST_EACH (ManifestationEntry, entry, entries)
        if (isbn && g_strcmp0(entry->manifestation->isbn13, isbn) == 0)
            return entry;
    LIST_EACH (ManifestationEntry, entry, entries)
        if (entry->source != wanted->source && (!isbn || !entry->manifestation->isbn13) &&
            may_have_one_medium(entry, wanted))
            return entry;
    return NULL;
}

static void add_links(Arena *arena, Manifestation *to, const List *links)
{
    List all = list_copy(arena, &to->links);
    LIST_EACH (const ProductLink, link, links)
        links_add(arena, &all, link->relation, link->target);
    to->links = all;
}

static FieldSet add_of_product(Arena *arena, List *entries, const Version *product)
{
    FieldSet left_out = 0;
    LIST_EACH (ManifestationEntry, entry, &product->entries) {
        entry->source = product;
        const ManifestationEntry *same = find_same(entries, entry);
        if (!same) {
            list_append(arena, entries, entry);
            continue;
        }
        fields_fill(TABLE_MANIFESTATION, same->manifestation, entry->manifestation, EVERY_FIELD);
        add_links(arena, same->manifestation, &entry->manifestation->links);
        left_out |= fields_lacking(TABLE_MANIFESTATION, same->manifestation, entry->manifestation) &
                    ~(may_have_one_medium(same, entry) ? FIELD_BIT(BOOK_MEDIUM) : 0);
    }
    return left_out;
}

/* For a product that states no availability: what its date and its notification say, as a term's id; or NULL. */
static const char *implied_availability(const ManifestationEntry *entry)
{
    const char *date = entry->manifestation->publication_date;
    int order = date ? strncmp(date, moment_now().text, strlen(date)) : 0;
    if (entry->source->status_hint == HINT_UNKNOWN)
        return NULL;
    if (order > 0)
        return "availability:forthcoming";
    bool is_out = order < 0 || (date && strlen(date) == strlen("YYYY-MM-DD"));
    return is_out || entry->source->status_hint == HINT_CONFIRMED ? "availability:published" : NULL;
}

/* What is only implied moves a book between forthcoming and published, and overrules no other status. A deposit only
 * moves it forward. */
static bool implies_change(const ManifestationEntry *entry, const Manifestation *before)
{
    return !before->publishing_status && (manifestation_has_availability(before, "forthcoming") ||
                                          (manifestation_has_availability(before, "published") && !is_inexact(entry)));
}

static void imply_availability(Arena *arena, const ManifestationEntry *entry)
{
    const char *implied = entry->manifestation->availability ? NULL : implied_availability(entry);
    if (implied)
        entry->manifestation->availability = term_known(arena, implied);
}

static void keep_of_stored(Arena *arena, ManifestationEntry *entry, const ManifestationEntry *stored)
{
    const Manifestation *before = stored->manifestation;
    if (implies_change(entry, before))
        imply_availability(arena, entry);
    fields_fill(TABLE_MANIFESTATION, entry->manifestation, before, ~entry->source->states | NEVER_EMPTIED);
    if (!is_inexact(entry))
        return;
    if (may_have_one_medium(entry, stored))
        entry->manifestation->medium = before->medium;
    List given = entry->manifestation->links;
    entry->manifestation->links = before->links;
    add_links(arena, entry->manifestation, &given);
}

/* Returns the stored formats, each replaced by the product's entry for the same format if there is one. The entries
 * that are used in this way are removed from `fresh`. */
static List merge_with_stored(Arena *arena, List *fresh, const TiedSet *set)
{
    List entries = {0};
    LIST_EACH (const Manifestation, before, &version_book(set->stored)->expression->manifestations) {
        ManifestationEntry *entry = ARENA_NEW(arena, ManifestationEntry);
        long line = version_book(set->version)->line;
        *entry = (ManifestationEntry){manifestation_copy(arena, NULL, before), .line = line, .isbn_line = line,
                                      .source = set->stored};
        list_append(arena, &entries, entry);
    }
    size_t new = 0;
    LIST_EACH (ManifestationEntry, entry, fresh) {
        ManifestationEntry *stored = find_same(&entries, entry);
        if (stored && stored->source == set->stored) {
            keep_of_stored(arena, entry, stored);
            *stored = *entry;
        } else {
            fresh->items[new ++] = entry;
        }
    }
    fresh->count = new;
    return entries;
}

static int compare_entries(const void *first, const void *second, G_GNUC_UNUSED void *data)
{
    const Manifestation *a = ((const ManifestationEntry *)first)->manifestation;
    const Manifestation *b = ((const ManifestationEntry *)second)->manifestation;
    if (a->isbn13 && b->isbn13)
        return strcmp(a->isbn13, b->isbn13);
    return a->isbn13 || b->isbn13 ? !a->isbn13 - !b->isbn13 : g_strcmp0(term_id(a->medium), term_id(b->medium));
}

static bool are_in_order(const List *entries)
{
    for (size_t i = 1; i < entries->count; i++)
        if (compare_entries(entries->items[i - 1], entries->items[i], NULL) > 0)
            return false;
    return true;
}

FieldSet formats_assemble(Arena *arena, const TiedSet *set)
{
    Version *version = set->version;
    List fresh = {0};
    FieldSet left_out = set->whole ? add_of_product(arena, &fresh, set->whole) : 0;
    LIST_EACH (const Version, product, &set->products)
        if (fresh.count <= MOST_FORMATS)
            left_out |= add_of_product(arena, &fresh, product);

    List entries = set->stored && !set->whole ? merge_with_stored(arena, &fresh, set) : (List){0};
    size_t settled = are_in_order(&entries) ? 0 : entries.count;
    LIST_EACH (const ManifestationEntry, entry, &fresh)
        list_append(arena, &entries, entry);
    settled = set->whole ? set->whole->entries.count : settled;
    list_sort(&(List){entries.items + settled, entries.count - settled}, compare_entries, NULL);

    Expression *expression = version_book(version)->expression;
    version->entries = entries;
    expression->manifestations = (List){0};
    LIST_EACH (const ManifestationEntry, entry, &entries) {
        if (version_is_product(entry->source))
            imply_availability(arena, entry);
        entry->manifestation->expression = expression;
        list_append(arena, &expression->manifestations, entry->manifestation);
    }
    return left_out;
}
