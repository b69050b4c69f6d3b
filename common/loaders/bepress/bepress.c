#include "loaders/bepress/bepress.h"

#include "loaders/bepress/articles.h"
#include "loaders/bepress/attachments.h"
#include "loaders/bepress/dois.h"
#include "loaders/bepress/parents.h"

static const Option options[] = {
    {"structure", OPTION_TEXT, .choices = (const char *const[]){"journal", "event", "series", NULL}},
    {"section_field", OPTION_TEXT},
    {"pdf", OPTION_TEXT, .choices = (const char *const[]){"unstamped", "stamped", NULL}},
    {"files", OPTION_TEXT, .choices = (const char *const[]){"remote", "archive", "none", NULL}},
    {"skip_invalid", OPTION_FLAG},
    {0},
};

static bool read_archive(Job *job, GError **error)
{
    Archive *archive = archive_new(job);
    job->state = archive;
    if (!archive_read_documents(archive, job, error) || !attachments_gather(archive, job, error))
        return false;
    if (!job->checking)
        return true;
    job_set_count(job, "skipped", archive->skipped);
    return dois_assign(archive, NULL, job->problems, error);
}

static bool apply_archive(Job *job, Catalogue *catalogue, GError **error)
{
    const Archive *archive = job->state;
    job_set_count(job, "skipped", archive->skipped);
    if (archive->documents.count == 0)
        return true;
    if (problems_have_errors(job->problems))
        return dois_assign(archive, catalogue->database, job->problems, error);
    return parents_save(archive, catalogue, error) && dois_assign(archive, catalogue->database, job->problems, error) &&
           articles_save(archive, job, catalogue, error);
}

static void free_archive(void *archive)
{
    archive_release(archive);
}

const Loader bepress_loader = {
    .type = "bepress",
    .takes_files = true,
    .options = options,
    .read = read_archive,
    .apply = apply_archive,
    .free_state = free_archive,
};
