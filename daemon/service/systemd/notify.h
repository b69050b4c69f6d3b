/* Tells systemd how the daemon is doing. Outside a Type=notify unit it does nothing. For the main loop's thread. */
#pragma once

#include <glib.h>

typedef struct Notifier Notifier;

Notifier *notifier_new(void);
void notifier_free(Notifier *notifier);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Notifier, notifier_free)

/* The settings are valid: at the start, and after every reload, even a refused one. */
void notifier_ready(Notifier *notifier);
void notifier_reloading(Notifier *notifier);
void notifier_stopping(Notifier *notifier);

/* Sets the line that `systemctl status` shows. Repeating the last one sends nothing. */
void notifier_status(Notifier *notifier, const char *status);

/* Feeds the watchdog when that is due. Call it on every turn of the main loop, and from nowhere else. */
void notifier_alive(Notifier *notifier);
