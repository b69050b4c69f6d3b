/* The `books` ticket: language versions of books, in any book format, and their full texts. docs/reference/book-xml.md
 * has the rules. */
#pragma once

#include "loaders/books/book_format.h"
#include "loaders/loader.h"

extern const Loader books_loader;

/* Its `read`, with these formats in place of the usual ones. */
bool books_read(Job *job, const BookFormat *const *formats, GError **error);
