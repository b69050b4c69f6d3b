/* The first and last page of a chapter or an article. */
#pragma once

#include "catalogue/record/model.h"

/* Takes labels such as "pp." off both, and parts a range that stands in the place of the first page. */
void pages_tidy(Arena *arena, Manifestation *manifestation);
