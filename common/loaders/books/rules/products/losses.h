/* What a version that was assembled from products would change or remove of the stored one. Adding is no loss. */
#pragma once

#include "loaders/books/version.h"

/* Its parts have been recognised, and its DOIs settled. */
FieldSet product_losses(Arena *arena, const Version *file);
