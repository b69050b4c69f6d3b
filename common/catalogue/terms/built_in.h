/* The terms that every catalogue has. */
#pragma once

#include "catalogue/record/model.h"

typedef struct {
    TermKind kind;
    const char *id;
    const char *label;
    const char *aliases[4];
    double issues_per_year;
} BuiltInTerm;

/* All but the countries, which come from iso-codes. The last has no id. */
extern const BuiltInTerm built_in_terms[];

/* By its key, label or an alias, without regard to case or punctuation; or NULL. */
const BuiltInTerm *built_in_term_find(TermKind kind, const char *key);

/* Whether it is the id of one of them, or of a country of iso-codes. */
bool built_in_term_has_id(const char *id);
