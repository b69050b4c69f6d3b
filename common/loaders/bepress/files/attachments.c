#include "loaders/bepress/files/attachments.h"

#include "intake/sniff.h"
#include "loaders/bepress/files/native.h"

#include <string.h>

typedef struct {
    const Job *job;
    Arena *arena;
    Arena *lasting; /* the documents' */
    Copies *copies;
    bool stamped;
    bool remote;
    GArray *downloads;       /* Download */
    GHashTable *accounted;   /* Input: stored, or named in a warning */
    GHashTable *download_of; /* by Attachment, its place in `downloads` from 1 */
} AttachmentSearch;

static const char *variant_name(bool stamped)
{
    return stamped ? "stamped" : "unstamped";
}

static const char *pdf_name(bool stamped)
{
    return stamped ? "stamped.pdf" : "fulltext.pdf";
}

static const char *variant_url(Arena *arena, const char *url, bool stamped)
{
    const char *parameter = strstr(url, "&unstamped=");
    parameter = parameter ? parameter : strstr(url, "?unstamped=");
    if (parameter)
        return arena_printf(arena, "%.*sunstamped=%d%s", (int)(parameter + 1 - url), url, !stamped,
                            parameter + 1 + strcspn(parameter + 1, "&#"));
    if (strstr(url, "viewcontent.cgi?"))
        return arena_printf(arena, "%.*s&unstamped=%d", (int)strcspn(url, "#"), url, !stamped);
    return url;
}

static void request(AttachmentSearch *gathering, const Attachment *attachment, const char *url, const char *name)
{
    Download download = {.url = url, .name = name};
    g_array_append_val(gathering->downloads, download);
    g_hash_table_insert(gathering->download_of, (void *)attachment, GUINT_TO_POINTER(gathering->downloads->len));
}

/* The fetcher watches the deadline itself. */
static void report_downloads(DownloadTally tally, void *data)
{
    const AttachmentSearch *gathering = data;
    job_advance(gathering->job, PROGRESS_DOWNLOADING, tally.ended, gathering->downloads->len, NULL);
}

static bool download_all(AttachmentSearch *gathering, const DocumentSet *set, GError **error)
{
    LIST_EACH (const Document, document, &set->documents) {
        if (document->pdf.url)
            request(gathering, &document->pdf, variant_url(gathering->arena, document->pdf.url, gathering->stamped),
                    pdf_name(gathering->stamped));
        if (document->native.url && !document->native.input)
            request(gathering, &document->native, document->native.url, document->native.name);
        LIST_EACH (const Attachment, supplement, &document->supplements)
            if (supplement->url)
                request(gathering, supplement, supplement->url, supplement->name);
    }
    GArray *downloads = gathering->downloads;
    return downloads->len == 0 || fetch_downloads(&gathering->job->fetcher, &g_array_index(downloads, Download, 0),
                                                  downloads->len, report_downloads, gathering, error);
}

/* A site answers for a file that it will not give with a login page, and with status 200. */
static bool is_what_was_promised(const Attachment *attachment, FileKind kind)
{
    const char *type = attachment->media_type ? attachment->media_type : "";
    if (g_str_equal(type, "application/pdf"))
        return kind == FILE_PDF;
    return kind != FILE_EMPTY && (kind != FILE_HTML || strstr(type, "html") || strcasestr(attachment->name, ".htm"));
}

/* Takes the download if it will do. If not, returns why; NULL where none was tried. */
static const char *take_download(const AttachmentSearch *gathering, Attachment *attachment)
{
    static const SiteAnswer answers[] = {
        [MISS_NOT_ASKED] = SITE_NOT_ASKED,
        [MISS_REFUSED] = SITE_LACKS,
        [MISS_LOCKED] = SITE_RESTRICTS,
        [MISS_OUTAGE] = SITE_IS_DOWN,
    };
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(gathering->download_of, attachment));
    if (number == 0)
        return NULL;
    const Download *download = &g_array_index(gathering->downloads, Download, number - 1);
    if (!download->input) {
        attachment->answer = answers[download->miss];
        return attachment->failure = download->failure;
    }
    FileKind kind = sniff_kind(download->input);
    if (is_what_was_promised(attachment, kind)) {
        attachment->answer = SITE_GAVE;
        attachment->input = download->input;
        return NULL;
    }
    attachment->answer = kind == FILE_HTML ? SITE_RESTRICTS : SITE_LACKS;
    return attachment->failure = arena_printf(gathering->lasting, "what the site sent is %s", file_kind_describe(kind));
}

/* Where no download was tried, as in a check, the site may yet have the file. */
static bool is_left_to_the_site(const AttachmentSearch *gathering, const Attachment *attachment)
{
    return gathering->remote && attachment->url && !g_hash_table_contains(gathering->download_of, attachment);
}

/* NULL if the archive has no such file. */
static const char *describe_false_pdf(const AttachmentSearch *gathering, const Document *document, bool stamped)
{
    const Input *input = copies_false_pdf(gathering->copies, document, stamped);
    g_hash_table_add(gathering->accounted, (void *)input);
    return input ? arena_printf(gathering->arena, "The archive's %s is no PDF but %s", input_base_name(input),
                                input->size == 0 ? "an empty file" : file_kind_describe(sniff_kind(input)))
                 : NULL;
}

/* NULL if the archive has none. */
static const char *describe_rivals(const AttachmentSearch *gathering, const Document *document)
{
    List rivals = copies_rival_pdfs(gathering->copies, document);
    List names = {0};
    LIST_EACH (const Input, rival, &rivals) {
        g_hash_table_add(gathering->accounted, (void *)rival);
        list_append(gathering->arena, &names, input_base_name(rival));
    }
    g_autofree char *listed = list_join(&names, ", ");
    return names.count > 0
               ? arena_printf(gathering->arena, "The archive has several PDFs that could be the full text (%s)", listed)
               : NULL;
}

static const char *describe_lack(const AttachmentSearch *gathering, const Document *document,
                                 const Attachment *attachment)
{
    if (attachment == &document->native)
        return "The archive has no file that is clearly the native one";
    if (attachment != &document->pdf)
        return arena_printf(gathering->arena, "The supplement %s is not in the archive", attachment->name);
    const char *lack = describe_rivals(gathering, document);
    lack = lack ? lack : describe_false_pdf(gathering, document, gathering->stamped);
    lack = lack ? lack : describe_false_pdf(gathering, document, !gathering->stamped);
    return lack ? lack : "The PDF is not in the archive";
}

static void warn_missing(const AttachmentSearch *gathering, const Document *document, const Attachment *attachment,
                         const char *failure)
{
    if (is_left_to_the_site(gathering, attachment))
        return;
    problems_warning(gathering->job->problems, PROBLEM_FILE_UNAVAILABLE,
                     (Place){.file = document->place.file, .line = attachment->line}, "%s%s%s.",
                     describe_lack(gathering, document, attachment), failure ? ", and " : "", failure ? failure : "");
}

static void gather_supplement(const AttachmentSearch *gathering, const Document *document, Attachment *supplement)
{
    const char *failure = take_download(gathering, supplement);
    if (!supplement->input)
        supplement->input = copies_supplement(gathering->copies, document, supplement);
    g_hash_table_add(gathering->accounted, (void *)supplement->input);
    if (!supplement->input)
        warn_missing(gathering, document, supplement, failure);
}

static bool gather_pdf(const AttachmentSearch *gathering, Document *document, GError **error)
{
    Attachment *pdf = &document->pdf;
    bool stamped = gathering->stamped;
    pdf->name = pdf_name(stamped);
    pdf->media_type = "application/pdf";
    const char *failure = take_download(gathering, pdf);
    if (!pdf->input && !copies_pdf(gathering->copies, document, stamped, &pdf->input, error))
        return false;
    if (pdf->input)
        return true;
    if (!copies_pdf(gathering->copies, document, !stamped, &pdf->input, error))
        return false;

    if (!pdf->input) {
        if (pdf->url || (!document->html && !document->native.url && !document->native.input))
            warn_missing(gathering, document, pdf, failure);
        return true;
    }
    pdf->name = pdf_name(!stamped);
    pdf->second_best = true;
    const char *lack = describe_false_pdf(gathering, document, stamped);
    lack = lack ? lack : arena_printf(gathering->arena, "The %s PDF is not in the archive", variant_name(stamped));
    if (!is_left_to_the_site(gathering, pdf))
        problems_warning(gathering->job->problems, PROBLEM_OTHER_PDF_USED,
                         (Place){.file = document->place.file, .line = pdf->line},
                         "%s%s%s, so the %s one stands in for it.", lack, failure ? ", and " : "",
                         failure ? failure : "", variant_name(!stamped));
    return true;
}

/* The site does not make native files, so the archive's copy is as good as its own. */
static bool find_natives(const AttachmentSearch *gathering, DocumentSet *set, GError **error)
{
    LIST_EACH (Document, document, &set->documents) {
        Attachment *native = &document->native;
        if (!native_find(gathering->copies, document, &native->input, error))
            return false;
        if (native->input || native->url)
            native->name = native->input ? input_base_name(native->input) : native_name(set->arena, native->url);
    }
    return true;
}

/* Where the author sent a PDF, that is the native file. */
static void gather_native(const AttachmentSearch *gathering, Document *document)
{
    Attachment *native = &document->native;
    const Input *pdf = document->pdf.input;
    const char *failure = take_download(gathering, native);
    native->second_best = g_hash_table_contains(gathering->download_of, native);
    g_hash_table_add(gathering->accounted, (void *)native->input);
    if (native->input && pdf && g_str_equal(native->input->sha256.hex, pdf->sha256.hex))
        native->input = NULL;
    else if (!native->input && native->url && (!pdf || g_str_equal(input_base_name(pdf), "auto_convert.pdf")))
        warn_missing(gathering, document, native, failure);
}

/* Documents may share a folder, so a file is left only if none of them has a use for it. */
static bool warn_of_files_left(const AttachmentSearch *gathering, const DocumentSet *set, GError **error)
{
    LIST_EACH (const Document, document, &set->documents) {
        List others = {0};
        if (!copies_others(gathering->copies, document, gathering->arena, &others, error))
            return false;
        LIST_EACH (const Input, input, &others)
            if (g_hash_table_add(gathering->accounted, (void *)input))
                problems_warning(gathering->job->problems, PROBLEM_FILE_NOT_STORED, (Place){.file = input->name},
                                 "The file %s is not stored: it is not known to be the full text, the native file or "
                                 "a supplement of %s.",
                                 input_base_name(input), document->placement.path);
    }
    return true;
}

/* A stored file stays while its document names it or the archive has it, even in a ticket that takes no files. */
static void note_copies(const Copies *copies, const DocumentSet *set)
{
    LIST_EACH (Document, document, &set->documents) {
        document->pdf.in_archive = copies_have_pdf(copies, document);
        document->native.in_archive = copies_have_native(copies, document);
    }
}

bool attachments_gather(DocumentSet *set, const Job *job, GError **error)
{
    const char *source = job_text(job, "files", "remote");
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) downloads = g_array_new(false, true, sizeof(Download));
    g_autoptr(GHashTable) download_of = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) accounted = g_hash_table_new(NULL, NULL);
    g_autoptr(Copies) copies = copies_find(job, error);
    if (!copies)
        return false;
    note_copies(copies, set);
    if (g_str_equal(source, "none"))
        return true;
    AttachmentSearch gathering = {
        .job = job,
        .arena = arena,
        .lasting = set->arena,
        .copies = copies,
        .stamped = g_str_equal(job_text(job, "pdf", "unstamped"), "stamped"),
        .remote = g_str_equal(source, "remote"),
        .downloads = downloads,
        .accounted = accounted,
        .download_of = download_of,
    };
    if (!find_natives(&gathering, set, error))
        return false;
    if (gathering.remote && !job->checking && !problems_have_errors(job->problems) &&
        !download_all(&gathering, set, error))
        return false;

    size_t done = 0;
    LIST_EACH (Document, document, &set->documents) {
        if (!gather_pdf(&gathering, document, error) ||
            !job_advance(job, PROGRESS_MATCHING, ++done, set->documents.count, error))
            return false;
        LIST_EACH (Attachment, supplement, &document->supplements)
            gather_supplement(&gathering, document, supplement);
        gather_native(&gathering, document);
    }
    return warn_of_files_left(&gathering, set, error);
}
