#include "loaders/metadata/split/draft.h"

#include "base/text.h"
#include "catalogue/staging/staging.h"
#include "loaders/support/languages.h"

enum {
    QUOTED_CHARACTERS = 80,
};

static void add_date(Draft *draft, const char *text, DateHabit habit)
{
    Period period = period_read(text, habit);
    draft->cmr.published = period_join(draft->cmr.published, period);
    if (period.first)
        return;
    g_autofree char *quoted = text_excerpt(text, QUOTED_CHARACTERS);
    problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                     "The date \"%s\" cannot be read, so a search by date will not use it.", quoted);
    problems_hint(draft->problems, "Write it as 1838, 1838-05-24, [183-?] or [between 1838 and 1842].");
}

static void add_languages(Draft *draft, const char *text)
{
    if (languages_guess(draft->arena, text, &draft->cmr.texts[CMR_LANGUAGE]))
        return;
    g_autofree char *quoted = text_excerpt(text, QUOTED_CHARACTERS);
    problems_warning(draft->problems, PROBLEM_INVALID_VALUE, draft->place,
                     "The language \"%s\" is not understood in full, so a search by language may miss the record.",
                     quoted);
    problems_hint(draft->problems, "Use ISO 639 codes, such as eng and fre.");
}

void draft_add(Draft *draft, CmrKey key, const char *text, DateHabit habit)
{
    const char *line = text_line(draft->arena, text);
    if (!line || key == CMR_NOWHERE)
        return;
    if (key == CMR_DATE)
        add_date(draft, text, habit); /* white space matters in "[190  and 1911]" */
    else if (key == CMR_LANGUAGE)
        add_languages(draft, line);
    else
        list_append(draft->arena, &draft->cmr.texts[key], line);
}

void draft_check_label(const Draft *draft, const char *source)
{
    if (draft->label || problems_have_errors(draft->problems))
        return;
    problems_warning(draft->problems, PROBLEM_MISSING_VALUE, draft->place,
                     "The record has no %s, so its label is " UNKNOWN_LABEL ".", source);
    problems_hint(draft->problems, "Add one, or set the label with a slugs ticket after storing the record.");
}
