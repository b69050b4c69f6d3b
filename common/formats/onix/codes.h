/* The code lists of ONIX that are read and written alike, with what each code is in the catalogue. */
#pragma once

#include "base/arena.h"

#include <stdbool.h>

/* A publishing status, of list 64. */
typedef struct {
    const char *code;
    const char *availability; /* a term's id */
    bool is_usual;            /* it is written for that availability where no other code is stored */
    bool has_no_date;         /* ONIX forbids a publication date beside it */
} OnixStatus;

#define ONIX_STATUS_UNKNOWN "09"

/* NULL for a code that says nothing, or that the list lacks. */
const OnixStatus *onix_status_find(const char *code);

/* The status for a format. Its stored `code` counts while it agrees with its `availability`; either may be NULL. */
const OnixStatus *onix_status_of(const char *availability, const char *code);

/* Whether list 17 has the code. */
bool onix_role_is_listed(const char *code);

/* Whether one who has this code has that role. A code may give several. */
bool onix_role_gives(const char *code, const char *role);

/* The roles that these codes give, each once, with the main one first. */
List onix_roles_of(Arena *arena, const List *codes);

/* The code that is written for a role where none is stored. */
const char *onix_role_code(const char *role);

/* MARC's word for the code, if that is more exact than its role; or NULL. */
const char *onix_role_relator(const char *code);

/* What stands for a publisher that is not known, since ONIX requires one. Libraries write the same. */
#define NO_PUBLISHER "[publisher not identified]"
