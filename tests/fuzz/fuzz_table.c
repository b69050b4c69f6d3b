/* CSV and .xls, for each loader that reads a table. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *const types[] = {"vocabulary", "serials", "slugs", "metadata.split"};
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        fuzz_check(types[i], "table", data, size);
    return 0;
}
