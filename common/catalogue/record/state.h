/* A record's state: its rows by table, as JSON. The SQL function work_state gives one, and history keeps them. */
#pragma once

#include "catalogue/record/model.h"

/* The record in a state's text; NULL if `state` is NULL. */
Work *state_to_record(Arena *arena, const char *state);

/* The same in two steps, for a state that comes in pieces. */
void state_add_rows(Arena *arena, const char *state, List *rows);
Work *record_of_state_rows(Arena *arena, List *rows);
