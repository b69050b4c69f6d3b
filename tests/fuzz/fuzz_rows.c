/* What the loaders make of a table's rows. The first byte chooses the loader, and whether a workbook's inside follows.
 */
#include "fuzzing.h"
#include "tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const loaders[][2] = {{"vocabulary"}, {"serials"}, {"slugs"}, {"metadata.split", "csvdc"}};
    if (size == 0)
        return 0;
    const char *const *loader = loaders[data[0] % G_N_ELEMENTS(loaders)];
    bool is_workbook = data[0] / G_N_ELEMENTS(loaders) % 2;
    g_autoptr(GBytes) file = is_workbook ? fuzz_pack_workbook(data + 1, size - 1) : g_bytes_new(data + 1, size - 1);
    fuzz_check(loader[0], loader[1], "table", g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    return 0;
}
