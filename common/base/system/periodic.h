/* A thread that does a round of work again and again. */
#pragma once

#include <glib.h>

typedef struct Periodic Periodic;

/* `round` returns how many milliseconds to rest. */
Periodic *periodic_start(const char *name, gint64 (*round)(void *data), void *data);

/* Cuts the rest short. */
void periodic_wake(Periodic *periodic);

/* Waits for the round to end. */
void periodic_free(Periodic *periodic);
