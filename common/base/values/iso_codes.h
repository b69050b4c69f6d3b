/* Languages and countries, from the iso-codes package. Its files are read at first use; results live for ever. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *code;    /* ISO 639-1, else the three-letter code */
    const char *alpha_3; /* ISO 639-3, or 639-2 for a collective code */
    const char *name;
    const char *onix; /* its code in ONIX's list 74, which is ISO 639-2/B and some more; or NULL */
    const char *marc; /* ISO 639-2/B, of the language or else of a wider one; or NULL */
    bool has_scope;   /* see language_code_is_individual */
} Language;

typedef struct {
    const char *alpha_3; /* in lower case */
    const char *name;
    const char *alpha_2; /* in capitals; NULL for a former country */
} Country;

/* Whether the package is installed. Without it nothing is found. */
bool iso_codes_check(GError **error);

/* By any ISO 639 code, in any case. */
const Language *language_by_code(const char *code);

/* Whether a code in lower case is in ISO 639-2, the few hundred languages that MARC also knows. */
bool language_code_is_common(const char *code);

/* Whether a code in lower case is in ISO 639-3, and so stands for no family of languages. */
bool language_code_is_individual(const char *code);

/* Whether a code is more likely to stand for no value, as NA and TBD do, than for the language that has it. */
bool language_is_placeholder(const char *text);

/* "http://id.loc.gov/..." or "id.loc.gov/...", and not "eng./fre." */
bool language_is_address(const char *text);

/* By code, by a tag such as en-CA or fr_CA, by its address in a list of languages, or by English name. A placeholder
 * counts as a code only in lower case. */
const Language *language_find(const char *text);

/* The name of the language that `text` most likely means, or NULL. */
const char *language_nearest(const char *text);

/* By any ISO 3166 code, or by English name. Former countries count too. */
const Country *country_find(const char *text);

/* All of them, as Country. */
const List *countries(void);
