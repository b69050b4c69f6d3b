/* Where one ticket's files lie while it runs: a single file with no name, so a crash leaves nothing behind. */
#pragma once

#include "intake/input.h"

/* Owns its Inputs. */
typedef struct Spool Spool;

/* Touches no disk until it must. `folder` is made if need be; NULL is the system's temporary folder. */
Spool *spool_new(const char *folder);
void spool_free(Spool *spool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spool, spool_free)

const Input *spool_add_bytes(Spool *spool, const char *name, const void *bytes, size_t size, GError **error);
