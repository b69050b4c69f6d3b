/* Files on servers: follows redirects, tries again, and runs several downloads at once. */
#pragma once

#include "intake/arrival.h"

/* Sets *file, or adds a problem. A server that keeps failing is ERROR_FETCH. */
bool remote_fetch(Arrival *arrival, const char *url, const Input **file, GError **error);
