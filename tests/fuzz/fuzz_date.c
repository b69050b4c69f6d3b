/* Dates and times. What is read must read the same again. */
#include "fuzzing.h"

#include "base/values/date.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *text = fuzz_text(data, size);
    const char *(*const parsers[])(Arena *, const char *, const char **) = {date_parse, timestamp_parse};
    for (size_t i = 0; i < G_N_ELEMENTS(parsers); i++) {
        const char *fault = NULL;
        const char *date = parsers[i](arena, text, &fault);
        if (date)
            g_assert_cmpstr(parsers[i](arena, date, NULL), ==, date);
        else
            g_assert_nonnull(fault);
    }
    return 0;
}
