/* ONIX of every version, and the rules that assemble its products. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_check("books", NULL, "onix.xml", data, size);
    return 0;
}
