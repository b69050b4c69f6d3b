#include "exports/books/fit.h"

static bool names_people(const Outgoing *version, const Work *work)
{
    LIST_EACH (const Contributor, contributor, &work->contributors)
        if (contributor->version_languages ? g_str_equal(contributor->version_languages, version->name)
                                           : version->expression->master)
            return true;
    return false;
}

static bool work_fits(const Work *work)
{
    if (work->subjects.count > 0 || work->keywords.count > 0 || work->series_title || work->series_issn ||
        work->edition_number || work->part_number || work->year_of_annual)
        return false;
    return work->container ? !work->number : work->igo && work->authors.count > 0 && work->themes.count > 0;
}

static bool expression_fits(const Expression *expression)
{
    const Work *work = expression->work;
    LIST_EACH (const Manifestation, format, &expression->manifestations)
        if (format->publisher_name || format->links.count > 0 || format->publishing_status || !format->availability ||
            (work->container && format->number_of_pages))
            return false;
    if (!g_str_equal(work->type, "section"))
        return !work->container || work->components.count == 0;
    return !expression->doi && expression->subtitles.count == 0 && expression->abstracts.count == 0 &&
           expression->manifestations.count == 0;
}

static bool part_fits(const Outgoing *version, const Expression *expression)
{
    const Work *work = expression->work;
    if (names_people(version, work) || (version->expression->master && !work_fits(work)) ||
        !expression_fits(expression))
        return false;
    LIST_EACH (const Work, component, &work->components) {
        const Expression *part = outgoing_part(version, component);
        if (part && !part_fits(version, part))
            return false;
    }
    return true;
}

bool fits_own_xml(const Outgoing *version)
{
    return part_fits(version, version->expression);
}
