/* Output for people and for programs. Users' text is made harmless to a terminal. */
#pragma once

#include "base/json.h"

/* One line on stdout; the line feed is added. */
void print_line(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* The same on stderr, for what is said beside the output. */
void print_aside(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* One line of JSON. */
void print_json(const json_t *value);

/* "file:line: error: message [code]", and its hint. */
void print_problem(const json_t *problem);

/* The `changes` of a record, as a diff. */
void print_changes(const json_t *changes);

/* An event's status, counts, records with their changes, and problems. */
void print_event(const json_t *event);

/* "2 created, 1 warning": an event's counts that are not 0. The caller frees it. */
char *describe_counts(const json_t *event);
