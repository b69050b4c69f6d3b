#include "service/systemd/notify.h"

#include <systemd/sd-daemon.h>

enum {
    FEEDS_PER_TIMEOUT = 4,
};

struct Notifier {
    gint64 feed_interval; /* microseconds; 0 without a watchdog */
    gint64 next_feed;
    char *status;
};

Notifier *notifier_new(void)
{
    Notifier *notifier = g_new0(Notifier, 1);
    uint64_t timeout = 0;
    if (sd_watchdog_enabled(0, &timeout) > 0)
        notifier->feed_interval = (gint64)(timeout / FEEDS_PER_TIMEOUT);
    return notifier;
}

void notifier_free(Notifier *notifier)
{
    if (!notifier)
        return;
    g_free(notifier->status);
    g_free(notifier);
}

void notifier_ready(G_GNUC_UNUSED Notifier *notifier)
{
    sd_notify(0, "READY=1");
}

void notifier_reloading(G_GNUC_UNUSED Notifier *notifier)
{
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%" G_GINT64_FORMAT, g_get_monotonic_time());
}

void notifier_stopping(G_GNUC_UNUSED Notifier *notifier)
{
    sd_notify(0, "STOPPING=1");
}

void notifier_status(Notifier *notifier, const char *status)
{
    /* A line break would start another assignment, and libpq's messages have them. */
    g_autofree char *line = g_strdelimit(g_utf8_make_valid(status, -1), "\n\r\t", ' ');
    if (g_strcmp0(line, notifier->status) == 0)
        return;
    sd_notifyf(0, "STATUS=%s", line);
    g_free(notifier->status);
    notifier->status = g_steal_pointer(&line);
}

void notifier_alive(Notifier *notifier)
{
    gint64 now = g_get_monotonic_time();
    if (notifier->feed_interval == 0 || now < notifier->next_feed)
        return;
    sd_notify(0, "WATCHDOG=1");
    notifier->next_feed = now + notifier->feed_interval;
}
