/* The terms that unknown ones may have meant. Finding one reads a whole scheme, so a ticket gets only so many. */
#pragma once

#include "base/text.h"
#include "database/database.h"

typedef struct {
    const char *const *schemes; /* in which it is looked for: one or two, and then NULL */
    const char *key;            /* the text_key of what was written */
    Nearest nearest;
    char *text; /* "theme:health (Health)"; NULL while nothing is close */
} Suggestion;

/* Those of one ticket. */
typedef struct Suggestions Suggestions;

Suggestions *suggestions_new(void);
void suggestions_free(Suggestions *suggestions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Suggestions, suggestions_free)

/* The suggestion for a term, which is the same for the same words; or NULL if the ticket has had its share. A new one
 * is empty until one of the next two fills it. */
Suggestion *suggestions_ask(Suggestions *suggestions, const char *const *schemes, const char *written, bool slips_only);

void suggestion_offer(Suggestion *suggestion, const char *id, const char *label);

/* Offers the vocabulary to those that are new, reading each scheme once. */
bool suggestions_fill(Suggestions *suggestions, Database *database, GError **error);
