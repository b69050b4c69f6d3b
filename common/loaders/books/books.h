/* The `books` ticket: book files, each one language version, and their full texts. docs/books.md has the rules. */
#pragma once

#include "loaders/loader.h"

extern const Loader books_loader;
