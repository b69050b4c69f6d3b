/* The project's own book XML, after OECD Kappa's: one file is one language version. docs/reference/book-xml.md
 * describes it. */
#pragma once

#include "loaders/books/book_format.h"

extern const BookFormat kappa_format;
