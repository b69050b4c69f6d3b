/* Languages as people write them. A language that tells versions or labels apart must be certain, and is read
 * strictly. One that only helps a search is guessed. */
#pragma once

#include "base/problems.h"
#include "base/values/iso_codes.h"

typedef struct {
    ProblemCode code;          /* for a language that is not known; each ticket type keeps the one it has published */
    const char *advice;        /* ends the hint */
    const Problems *of_ticket; /* after many errors here, no more time goes into finding what was meant */
} LanguageField;

/* One language, as language_find takes it. If it is none, an error says so and the result is NULL. */
const Language *language_read(const char *text, Place place, const LanguageField *field, Problems *problems);

/* The BCP 47 tag of the language that `text` was read as, with any script and region: "fr-CA" for "fr_ca". */
const char *language_tag(Arena *arena, const Language *language, const char *text);

/* Any number of them: "fre", "engfre", "fr_CA", "English and French", "anglais". Appends the ISO 639-3 code of each
 * that `codes` does not have yet, and returns false if some of the text names no language. */
bool languages_guess(Arena *arena, const char *text, List *codes);
