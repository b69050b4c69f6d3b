#include "loaders/bepress/articles.h"

#include "catalogue/terms/terms.h"
#include "intake/html/html.h"
#include "loaders/bepress/files/article_files.h"
#include "loaders/bepress/questions.h"
#include "loaders/support/batches.h"

enum {
    BATCH_DOCUMENTS = 500,
    BATCH_BYTES = 4 * MIB,
    ROWS_A_DOCUMENT = 3,
};

typedef struct {
    Job *job;
    Arena *arena;
    const Document *document;
    const Description *description;
    const Expression *stored; /* or NULL */
} Article;

static const Manifestation *stored_manifestation(const Article *article, const char *medium)
{
    if (article->stored)
        LIST_EACH (const Manifestation, manifestation, &article->stored->manifestations)
            if (manifestation->medium && g_str_equal(manifestation->medium->id, medium))
                return manifestation;
    return NULL;
}

static const char *availability_of(const Description *description)
{
    if (description->withdrawn)
        return "availability:withdrawn";
    return description->unpublished ? "availability:forthcoming" : "availability:published";
}

static Manifestation *add_manifestation(const Article *article, Expression *expression, const char *medium)
{
    const Manifestation *stored = stored_manifestation(article, medium);
    Manifestation *manifestation = manifestation_new(article->arena, expression);
    *manifestation = article->description->manifestation;
    manifestation->expression = expression;
    manifestation->medium = term_known(article->arena, medium);
    manifestation->availability = term_known(article->arena, availability_of(article->description));
    if (stored) {
        manifestation->id = stored->id;
        manifestation->stamps = stored->stamps;
        if (article->description->unread.number_of_pages)
            manifestation->number_of_pages = stored->number_of_pages;
    }
    return manifestation;
}

static void keep_what_was_not_read(const Article *article, Expression *expression)
{
    const Description *description = article->description;
    const Expression *stored = article->stored;
    if (description->unread.submitted_date && !expression->work->submitted_date)
        expression->work->submitted_date = stored->work->submitted_date;
    if (description->unread.peer_reviewed)
        expression->work->peer_reviewed = stored->work->peer_reviewed;
    if (description->unread.doi && !article->document->releases_doi)
        expression->doi = stored->doi;
    if (description->unread.languages && expression->languages.count == 0) {
        expression->languages = stored->languages;
        expression->language_tags = stored->language_tags;
    }
}

static void add_expression(const Article *article, Work *work)
{
    Arena *arena = article->arena;
    const Document *document = article->document;
    Expression *expression = expression_new(arena, work);
    *expression = article->description->expression;
    expression->work = work;
    expression->master = true;
    expression->doi = document->loses_doi ? NULL : document->doi;
    if (article->stored) {
        expression->id = article->stored->id;
        expression->stamps = article->stored->stamps;
        keep_what_was_not_read(article, expression);
    }
    if (expression->languages.count == 0)
        list_append(arena, &expression->languages, "und");
    const char *language = list_first(&expression->languages);
    Html abstract = html_read_block(arena, article->description->abstract);
    pairs_add(arena, &expression->titles, language, work->title);
    pairs_add(arena, &expression->abstracts, language, abstract.text);
    pairs_add(arena, &expression->abstracts_html, language, abstract.markup);
}

static bool add_formats(const Article *article, Expression *expression, GError **error)
{
    ArticleFormats formats = {add_manifestation(article, expression, "medium:pdf"),
                              .stored_pdf = stored_manifestation(article, "medium:pdf"),
                              .stored_html = stored_manifestation(article, "medium:html")};
    if (article->document->html)
        formats.html = add_manifestation(article, expression, "medium:html");
    return article_files_attach(article->job, article->arena, article->document, formats, error);
}

/* The description is shared with later tries of the ticket, so nothing of it is changed. */
static Work *build_work(const Article *article, const Work *stored)
{
    const Document *document = article->document;
    Work *work = ARENA_NEW(article->arena, Work);
    *work = article->description->work;
    work->origin = "bepress";
    work->type = "article";
    work->source_key = document->source_key;
    work->submission_path = document->placement.path;
    work->parent_id = document->parent_id;
    work->position = document->position;
    work->place = document->place;
    if (stored) {
        work->id = stored->id;
        work->stamps = stored->stamps;
        work->original = stored->original;
    }
    if (document->loses_doi) {
        work->fields = list_copy(article->arena, &work->fields);
        pairs_add(article->arena, &work->fields, "doi", article->description->doi);
    }
    add_expression(article, work);
    return work;
}

typedef struct {
    Arena *arena;
    const List *documents;
    RecordSet *fetched;
    List works;
} ArticleBatch;

static void batch_free(ArticleBatch *batch)
{
    record_set_free(batch->fetched);
    arena_free(batch->arena);
    g_free(batch);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ArticleBatch, batch_free)

static Wanted articles_of(Arena *arena, const List *documents)
{
    Wanted wanted = {0};
    LIST_EACH (const Document, document, documents) {
        list_append(arena, &wanted.source_keys, document->source_key);
        if (document->former_key)
            list_append(arena, &wanted.source_keys, document->former_key);
    }
    return wanted;
}

static ArticleBatch *batch_fetch(Catalogue *catalogue, const List *documents, GError **error)
{
    g_autoptr(ArticleBatch) batch = g_new(ArticleBatch, 1);
    *batch = (ArticleBatch){arena_new(), documents};
    Wanted wanted = articles_of(batch->arena, documents);
    batch->fetched = catalogue_fetch(catalogue, batch->arena, &wanted, LOCK_TO_CHANGE, error);
    return batch->fetched ? g_steal_pointer(&batch) : NULL;
}

static bool batch_build(ArticleBatch *batch, const DocumentSet *set, Job *job, GError **error)
{
    LIST_EACH (const Document, document, batch->documents) {
        const Description *description = document_set_description(set, job, document, batch->arena, error);
        if (!description)
            return false;
        const Work *stored = record_set_by_source_key(batch->fetched, document->source_key);
        if (!stored && document->former_key)
            stored = record_set_by_source_key(batch->fetched, document->former_key);
        Article article = {job, batch->arena, document, description, stored ? work_master(stored) : NULL};
        Work *work = build_work(&article, stored);
        if (!add_formats(&article, work_master(work), error))
            return false;
        if (stored)
            ask_before_uncovering(job, work, stored, set->rules.today);
        list_append(batch->arena, &batch->works, work);
    }
    return true;
}

static size_t weight_of(const Document *document)
{
    return (size_t)MAX(document->size, BATCH_BYTES / BATCH_DOCUMENTS);
}

/* Those that give up a DOI all go in the first batch, so that it is free by the time another takes it. */
static List cut_batches(Arena *arena, const List *documents)
{
    g_autoptr(Groups) releasing = groups_new();
    LIST_EACH (const Document, document, documents)
        if (document->releases_doi)
            groups_add(releasing, "", document, weight_of(document));
    Batches batches = {arena, BATCH_BYTES};
    groups_cut(releasing, &batches);
    LIST_EACH (const Document, document, documents)
        if (!document->releases_doi)
            list_append(arena, batches_make_room(&batches, weight_of(document)), document);
    return batches.all;
}

/* A batch is fetched before the one before it is saved, so that it can be built while the server stores that one. */
bool articles_save(const DocumentSet *set, Job *job, Catalogue *catalogue, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List batches = cut_batches(arena, &set->documents);
    Wanted all = batches.count > 1 ? articles_of(arena, &set->documents) : (Wanted){0};
    if (!catalogue_lock(catalogue, &all, LOCK_TO_CHANGE, error))
        return false;
    g_autoptr(ArticleBatch) next = batch_fetch(catalogue, list_first(&batches), error);
    size_t done = 0;
    for (size_t following = 1; next; following++) {
        g_autoptr(ArticleBatch) batch = g_steal_pointer(&next);
        if (!batch_build(batch, set, job, error))
            return false;
        catalogue_expect_rows(catalogue, batch->documents->count * ROWS_A_DOCUMENT);
        if (following < batches.count && !(next = batch_fetch(catalogue, batches.items[following], error)))
            return false;
        done += batch->documents->count;
        if (!catalogue_save(catalogue, batch->arena, &batch->works, error) ||
            !job_advance(job, PROGRESS_SAVING, done, set->documents.count, error))
            return false;
        LIST_EACH (const Work, work, &batch->works)
            ask_before_bringing_back(job, work);
    }
    return done > 0;
}
