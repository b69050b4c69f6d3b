/* CSV in any encoding, and the container of an .xls. */
#include "fuzzing.h"
#include "tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_read_table(data, size);
    return 0;
}
