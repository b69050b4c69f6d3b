#include "cli/doctor/findings.h"

#include "cli/support/print.h"

static const char *const finding_names[] = {
    [FINDING_OK] = "ok",
    [FINDING_WARNING] = "warning",
    [FINDING_FAULT] = "fault",
};

void findings_add(json_t *findings, const char *check, Finding finding, const char *advice, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    json_array_append_new(findings, json_pack("{ss ss so so}", "check", check, "status", finding_names[finding],
                                              "message", json_text(message), "cure", json_text(advice)));
}

size_t findings_count_faults(const json_t *findings)
{
    size_t faults = 0;
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (g_str_equal(json_get_text(json_array_get(findings, i), "status"), finding_names[FINDING_FAULT]))
            faults++;
    return faults;
}

void findings_print(const json_t *findings)
{
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const json_t *finding = json_array_get(findings, i);
        print_line("%-8s %-9s %s", json_get_text(finding, "status"), json_get_text(finding, "check"),
                   json_get_text(finding, "message"));
        if (json_get_text(finding, "cure"))
            print_line("%-18s %s", "", json_get_text(finding, "cure"));
    }
}
