/* Makes an event smaller still, for a topic that takes less than LARGEST_EVENT. */
#pragma once

/* The event after so many cuts, as a new string; NULL if it cannot be cut so often. Each cut halves the lists, down to
 * the first problem. Only then does the context go, which gives the lists a new start; and last of all that problem. */
char *event_cut(const char *text, int cuts);
