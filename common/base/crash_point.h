/* Places where a test can have the process die. They exist only in a build with ACCESSION_CRASH_POINTS. */
#pragma once

#include <glib.h>
#include <signal.h>

/* Kills the process if the environment's ACCESSION_CRASH_AT is `name`. */
static inline void crash_point(G_GNUC_UNUSED const char *name)
{
#ifdef ACCESSION_CRASH_POINTS
    if (g_strcmp0(g_getenv("ACCESSION_CRASH_AT"), name) == 0)
        (void)raise(SIGKILL);
#endif
}
