/* One line on stderr that shows how far a ticket is, if that is a terminal. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Zeroed, it is not drawn yet. */
typedef struct {
    gint64 drawn_at;
    char stage[32];
} ProgressBar;

bool progress_bar_is_wanted(void);

/* Draws a new stage at once, and the same one ten times a second at most. `total` is 0 where it is not known. */
void progress_bar_draw(ProgressBar *bar, const char *stage, size_t done, size_t total, const char *unit);

/* Takes it off the screen, before anything else is written. */
void progress_bar_clear(ProgressBar *bar);
