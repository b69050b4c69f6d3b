#include "loaders/books/formats/formats.h"

#include "loaders/books/formats/crossref/crossref.h"
#include "loaders/books/formats/kappa/kappa.h"
#include "loaders/books/formats/onix/onix.h"

/* Kappa takes any XML, so it comes last. */
const BookFormat *const book_formats[] = {
    &onix_format,
    &crossref_format,
    &kappa_format,
    NULL,
};
