#include "base/log.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *priority;
    const char *name;
    GLogLevelFlags flag;
} levels[] = {
    [LOG_LEVEL_ERROR] = {"3", "error", G_LOG_LEVEL_CRITICAL},
    [LOG_LEVEL_WARNING] = {"4", "warning", G_LOG_LEVEL_WARNING},
    [LOG_LEVEL_NOTICE] = {"5", "notice", G_LOG_LEVEL_MESSAGE},
    [LOG_LEVEL_INFO] = {"6", "info", G_LOG_LEVEL_INFO},
    [LOG_LEVEL_DEBUG] = {"7", "debug", G_LOG_LEVEL_DEBUG},
};

static void add_field(GArray *all, const char *name, const char *value)
{
    GLogField field = {name, value, -1};
    g_array_append_val(all, field);
}

void log_write(LogLevel level, const LogField *fields, const char *format, ...)
{
    if (level == LOG_LEVEL_DEBUG && !g_log_get_debug_enabled())
        return;

    va_list arguments;
    va_start(arguments, format);
    g_autofree char *raw = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *message = text_printable(raw);

    g_autoptr(GArray) all = g_array_new(false, false, sizeof(GLogField));
    add_field(all, "MESSAGE", message);
    add_field(all, "PRIORITY", levels[level].priority);
    for (; fields && fields->name; fields++)
        if (fields->value)
            add_field(all, fields->name, fields->value);
    g_log_structured_array(levels[level].flag, &g_array_index(all, GLogField, 0), all->len);
}

void log_set_debug(bool on)
{
    g_log_set_debug_enabled(on);
}

bool log_is_foreign_debug(GLogLevelFlags level, const GLogField *fields, gsize count)
{
    for (gsize i = 0; i < count && (level & G_LOG_LEVEL_DEBUG); i++)
        if (g_str_equal(fields[i].key, "GLIB_DOMAIN"))
            return true;
    return false;
}

GLogWriterOutput log_to_stderr(GLogLevelFlags level, const GLogField *fields, gsize count,
                               G_GNUC_UNUSED gpointer unused)
{
    if (log_is_foreign_debug(level, fields, count))
        return G_LOG_WRITER_HANDLED;
    const char *name = "error";
    for (LogLevel i = LOG_LEVEL_ERROR; i <= LOG_LEVEL_DEBUG; i++)
        if (level & levels[i].flag)
            name = levels[i].name;

    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *time = g_date_time_format(now, "%FT%TZ");
    for (gsize i = 0; i < count; i++)
        if (g_str_equal(fields[i].key, "MESSAGE"))
            (void)fprintf(stderr, "%s %s: %s\n", time, name, (const char *)fields[i].value);
    return G_LOG_WRITER_HANDLED;
}
