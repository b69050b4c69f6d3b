/* A record's state: its rows by table, as JSON. The SQL function work_state gives one, and history keeps them. */
#pragma once

#include "catalogue/record/model.h"

/* A new reference. */
json_t *state_of_record(Arena *arena, const Work *record);

/* The record in a state's text; NULL if `state` is NULL. */
Work *state_to_record(Arena *arena, const char *state);

/* Gives the rows of `record` their stamps: those that they have in `before` (NULL for a new record) where they are as
 * they were, else `now`. Returns whether anything differs. */
bool state_stamp(Arena *arena, Work *record, const Work *before, Stamps now);
