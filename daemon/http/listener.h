/* A listening socket for libmicrohttpd, which neither resolves names nor tells why it could not bind. */
#pragma once

#include "base/error.h"

/* Listens on "host:port", "[v6 address]:port" or ":port", which is the value of `setting`. -1 with ERROR_USAGE. */
int listener_open(const char *setting, const char *where, GError **error);
