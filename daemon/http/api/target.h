/* What a request asks for: its path and its parameters. All texts are UTF-8, and live in the arena. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *name;
    const char *value;
} Parameter;

typedef struct {
    const char *path; /* still percent-encoded */
    List parameters;  /* Parameter */
} Target;

/* Fails with ERROR_USAGE, as do the functions below. */
bool target_parse(Arena *arena, const char *written, Target *target, GError **error);

/* Whether the path fits a pattern such as "/v1/tickets/{id}/staged/{index}". If so, appends what stands in the braces'
 * places to `values`, decoded. Such a value may have plain slashes, since some proxies decode %2F. */
bool target_matches(const Target *target, Arena *arena, const char *pattern, List *values);

/* Each parameter must have a value, be one of `known`, which ends with NULL, and be given once unless it is
 * `repeatable`. */
bool target_check(const Target *target, const char *const *known, const char *repeatable, GError **error);

/* NULL if it is not given. */
const char *target_value(const Target *target, const char *name);
List target_values(const Target *target, Arena *arena, const char *name);

/* These leave the result as it is if the parameter is not given. */
bool target_flag(const Target *target, const char *name, bool *flag, GError **error);
bool target_since(const Target *target, Arena *arena, const char **since, GError **error);
