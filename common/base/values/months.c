#include "base/values/months.h"

#include <glib.h>
#include <string.h>

/* In English, French, Spanish and German, without accents. */
static const char *const month_names[12][MONTHS_ALSO_SPANISH_GERMAN] = {
    {"january", "janvier", "enero", "januar"},
    {"february", "fevrier", "febrero", "februar"},
    {"march", "mars", "marzo", "marz"},
    {"april", "avril", "abril", "april"},
    {"may", "mai", "mayo", "mai"},
    {"june", "juin", "junio", "juni"},
    {"july", "juillet", "julio", "juli"},
    {"august", "aout", "agosto", "august"},
    {"september", "septembre", "septiembre", "september"},
    {"october", "octobre", "octubre", "oktober"},
    {"november", "novembre", "noviembre", "november"},
    {"december", "decembre", "diciembre", "dezember"},
};

int month_named(const char *letters, size_t length, MonthLanguages languages)
{
    int found = 0;
    for (int month = 1; month <= 12 && length >= 3; month++) {
        for (size_t i = 0; i < languages; i++) {
            if (strncmp(month_names[month - 1][i], letters, length) != 0)
                continue;
            if (found && found != month)
                return 0;
            found = month;
        }
    }
    return found;
}

const char *month_name(int month)
{
    g_assert(month >= 1 && month <= 12);
    return month_names[month - 1][0];
}
