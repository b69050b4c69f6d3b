/* Who made a work, as the formats name them. */
#pragma once

#include "base/values/person_name.h"
#include "exports/support/outgoing.h"

/* Contributor: the authors that are terms, the work's contributors, and those whom this version alone names. Each has a
 * name and a role. */
List people_of(const Outgoing *version, const Work *work);

/* Of one of those: their codes of ONIX's list 17, at least one. */
List role_codes_of(Arena *arena, const Contributor *person);

/* A person's name in parts; as name_split has them where the catalogue has it whole. `family` is never NULL. */
NameParts name_parts(Arena *arena, const Contributor *person);
