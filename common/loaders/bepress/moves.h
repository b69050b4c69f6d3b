/* Documents whose site has another host name than when they were imported. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

/* Sets `former_key` in each document that the catalogue has under the same path and context-key at another host, with
 * a warning for each such host. */
bool moves_find(DocumentSet *set, Database *database, Problems *problems, GError **error);
