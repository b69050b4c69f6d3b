/* Jansson with cleanup attributes, and the few shorthands it lacks. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* A string, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
json_t *json_text(const char *text);

/* The string under `key`, or NULL. */
const char *json_get_text(const json_t *object, const char *key);

/* Any value on one line; the caller frees it with g_free. */
char *json_to_line(const json_t *value);

/* Whether it is null, or an array or object with nothing in it. */
bool json_is_blank(const json_t *value);
