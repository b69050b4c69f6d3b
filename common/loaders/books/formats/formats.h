/* The book formats that a `books` ticket reads. */
#pragma once

#include "loaders/books/book_format.h"

/* Ends with NULL. */
extern const BookFormat *const book_formats[];
