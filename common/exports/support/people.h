/* Who made a work, as the formats name them. */
#pragma once

#include "exports/support/outgoing.h"

/* Contributor: the authors that are terms, the work's contributors, and those whom this version alone names. Each has a
 * name and a role. */
List people_of(const Outgoing *version, const Work *work);

/* `family` is never NULL. */
typedef struct {
    const char *given;
    const char *family;
    const char *suffix;
} NameParts;

/* A person's name in parts. Where the catalogue has it whole, the family name is what stands before its one comma, or
 * else its last word, with any "van" or "de" before that. */
NameParts name_parts(Arena *arena, const Contributor *person);
