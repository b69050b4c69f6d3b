/* Who gets a DOI that several records claim: the one that has it, else the document with the lowest context-key. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

/* Sets each document's `loses_doi`, with a warning, and `releases_doi`. `database` is NULL for a check. */
bool dois_assign(const DocumentSet *set, Database *database, Problems *problems, GError **error);
