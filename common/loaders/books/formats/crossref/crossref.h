/* Crossref's XML of any version: deposits, and what its query and harvest services give back. A product is a <book>. */
#pragma once

#include "loaders/books/book_format.h"

extern const BookFormat crossref_format;
