/* The settings file. */
#include "fuzzing.h"

#include "settings/settings.h"

#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int fd = fuzz_open(data, size);
    g_autofree char *path = g_build_filename("/proc/self/fd", NUMBER(fd), NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(Settings) settings = settings_load(path, &error);
    g_assert(settings ? !error : error_is(error, ERROR_USAGE) && strstr(error->message, path));
    close(fd);
    return 0;
}
