/* What the fuzz targets share. None of them touches a database or a network. */
#pragma once

#include "base/limits.h"

#include <stdint.h>

int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Low enough that no input takes long for its size alone. */
Limits fuzz_limits(void);

/* A descriptor of a file in memory with these bytes. The caller closes it. */
int fuzz_open(const void *data, size_t size);

/* Does what `accession check TYPE` does for one file, with the option `format` unless that is NULL.
 * Aborts unless the file is accepted or rejected. */
void fuzz_check(const char *type, const char *format, const char *name, const void *data, size_t size);

/* The input as valid UTF-8, which is what readers hand on. The caller frees it. */
char *fuzz_text(const uint8_t *data, size_t size);
