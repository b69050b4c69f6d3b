/* MARC as ISO 2709, MARCXML and MarcEdit's text. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("metadata.split", "records.mrc", data, size);
    return 0;
}
