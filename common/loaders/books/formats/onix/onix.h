/* ONIX for Books 2.1, 3.0 and 3.1, in reference names or short tags. A product is one format of a version. */
#pragma once

#include "loaders/books/book_format.h"

extern const BookFormat onix_format;
