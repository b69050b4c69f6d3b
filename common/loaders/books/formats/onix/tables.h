/* The mapping of each version of ONIX, and the short tags of the elements that they name. */
#pragma once

#include "loaders/books/formats/feed/mapping.h"

extern const MapRow onix_2_rows[];
extern const MapRow onix_3_rows[];

/* What both versions have alike. */
extern const MapRow onix_shared_rows[];

/* What says whether a product is published, in both versions. */
extern const MapRow onix_status_rows[];

/* The blocks of a product in ONIX 3, ending with NULL. Its paths leave them out. */
extern const char *const onix_3_blocks[];

void onix_add_short_tags(Tags *tags);
