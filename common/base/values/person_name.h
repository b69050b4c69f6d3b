/* A person's name in parts, from one text. */
#pragma once

#include "base/arena.h"

typedef struct {
    const char *given;
    const char *family;
    const char *suffix; /* "Jr.", "MD, MPH" */
} NameParts;

/* "Salter, Helen", with any suffix. All parts are NULL where the text has no such comma, or names several people. */
NameParts name_split_inverted(Arena *arena, const char *text);

/* The same; or else the family name is the last word, with any "van" or "De" before it. `family` is never NULL. */
NameParts name_split(Arena *arena, const char *text);
