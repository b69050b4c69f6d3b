/* Log lines with fields, through GLib's structured log. The program chooses the writer: stderr or the journal. */
#pragma once

#include <glib.h>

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
} LogLevel;

/* `fields` may be NULL. The message is made printable, so users' text cannot forge a line. */
void log_write(LogLevel level, const LogField *fields, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* A writer for g_log_set_writer_func that puts one readable line on stderr. */
GLogWriterOutput log_to_stderr(GLogLevelFlags level, const GLogField *fields, gsize count, gpointer unused);
