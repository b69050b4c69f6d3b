/* Which assembled products are translations, and of what. A stored version stays what it is. A new one is a
 * translation if it names its original; else if a version names it as a translation; else if it is linked with a
 * version in another language that is loaded already, or is in English. */
#pragma once

#include "loaders/books/rules/identity/ties.h"

/* Sets `master` and `master_id` in the version of each set that has products and no whole file. */
void lineage_settle(const BookBatch *batch, const Ties *ties);
