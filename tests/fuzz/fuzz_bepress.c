/* A bepress document's metadata. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("bepress", NULL, "journal/vol1/iss1/1/metadata.xml", data, size);
    return 0;
}
