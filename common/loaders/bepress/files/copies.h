/* The copies of full texts and supplements that lie in the archive, beside each metadata.xml. */
#pragma once

#include "loaders/bepress/document_set.h"

typedef struct Copies Copies;

/* Sorts the job's inputs into their folders, and reads the manifests. */
Copies *copies_find(const Job *job, GError **error);
void copies_free(Copies *copies);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Copies, copies_free)

/* Sets *pdf to the document's stamped or unstamped copy, or to NULL. What it finds is a PDF by its content. */
bool copies_pdf(Copies *copies, const Document *document, bool stamped, const Input **pdf, GError **error);

/* NULL if it is not there. */
const Input *copies_supplement(const Copies *copies, const Document *document, const Attachment *supplement);

/* A file that is named like the document's stamped or unstamped copy and is no PDF; or NULL. */
const Input *copies_false_pdf(const Copies *copies, const Document *document, bool stamped);
