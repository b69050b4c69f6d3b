#include "loaders/books/formats/formats.h"

#include "loaders/books/formats/kappa/kappa.h"

/* Kappa takes any XML, so it comes last. */
const BookFormat *const book_formats[] = {
    &kappa_format,
    NULL,
};
