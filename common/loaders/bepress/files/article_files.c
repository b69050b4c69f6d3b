#include "loaders/bepress/files/article_files.h"

typedef struct {
    Job *job;
    Arena *arena;
    const Document *document;
    const Attachment *restriction; /* the full text, if the site keeps it from strangers */
    bool was_restricted;           /* it did so when it was last asked */
    const Attachment *lost;        /* to an outage */
} Filing;

static const StoredFile *stored_file(const Manifestation *stored, const char *role)
{
    if (stored)
        LIST_EACH (const StoredFile, file, &stored->files)
            if (g_str_equal(file->role, role))
                return file;
    return NULL;
}

static Place place_of(const Filing *filing, const Attachment *attachment)
{
    return (Place){.file = filing->document->place.file, .line = attachment->line};
}

/* The archive's copy of a file that the site was asked for may be older than the stored one. */
static bool is_stand_in(const Attachment *attachment)
{
    return attachment->input && attachment->answer != SITE_NOT_ASKED && attachment->answer != SITE_GAVE;
}

static bool replaces(const Attachment *attachment, const StoredFile *stored)
{
    if (attachment->answer == SITE_GAVE)
        return !attachment->second_best || !g_str_equal(stored->sha256, attachment->input->sha256.hex);
    return !is_stand_in(attachment) && !(attachment->second_best && !g_str_equal(stored->name, attachment->name));
}

static void warn_of_stand_in(const Filing *filing, const Attachment *attachment, const StoredFile *stored)
{
    Problems *problems = filing->job->problems;
    if (!is_stand_in(attachment) || attachment->second_best)
        return;
    if (stored && !g_str_equal(stored->sha256, attachment->input->sha256.hex)) {
        problems_warning(
            problems, PROBLEM_FILE_UNAVAILABLE, place_of(filing, attachment),
            "The site did not give %s (%s). The archive's copy differs from the stored one, which is kept.",
            attachment->name, attachment->failure);
        problems_hint(problems,
                      "To store the archive's copy in its place, import again with the option files set to archive.");
    } else if (!stored && attachment->answer == SITE_IS_DOWN) {
        problems_warning(problems, PROBLEM_FILE_UNAVAILABLE, place_of(filing, attachment),
                         "The site did not give %s (%s), so the archive's copy stands in for it.", attachment->name,
                         attachment->failure);
        problems_hint(problems, "Import again when the site is back.");
    }
}

/* Only the site itself shows a file to be public again. What goes with a restricted full text, such as its original,
 * is as hidden as that. */
static void settle_restriction(const Filing *filing, const Attachment *attachment, const StoredFile *stored,
                               StoredFile *file)
{
    const Attachment *refused = attachment->answer == SITE_RESTRICTS ? attachment : filing->restriction;
    bool pdf_is_open = filing->document->pdf.answer == SITE_GAVE;
    bool was_restricted =
        stored ? stored->restricted && !(pdf_is_open && !attachment->failure) : filing->was_restricted && !pdf_is_open;
    file->restricted = attachment->answer != SITE_GAVE && (refused || was_restricted);
    if (file->restricted && refused)
        problems_warning(filing->job->problems, PROBLEM_FILE_RESTRICTED, place_of(filing, attachment),
                         "%s is stored but hidden from the public, since the site did not give %s: %s.", file->name,
                         refused == attachment ? "it" : "the full text", refused->failure);
}

/* What was found this time, else what is `stored`, else nothing. */
static void attach(Filing *filing, Manifestation *manifestation, const Attachment *attachment, const char *role,
                   const StoredFile *stored)
{
    StoredFile *file = NULL;
    if (attachment->input && (!stored || replaces(attachment, stored))) {
        file = job_keep_file(filing->job, filing->arena, attachment->input, attachment->name, role);
    } else if (stored) {
        file = ARENA_NEW(filing->arena, StoredFile);
        *file = *stored;
        /* It may repair the store's copy. */
        if (attachment->input && g_str_equal(stored->sha256, attachment->input->sha256.hex))
            job_keep_file(filing->job, filing->arena, attachment->input, stored->name, role);
    } else {
        if (attachment->answer == SITE_IS_DOWN && !filing->lost)
            filing->lost = attachment;
        return;
    }
    warn_of_stand_in(filing, attachment, stored);
    settle_restriction(filing, attachment, stored, file);
    if (attachment->media_type)
        file->media_type = attachment->media_type;
    file->description = attachment->description;
    list_append(filing->arena, &manifestation->files, file);
    if (g_str_equal(role, "fulltext"))
        manifestation->filename = file->name;
}

/* Supplements may share a name, so each name has a queue. */
static void attach_supplements(Filing *filing, Manifestation *manifestation, const Manifestation *stored)
{
    const Document *document = filing->document;
    if (document->supplements.count == 0)
        return;
    g_autoptr(GHashTable) queues = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_queue_free);
    for (size_t i = 0; stored && i < stored->files.count; i++) {
        StoredFile *file = stored->files.items[i];
        if (!g_str_equal(file->role, "supplement"))
            continue;
        if (!g_hash_table_contains(queues, file->name))
            g_hash_table_insert(queues, (void *)file->name, g_queue_new());
        g_queue_push_tail(g_hash_table_lookup(queues, file->name), file);
    }
    LIST_EACH (const Attachment, supplement, &document->supplements) {
        GQueue *queue = g_hash_table_lookup(queues, supplement->name);
        if (supplement != document->html)
            attach(filing, manifestation, supplement, "supplement", queue ? g_queue_pop_head(queue) : NULL);
    }
}

/* A file that the document no longer names, and that the archive lacks, has been pulled. A native file that the site
 * gave and that was not taken is the PDF itself. */
static const StoredFile *unless_pulled(const Attachment *attachment, const StoredFile *stored)
{
    bool is_the_pdf = attachment->answer == SITE_GAVE && !attachment->input;
    return (attachment->url || attachment->in_archive) && !is_the_pdf ? stored : NULL;
}

bool article_files_attach(Job *job, Arena *arena, const Document *document, ArticleFormats formats, GError **error)
{
    const StoredFile *full_text = stored_file(formats.stored_pdf, "fulltext");
    Filing filing = {job, arena, document, document->pdf.answer == SITE_RESTRICTS ? &document->pdf : NULL,
                     full_text && full_text->restricted};
    attach(&filing, formats.pdf, &document->pdf, "fulltext", unless_pulled(&document->pdf, full_text));
    attach_supplements(&filing, formats.pdf, formats.stored_pdf);
    /* Where the author sent a PDF, that is the native file, so one that is missing beside a PDF is no loss. */
    const Attachment *lost = filing.lost;
    attach(&filing, formats.pdf, &document->native, "native",
           unless_pulled(&document->native, stored_file(formats.stored_pdf, "native")));
    filing.lost = formats.pdf->filename ? lost : filing.lost;
    if (formats.html)
        attach(&filing, formats.html, document->html, "fulltext", stored_file(formats.stored_html, "fulltext"));
    if (!filing.lost || job_flag(job, "skip_invalid"))
        return true;
    error_set(error, ERROR_FETCH, "Cannot fetch %s of %s: %s", filing.lost->name, document->placement.path,
              filing.lost->failure);
    error_add_hint(error, "The site is in trouble. Send the ticket again later; or set skip_invalid, to load the "
                          "articles without the files that cannot be had.");
    return false;
}
