#include "loaders/takedown/selection.h"

#include "catalogue/terms/terms.h"

List expressions_within(Arena *arena, const Work *work)
{
    List works = {0};
    List expressions = {0};
    work_flatten(arena, work, &works);
    LIST_EACH (const Work, each, &works)
        LIST_EACH (Expression, expression, &each->expressions)
            list_append(arena, &expressions, expression);
    return expressions;
}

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

/* `version` is NULL for all. */
static void select_versions(Selection *selection, Arena *arena, const Work *work, const Expression *version)
{
    const char *name = version ? expression_version_name(arena, version) : NULL;
    List expressions = expressions_within(arena, work);
    LIST_EACH (Expression, expression, &expressions) {
        if (name && !g_str_equal(name, expression_version_name(arena, expression)))
            continue;
        g_hash_table_add(selection, expression);
        LIST_EACH (Manifestation, manifestation, &expression->manifestations)
            g_hash_table_add(selection, manifestation);
    }
}

/* Whether the version has this medium, and only in formats that are selected. */
static bool loses_medium(Selection *selection, const Expression *version, const Term *medium)
{
    bool has_it = false;
    LIST_EACH (const Manifestation, format, &version->manifestations) {
        if (g_strcmp0(term_id(format->medium), term_id(medium)) != 0)
            continue;
        if (!g_hash_table_contains(selection, format))
            return false;
        has_it = true;
    }
    return has_it;
}

static void select_formats_of_components(Selection *selection, Arena *arena, const Work *record)
{
    List expressions = expressions_within(arena, record);
    LIST_EACH (const Expression, version, &record->expressions) {
        const char *name = expression_version_name(arena, version);
        LIST_EACH (const Expression, part, &expressions) {
            if (part->work == record || !g_str_equal(name, expression_version_name(arena, part)))
                continue;
            LIST_EACH (Manifestation, manifestation, &part->manifestations)
                if (loses_medium(selection, version, manifestation->medium))
                    g_hash_table_add(selection, manifestation);
        }
    }
}

Selection *selection_new(Arena *arena, Work *record, const Targets *targets, Problems *problems)
{
    Selection *selection = g_hash_table_new(NULL, NULL);
    Level level = targets->level;
    LIST_EACH (const Mention, mention, targets_mentions(targets, record)) {
        const Work *work = mention_work(arena, mention, record);
        const Expression *version = level == LEVEL_RECORD ? NULL : named_version(mention, work, problems);
        Manifestation *format = version && level == LEVEL_FORMAT ? named_format(mention, version, problems) : NULL;
        if (format)
            g_hash_table_add(selection, format);
        else if (level == LEVEL_RECORD || (version && level == LEVEL_VERSION))
            select_versions(selection, arena, work, version);
    }
    if (level == LEVEL_FORMAT)
        select_formats_of_components(selection, arena, record);
    return selection;
}
