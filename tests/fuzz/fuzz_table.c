/* CSV and .xls, for each loader that reads a table. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("vocabulary", NULL, "table", data, size);
    fuzz_check("serials", NULL, "table", data, size);
    fuzz_check("slugs", NULL, "table", data, size);
    fuzz_check("metadata.split", "csvdc", "table", data, size);
    return 0;
}
