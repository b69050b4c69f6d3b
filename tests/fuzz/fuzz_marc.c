/* MARC as ISO 2709, MARCXML and MarcEdit's text. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *const formats[] = {"marc490", "marcoocihm", "marcooe", "marc856"};
    fuzz_check("metadata.split", formats[size % G_N_ELEMENTS(formats)], "records.mrc", data, size);
    return 0;
}
