#include "catalogue/terms/built_in.h"

#include "base/text.h"
#include "base/values/iso_codes.h"

#include <string.h>

const BuiltInTerm built_in_terms[] = {
    {TERM_IGO, "igo:oecd", "OECD", {"ocde"}},
    {TERM_IGO, "igo:un", "United Nations"},
    {TERM_IGO, "igo:ncm", "Nordic Council of Ministers", {"norden"}},
    {TERM_IGO, "igo:commonwealth", "Commonwealth Secretariat"},
    {TERM_IGO, "igo:itu", "International Telecommunication Union"},

    {TERM_MEDIUM, "medium:pdf", "PDF", {"e"}},
    {TERM_MEDIUM, "medium:epub", "EPUB", {"f"}},
    {TERM_MEDIUM, "medium:html", "HTML", {"k"}},
    {TERM_MEDIUM, "medium:spreadsheet", "Spreadsheet", {"x"}},
    {TERM_MEDIUM, "medium:online", "Online", {"w"}},
    {TERM_MEDIUM, "medium:download", "Download", {"b"}},
    {TERM_MEDIUM, "medium:electronic", "Electronic"},
    {TERM_MEDIUM, "medium:print", "Print", {"p"}},
    {TERM_MEDIUM, "medium:paperback", "Paperback"},
    {TERM_MEDIUM, "medium:hardback", "Hardback"},
    {TERM_MEDIUM, "medium:binder", "Binder"},

    {TERM_AVAILABILITY, "availability:forthcoming", "Forthcoming", {"50"}},
    {TERM_AVAILABILITY, "availability:online-first", "Online first", {"90"}},
    {TERM_AVAILABILITY, "availability:published", "Published", {"100", "available"}},
    {TERM_AVAILABILITY, "availability:discontinued", "Discontinued", {"200"}},
    {TERM_AVAILABILITY, "availability:withdrawn", "Withdrawn"},
    {TERM_AVAILABILITY, "availability:suspended", "Suspended"},
    {TERM_AVAILABILITY, "availability:cancelled", "Cancelled"},

    {TERM_PERIODICITY, "periodicity:daily", "Daily", {NULL}, 365},
    {TERM_PERIODICITY, "periodicity:weekly", "Weekly", {NULL}, 52},
    {TERM_PERIODICITY, "periodicity:biweekly", "Biweekly", {"fortnightly"}, 26},
    {TERM_PERIODICITY, "periodicity:semimonthly", "Semimonthly", {"twiceamonth"}, 24},
    {TERM_PERIODICITY, "periodicity:monthly", "Monthly", {NULL}, 12},
    {TERM_PERIODICITY, "periodicity:bimonthly", "Bimonthly", {NULL}, 6},
    {TERM_PERIODICITY, "periodicity:quarterly", "Quarterly", {NULL}, 4},
    {TERM_PERIODICITY, "periodicity:three-times-a-year", "Three times a year", {"3timesayear"}, 3},
    {TERM_PERIODICITY, "periodicity:semiannual", "Semiannual", {"twiceayear", "halfyearly"}, 2},
    {TERM_PERIODICITY, "periodicity:annual", "Annual", {"yearly", "annually"}, 1},
    {TERM_PERIODICITY, "periodicity:biennial", "Biennial", {NULL}, 0.5},
    {TERM_PERIODICITY, "periodicity:irregular", "Irregular"},
    {0},
};

/* Whether `spelling`, which is ASCII, has the text_key `key`. */
static bool spells(const char *spelling, const char *key)
{
    for (; *spelling; spelling++)
        if (g_ascii_isalnum(*spelling) && g_ascii_tolower(*spelling) != *key++)
            return false;
    return *key == '\0';
}

const BuiltInTerm *built_in_term_find(TermKind kind, const char *key)
{
    g_autofree char *wanted = text_key(key);
    for (const BuiltInTerm *term = built_in_terms; term->id; term++) {
        if (term->kind != kind)
            continue;
        if (spells(strchr(term->id, ':') + 1, wanted) || spells(term->label, wanted) ||
            g_strv_contains(term->aliases, wanted))
            return term;
    }
    return NULL;
}

bool built_in_term_has_id(const char *id)
{
    for (const BuiltInTerm *term = built_in_terms; term->id; term++)
        if (g_str_equal(term->id, id))
            return true;
    if (!g_str_has_prefix(id, "country:"))
        return false;
    LIST_EACH (const Country, country, countries())
        if (g_str_equal(country->alpha_3, id + strlen("country:")))
            return true;
    return false;
}
