#include "exports/export.h"
#include "base/system/output.h"
#include "cli/command.h"
#include "cli/support/print.h"
#include "cli/support/progress_bar.h"

#include <unistd.h>

enum {
    WARNINGS_LISTED = 100,
};

typedef struct {
    gboolean all;
    char *since;
    char *ticket;
    char *output;
} ExportFlags;

static void flags_clear(ExportFlags *flags)
{
    g_free(flags->since);
    g_free(flags->ticket);
    g_free(flags->output);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ExportFlags, flags_clear)

static bool check_flags(const Invocation *invocation, const ExportFlags *flags, const ExportFormat *format,
                        GError **error)
{
    bool is_folder = flags->output && g_file_test(flags->output, G_FILE_TEST_IS_DIR);
    if (!invocation->arguments[1] && !flags->all && !flags->since && !flags->ticket)
        return error_set(error, ERROR_USAGE, "Say what to export: identifiers, --ticket, --since or --all");
    if (format->has_files && (!flags->output || (!is_folder && g_file_test(flags->output, G_FILE_TEST_EXISTS))))
        return error_set(error, ERROR_USAGE, "The format %s has several files: name a folder in --output",
                         format->name);
    if (!format->has_files && is_folder)
        return error_set(error, ERROR_USAGE, "The format %s is one file, and %s is a folder", format->name,
                         flags->output);
    if (invocation->json && !flags->output)
        return error_set(error, ERROR_USAGE, "--json prints a report of the export, so it needs --output");
    return true;
}

static void draw_progress(size_t done, size_t total, void *bar)
{
    progress_bar_draw(bar, "exporting", done, total, "records");
}

static bool tell_problem(const char *line, void *data)
{
    size_t *warnings = data;
    g_autoptr(json_t) problem = json_loads(line, 0, NULL);
    const json_t *detail = json_object_get(problem, "detail");
    const char *severity = json_get_text(problem, "severity");
    const char *title = json_get_text(detail, "title");
    if (g_str_equal(severity, "warning") && ++*warnings > WARNINGS_LISTED)
        return false;
    print_aside("%s%s%s%s: %s: %s [%s]", json_get_text(detail, "id"), title ? " \"" : "", title ? title : "",
                title ? "\"" : "", severity, json_get_text(problem, "message"), json_get_text(problem, "code"));
    print_aside("    %s", json_get_text(problem, "hint"));
    return true;
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void tell_outcome(const ExportFormat *format, const ExportCounts *counts, Problems *problems)
{
    size_t warnings = 0;
    problems_each(problems, tell_problem, &warnings);
    if (warnings > WARNINGS_LISTED)
        print_aside("%zu more warnings are not listed; --json has them all.",
                    problems_count(problems, SEVERITY_WARNING) - WARNINGS_LISTED);
    if (counts->skipped > 0)
        print_aside("Skipped %zu version%s: %s holds only %s.", counts->skipped, plural(counts->skipped), format->name,
                    format->holds);
    if (counts->skipped_components > 0)
        print_aside("Left out %zu component%s without a DOI.", counts->skipped_components,
                    plural(counts->skipped_components));
    size_t errors = problems_count(problems, SEVERITY_ERROR);
    g_autofree char *in_files = g_strdup_printf(" in %zu file%s", counts->files, plural(counts->files));
    g_autofree char *left_out = g_strdup_printf("; %zu could not be written", errors);
    print_aside("Exported %zu %s%s%s%s.", counts->written, format->unit, plural(counts->written),
                format->has_files ? in_files : "", errors > 0 ? left_out : "");
}

static void print_report(const ExportFormat *format, const ExportCounts *counts, Problems *problems)
{
    g_autoptr(json_t) report = export_report(format, counts, problems, G_MAXSIZE);
    print_json(report);
}

static ExitStatus export_to(const Invocation *invocation, ExportRequest *request, const char *path, GError **error)
{
    ProgressBar bar = {0};
    request->report = progress_bar_is_wanted() && (path || !isatty(STDOUT_FILENO)) ? draw_progress : NULL;
    request->data = &bar;
    request->settings = &invocation->settings->export;
    request->store = invocation->settings->pipeline.store;
    g_autoptr(Output) output = output_new(path);
    g_autoptr(Problems) problems = problems_new();
    ExportCounts counts;
    bool ran = export_run(invocation->database, request, output_sink(output), problems, &counts, error);
    progress_bar_clear(&bar);
    if (!ran)
        return EXIT_FAILED;
    (invocation->json ? print_report : tell_outcome)(request->format, &counts, problems);
    return problems_have_errors(problems) ? EXIT_REFUSED : EXIT_OK;
}

static ExitStatus run(Invocation *invocation, GError **error)
{
    g_auto(ExportFlags) flags = {0};
    const GOptionEntry entries[] = {
        {"all", 0, 0, G_OPTION_ARG_NONE, &flags.all, "Every record that the format holds", NULL},
        {"since", 0, 0, G_OPTION_ARG_STRING, &flags.since, "Those changed since a time or an age, such as 7d", "TIME"},
        {"ticket", 0, 0, G_OPTION_ARG_STRING, &flags.ticket, "Those that this ticket loaded", "ID"},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &flags.output,
         "The file, else standard output; for books and crossref, the folder", "PATH"},
        G_OPTION_ENTRY_NULL,
    };
    if (!command_parse(invocation, entries, 1, -1, error))
        return EXIT_USAGE;
    const ExportFormat *format = export_format_find(invocation->arguments[0], error);
    if (g_strcmp0(flags.output, "-") == 0)
        g_clear_pointer(&flags.output, g_free);
    Moment since = {0};
    if (!format || !check_flags(invocation, &flags, format, error) || !command_read_since(flags.since, &since, error) ||
        !command_open_database(invocation, error))
        return EXIT_FAILED;
    ExportRequest request = {
        .format = format,
        .by_staff = true,
        .names = invocation->arguments[1] ? (const char *const *)invocation->arguments + 1 : NULL,
        .ticket = flags.ticket,
        .since = flags.since ? since.text : NULL,
    };
    return export_to(invocation, &request, flags.output, error);
}

const Command export_command = {
    .name = "export",
    .arguments = "FORMAT [ID...]",
    .summary = "Write records as books, jsonl, onix, crossref, marcxml, marc or kbart",
    .prints_data = true,
    .run = run,
};
