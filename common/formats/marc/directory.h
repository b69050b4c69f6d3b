/* The leader and directory of an ISO 2709 record, whose numbers overflow in a record of more than 99,999 bytes. */
#pragma once

#include "base/arena.h"

enum {
    RECORD_END = 0x1D,
    FIELD_END = 0x1E,
    SUBFIELD_START = 0x1F,
    ENTRY_LENGTH = 12,
};

typedef struct {
    char *bytes;
    size_t size;
} Span;

/* -1 unless they are all digits. */
long directory_number(const char *bytes, size_t digits);

/* Whether the entries point at whole fields, and at all of the data. */
bool directory_is_right(Span directory, Span data);

/* By their terminators. */
size_t directory_count_fields(Span data);

/* Some programs write a number that overflows with more digits, which moves all that follows it. These cut each back to
 * its width, in place. The first returns how many bytes at the start of the record are no longer part of it. */
size_t leader_narrow(Span record);
Span directory_narrow(Span directory, Span data);
