#include "base/log.h"
#include "catalogue/store/verification.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "cli/support/progress_bar.h"
#include "service/systemd/journal.h"

enum {
    SECONDS_BETWEEN_LINES = 60,
};

typedef struct {
    bool has_terminal;
    ProgressBar bar;
    gint64 next_line_at;
} Display;

static gint64 time_of_next_line(void)
{
    return g_get_monotonic_time() + SECONDS_BETWEEN_LINES * G_TIME_SPAN_SECOND;
}

static void show_progress(ProgressStage stage, size_t done, size_t total, void *data)
{
    Display *display = data;
    if (display->has_terminal) {
        progress_bar_draw(&display->bar, progress_stage_name(stage), done, total, progress_stage_unit(stage));
    } else if (g_get_monotonic_time() >= display->next_line_at) {
        display->next_line_at = time_of_next_line();
        g_autofree char *words = progress_describe(progress_stage_name(stage), done, total, progress_stage_unit(stage));
        log_write(LOG_LEVEL_INFO, NULL, "Verifying the store: %s", words);
    }
}

static void print_faults(const json_t *faults)
{
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const json_t *fault = json_array_get(faults, i);
        print_line("%s", json_get_text(fault, "message"));
        const json_t *records = json_object_get(fault, "records");
        for (size_t j = 0; j < json_array_size(records); j++) {
            const json_t *record = json_array_get(records, j);
            const char *id = json_get_text(record, "id");
            print_line("  %s of %s%s", json_get_text(record, "name"), id ? id : json_get_text(record, "key"),
                       json_is_true(json_object_get(record, "current")) ? "" : ", in its history");
        }
    }
}

static char *sum_up(const json_t *result)
{
    json_int_t files = json_integer_value(json_object_get(result, "files"));
    size_t faults = json_array_size(json_object_get(result, "faults"));
    g_autofree char *size = g_format_size((guint64)json_integer_value(json_object_get(result, "bytes")));
    if (faults == 0)
        return g_strdup_printf("The store is sound: %" JSON_INTEGER_FORMAT " file%s (%s).", files,
                               files == 1 ? "" : "s", size);
    return g_strdup_printf("%zu of %" JSON_INTEGER_FORMAT
                           " stored file%s %s missing or damaged. Have %s sent again, or restore %s from a backup.",
                           faults, files, files == 1 ? "" : "s", faults == 1 ? "is" : "are",
                           faults == 1 ? "it" : "them", faults == 1 ? "it" : "them");
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    if (!command_parse(invocation, NULL, 0, 0, error) || !command_open_database(invocation, error))
        return EXIT_FAILED;
    Display display = {progress_bar_is_wanted(), .next_line_at = time_of_next_line()};
    g_autoptr(json_t) result = store_verify(invocation->database, invocation->settings->pipeline.store,
                                            &(Progress){show_progress, &display}, error);
    progress_bar_clear(&display.bar);
    if (!result)
        return EXIT_FAILED;

    const json_t *faults = json_object_get(result, "faults");
    bool is_sound = json_array_size(faults) == 0;
    g_autofree char *summary = sum_up(result);
    if (invocation->json)
        print_json(result);
    else
        print_faults(faults);
    if (journal_is_stderr())
        log_write(is_sound ? LOG_LEVEL_INFO : LOG_LEVEL_ERROR,
                  LOG_FIELDS({"MESSAGE_ID", is_sound ? MESSAGE_STORE_SOUND : MESSAGE_STORE_DAMAGED},
                             {"FAULTY_FILES", NUMBER(json_array_size(faults))}),
                  "%s", summary);
    else if (!invocation->json)
        print_line("%s", summary);
    return is_sound ? EXIT_OK : EXIT_REFUSED;
}

const Command verify_command = {
    .name = "verify",
    .summary = "Check every stored file against its hash",
    .prints_data = true,
    .run = run,
};
