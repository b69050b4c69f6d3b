/* Whether a text has any of many phrases, in a time that does not grow with their number.
 * Only whole words count, without regard to ASCII case or to the signs between them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Phrases Phrases;

Phrases *phrases_new(void);
void phrases_free(Phrases *phrases);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Phrases, phrases_free)

/* Of a long phrase only the start counts, since messages cut what they quote. */
void phrases_add(Phrases *phrases, const char *phrase);

/* `json` is JSON as it is written, or NULL. */
bool phrases_occur_in(const Phrases *phrases, const char *json);
