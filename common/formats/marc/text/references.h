/* The references, such as &#x025B;, by which MARC-8 spells what it lacks. They outlive conversion to other syntaxes. */
#pragma once

#include "base/arena.h"

/* UTF-8 with its references replaced; `text` itself if it has none. */
const char *references_expand(Arena *arena, const char *text);
