/* Users' text: made regular for storing, folded for comparing, made harmless for showing.
 * Input is UTF-8 unless a function says otherwise. A result without an arena is the caller's to free. */
#pragma once

#include "base/arena.h"

/* A one-line value: NFC, trimmed, each run of white space (no-break spaces too) one space, and no control
 * characters, byte-order marks or zero-width spaces; but see controls.h. NULL if `text` is NULL or nothing is left. */
char *text_line(Arena *arena, const char *text);

/* The same for a value with paragraphs: lines are trimmed and end in LF, one empty line at most stands between
 * them, and a no-break space between words stays. */
char *text_block(Arena *arena, const char *text);

/* The same text in NFC. */
char *text_nfc(const char *text);

/* For comparing without regard to case, Unicode form or white space. */
char *text_fold(const char *text);

/* For comparing names of fields: folded, with only the letters and digits left, and no accents. */
char *text_key(const char *text);

/* Finds the likeliest meaning of a misspelt word among those offered. */
typedef struct {
    const char *wanted;
    const char *best; /* NULL until something is close; points to what was offered */
    size_t distance;
    bool slips_only; /* for names that resemble each other and mean different things, such as Deutsch and Dutch */
} Nearest;

/* Offers `answer` if its `spelling` is close to the wanted word, and closer than any before. */
void nearest_offer(Nearest *nearest, const char *spelling, const char *answer);

/* The same with the text_key of each, for one who compares many with many. */
void nearest_offer_key(Nearest *nearest, const char *wanted, const char *offered, const char *answer);

/* Whether `written` is `word`, give or take a slip of the keyboard. */
bool text_is_slip_of(const char *written, const char *word);

/* The same for two text_keys of headings, where a letter may also be one that looks like it, as in "DOl". */
bool text_is_nearly(const char *key, const char *known);

/* The closest of `names`, which ends with NULL; or NULL if none is close. */
const char *text_nearest(const char *wanted, const char *const *names);

/* At most `characters` of any bytes, as UTF-8, with an ellipsis where it was cut. */
char *text_excerpt(const char *text, size_t characters);

/* Any bytes as one line that is safe for a terminal or a log: control and direction characters are escaped. */
char *text_printable(const char *text);

/* The text without any of the ASCII characters in `marks`, such as a date without its hyphens. NULL gives NULL. */
char *text_without(Arena *arena, const char *text, const char *marks);

/* Reads a whole number of ASCII digits, with nothing else, from `minimum` to `maximum`. */
bool text_to_integer(const char *text, gint64 minimum, gint64 maximum, gint64 *number);

/* As strcmp, but without regard to ASCII case, and with digits by their value: "2.9" comes before "2.10". */
int text_compare_naturally(const char *a, const char *b);

#define UTF8_MARK "\xEF\xBB\xBF"

/* The line of the first byte that is NUL or no part of a UTF-8 character; 0 if there is none. */
long text_line_not_utf8(const char *bytes, size_t size);
