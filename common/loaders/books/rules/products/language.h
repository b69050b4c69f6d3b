/* The language of a product that states none, or states it less exactly than the version that it belongs to. */
#pragma once

#include "loaders/books/version.h"

/* Gives `version` the languages of `model`, and so each of its components and texts that had the book's. */
void version_adopt_language(Arena *arena, Version *version, const Version *model);

/* The same for a component that was taken from a version in the languages of `former`. */
void part_adopt_language(Arena *arena, const Part *part, const Expression *former, const Version *model);
