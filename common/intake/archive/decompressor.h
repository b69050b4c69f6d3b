/* An Input's bytes, decompressed if it is in gzip, bzip2, xz or zstd. */
#pragma once

#include "intake/input.h"

typedef struct Decompressor Decompressor;

Decompressor *decompressor_open(const Input *input);
void decompressor_free(Decompressor *decompressor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Decompressor, decompressor_free)

/* Returns how many bytes, 0 at the end, or -1 for damage. A checksum is compared only when the end is reached. */
gssize decompressor_read(Decompressor *decompressor, char *buffer, size_t size);

/* What the damage is, or NULL. */
const char *decompressor_fault(const Decompressor *decompressor);
