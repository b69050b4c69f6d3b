/* Zip and tar, read as a bepress archive with its manifest. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("bepress", NULL, "archive", data, size);
    return 0;
}
