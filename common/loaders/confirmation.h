/* The token with which a ticket confirms its changes: a hash of its files, its options and what it would replace. */
#pragma once

#include "base/digest.h"
#include "base/json.h"
#include "catalogue/record/model.h"

typedef struct Confirmation Confirmation;

/* `given` is the token that the ticket confirms, or NULL. */
Confirmation *confirmation_new(const char *given);
void confirmation_free(Confirmation *confirmation);

/* False for NULL. */
bool confirmation_was_given(const Confirmation *confirmation);

/* Each adds something that would be replaced: a fetched record that is not saved yet, or a term's or slug's state. */
void confirmation_add_record(Confirmation *confirmation, const Work *record);
void confirmation_add_state(Confirmation *confirmation, const char *state);

/* The token that is needed, which is empty if nothing is replaced or the given one confirms that.
 * `inputs` and `options` are the ticket's. */
Sha256 confirmation_needed(const Confirmation *confirmation, const GPtrArray *inputs, const json_t *options);
