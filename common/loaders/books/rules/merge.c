#include "loaders/books/rules/merge.h"

#include "catalogue/terms/terms.h"
#include "loaders/books/rules/field_merging.h"
#include "loaders/books/rules/people.h"

static bool same_medium(const Manifestation *a, const Manifestation *b)
{
    return a->medium && b->medium && g_strcmp0(a->medium->id, b->medium->id) == 0;
}

static bool same_isbn(const Manifestation *a, const Manifestation *b)
{
    return a->isbn13 && g_strcmp0(a->isbn13, b->isbn13) == 0;
}

static void inherit_from_format(Manifestation *manifestation, const List *formats)
{
    const Manifestation *source = list_first(formats);
    LIST_EACH (const Manifestation, format, formats) {
        if (same_medium(format, manifestation)) {
            source = format;
            break;
        }
    }
    if (!source)
        return;
    if (!manifestation->medium)
        manifestation->medium = source->medium;
    manifestation->publisher = source->publisher;
    manifestation->publisher_name = source->publisher_name;
    manifestation->publication_date = source->publication_date;
    manifestation->availability = source->availability;
    manifestation->own_availability = source->own_availability;
}

void inherit_from_book(Arena *arena, const Version *file)
{
    g_assert(!version_is_stored(file));
    const Part *book = version_book(file);
    List authors = {0};
    LIST_EACH (const Contributor, contributor, &book->work->contributors)
        if (contributor_is_author(contributor))
            list_append(arena, &authors, contributor);
    LIST_EACH (const Part, part, &file->parts) {
        if (part == book)
            continue;
        Work *work = part->work;
        bool takes_description = file->master && !g_str_equal(work->type, "section");
        if (takes_description && work->authors.count == 0 && work->contributors.count == 0) {
            work->authors = book->work->authors;
            work->contributors = authors;
        }
        if (takes_description && work->themes.count == 0)
            work->themes = book->work->themes;
        LIST_EACH (Manifestation, manifestation, &part->expression->manifestations)
            inherit_from_format(manifestation, &book->expression->manifestations);
    }
}

/* A translation may name the master's terms in any order, and its terms may be unknown. */
static FieldSet contradicted_terms(const Work *given, const Work *kept, FieldSet *of_terms)
{
    FieldSet contradicted = term_contradicts(given->igo, kept->igo) ? FIELD_BIT(BOOK_IGO) : 0;
    *of_terms = FIELD_BIT(BOOK_IGO);
    for (const StoredList *list = stored_tables[TABLE_WORK].lists; list->name; list++) {
        if (list->table != TABLE_WORK_TERM || !list->field)
            continue;
        *of_terms |= FIELD_BIT(list->field);
        if (terms_contradict(list_of(list, given), list_of(list, kept)))
            contradicted |= FIELD_BIT(list->field);
    }
    return contradicted;
}

static void check_work_agrees(const BookBatch *batch, const Version *file, const Part *part, const Work *kept)
{
    FieldSet of_terms = 0;
    FieldSet differing = contradicted_terms(part->work, kept, &of_terms);
    differing |= fields_lacking(TABLE_WORK, kept, part->work) & ~of_terms;
    /* Other rules judge the series of a whole version. */
    if (!version_is_product(file))
        differing &= ~FIELD_BIT(BOOK_SERIES);
    List names = {0};
    for (BookField field = 0; field < BOOK_FIELD_COUNT; field++)
        if (differing & FIELD_BIT(field))
            list_append(batch->arena, &names, version_field_name(file, field));
    if (names.count == 0)
        return;
    g_autofree char *listed = list_join(&names, ", ");
    problems_warning(batch->job->problems, PROBLEM_MASTER_VALUE_KEPT, version_place(file, part->line),
                     "A translation does not change the work, so the master's values stay for: %s.", listed);
}

void check_translations_agree(const BookBatch *batch, const Family *family)
{
    const Version *master = family_master(family);
    if (!master)
        return;
    LIST_EACH (const Version, file, &family->files)
        if (file != master)
            LIST_EACH (const Part, part, &file->parts)
                check_work_agrees(batch, file, part, version_part(master, part->index)->work);
}

/* A stored row passes its id on once, and is then left with none. */
static void take_identity(gint64 *id, Stamps *stamps, gint64 *prior_id, const Stamps *prior_stamps)
{
    if (*id != 0 || *prior_id == 0)
        return;
    *id = *prior_id;
    *stamps = *prior_stamps;
    *prior_id = 0;
}

#define TAKE_IDENTITY(row, prior) take_identity(&(row)->id, &(row)->stamps, &(prior)->id, &(prior)->stamps)

static void keep_manifestation_ids(const Expression *expression, const Expression *prior,
                                   bool (*same)(const Manifestation *, const Manifestation *))
{
    LIST_EACH (Manifestation, manifestation, &expression->manifestations)
        LIST_EACH (Manifestation, before, &prior->manifestations)
            if (same(manifestation, before))
                TAKE_IDENTITY(manifestation, before);
}

static void keep_expression_ids(const Version *file)
{
    LIST_EACH (const Part, part, &file->parts) {
        if (!part->prior)
            continue;
        TAKE_IDENTITY(part->expression, part->prior->expression);
        keep_manifestation_ids(part->expression, part->prior->expression, same_isbn);
        keep_manifestation_ids(part->expression, part->prior->expression, same_medium);
    }
}

/* The master comes first, so a translation decides only for a component that the master's file leaves unrecognised. */
static void keep_component_ids(const Family *family, const Version *master)
{
    LIST_EACH (const Version, version, &family->versions) {
        LIST_EACH (const Part, part, &version->parts) {
            const Part *prior = version_is_stored(version) ? part : part->prior;
            if (part->index > 0 && prior)
                TAKE_IDENTITY(version_part(master, part->index)->work, prior->work);
        }
    }
}

/* The fetched root stays, since the catalogue knows the record by it. */
static void replace_book(Work *record, Part *book)
{
    Work before = *record;
    *record = *book->work;
    record->id = before.id;
    record->stamps = before.stamps;
    record->original = before.original;
    LIST_EACH (Work, component, &record->components)
        component->container = record;
    book->work = record;
}

static void link_by_position(Arena *arena, const Family *family, const Version *master)
{
    LIST_EACH (const Part, part, &master->parts)
        part->work->expressions = (List){0};
    LIST_EACH (const Version, version, &family->versions) {
        LIST_EACH (const Part, part, &version->parts) {
            Work *work = version_part(master, part->index)->work;
            part->expression->work = work;
            list_append(arena, &work->expressions, part->expression);
        }
    }
}

static GHashTable *identifiers_of(Arena *arena, const Family *family)
{
    GHashTable *all = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Version, version, &family->versions) {
        List identifiers = version_identifiers(arena, version);
        LIST_EACH (char, identifier, &identifiers)
            g_hash_table_add(all, identifier);
    }
    return all;
}

/* A link is kept only until its book has what it names. */
static void drop_fulfilled_links(Arena *arena, const Family *family)
{
    g_autoptr(GHashTable) present = NULL;
    LIST_EACH (const Version, version, &family->versions) {
        LIST_EACH (Manifestation, format, &version_book(version)->expression->manifestations) {
            if (format->links.count > 0 && !present)
                present = identifiers_of(arena, family);
            List open = {0};
            LIST_EACH (const ProductLink, link, &format->links)
                if (!g_hash_table_contains(present, link->target) &&
                    (version->master || !g_str_equal(link->relation, LINK_ORIGINAL)))
                    list_append(arena, &open, link);
            format->links = open;
        }
    }
}

void family_merge(Arena *arena, Family *family)
{
    const Version *master = family_master(family);
    g_assert(master && !family->incomplete);
    people_merge(arena, family);
    drop_fulfilled_links(arena, family);
    LIST_EACH (const Version, file, &family->files)
        keep_expression_ids(file);
    if (!family->record) {
        family->record = version_book(master)->work;
    } else if (!version_is_stored(master)) {
        keep_component_ids(family, master);
        replace_book(family->record, version_book(master));
    }
    link_by_position(arena, family, master);
}
