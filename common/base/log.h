/* Log lines with fields, through GLib's structured log. The program chooses the writer: stderr or the journal. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name; /* as the journal wants it: TICKET_ID */
    const char *value;
} LogField;

/* LOG_FIELDS({"TICKET_ID", id}, {"STATUS", status}). A field whose value is NULL is left out. */
#define LOG_FIELDS(...) ((const LogField[]){__VA_ARGS__, {NULL, NULL}})

typedef enum {
    LOG_LEVEL_ERROR = 3, /* syslog's priorities */
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_NOTICE = 5,
    LOG_LEVEL_INFO = 6,
    LOG_LEVEL_DEBUG = 7,
} LogLevel;

/* `fields` may be NULL. The message is made printable, so users' text cannot forge a line. */
void log_write(LogLevel level, const LogField *fields, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* For the whole process. Until it is on, nothing is written at LOG_LEVEL_DEBUG. */
void log_set_debug(bool on);

/* The same as log_write at that level; while it is off, the arguments are not worked out. */
#define LOG_DETAIL(...) (g_log_get_debug_enabled() ? log_write(LOG_LEVEL_DEBUG, __VA_ARGS__) : (void)0)

/* Whether an entry is a library's debug message, which no writer passes on. */
bool log_is_foreign_debug(GLogLevelFlags level, const GLogField *fields, gsize count);

/* A writer for g_log_set_writer_func that puts one readable line on stderr. */
GLogWriterOutput log_to_stderr(GLogLevelFlags level, const GLogField *fields, gsize count, gpointer unused);
