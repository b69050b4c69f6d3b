/* The names in braces by which a .mrk file spells characters: {dollar}, {eacute}, {acute}e, {U+00E9}. */
#pragma once

#include "formats/marc/record.h"

/* The text with its mnemonics replaced. An unknown one stays, with a warning that names the field `tag`. */
const char *mnemonics_expand(MarcContext *context, const char *text, const char *tag);
