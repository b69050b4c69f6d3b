/* The records that articles belong to: a journal for each publication, and its issues and collections. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

/* Makes or updates them, and sets each document's `parent_id`. Journals are locked first, so two tickets for one
 * publication take turns. */
bool parents_save(const DocumentSet *set, Catalogue *catalogue, GError **error);
