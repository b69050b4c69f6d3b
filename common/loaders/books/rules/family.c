#include "loaders/books/rules/family.h"

#include "base/text.h"
#include "base/values/identifiers.h"

typedef struct {
    const BookBatch *batch;
    List families;
    GHashTable *by_record;    /* Family */
    GHashTable *by_master;    /* Family, by the identifiers of masters in the ticket and of masters that are missing */
    GHashTable *translations; /* Version, by its identifiers */
} FamilyIndex;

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

static Family *add_family(FamilyIndex *gathering)
{
    Family *family = ARENA_NEW(gathering->batch->arena, Family);
    list_append(gathering->batch->arena, &gathering->families, family);
    return family;
}

static Family *family_of_record(FamilyIndex *gathering, Work *record)
{
    Family *family = g_hash_table_lookup(gathering->by_record, record);
    if (family)
        return family;
    family = add_family(gathering);
    family->record = record;
    family->stored = versions_of_record(gathering->batch->arena, record);
    family->versions = list_copy(gathering->batch->arena, &family->stored);
    LIST_EACH (const Version, version, &family->stored)
        family->incomplete |= inventory_doubts_version(gathering->batch->inventory, version);
    g_hash_table_insert(gathering->by_record, record, family);
    return family;
}

const Expression *batch_stored_with(const BookBatch *batch, const char *identifier)
{
    if (!batch->fetched)
        return NULL;
    if (identifier_is_doi(identifier)) {
        const Expression *expression = record_set_by_doi(batch->fetched, identifier);
        return expression && !expression->work->container ? expression : NULL;
    }
    const Manifestation *manifestation = record_set_by_isbn(batch->fetched, identifier);
    return manifestation ? manifestation->expression : NULL;
}

static bool refuse_known(const BookBatch *batch, const Version *version, const Identifier *known,
                         const char *difference)
{
    const char *kind = identifier_kind(known->value);
    problems_error(batch->job->problems, PROBLEM_DUPLICATE_IDENTIFIER, identifier_place(version, known),
                   "The %s %s already belongs to %s, %s.", kind, known->value,
                   expression_describe(batch->arena, batch_stored_with(batch, known->value)), difference);
    problems_hint(batch->job->problems,
                  "Correct the %s. To reload a version, keep its languages and its master as they are.", kind);
    return false;
}

/* A DOI stands in for ISBNs where the file or the stored version has none. */
static const Identifier *known_doi(const BookBatch *batch, const Version *version)
{
    const Part *book = version_book(version);
    const Expression *holder = book->expression->doi ? batch_stored_with(batch, book->expression->doi) : NULL;
    if (!holder || !g_str_equal(holder->work->origin, BOOKS_ORIGIN) ||
        (version->isbns.count > 0 && expression_isbn(holder)))
        return NULL;
    Identifier *doi = ARENA_NEW(batch->arena, Identifier);
    *doi = (Identifier){book->expression->doi, book->doi_line};
    return doi;
}

/* Rule 7, but for the master's identity. *known is the file's first identifier that the catalogue has, or NULL. */
static bool check_known_identifiers_make_a_reload(const BookBatch *batch, const Version *version,
                                                  const Identifier **known)
{
    const Expression *stored = NULL;
    *known = NULL;
    LIST_EACH (const Identifier, isbn, &version->isbns) {
        const Expression *holder = batch_stored_with(batch, isbn->value);
        if (holder && stored && holder != stored)
            return refuse_known(batch, version, isbn,
                                arena_printf(batch->arena, "but this file's ISBN %s belongs to %s", (*known)->value,
                                             expression_describe(batch->arena, stored)));
        if (holder && !stored) {
            stored = holder;
            *known = isbn;
        }
    }
    *known = *known ? *known : known_doi(batch, version);
    if (!*known)
        return true;
    stored = batch_stored_with(batch, (*known)->value);
    if (!g_str_equal(stored->work->origin, BOOKS_ORIGIN))
        return refuse_known(batch, version, *known, "which no books ticket made");
    bool learns_language = version_is_product(version) && list_has_text(&stored->languages, "und");
    if (!learns_language &&
        !expression_may_be(stored, version_languages(version), &version_book(version)->expression->language_tags))
        return refuse_known(
            batch, version, *known,
            arena_printf(batch->arena, "but this file's language is %s", version_name(batch->arena, version)));
    if (stored->master != version->master)
        return refuse_known(batch, version, *known,
                            stored->master
                                ? "which is the master, but this file is a translation"
                                : arena_printf(batch->arena, "which is a translation, but this file has no %s",
                                               version_field_name(version, BOOK_MASTER_ID)));
    return true;
}

static void report_duplicate_language(const BookBatch *batch, const Version *version, const Version *present)
{
    Problems *problems = batch->job->problems;
    const char *identifier = expression_identifier(version_book(present)->expression);
    const char *named = arena_printf(batch->arena, "%s %s", identifier_kind(identifier), identifier);
    g_autofree char *source = version_is_stored(present) ? NULL : place_describe(present->place);
    problems_error(problems, PROBLEM_DUPLICATE_LANGUAGE, version_place(version, version_book(version)->line),
                   "The book already has a version in %s: %s.", version_name(batch->arena, present),
                   source ? source : named);
    if (version_is_product(version))
        problems_hint(problems,
                      "Correct the language. If this is another format of %s, name that as a related product, or give "
                      "both one DOI.",
                      named);
    else if (!source)
        problems_hint(problems,
                      "Correct the language. To reload that version or add a format to it, keep %s in the file.",
                      named);
}

static bool stands_for(const Version *version, const Expression *stored)
{
    return stored && version_book(version->prior ? version->prior : version)->expression == stored;
}

/* Rule 4: one version for each set of languages, which may differ in script or region alone.
 * `reloaded` is the stored expression that has the file's ISBNs, or NULL. */
static void join(const BookBatch *batch, Family *family, Version *version, const Expression *reloaded)
{
    void **slot = NULL;
    for (size_t i = 0; i < family->versions.count; i++) {
        const Version *present = family->versions.items[i];
        if (version_is_stored(present) && stands_for(present, reloaded)) {
            slot = &family->versions.items[i];
        } else if (stands_for(present, reloaded) || languages_equal(version_tags(present), version_tags(version))) {
            report_duplicate_language(batch, version, present);
            family->incomplete = true;
            return;
        }
    }
    if (slot) {
        version->prior = *slot;
        *slot = version;
    } else {
        list_append(batch->arena, &family->versions, version);
    }
    list_append(batch->arena, &family->files, version);
}

static void place_master(FamilyIndex *gathering, Version *version)
{
    const BookBatch *batch = gathering->batch;
    const Identifier *known = NULL;
    if (!check_known_identifiers_make_a_reload(batch, version, &known)) {
        family_of_record(gathering, work_root(batch_stored_with(batch, known->value)->work))->incomplete = true;
        return;
    }
    Family *family =
        known ? family_of_record(gathering, batch_stored_with(batch, known->value)->work) : add_family(gathering);
    join(batch, family, version, known ? batch_stored_with(batch, known->value) : NULL);
    List identifiers = version_identifiers(batch->arena, version);
    LIST_EACH (char, identifier, &identifiers)
        g_hash_table_insert(gathering->by_master, identifier, family);
}

/* `real_master` is the identifier that a file which names a translation should have named. */
static void report_master_not_found(const BookBatch *batch, const Version *version, const char *real_master)
{
    Problems *problems = batch->job->problems;
    const char *named = version->master_id.value;
    const char *suspect = real_master ? NULL : batch->inventory->unidentified_file;
    (suspect ? problems_warning : problems_error)(
        problems, PROBLEM_MASTER_NOT_FOUND, version_place(version, version->master_id.line),
        "The XML %s refers to a non existing master version and will not be created", version->place.file);
    problems_detail(problems, json_pack("{ss}", identifier_is_doi(named) ? "doi" : "isbn", named));
    if (suspect)
        problems_hint(problems, "If its master is %s, fixing that file is enough.", suspect);
    else if (real_master && g_str_equal(real_master, named))
        problems_hint(problems, "%s is this translation's own %s. Name the master's, or remove %s.", named,
                      identifier_kind(named), version_field_name(version, BOOK_MASTER_ID));
    else if (real_master)
        problems_hint(problems, "%s is the %s of a translation. Name its master's, %s.", named, identifier_kind(named),
                      real_master);
}

static Family *family_of_master(FamilyIndex *gathering, const char *identifier)
{
    Family *family = g_hash_table_lookup(gathering->by_master, identifier);
    if (!family) {
        family = add_family(gathering);
        g_hash_table_insert(gathering->by_master, (char *)identifier, family);
    }
    return family;
}

/* Rule 2. */
static Family *find_master(FamilyIndex *gathering, const Version *version)
{
    const BookBatch *batch = gathering->batch;
    const char *named = version->master_id.value;
    const Version *translation = g_hash_table_lookup(gathering->translations, named);
    const Expression *stored = batch_stored_with(batch, named);
    if (stored && !g_str_equal(stored->work->origin, BOOKS_ORIGIN))
        stored = NULL;

    if (stored && stored->master)
        return family_of_record(gathering, stored->work);
    if (stored)
        report_master_not_found(batch, version, expression_identifier(work_master(stored->work)));
    else if (translation)
        report_master_not_found(batch, version, translation->master_id.value);
    else if (batch->fetched && !inventory_has(batch->inventory, named) && !inventory_doubts(batch->inventory, named))
        report_master_not_found(batch, version, NULL);
    return family_of_master(gathering, named);
}

static void place_translation(FamilyIndex *gathering, Version *version)
{
    const BookBatch *batch = gathering->batch;
    const Identifier *known = NULL;
    bool fits = check_known_identifiers_make_a_reload(batch, version, &known);
    Family *family = find_master(gathering, version);
    Work *record = known ? work_root(batch_stored_with(batch, known->value)->work) : NULL;
    if (record && record != family->record) {
        if (fits && family_master(family))
            refuse_known(
                batch, version, known,
                arena_printf(batch->arena, "but this file names another master, %s", version->master_id.value));
        family_of_record(gathering, record)->incomplete = true;
        fits = false;
    }
    if (fits)
        join(batch, family, version, known ? batch_stored_with(batch, known->value) : NULL);
    else
        family->incomplete = true;
}

static void place(FamilyIndex *gathering, Version *version)
{
    const Problems *problems = gathering->batch->job->problems;
    size_t errors = problems_count(problems, SEVERITY_ERROR);
    (version->master ? place_master : place_translation)(gathering, version);
    version->refused |= problems_count(problems, SEVERITY_ERROR) > errors;
}

List families_gather(const BookBatch *batch, const List *versions)
{
    g_autoptr(GHashTable) by_record = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) by_master = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) translations = g_hash_table_new(g_str_hash, g_str_equal);
    FamilyIndex gathering = {
        .batch = batch, .by_record = by_record, .by_master = by_master, .translations = translations};
    LIST_EACH (Version, version, versions) {
        g_assert(version_book(version)->completed && !version->identity_in_doubt);
        List identifiers = version->master ? (List){0} : version_identifiers(batch->arena, version);
        LIST_EACH (char, identifier, &identifiers)
            g_hash_table_insert(translations, identifier, version);
        if (version->master)
            place(&gathering, version);
    }
    LIST_EACH (Version, version, versions)
        if (!version->master)
            place(&gathering, version);

    List families = {0};
    LIST_EACH (Family, family, &gathering.families)
        if (family->files.count > 0)
            list_append(batch->arena, &families, family);
    return families;
}

void check_one_type(const BookBatch *batch, const Family *family)
{
    /* A type changes only when every version says so. A product states none: its master's series gives it. */
    const Version *model = list_first(&family->versions);
    if (version_is_product(model) && !model->master)
        return;
    LIST_EACH (const Version, version, &family->versions) {
        if (version_is_stored(version) && !family->incomplete && !version_is_product(model)) {
            model = version;
            break;
        }
    }
    const char *type = version_book(model)->work->type;
    LIST_EACH (const Version, version, &family->files)
        if (!version_is_product(version) && !g_str_equal(version->type->name, type))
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
                             version_place(version, version->master_id.line),
                             "English is only a translation here, so the work's title stays in %s.",
                             (const char *)list_first(version_languages(master)));
}
