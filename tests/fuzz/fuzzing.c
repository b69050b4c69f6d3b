#include "fuzzing.h"

#include "ticket/pipeline.h"

#include <locale.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

/* libFuzzer counts only time on the clock. This lets `ulimit -St` end a run, with its statistics. */
static void ask_to_finish(G_GNUC_UNUSED int number)
{
    raise(SIGUSR1);
}

int LLVMFuzzerInitialize(G_GNUC_UNUSED int *count, G_GNUC_UNUSED char ***arguments)
{
    setlocale(LC_CTYPE, "C.UTF-8");
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    intake_initialise();
    sigaction(SIGXCPU, &(struct sigaction){.sa_handler = ask_to_finish, .sa_flags = SA_RESTART}, NULL);
    return 0;
}

Limits fuzz_limits(void)
{
    Limits limits = limits_default();
    limits.file_bytes = limits.document_bytes = 2 * MIB;
    limits.unpacked_bytes = 8 * MIB;
    limits.rows = limits.members = 5000;
    return limits;
}

int fuzz_open(const void *data, size_t size)
{
    int fd = memfd_create("input", MFD_CLOEXEC);
    if (size > 0 && write(fd, data, size) != (ssize_t)size)
        g_error("cannot write the input");
    return fd;
}

void fuzz_check(const char *type, const char *format, const char *name, const void *data, size_t size)
{
    int fd = fuzz_open(data, size);
    g_autofree char *url = g_strdup_printf("file:///proc/self/fd/%d", fd);
    json_t *fields = json_pack("{ss ss s[{ss ss}] s{ss*}}", "id", "1", "type", type, "files", "url", url, "name", name,
                               "options", "format", format);
    g_autofree char *ticket = json_to_line(fields);
    json_decref(fields);
    PipelineSettings settings = {.limits = fuzz_limits(), .loaders = {"{issn}", "", ""}};
    g_autoptr(GError) error = NULL;
    g_autoptr(Outcome) outcome =
        pipeline_check(&(Pipeline){.settings = &settings}, &(Message){ticket, strlen(ticket), .trusted = true}, &error);
    close(fd);
    g_assert_no_error(error);
    g_autofree char *event = json_to_line(outcome->event);
    if (outcome->status == STATUS_FAILED || strstr(event, "\"code\":\"invalid_ticket\""))
        g_error("%s", event);
}

char *fuzz_text(const uint8_t *data, size_t size)
{
    return g_utf8_make_valid((const char *)data, (gssize)size);
}
