/* Web addresses, fit for any reader. Each is in the page's arena, or NULL. */
#pragma once

#include "exports/support/outgoing.h"

/* With a percent sign for each character that an address may not have where it stands. */
const char *address_escape(Arena *arena, const char *address);

const char *doi_address(Arena *arena, const char *doi);

/* Where the DOI of the version, or of one of its components, leads: its own address, else that from the template.
 * NULL too if the template needs what the version lacks. */
const char *landing_address(const Outgoing *version, const Expression *expression);

/* Its shop's, unless it is off sale. */
const char *shop_address(Arena *arena, const Manifestation *format);
