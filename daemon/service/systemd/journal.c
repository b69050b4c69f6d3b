#include "service/systemd/journal.h"

#include "base/log.h"
#include "base/text.h"

#include <stdint.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

/* Only a ticket's first errors are logged, so that thousands cannot flood the journal. Its event lists more. */
enum {
    MAX_ERRORS_LOGGED = 10,
};

typedef struct {
    const char *status;
    const char *wording;
    const char *message_id;
    LogLevel level;
} OutcomeWording;

static const OutcomeWording OUTCOMES[] = {
    {"completed", "completed", MESSAGE_TICKET_COMPLETED, LOG_LEVEL_INFO},
    {"previewed", "previewed", MESSAGE_TICKET_COMPLETED, LOG_LEVEL_INFO},
    {"needs_confirmation", "held for confirmation", MESSAGE_TICKET_NEEDS_CONFIRMATION, LOG_LEVEL_NOTICE},
    {"rejected", "rejected", MESSAGE_TICKET_REJECTED, LOG_LEVEL_WARNING},
    {"failed", "failed", MESSAGE_TICKET_FAILED, LOG_LEVEL_ERROR},
};

bool journal_is_stderr(void)
{
    struct stat stream;
    if (fstat(STDERR_FILENO, &stream) != 0)
        return false;
    g_autofree char *identity = g_strdup_printf("%ju:%ju", (uintmax_t)stream.st_dev, (uintmax_t)stream.st_ino);
    return g_strcmp0(g_getenv("JOURNAL_STREAM"), identity) == 0;
}

static struct iovec assignment(const char *key, const char *value, gssize length)
{
    GString *text = g_string_new(key);
    g_string_append_c(text, '=');
    g_string_append_len(text, value, length);
    size_t size = text->len;
    return (struct iovec){g_string_free(text, FALSE), size};
}

GLogWriterOutput journal_write(GLogLevelFlags level, const GLogField *fields, gsize count, void *data)
{
    if (log_is_foreign_debug(level, fields, count))
        return G_LOG_WRITER_HANDLED;

    g_autofree struct iovec *entry = g_new(struct iovec, count + 1);
    int used = 0;
    entry[used++] = assignment("SYSLOG_IDENTIFIER", "accession", -1);
    for (gsize i = 0; i < count; i++)
        if (fields[i].value)
            entry[used++] = assignment(fields[i].key, fields[i].value, fields[i].length);

    int result = sd_journal_sendv(entry, used);
    for (int i = 0; i < used; i++)
        g_free(entry[i].iov_base);
    return result < 0 ? log_to_stderr(level, fields, count, data) : G_LOG_WRITER_HANDLED;
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static char *number_of(const json_t *object, const char *key)
{
    const json_t *number = json_object_get(object, key);
    return json_is_integer(number) ? g_strdup_printf("%" JSON_INTEGER_FORMAT, json_integer_value(number)) : NULL;
}

static const OutcomeWording *outcome_of(const json_t *event)
{
    const OutcomeWording *outcome = OUTCOMES;
    while (outcome < &OUTCOMES[G_N_ELEMENTS(OUTCOMES) - 1] && g_strcmp0(outcome->status, text_of(event, "status")) != 0)
        outcome++;
    return outcome;
}

/* Such as "fr.xml:31: " or "serials.xlsx: row 4: ". */
static char *place_of(const json_t *problem)
{
    static const char *const units[] = {"row", "record"};
    GString *place = g_string_new(text_of(problem, "file"));
    g_autofree char *line = number_of(problem, "line");
    if (line)
        g_string_append_printf(place, "%s%s", place->len ? ":" : "line ", line);
    if (place->len)
        g_string_append(place, ": ");
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        g_autofree char *number = number_of(problem, units[i]);
        if (number)
            g_string_append_printf(place, "%s %s: ", units[i], number);
    }
    return g_string_free(place, FALSE);
}

static bool is_error(const json_t *problem)
{
    return g_strcmp0(text_of(problem, "severity"), "error") == 0;
}

/* Returns the code of the first one. */
static const char *log_errors(const json_t *event, const char *subject, const char *user)
{
    const json_t *problems = json_object_get(event, "problems");
    const char *first_code = NULL;
    size_t logged = 0;
    for (size_t i = 0; i < json_array_size(problems) && logged < MAX_ERRORS_LOGGED; i++) {
        const json_t *problem = json_array_get(problems, i);
        if (!is_error(problem))
            continue;
        const char *code = text_of(problem, "code");
        g_autofree char *place = place_of(problem);
        log_write(LOG_LEVEL_INFO,
                  LOG_FIELDS({"MESSAGE_ID", MESSAGE_TICKET_PROBLEM}, {"TICKET_ID", text_of(event, "ticket_id")},
                             {"TICKET_TYPE", text_of(event, "ticket_type")}, {"TICKET_USER", user},
                             {"PROBLEM_CODE", code}),
                  "%s: %s%s [%s]", subject, place, text_of(problem, "message"), code);
        if (logged++ == 0)
            first_code = code;
    }
    return first_code;
}

/* Such as ": 2 created, 1 warning". */
static char *summary_of(const json_t *event)
{
    static const char *const keys[] = {"created", "updated", "unchanged", "deleted", "errors", "warnings"};
    GString *summary = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        json_int_t count = json_integer_value(json_object_get(json_object_get(event, "counts"), keys[i]));
        if (count > 0)
            g_string_append_printf(summary, "%s %" JSON_INTEGER_FORMAT " %s", summary->len ? "," : ":", count, keys[i]);
        if (count == 1 && g_str_has_suffix(keys[i], "s"))
            g_string_truncate(summary, summary->len - 1);
    }
    return g_string_free(summary, FALSE);
}

void journal_log_event(const json_t *event, int partition, gint64 offset)
{
    const OutcomeWording *outcome = outcome_of(event);
    const char *id = text_of(event, "ticket_id");
    g_autofree char *partition_text = g_strdup_printf("%d", partition);
    g_autofree char *offset_text = g_strdup_printf("%" G_GINT64_FORMAT, offset);
    g_autofree char *subject = id ? g_strdup_printf("Ticket %s", id)
                                  : g_strdup_printf("Message %s of partition %s", offset_text, partition_text);
    g_autofree char *attempt = number_of(event, "attempt");
    g_autofree char *duration = number_of(event, "duration_ms");
    g_autofree char *summary = summary_of(event);
    g_autofree char *user = text_of(event, "user") ? text_printable(text_of(event, "user")) : NULL;
    const char *code = log_errors(event, subject, user);

    log_write(outcome->level,
              LOG_FIELDS({"MESSAGE_ID", outcome->message_id}, {"TICKET_ID", id},
                         {"TICKET_TYPE", text_of(event, "ticket_type")}, {"TICKET_USER", user},
                         {"STATUS", outcome->status}, {"PROBLEM_CODE", code}, {"DURATION_MS", duration},
                         {"ATTEMPT", attempt}, {"EVENT_ID", text_of(event, "event_id")},
                         {"KAFKA_PARTITION", partition_text}, {"KAFKA_OFFSET", offset_text}),
              "%s %s in %s ms%s", subject, outcome->wording, duration, summary);
}
