/* Programs that indent XML put a line break on both sides of <sub> and <i>, where the text had no space. */
#pragma once

#include "base/arena.h"

#include <libxml/tree.h>

/* The content of a text node, without the breaks at its ends that cannot have been spaces. */
const char *text_without_indentation(Arena *arena, const xmlNode *node);
