/* Whether two descriptions can be of one book. Senders tie different books together, and use an ISBN twice. */
#pragma once

#include "loaders/books/version.h"

/* What is compared of a version, made once for many comparisons. */
typedef struct Portrait Portrait;

const Portrait *portrait_of(Arena *arena, const Version *version);

/* Each gives what differs, such as "titles", or NULL. */

/* For two that are merely tied. A wrong merge loses a book, and a wrong split only doubles one, so little is allowed.
 */
const char *contradiction_of_tied(const Portrait *a, const Portrait *b);

/* For two that share an identifier. One title may be a longer or a corrected form of the other. */
const char *contradiction_of_namesakes(const Portrait *a, const Portrait *b);

/* The same by their titles alone. */
bool titles_are_unrelated(const Portrait *a, const Portrait *b);
