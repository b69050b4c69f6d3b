/* Book XML, in any encoding. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("books", NULL, "en.xml", data, size);
    return 0;
}
