/* A record's state: its rows by table, as JSON. The SQL function work_state gives one, and history keeps them. */
#pragma once

#include "catalogue/record/model.h"

/* The record in a state's text; NULL if `state` is NULL. */
Work *state_to_record(Arena *arena, const char *state);
