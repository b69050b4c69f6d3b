/* A book format that only the tests have. Each line is a version, with semicolons between its fields:
 *
 *     lang=en;code=9790000001015;name=Seas;chapter=One;doi=10.5555/1;section=Two;>chapter=Three
 *
 * A `doi`, `lang` or `topic` belongs to the part before it, and each `>` puts a component one level down. */
#pragma once

#include "loaders/books/book_format.h"

extern const BookFormat line_format;

/* What a master needs besides its language, code and name. */
#define OF_A_MASTER "body=oecd;by=organization:1;topic=theme:1;"
