/* Crossref deposits and harvests. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("books", NULL, "crossref.xml", data, size);
    return 0;
}
