#include "loaders/books/rules/identity/late_masters.h"

#include "catalogue/record/revision.h"
#include "loaders/books/rules/field_merging.h"
#include "loaders/books/rules/outline.h"
#include "loaders/books/rules/people.h"

typedef struct {
    const BookBatch *batch;
    GHashTable *masters; /* Work, by the targets of its master's links to works; NULL where several have one */
    GHashTable *in_hand; /* the records that the ticket saves */
} Adoption;

/* The targets of the master version's links of this relation. */
static List targets_of(Arena *arena, const Work *record, const char *relation)
{
    List targets = {0};
    LIST_EACH (const Manifestation, format, &work_master(record)->manifestations)
        LIST_EACH (const ProductLink, link, &format->links)
            if (g_str_equal(link->relation, relation))
                list_append(arena, &targets, link->target);
    return targets;
}

static void index_master(const Adoption *adoption, Work *record)
{
    List works = targets_of(adoption->batch->arena, record, LINK_WORK);
    LIST_EACH (char, target, &works) {
        bool is_shared = g_hash_table_contains(adoption->masters, target) &&
                         g_hash_table_lookup(adoption->masters, target) != record;
        g_hash_table_insert(adoption->masters, target, is_shared ? NULL : record);
    }
}

/* A book that waits for an original itself is no master yet. */
static Work *master_for(const Adoption *adoption, const Work *translation)
{
    Arena *arena = adoption->batch->arena;
    List originals = targets_of(arena, translation, LINK_ORIGINAL);
    LIST_EACH (const char, target, &originals) {
        Work *master = g_hash_table_lookup(adoption->masters, target);
        if (master && master != translation && targets_of(arena, master, LINK_ORIGINAL).count == 0 &&
            (g_hash_table_contains(adoption->in_hand, master) || g_hash_table_contains(adoption->in_hand, translation)))
            return master;
    }
    return NULL;
}

static const char *find_obstacle(const List *versions, const Version *translation)
{
    const Work *record = version_book(translation)->work;
    if (original_root(record->original)->withdrawals.count > 0)
        return "a withdrawal stands on it";
    if (record->expressions.count > 1)
        return "it has translations of its own";
    LIST_EACH (const Version, version, versions)
        if (languages_equal(version_tags(version), version_tags(translation)))
            return "that book has a version in its language";
    bool fits = !version_has_components(translation) || outline_difference(list_first(versions), translation) == 0;
    return fits ? NULL : "their outlines differ";
}

static void ask_if_values_go(const BookBatch *batch, const Version *master, const Version *translation, Place place)
{
    FieldSet losses = 0;
    LIST_EACH (const Part, part, &translation->parts) {
        Work own = *part->work;
        own.contributors = (List){0};
        losses |= fields_lacking(TABLE_WORK, version_part(master, part->index)->work, &own);
    }
    const Work *record = version_book(translation)->work;
    if (losses)
        job_note_reload(batch->job, place, record,
                        arena_printf(batch->arena, "the record of \"%s\" (%s)", record->title,
                                     work_reference(batch->arena, record)),
                        arena_printf(batch->arena,
                                     "A stored translation joins its master, whose values then stand for: %s. Are you "
                                     "sure you want to proceed?",
                                     fields_describe(batch->arena, losses)));
}

/* Its rows are new, since the old ones go with their record. */
static void add_expression(Arena *arena, Work *work, const Expression *stored)
{
    Expression *expression = expression_new(arena, work);
    *expression = *stored;
    expression->id = 0;
    expression->stamps = (Stamps){0};
    expression->work = work;
    expression->master = false;
    expression->manifestations = (List){0};
    LIST_EACH (const Manifestation, before, &stored->manifestations) {
        Manifestation *format = manifestation_copy(arena, expression, before);
        format->links = (List){0};
        LIST_EACH (const ProductLink, link, &before->links)
            if (!g_str_equal(link->relation, LINK_ORIGINAL))
                list_append(arena, &format->links, link);
    }
}

static bool adopt(const Adoption *adoption, Work *master, Work *waiting)
{
    const BookBatch *batch = adoption->batch;
    Arena *arena = batch->arena;
    List versions = versions_of_record(arena, master);
    List own_versions = versions_of_record(arena, waiting);
    const Version *translation = list_first(&own_versions);
    Place place = g_hash_table_contains(adoption->in_hand, master) ? master->place : waiting->place;
    const char *obstacle = find_obstacle(&versions, translation);
    if (obstacle) {
        problems_warning(batch->job->problems, PROBLEM_LINK_NOT_FOLLOWED, place,
                         "The stored book %s is a translation of %s, but stays apart: %s.",
                         work_reference(arena, waiting), work_reference(arena, master), obstacle);
        problems_hint(batch->job->problems, "It joins its master when that is put right and either is loaded again.");
        return false;
    }
    ask_if_values_go(batch, list_first(&versions), translation, place);
    LIST_EACH (const Part, part, &translation->parts) {
        Work *work = version_part(list_first(&versions), part->index)->work;
        add_expression(arena, work, part->expression);
        people_add_of_translation(arena, work, translation, &part->work->contributors);
    }
    return true;
}

List late_masters_take_translations(const BookBatch *batch, const List *families, List *records)
{
    Arena *arena = batch->arena;
    List waiting = {0};
    List stored = {0};
    LIST_EACH (Work, record, &batch->fetched->records) {
        if (!g_str_equal(record->origin, BOOKS_ORIGIN))
            continue;
        list_append(arena, &stored, record);
        if (targets_of(arena, record, LINK_ORIGINAL).count > 0)
            list_append(arena, &waiting, record);
    }
    List left_over = {0};
    if (waiting.count == 0)
        return left_over;

    g_autoptr(GHashTable) masters = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) in_hand = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) left_out = g_hash_table_new(NULL, NULL);
    const Adoption adoption = {batch, masters, in_hand};
    LIST_EACH (const Family, family, families)
        g_hash_table_add(left_out, family->record);
    LIST_EACH (Work, record, records) {
        g_hash_table_add(in_hand, record);
        g_hash_table_remove(left_out, record);
        index_master(&adoption, record);
    }
    LIST_EACH (Work, record, &stored)
        index_master(&adoption, record);

    g_autoptr(GHashTable) gone = g_hash_table_new(NULL, NULL);
    LIST_EACH (Work, translation, &waiting) {
        Work *master = master_for(&adoption, translation);
        if (!master || g_hash_table_contains(left_out, master) || g_hash_table_contains(left_out, translation) ||
            !adopt(&adoption, master, translation))
            continue;
        if (g_hash_table_add(in_hand, master))
            list_append(arena, records, master);
        g_hash_table_add(gone, translation);
        list_append(arena, &left_over, translation);
    }
    size_t kept = 0;
    LIST_EACH (Work, record, records)
        if (!g_hash_table_contains(gone, record))
            records->items[kept++] = record;
    records->count = kept;
    return left_over;
}
