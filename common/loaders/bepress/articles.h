/* Turns documents into articles, in place of those that an earlier import made. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

/* The documents have their parents, and their DOIs are assigned. */
bool articles_save(const DocumentSet *set, Job *job, Catalogue *catalogue, GError **error);
