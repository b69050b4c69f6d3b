/* MARC-8 to UTF-8 by YAZ, which passes over what it does not know in silence. This notices. */
#pragma once

#include "base/arena.h"

typedef struct yaz_iconv_struct Marc8;

Marc8 *marc8_new(void);
void marc8_free(Marc8 *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Marc8, marc8_free)

/* From best to worst. */
typedef enum {
    MARC8_READ,
    MARC8_UNKNOWN_EACC, /* East Asian characters that YAZ lacks were left out */
    MARC8_NOT_MARC8,
} Marc8Verdict;

/* Decodes one subfield. *text is as much as could be read. */
Marc8Verdict marc8_decode(Marc8 *decoder, Arena *arena, const char *bytes, const char **text);

/* Whether a record's bytes have accents, and none as MARC-8 would use them, or one that stands on no letter. Latin-1's
 * letters decode as such accents. */
bool marc8_has_odd_accents(const char *bytes);
