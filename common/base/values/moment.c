#include "base/values/moment.h"

#include <glib.h>
#include <string.h>
#include <time.h>

Moment moment_now(void)
{
    gint64 now = g_get_real_time();
    time_t seconds = now / G_USEC_PER_SEC;
    struct tm parts;
    Moment moment;
    size_t length = strftime(moment.text, sizeof moment.text, "%FT%T", gmtime_r(&seconds, &parts));
    g_snprintf(moment.text + length, sizeof moment.text - length, ".%03dZ", (int)(now % G_USEC_PER_SEC / 1000));
    return moment;
}

Moment moment_from_database(const char *text)
{
    Moment moment = {"0000-00-00T00:00:00.000Z"};
    memcpy(moment.text, text, MIN(strcspn(text, "+Z"), strlen(moment.text) - 1));
    moment.text[strlen("0000-00-00")] = 'T';
    return moment;
}
