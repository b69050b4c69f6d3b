#include "loaders/bepress/bepress.h"

#include "loaders/bepress/articles.h"
#include "loaders/bepress/dois.h"
#include "loaders/bepress/files/attachments.h"
#include "loaders/bepress/moves.h"
#include "loaders/bepress/parents.h"

static const Option options[] = {
    {"structure", OPTION_TEXT, .choices = (const char *const[]){"journal", "event", "series", NULL}},
    {"section_field", OPTION_TEXT},
    {"pdf", OPTION_TEXT, .choices = (const char *const[]){"unstamped", "stamped", NULL}},
    {"files", OPTION_TEXT, .choices = (const char *const[]){"remote", "archive", "none", NULL}},
    {"skip_invalid", OPTION_FLAG},
    {"confirm_reload", OPTION_CONFIRMATION},
    {0},
};

static bool read_documents(Job *job, GError **error)
{
    DocumentSet *set = document_set_new(job);
    job->state = set;
    if (!document_set_read(set, job, error) || !attachments_gather(set, job, error))
        return false;
    if (!job->checking)
        return true;
    job_set_count(job, "skipped", set->skipped);
    return dois_assign(set, NULL, job->problems, error);
}

static bool apply_documents(Job *job, Catalogue *catalogue, GError **error)
{
    DocumentSet *set = job->state;
    job_set_count(job, "skipped", set->skipped);
    if (set->documents.count == 0) {
        if (!problems_have_errors(job->problems))
            problems_lead(job->problems, PROBLEM_NOTHING_STORED, "Nothing was stored: every document was skipped.");
        return true;
    }
    if (!moves_find(set, catalogue->database, job->problems, error))
        return false;
    if (problems_have_errors(job->problems))
        return dois_assign(set, catalogue->database, job->problems, error);
    return parents_save(set, catalogue, error) && dois_assign(set, catalogue->database, job->problems, error) &&
           articles_save(set, job, catalogue, error);
}

static void free_documents(void *set)
{
    document_set_free(set);
}

const Loader bepress_loader = {
    .type = "bepress",
    .takes_files = true,
    .options = options,
    .read = read_documents,
    .apply = apply_documents,
    .free_state = free_documents,
};
