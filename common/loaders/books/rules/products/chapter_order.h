/* The order of components that came one to a record: by number, then first page, then DOI. Digits count by their value,
 * and so do Roman numerals. Numbers are passed over where they are of different kinds and every component has a page.
 */
#pragma once

#include "loaders/books/version.h"

/* Each takes a list of Part. */
void chapters_put_in_order(List *parts);
bool chapters_are_in_order(const List *parts);

/* Or NULL. */
const char *chapter_first_page(const Part *part);
