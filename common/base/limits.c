#include "base/limits.h"

Limits limits_default(void)
{
    return (Limits){
#define LIMIT(name, value) .name = (gint64)1 * value, // NOLINT(bugprone-macro-parentheses): widens the product
#include "base/limits.def"
#undef LIMIT
    };
}

bool limit_allows(gint64 limit, const char *name, gint64 amount, const char *what, Place place, Problems *problems)
{
    if (amount <= limit)
        return true;
    g_autofree char *setting = g_strconcat("limits.", name, NULL);
    problems_error(problems, PROBLEM_LIMIT_EXCEEDED, place, "%s is over the limit of %" G_GINT64_FORMAT " (%s)", what,
                   limit, setting);
    problems_detail(problems, json_pack("{sssI}", "setting", setting, "limit", (json_int_t)limit));
    return false;
}
