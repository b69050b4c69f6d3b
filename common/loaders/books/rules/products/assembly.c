#include "loaders/books/rules/products/assembly.h"

#include "base/values/identifiers.h"
#include "loaders/books/rules/completeness.h"
#include "loaders/books/rules/field_merging.h"
#include "loaders/books/rules/identity/contradiction.h"
#include "loaders/books/rules/identity/lineage.h"
#include "loaders/books/rules/products/components.h"
#include "loaders/books/rules/products/formats.h"
#include "loaders/books/rules/products/language.h"
#include "loaders/books/rules/products/offered_terms.h"
#include "loaders/books/rules/reload.h"

#include <string.h>

/* Each field has the value of the first product that has one. A whole file is taken as it is. */
static FieldSet merge_descriptions(const TiedSet *set)
{
    const Part *book = version_book(set->version);
    FieldSet left_out = 0;
    LIST_EACH (const Version, product, &set->products) {
        const Part *other = version_book(product);
        fields_fill(TABLE_WORK, book->work, other->work, set->whole ? 0 : EVERY_FIELD);
        fields_fill(TABLE_EXPRESSION, book->expression, other->expression, set->whole ? 0 : EVERY_FIELD);
        left_out |= fields_lacking(TABLE_WORK, book->work, other->work) |
                    fields_lacking(TABLE_EXPRESSION, book->expression, other->expression);
        set->version->refused |= product->refused;
        set->version->outline_in_doubt |= product->outline_in_doubt;
    }
    return left_out;
}

static void keep_of_component(Arena *arena, const Part *part)
{
    const Manifestation *given = list_first(&part->expression->manifestations);
    if (!given || part->prior->expression->manifestations.count == 0)
        return;
    component_keep_manifestations(arena, part->expression, part->prior);
    Manifestation *first = list_first(&part->expression->manifestations);
    first->start_page = given->start_page;
    first->end_page = given->end_page;
    first->number_of_pages = given->number_of_pages;
}

static void keep_of_stored(const BookBatch *batch, const TiedSet *set)
{
    Version *version = set->version;
    const Expression *stored = version_book(set->stored)->expression;
    FieldSet unstated = EVERY_FIELD;
    LIST_EACH (const Version, product, &set->products)
        unstated &= ~product->states;
    /* A product numbers its components only. A stored version with no ISBN is recognised by its DOI alone. */
    FieldSet of_book = FIELD_BIT(BOOK_NUMBER) | (expression_isbn(stored) ? 0 : FIELD_BIT(BOOK_DOI));

    version->prior = set->stored;
    recognise_parts(batch, version);
    version->prior = NULL;
    LIST_EACH (Part, part, &version->parts) {
        if (part->source == set->stored) {
            part_adopt_language(batch->arena, part, stored, version);
        } else if (part->prior) {
            FieldSet kept = unstated | (part->index == 0 ? of_book : 0);
            fields_fill(TABLE_WORK, part->work, part->prior->work, kept);
            fields_fill(TABLE_EXPRESSION, part->expression, part->prior->expression, kept);
            if (part->index > 0)
                keep_of_component(batch->arena, part);
        }
        part->prior = NULL;
    }
}

/* An ISBN, or a stored book that has the ISBNs of both, may have joined them whatever they say. */
static void check_is_one_book(const BookBatch *batch, const TiedSet *set)
{
    Version *version = set->version;
    const Portrait *own = NULL;
    LIST_EACH (const Version, product, &set->products) {
        const Part *book = version_book(product);
        if (product == version || product->refused || version->refused ||
            g_str_equal(part_title(book), part_title(version_book(version))) ||
            doi_equal(book->expression->doi, version_book(version)->expression->doi))
            continue;
        own = own ? own : portrait_of(batch->arena, version);
        if (!titles_are_unrelated(own, portrait_of(batch->arena, product)))
            continue;
        g_autofree char *where = place_describe(version_place(version, version_book(version)->line));
        problems_error(batch->job->problems, PROBLEM_DUPLICATE_IDENTIFIER, version_place(product, book->line),
                       "Its ISBN makes \"%s\" a format of \"%s\" (%s), which is another book.", part_title(book),
                       part_title(version_book(version)), where);
        problems_hint(batch->job->problems,
                      set->stored ? "If the catalogue has the two as one book, remove that and load them again. "
                                    "Otherwise correct the ISBN or the title."
                                  : "Correct the ISBN or the title.");
        version->refused = true;
    }
}

static void assemble(const BookBatch *batch, TiedSet *set)
{
    Version *version = set->version;
    check_is_one_book(batch, set);
    const Version *language = set->whole ? set->whole : set->language;
    LIST_EACH (Version, product, &set->products)
        version_adopt_language(batch->arena, product, language);
    version->products = set->products;

    FieldSet left_out = merge_descriptions(set) | formats_assemble(batch->arena, set);
    left_out |= components_assemble(batch, set) ? FIELD_BIT(BOOK_COMPONENTS) : 0;
    if (left_out)
        problems_warning(batch->job->problems, PROBLEM_PRODUCTS_DIFFER,
                         version_place(version, version_book(version)->line),
                         "Other products of this version differ from it, and their values are left out for: %s.",
                         fields_describe(batch->arena, left_out));
    if (set->stored && !set->whole)
        keep_of_stored(batch, set);
    version_list_isbns(batch->arena, version);
}

/* `by_isbn` has the batch's assembled versions so far. */
static void check_identifiers_differ(const BookBatch *batch, const Version *version, GHashTable *by_isbn)
{
    Problems *problems = batch->job->problems;
    LIST_EACH (const Identifier, isbn, &version->isbns) {
        Version *first = g_hash_table_lookup(by_isbn, isbn->value);
        g_hash_table_insert(by_isbn, (char *)isbn->value, (Version *)version);
        if (!first)
            continue;
        report_duplicate(problems, identifier_place(version, isbn), isbn->value,
                         version_place(first, version_book(first)->line));
        problems_hint(problems, "The two differ in their language or their DOI. Correct that, or the ISBN.");
        first->refused = true;
    }
    LIST_EACH (const Part, part, &version->parts) {
        const char *doi = part->expression->doi;
        if (!doi || !version_is_product(version) || (part->source && version_is_stored(part->source)))
            continue;
        Place place = part_doi_place(version, part);
        const DoiClaim *first = doi_claims_find(batch->inventory->dois, doi);
        first = first ? first
                      : doi_claims_add(batch->product_dois, doi, batch->inventory,
                                       (Place){place.file, place.line, .record = place.record});
        if (!first)
            continue;
        report_duplicate(problems, place, doi, first->place);
        problems_hint(problems, "Correct the DOI. If the two are formats of one book, give them the same language, "
                                "and tie them by the book's DOI or by RelatedProduct 06.");
    }
}

static void check_formats_are_few(const BookBatch *batch, const Version *version)
{
    if (version->entries.count <= MOST_FORMATS)
        return;
    problems_error(batch->job->problems, PROBLEM_INVALID_VALUE, version_place(version, version_book(version)->line),
                   "It is tied to more than %d other formats.", MOST_FORMATS);
    problems_hint(batch->job->problems,
                  "Check the DOI, the work's identifier and the related products: different books seem to share one.");
}

/* Says whether the rules can work with the version. */
static bool finish(const BookBatch *batch, Version *version, const Term *igo, GHashTable *by_isbn)
{
    Work *work = version_book(version)->work;
    if (igo && version_is_product(version))
        work->igo = igo;
    version->type = book_type_named(work->type);
    version_take_defaults(batch->arena, version);

    size_t errors = problems_count(batch->job->problems, SEVERITY_ERROR);
    check_identifiers_differ(batch, version, by_isbn);
    check_formats_are_few(batch, version);
    bool is_bounded = check_inheritance_is_bounded(version, batch->job->limits, batch->job->problems);
    version->refused |= problems_count(batch->job->problems, SEVERITY_ERROR) > errors;
    return is_bounded;
}

static const char *name_if_translated_product(Arena *arena, const Version *version)
{
    return version_is_product(version) && !version->master ? version_name(arena, version) : "";
}

/* A book's versions are stored in the order in which they join it. */
static int compare_for_joining(const void *a, const void *b, void *arena)
{
    return strcmp(name_if_translated_product(arena, a), name_if_translated_product(arena, b));
}

List products_assemble(const BookBatch *batch, const List *versions, const Term *igo)
{
    LIST_EACH (const Version, version, versions)
        if (version_is_product(version))
            offered_terms_settle(batch->arena, version);
    g_autoptr(Ties) ties = ties_find(batch, versions);
    LIST_EACH (TiedSet, set, &ties->sets) {
        set->version = set->whole ? set->whole : list_first(&set->products);
        if (set->products.count > 0)
            assemble(batch, set);
    }
    lineage_settle(batch, ties);

    List assembled = {0};
    g_autoptr(GHashTable) by_isbn = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (Version, version, versions) {
        const TiedSet *set = g_hash_table_lookup(ties->by_version, version);
        if (version == set->version && (set->products.count == 0 || finish(batch, version, igo, by_isbn)))
            list_append(batch->arena, &assembled, version);
    }
    list_sort(&assembled, compare_for_joining, batch->arena);
    return assembled;
}
