/* A ticket's options, held to what its type takes. */
#pragma once

#include "loaders/loader.h"

/* A new object with the valid options of `given`, which may be NULL. The others are invalid_ticket. */
json_t *options_read(const Loader *loader, json_t *given, Problems *problems);

/* The value that `text` means for an option on the command line; `option` is NULL for an unknown one. What does not
 * fit stays a string, for options_read to refuse. */
json_t *option_from_text(const Option *option, const char *text);
