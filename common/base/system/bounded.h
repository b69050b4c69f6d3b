/* Puts a time limit on a library call that has none. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Runs `call` in a thread of its own, and returns whether it ended in time. If not it goes on, so it must own `data`.
 */
bool bounded_call(void (*call)(void *data), void *data, gint64 milliseconds);
