/* Control characters that mean something: Windows-1252 punctuation that was converted as if it were Latin-1, and the
 * escape that opens a terminal's colour code. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum {
    ESCAPE = 0x1B,
    LONGEST_COLOUR_CODE = 40,
};

/* The C1 control that UTF-8 has at `at`, or 0. */
static inline gunichar c1_at(const char *at)
{
    return (guchar)at[0] == 0xC2 && (guchar)at[1] < 0xA0 ? (guchar)at[1] : 0;
}

/* The five bytes that Windows-1252 leaves unassigned give 0. */
gunichar windows_1252_character(guchar byte);

/* The length of the rest of a colour code, such as "[1;31m", in the text after an escape. 0 if there is none, and -1
 * if the text ends inside what may be one. */
int colour_code_length(const char *after_escape);

/* UTF-8 with each C1 control as the Windows-1252 character that it stands for, and each colour code cut down to its
 * escape. A pair of MARC's marks around words that do not count in sorting stays. NULL if nothing had to change;
 * otherwise the caller frees it. `first`, unless NULL, gets the first control that was replaced, or 0. */
char *controls_interpret(const char *text, gunichar *first);
