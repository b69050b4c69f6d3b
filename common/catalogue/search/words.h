/* Text as the words that search compares: in lower case, without accents, and with only letters, digits and marks.
 * A script that is written without spaces, such as Chinese, gives each pair of neighbouring characters as a word. */
#pragma once

#include "base/arena.h"

typedef struct {
    const char *text; /* valid during the call */
    bool is_lone;     /* a single character of a script without spaces, which any pair may start with */
    bool is_spare;    /* the same, but the pair before it has it too, so a search need not ask for it */
} Word;

typedef void (*WordVisitor)(Word word, void *data);

/* `text` is in NFC, or NULL. */
void words_each(const char *text, WordVisitor visit, void *data);

/* How an author who is a term is indexed. The caller frees it. */
char *word_of_term(const char *id);

/* Begins a word that only a record's components have. */
#define IN_COMPONENT "~"
