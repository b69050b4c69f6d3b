/* Places where a test can have the process die. They exist only in a build with ACCESSION_CRASH_POINTS. */
#pragma once

#include <glib.h>
#include <signal.h>

/* Whether the environment's ACCESSION_CRASH_AT is `name`. */
static inline gboolean crash_is_wanted(G_GNUC_UNUSED const char *name)
{
#ifdef ACCESSION_CRASH_POINTS
    return g_strcmp0(g_getenv("ACCESSION_CRASH_AT"), name) == 0;
#else
    return FALSE;
#endif
}

/* Kills the process if so. */
static inline void crash_point(const char *name)
{
    if (crash_is_wanted(name))
        (void)raise(SIGKILL);
}
