#include "loaders/books/rules/family.h"

#include "base/text.h"

typedef struct {
    const BookBatch *batch;
    List families;
    GHashTable *by_record; /* Family */
    GHashTable *by_isbn;   /* Family, by the ISBNs of masters in the ticket and of masters that are missing */
} Gathering;

const Version *family_master(const Family *family)
{
    const Version *first = list_first(&family->versions);
    return first && first->master ? first : NULL;
}

const char *family_absent_versions(Arena *arena, const Family *family)
{
    List names = {0};
    LIST_EACH (const Version, version, &family->versions)
        if (version_is_stored(version) && version_has_components(version))
            list_append(arena, &names, version_name(arena, version));
    return names.count > 0 ? arena_take(arena, list_join(&names, ", ")) : NULL;
}

const char *expression_describe(Arena *arena, const Expression *expression)
{
    const Work *root = work_root(expression->work);
    g_autofree char *title = text_excerpt(expression->work->title, 80);
    return arena_printf(arena, "the %s version of \"%s\" (%s%s)", expression_version_name(arena, expression), title,
                        root == expression->work ? "" : "in ", work_reference(arena, root));
}

static Family *add_family(Gathering *gathering)
{
    Family *family = ARENA_NEW(gathering->batch->arena, Family);
    list_append(gathering->batch->arena, &gathering->families, family);
    return family;
}

static Family *family_of_record(Gathering *gathering, Work *record)
{
    Family *family = g_hash_table_lookup(gathering->by_record, record);
    if (family)
        return family;
    family = add_family(gathering);
    family->record = record;
    family->stored = versions_of_record(gathering->batch->arena, record);
    family->versions = list_copy(gathering->batch->arena, &family->stored);
    LIST_EACH (const Version, version, &family->stored)
        LIST_EACH (const Manifestation, manifestation, &version_book(version)->expression->manifestations)
            if (manifestation->isbn13 && inventory_doubts(gathering->batch->inventory, manifestation->isbn13))
                family->incomplete = true;
    g_hash_table_insert(gathering->by_record, record, family);
    return family;
}

static const Expression *stored_with_isbn(const BookBatch *batch, const char *isbn)
{
    const Manifestation *manifestation = batch->fetched ? record_set_by_isbn(batch->fetched, isbn) : NULL;
    return manifestation ? manifestation->expression : NULL;
}

static bool refuse_known_isbn(const BookBatch *batch, const Version *version, const Identifier *isbn,
                              const char *difference)
{
    problems_error(batch->job->problems, PROBLEM_DUPLICATE_IDENTIFIER, version_place(version, isbn->line),
                   "The ISBN %s already belongs to %s, %s.", isbn->value,
                   expression_describe(batch->arena, stored_with_isbn(batch, isbn->value)), difference);
    problems_hint(batch->job->problems,
                  "Correct the ISBN. To reload a version, keep its languages and its master as they are.");
    return false;
}

/* Rule 7, but for the master's identity. *known is the first of the file's ISBNs that the catalogue has, or NULL. */
static bool check_known_isbns_make_a_reload(const BookBatch *batch, const Version *version, const Identifier **known)
{
    const Expression *stored = NULL;
    *known = NULL;
    LIST_EACH (const Identifier, isbn, &version->isbns) {
        const Expression *holder = stored_with_isbn(batch, isbn->value);
        if (holder && stored && holder != stored)
            return refuse_known_isbn(batch, version, isbn,
                                     arena_printf(batch->arena, "but this file's ISBN %s belongs to %s",
                                                  (*known)->value, expression_describe(batch->arena, stored)));
        if (holder && !stored) {
            stored = holder;
            *known = isbn;
        }
    }
    if (!stored)
        return true;
    if (!g_str_equal(stored->work->origin, BOOKS_ORIGIN))
        return refuse_known_isbn(batch, version, *known, "which no books ticket made");
    if (!expression_may_be(stored, version_languages(version), &version_book(version)->expression->language_tags))
        return refuse_known_isbn(
            batch, version, *known,
            arena_printf(batch->arena, "but this file's language is %s", version_name(batch->arena, version)));
    if (stored->master != version->master)
        return refuse_known_isbn(batch, version, *known,
                                 stored->master
                                     ? "which is the master, but this file is a translation"
                                     : arena_printf(batch->arena, "which is a translation, but this file has no %s",
                                                    version_field_name(version, BOOK_MASTER_ISBN)));
    return true;
}

static void report_duplicate_language(const BookBatch *batch, const Version *version, const Version *present)
{
    const char *isbn = expression_isbn(version_book(present)->expression);
    bool stored = version_is_stored(present);
    g_autofree char *source = stored ? NULL : place_describe(present->place);
    problems_error(batch->job->problems, PROBLEM_DUPLICATE_LANGUAGE,
                   version_place(version, version_book(version)->line), "The book already has a version in %s: %s%s.",
                   version_name(batch->arena, present), stored ? "ISBN " : "", stored ? isbn : source);
    if (stored)
        problems_hint(batch->job->problems,
                      "Correct the language. To reload that version or add a format to it, keep ISBN %s in the file.",
                      isbn);
}

static bool stands_for(const Version *version, const Expression *stored)
{
    return stored && version_book(version->prior ? version->prior : version)->expression == stored;
}

/* Rule 4: one version for each set of languages, which may differ in script or region alone.
 * `reloaded` is the stored expression that has the file's ISBNs, or NULL. */
static void join(const BookBatch *batch, Family *family, Version *version, const Expression *reloaded)
{
    void **place = NULL;
    for (size_t i = 0; i < family->versions.count; i++) {
        const Version *present = family->versions.items[i];
        if (version_is_stored(present) && stands_for(present, reloaded)) {
            place = &family->versions.items[i];
        } else if (stands_for(present, reloaded) || languages_equal(version_tags(present), version_tags(version))) {
            report_duplicate_language(batch, version, present);
            family->incomplete = true;
            return;
        }
    }
    if (place) {
        version->prior = *place;
        *place = version;
    } else {
        list_append(batch->arena, &family->versions, version);
    }
    list_append(batch->arena, &family->files, version);
}

static void place_master(Gathering *gathering, Version *version)
{
    const BookBatch *batch = gathering->batch;
    const Identifier *known = NULL;
    if (!check_known_isbns_make_a_reload(batch, version, &known)) {
        family_of_record(gathering, work_root(stored_with_isbn(batch, known->value)->work))->incomplete = true;
        return;
    }
    Family *family =
        known ? family_of_record(gathering, stored_with_isbn(batch, known->value)->work) : add_family(gathering);
    join(batch, family, version, known ? stored_with_isbn(batch, known->value) : NULL);
    LIST_EACH (const Identifier, isbn, &version->isbns)
        g_hash_table_insert(gathering->by_isbn, (char *)isbn->value, family);
}

/* `real_master` is the ISBN that a file which names a translation should have named. */
static void report_master_not_found(const BookBatch *batch, const Version *version, const char *real_master)
{
    Problems *problems = batch->job->problems;
    const char *named = version->master_isbn.value;
    const char *suspect = real_master ? NULL : batch->inventory->unidentified_file;
    (suspect ? problems_warning : problems_error)(
        problems, PROBLEM_MASTER_NOT_FOUND, version_place(version, version->master_isbn.line),
        "The XML %s refers to a non existing master version and will not be created", version->place.file);
    problems_detail(problems, json_pack("{ss}", "isbn", named));
    if (suspect)
        problems_hint(problems, "If its master is %s, fixing that file is enough.", suspect);
    else if (real_master && g_str_equal(real_master, named))
        problems_hint(problems, "%s is this translation's own ISBN. Name the master's, or remove %s.", named,
                      version_field_name(version, BOOK_MASTER_ISBN));
    else if (real_master)
        problems_hint(problems, "%s is the ISBN of a translation. Name its master's, %s.", named, real_master);
}

static Family *family_without_master(Gathering *gathering, const char *isbn)
{
    Family *family = g_hash_table_lookup(gathering->by_isbn, isbn);
    if (!family) {
        family = add_family(gathering);
        g_hash_table_insert(gathering->by_isbn, (char *)isbn, family);
    }
    return family;
}

/* Rule 2. */
static Family *find_master(Gathering *gathering, const Version *version)
{
    const BookBatch *batch = gathering->batch;
    const char *isbn = version->master_isbn.value;
    const Listing *listed = g_hash_table_lookup(batch->inventory->by_isbn, isbn);
    const Expression *stored = stored_with_isbn(batch, isbn);
    if (stored && !g_str_equal(stored->work->origin, BOOKS_ORIGIN))
        stored = NULL;

    if (stored && stored->master)
        return family_of_record(gathering, stored->work);
    if (stored)
        report_master_not_found(batch, version, expression_isbn(work_master(stored->work)));
    else if (listed && listed->master_isbn)
        report_master_not_found(batch, version, listed->master_isbn);
    else if (!listed && batch->fetched && !inventory_doubts(batch->inventory, isbn))
        report_master_not_found(batch, version, NULL);
    return family_without_master(gathering, isbn);
}

static void place_translation(Gathering *gathering, Version *version)
{
    const BookBatch *batch = gathering->batch;
    const Identifier *known = NULL;
    bool fits = check_known_isbns_make_a_reload(batch, version, &known);
    Family *family = find_master(gathering, version);
    Work *record = known ? work_root(stored_with_isbn(batch, known->value)->work) : NULL;
    if (record && record != family->record) {
        if (fits && family_master(family))
            refuse_known_isbn(
                batch, version, known,
                arena_printf(batch->arena, "but this file names another master, %s", version->master_isbn.value));
        family_of_record(gathering, record)->incomplete = true;
        fits = false;
    }
    if (fits)
        join(batch, family, version, known ? stored_with_isbn(batch, known->value) : NULL);
    else
        family->incomplete = true;
}

List families_gather(const BookBatch *batch, const List *versions)
{
    LIST_EACH (const Version, version, versions)
        g_assert(version_book(version)->completed && !version->identity_in_doubt);

    g_autoptr(GHashTable) by_record = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) by_isbn = g_hash_table_new(g_str_hash, g_str_equal);
    Gathering gathering = {.batch = batch, .by_record = by_record, .by_isbn = by_isbn};
    LIST_EACH (Version, version, versions)
        if (version->master)
            place_master(&gathering, version);
    LIST_EACH (Version, version, versions)
        if (!version->master)
            place_translation(&gathering, version);

    List families = {0};
    LIST_EACH (Family, family, &gathering.families)
        if (family->files.count > 0)
            list_append(batch->arena, &families, family);
    return families;
}

void check_one_type(const BookBatch *batch, const Family *family)
{
    /* A type changes only when every version says so. */
    const Version *model = list_first(&family->versions);
    LIST_EACH (const Version, version, &family->versions) {
        if (version_is_stored(version) && !family->incomplete) {
            model = version;
            break;
        }
    }
    const char *type = version_book(model)->work->type;
    LIST_EACH (const Version, version, &family->files)
        if (!g_str_equal(version->type->name, type))
            problems_error(batch->job->problems, PROBLEM_TYPE_MISMATCH,
                           version_place(version, version_book(version)->line),
                           "This file is a %s, but the book's %s version is a %s.", version->type->name,
                           version_name(batch->arena, model), type);
}

void check_english_is_master(const BookBatch *batch, const Family *family)
{
    const Version *master = family_master(family);
    if (!master || list_has_text(version_languages(master), "en"))
        return;
    LIST_EACH (const Version, version, &family->files)
        if (list_has_text(version_languages(version), "en"))
            problems_warning(batch->job->problems, PROBLEM_ENGLISH_NOT_MASTER,
                             version_place(version, version->master_isbn.line),
                             "English is only a translation here, so the work's title stays in %s.",
                             (const char *)list_first(version_languages(master)));
}
