/* The inside of an .xlsx or an .xls. */
#include "fuzzing.h"
#include "tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) file = fuzz_pack_workbook(data, size);
    fuzz_read_table(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    return 0;
}
