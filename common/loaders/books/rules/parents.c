#include "loaders/books/rules/parents.h"

static void link_parent(const BookBatch *batch, const RecordSet *serials, const Version *version)
{
    Problems *problems = batch->job->problems;
    Place place = version_place(version, version->issn.line);
    const Manifestation *manifestation = record_set_by_issn(serials, version->issn.value);
    if (!manifestation) {
        problems_error(problems, PROBLEM_PARENT_NOT_FOUND, place,
                       "The parent Series, Periodical or Journal does not exist, it needs to be created first");
        problems_hint(problems,
                      "No serial has the ISSN %s. Correct it, or load the serial with a serials ticket first.",
                      version->issn.value);
        problems_detail(problems, json_pack("{ss}", "issn", version->issn.value));
        return;
    }
    const Work *serial = work_root(manifestation->expression->work);
    if (g_str_equal(serial->type, version->type->parent_type))
        version_book(version)->work->parent_id = serial->id;
    else
        problems_error(problems, PROBLEM_PARENT_TYPE_MISMATCH, place,
                       "A %s belongs to a %s, but the ISSN %s is that of the %s \"%s\".", version->type->name,
                       version->type->parent_type, version->issn.value, serial->type, serial->title);
}

static const BookType *type_of_books_in(const Work *serial)
{
    const BookType *type = book_types;
    while (type->name && g_strcmp0(type->parent_type, serial->type) != 0)
        type++;
    return type->name ? type : NULL;
}

/* A product need not belong to its series, so one that the catalogue lacks is kept by name. */
static void link_series(const BookBatch *batch, const RecordSet *serials, Version *product)
{
    Work *work = version_book(product)->work;
    LIST_EACH (const Identifier, issn, &product->series) {
        const Manifestation *manifestation = record_set_by_issn(serials, issn->value);
        const Work *serial = manifestation ? work_root(manifestation->expression->work) : NULL;
        if (!serial || !type_of_books_in(serial))
            continue;
        work->type = type_of_books_in(serial)->name;
        work->parent_id = serial->id;
        work->series_title = work->series_issn = NULL;
        work->series_issns = (List){0};
        return;
    }
    const Identifier *issn = list_first(&product->series);
    if (!issn || !g_hash_table_add(batch->unknown_issns, g_strdup(issn->value)))
        return;
    Problems *problems = batch->job->problems;
    problems_warning(problems, PROBLEM_PARENT_NOT_FOUND, version_place(product, issn->line),
                     "No serial has the ISSN %s, so its books are standalone monographs that name their series.",
                     issn->value);
    problems_hint(problems, "To link them, load the serial with a serials ticket, and then these books again.");
    problems_detail(problems, json_pack("{ss}", "issn", issn->value));
}

Answer *find_parents(const BookBatch *batch, Catalogue *catalogue, const List *versions)
{
    Wanted wanted = {0};
    LIST_EACH (const Version, version, versions) {
        if (version->issn.value)
            list_append(batch->arena, &wanted.issns, version->issn.value);
        LIST_EACH (const Identifier, issn, &version->series)
            list_append(batch->arena, &wanted.issns, issn->value);
    }
    return catalogue_find(catalogue, &wanted);
}

bool link_parents(const BookBatch *batch, Catalogue *catalogue, const Answer *found, const List *versions,
                  GError **error)
{
    g_autoptr(RecordSet) serials = catalogue_fetch_found(catalogue, batch->arena, found, LOCK_TO_REFER, error);
    if (!serials)
        return false;
    LIST_EACH (Version, version, versions) {
        if (version_is_product(version)) {
            link_series(batch, serials, version);
        } else if (version->issn.value) {
            link_parent(batch, serials, version);
            version->refused |= version_book(version)->work->parent_id == 0;
        }
    }
    return true;
}

void check_one_parent(const BookBatch *batch, const Family *family)
{
    const Version *master = family_master(family);
    gint64 parent = master ? version_book(master)->work->parent_id : 0;
    LIST_EACH (const Version, version, &family->files) {
        gint64 named = version_book(version)->work->parent_id;
        if (parent && named && named != parent && !version_is_product(version))
            problems_warning(
                batch->job->problems, PROBLEM_MASTER_VALUE_KEPT, version_place(version, version->issn.line),
                "The ISSN %s is not of the master's serial, in which the book stays.", version->issn.value);
    }
}
