#include "loaders/books/rules/reload.h"

#include "base/text.h"
#include "base/values/identifiers.h"
#include "loaders/books/rules/mismatch.h"
#include "loaders/books/rules/outline.h"
#include "loaders/books/rules/products/losses.h"

enum {
    LONGEST_TITLE = 200,
};

/* What a part can be recognised by, or NULL. */
typedef char *(*Mark)(const Part *part);

static char *mark_by_doi(const Part *part)
{
    return part->expression->doi ? doi_key(part->expression->doi) : NULL;
}

/* A section often has the title of its only chapter. */
static char *mark_by_title(const Part *part)
{
    return g_strconcat(g_str_equal(part->work->type, "section") ? "section " : "text ", part_title(part), NULL);
}

static char *mark_by_title_and_subtitle(const Part *part)
{
    g_autofree char *title = mark_by_title(part);
    return g_strconcat(title, "\n", part_subtitle(part), NULL);
}

/* Components by their marks. A mark that several have leads to NULL. */
static GHashTable *index_components(const Version *version, Mark mark_of)
{
    GHashTable *index = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    LIST_EACH (Part, part, &version->parts) {
        char *mark = part->index > 0 ? mark_of(part) : NULL;
        if (mark)
            g_hash_table_insert(index, mark, g_hash_table_contains(index, mark) ? NULL : part);
    }
    return index;
}

static void pair_up(Part *part, const Part *prior, bool *taken)
{
    if (!part || !prior || part->prior || taken[prior->index])
        return;
    part->prior = prior;
    taken[prior->index] = true;
}

static void recognise_by(const Version *file, Mark mark_of, bool *taken)
{
    g_autoptr(GHashTable) before = index_components(file->prior, mark_of);
    g_autoptr(GHashTable) now = index_components(file, mark_of);
    GHashTableIter each;
    gpointer mark = NULL;
    gpointer part = NULL;
    for (g_hash_table_iter_init(&each, now); g_hash_table_iter_next(&each, &mark, &part);)
        pair_up(part, g_hash_table_lookup(before, mark), taken);
}

void recognise_parts(const BookBatch *batch, const Version *file)
{
    if (!file->prior)
        return;
    bool *taken = arena_alloc(batch->arena, file->prior->parts.count * sizeof(bool));
    pair_up(version_book(file), version_book(file->prior), taken);
    recognise_by(file, mark_by_doi, taken);
    recognise_by(file, mark_by_title, taken);
    recognise_by(file, mark_by_title_and_subtitle, taken);
    if (outline_difference(file->prior, file) == 0)
        LIST_EACH (Part, part, &file->parts)
            pair_up(part, version_part(file->prior, part->index), taken);
}

static size_t earlier_position(const Part *moved)
{
    return MIN(moved->index, moved->prior->index);
}

bool check_order_is_kept(const BookBatch *batch, const Family *family, const Version *file)
{
    const Part *moved = NULL;
    LIST_EACH (const Part, part, &file->parts)
        if (part->prior && part->prior->index != part->index &&
            (!moved || earlier_position(part) < earlier_position(moved)))
            moved = part;
    const char *absent = moved ? family_absent_versions(batch->arena, family) : NULL;
    if (!absent)
        return true;
    if (family->incomplete)
        return false;

    const Version *model = NULL;
    LIST_EACH (const Version, version, &family->versions)
        if (!model && version_is_stored(version) && version_has_components(version))
            model = version;
    size_t position = earlier_position(moved);
    report_sequence_mismatch(batch, model, file, position);
    problems_hint(batch->job->problems,
                  "Component %zu is \"%s\" in %s and \"%s\" in %s, where \"%s\" has moved from %zu to %zu. "
                  "To change the order, send %s in the same ticket.",
                  position, part_title(version_part(model, position)), version_name(batch->arena, model),
                  part_title(version_part(file, position)), version_name(batch->arena, file), part_title(moved),
                  moved->prior->index, moved->index, absent);
    return false;
}

/* A DOI may move among the components of the version that a file reloads, and nowhere else. */
static bool may_have_doi_of(const BookBatch *batch, const Family *family, const Version *file, const Part *part,
                            const Expression *holder)
{
    return file->prior && work_root(holder->work) == family->record &&
           (holder->work == family->record) == (part->index == 0) &&
           g_str_equal(expression_version_name(batch->arena, holder), version_name(batch->arena, file->prior));
}

void check_dois_are_free(const BookBatch *batch, const Family *family, const Version *file)
{
    g_assert(batch->fetched);
    LIST_EACH (const Part, part, &file->parts) {
        const char *doi = part->expression->doi;
        const Expression *holder = doi ? record_set_by_doi(batch->fetched, doi) : NULL;
        if (holder && !may_have_doi_of(batch, family, file, part, holder))
            problems_error(batch->job->problems, PROBLEM_DUPLICATE_IDENTIFIER, part_doi_place(file, part),
                           "The DOI %s already belongs to %s.", doi, expression_describe(batch->arena, holder));
    }
}

void part_settle_doi(const BookBatch *batch, const Version *file, const Part *part)
{
    Expression *expression = part->expression;
    const Expression *prior = part->prior ? part->prior->expression : NULL;
    bool repeated = prior && doi_equal(prior->doi, expression->doi);
    if (!repeated && (!prior || !prior->doi || retired_dois_use(batch->retired, prior->doi))) {
        expression->doi_title = expression->doi ? part_title(part) : NULL;
        expression->doi_subtitle = expression->doi ? part_subtitle(part) : NULL;
        return;
    }
    if (expression->doi && !repeated) {
        problems_error(batch->job->problems, PROBLEM_DOI_CHANGED, part_doi_place(file, part),
                       "\"%s\" is registered with the DOI %s, but the file gives it %s.", part_title(part->prior),
                       prior->doi, expression->doi);
        problems_detail(batch->job->problems, json_pack("{ssss}", "doi", prior->doi, "found", expression->doi));
    }
    expression->doi = prior->doi;
    expression->doi_title = prior->doi_title;
    expression->doi_subtitle = prior->doi_subtitle;
    expression->landing_url = expression->landing_url ? expression->landing_url : prior->landing_url;
}

void check_no_doi_is_lost(const BookBatch *batch, const Version *file)
{
    if (!file->prior)
        return;
    bool *taken = arena_alloc(batch->arena, file->prior->parts.count * sizeof(bool));
    LIST_EACH (const Part, part, &file->parts)
        if (part->prior)
            taken[part->prior->index] = true;
    LIST_EACH (const Part, prior, &file->prior->parts) {
        const char *doi = prior->expression->doi;
        if (!doi || taken[prior->index] || retired_dois_use(batch->retired, doi))
            continue;
        problems_error(batch->job->problems, PROBLEM_DOI_WOULD_BE_LOST, version_place(file, version_book(file)->line),
                       "The DOI %s belongs to component %zu, \"%s\", which this file has neither by DOI nor by title.",
                       doi, prior->index, part_title(prior));
        problems_detail(batch->job->problems, json_pack("{ss}", "doi", doi));
    }
}

static bool have_one_title(const Part *a, const Part *b)
{
    g_autofree char *first = text_key(part_title(a));
    g_autofree char *second = text_key(part_title(b));
    return g_str_equal(first, second);
}

/* Many books have as many chapters as each other, and an introduction, so half the titles must be the same too. */
static bool have_one_outline(const Version *a, const Version *b)
{
    if (outline_difference(a, b) != 0)
        return false;
    size_t alike = 0;
    LIST_EACH (const Part, part, &a->parts)
        alike += part->index > 0 && have_one_title(part, version_part(b, part->index));
    return 2 * alike >= a->parts.count - 1;
}

static Identifier shared_identifier(const BookBatch *batch, const Version *file)
{
    LIST_EACH (const Identifier, isbn, &file->isbns)
        if (record_set_by_isbn(batch->fetched, isbn->value))
            return *isbn;
    return (Identifier){version_book(file->prior)->expression->doi, version_book(file)->doi_line};
}

/* Lists the DOIs that a component with another title gets, and returns them as sentences for the question. */
static const char *describe_passed_dois(Arena *arena, const Version *file, json_t *listed)
{
    List sentences = {0};
    LIST_EACH (const Part, part, &file->parts) {
        const char *doi = part->prior && part->index > 0 ? part->prior->expression->doi : NULL;
        if (!doi || !doi_equal(doi, part->expression->doi) || have_one_title(part, part->prior))
            continue;
        g_autofree char *before = text_excerpt(part_title(part->prior), LONGEST_TITLE);
        g_autofree char *after = text_excerpt(part_title(part), LONGEST_TITLE);
        json_array_append_new(listed, json_pack("{ssssss}", "doi", doi, "before", before, "after", after));
        list_append(arena, &sentences,
                    arena_printf(arena, " The DOI %s goes from \"%s\" to \"%s\".", doi, before, after));
    }
    if (sentences.count > 0)
        list_append(arena, &sentences, " If that is another chapter, list its DOI in the option retire_dois.");
    return arena_take(arena, list_join(&sentences, ""));
}

void note_reload(const BookBatch *batch, const Family *family, const Version *file)
{
    FieldSet losses = version_is_product(file) ? product_losses(batch->arena, file) : EVERY_FIELD;
    if (!losses)
        return;
    const Part *stored = version_book(file->prior);
    Identifier shared = shared_identifier(batch, file);
    const char *kind = identifier_kind(shared.value);
    g_autofree char *title = text_excerpt(part_title(stored), LONGEST_TITLE);
    const char *replaced = arena_printf(batch->arena, "the %s version of \"%s\" (%s %s)",
                                        version_name(batch->arena, file->prior), title, kind, shared.value);
    const char *question =
        version_is_product(file)
            ? arena_printf(batch->arena, "Stored values would change or go: %s. Are you sure you want to proceed?",
                           fields_describe(batch->arena, losses))
            : "WARNING: All metadata for this book and its components will be recreated, and FTIs erased. are "
              "you sure you want to proceed?";
    g_autoptr(json_t) dois = json_array();
    const char *consequence =
        arena_printf(batch->arena, "This replaces %s.%s", replaced, describe_passed_dois(batch->arena, file, dois));
    job_ask(batch->job, version_place(file, version_book(file)->line),
            &(Question){work_reference(batch->arena, family->record), family->record->title, family->record, NULL,
                        question, consequence});
    if (json_array_size(dois) > 0)
        problems_detail(batch->job->findings.reloads, json_pack("{sO}", "dois", dois));
    if (file->outline_in_doubt || have_one_title(stored, version_book(file)) || have_one_outline(file->prior, file))
        return;
    problems_warning(batch->job->problems, PROBLEM_DIFFERENT_BOOK, identifier_place(file, &shared),
                     "\"%s\" has the %s of %s, but another title and other components. It may be another book.",
                     part_title(version_book(file)), kind, replaced);
    problems_detail(batch->job->problems, json_pack("{ssss}", identifier_is_doi(shared.value) ? "doi" : "isbn",
                                                    shared.value, "title", title));
}
