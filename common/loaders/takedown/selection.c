#include "loaders/takedown/selection.h"

Work *mention_work(Arena *arena, const Mention *mention, Work *record)
{
    List works = {0};
    if (mention->work_id != record->id)
        work_flatten(arena, record, &works);
    LIST_EACH (Work, work, &works)
        if (work->id == mention->work_id)
            return work;
    return record;
}

static void report_unclear(Problems *problems, const Mention *mention, const Work *work, size_t count, const char *what,
                           const char *advice)
{
    problems_error(problems, PROBLEM_INVALID_VALUE, NOWHERE, "%s names \"%s\", which has %zu %ss", mention->name,
                   work->title, count, what);
    problems_hint(problems, "%s", count > 0 ? advice : "Name it in a ticket without the option level.");
    problems_detail(problems, json_pack("{ss}", "record", mention->name));
}

static Expression *named_version(const Mention *mention, const Work *work, Problems *problems)
{
    LIST_EACH (Expression, expression, &work->expressions)
        if (expression->id == mention->expression_id || work->expressions.count == 1)
            return expression;
    report_unclear(problems, mention, work, work->expressions.count, "language version",
                   "Name the one that you mean by an ISBN, an ISSN or a DOI of its own.");
    return NULL;
}

static Manifestation *named_format(const Mention *mention, const Expression *version, Problems *problems)
{
    LIST_EACH (Manifestation, manifestation, &version->manifestations)
        if (manifestation->id == mention->manifestation_id || version->manifestations.count == 1)
            return manifestation;
    report_unclear(problems, mention, version->work, version->manifestations.count, "format",
                   "Name the one that you mean by its ISBN or ISSN. One that has neither goes only with its version.");
    return NULL;
}

List selection_scopes(Arena *arena, Work *record, const Targets *targets, Problems *problems)
{
    List scopes = {0};
    Level level = targets->level;
    LIST_EACH (const Mention, mention, targets_mentions(targets, record)) {
        Work *work = mention_work(arena, mention, record);
        Expression *version = level == LEVEL_RECORD ? NULL : named_version(mention, work, problems);
        Manifestation *format = version && level == LEVEL_FORMAT ? named_format(mention, version, problems) : NULL;
        if (mention->name && (format || level == LEVEL_RECORD || (version && level == LEVEL_VERSION)))
            list_append(arena, &scopes, scope_new(arena, work, version, format));
    }
    return scopes;
}
