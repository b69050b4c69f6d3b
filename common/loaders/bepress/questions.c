#include "loaders/bepress/questions.h"

#include "base/values/identifiers.h"

static const Manifestation *first_format(const Work *article)
{
    return list_first(&work_master(article)->manifestations);
}

static void ask(Job *job, const Work *article, Question question, const char *what)
{
    g_autofree char *message =
        g_strdup_printf("The document %s would %s. Are you sure you want to proceed?", article->submission_path, what);
    question.reference = article->submission_path;
    question.title = article->title;
    question.message = message;
    question.consequence = "Check that the archive is not an old one.";
    job_ask(job, article->place, &question);
}

void ask_before_uncovering(Job *job, const Work *article, const Work *stored, const char *today)
{
    const Manifestation *now = first_format(article);
    const Manifestation *before = first_format(stored);
    const char *doi = work_master(stored)->doi;
    bool ends_embargo =
        g_strcmp0(before->embargo_until, today) > 0 && g_strcmp0(now->embargo_until, before->embargo_until) < 0;
    bool ends_withdrawal =
        manifestation_has_availability(before, "withdrawn") && !manifestation_has_availability(now, "withdrawn");
    bool drops_doi = doi && !doi_equal(doi, work_master(article)->doi);
    if (!ends_embargo && !ends_withdrawal && !drops_doi)
        return;
    g_autoptr(Arena) arena = arena_new();
    List effects = {0};
    if (ends_embargo)
        list_append(arena, &effects, arena_printf(arena, "end the article's embargo before %s", before->embargo_until));
    if (ends_withdrawal)
        list_append(arena, &effects, "undo the withdrawal that its site made");
    if (drops_doi)
        list_append(arena, &effects, arena_printf(arena, "drop its DOI %s", doi));
    ask(job, article, (Question){.record = stored}, arena_take(arena, list_join(&effects, ", and ")));
}

void ask_before_bringing_back(Job *job, const Work *article)
{
    if (article->was_removed)
        ask(job, article, (Question){.state = article->source_key}, "bring back an article that was removed");
}
