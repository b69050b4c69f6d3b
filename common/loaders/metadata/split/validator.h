/* Holds each record's XML to a schema. */
#pragma once

#include "loaders/metadata/split/draft.h"

typedef struct Validator Validator;

/* With the schema in the file `path`, or with the text `own_schema` if `path` is NULL or empty. */
Validator *validator_new(const char *own_schema, const char *path, GError **error);
void validator_free(Validator *validator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Validator, validator_free)

/* Adds an error to the draft for each fault, naming the field. */
void validator_check(Validator *validator, Draft *draft);
