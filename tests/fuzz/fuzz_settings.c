/* The settings file, and a systemd unit as `doctor` reads it. */
#include "fuzzing.h"

#include "cli/doctor/unit_file.h"
#include "settings/settings.h"

#include <unistd.h>

#define OPEN_FILES "/proc/self/fd"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int fd = fuzz_open(data, size);
    g_autofree char *path = g_build_filename(OPEN_FILES, NUMBER(fd), NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(Settings) settings = settings_load(path, &error);
    g_assert(settings ? !error : error_is(error, ERROR_USAGE) && strstr(error->message, path));

    g_setenv("SYSTEMD_UNIT_PATH", OPEN_FILES, true);
    g_autoptr(GHashTable) unit = unit_file_read(NUMBER(fd));
    g_assert_nonnull(unit);
    close(fd);
    return 0;
}
