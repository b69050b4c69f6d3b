/* The copies of full texts and supplements that lie in the archive, beside each metadata.xml. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

typedef struct Copies Copies;

/* Sorts the job's inputs into their folders, and reads the manifests. */
Copies *copies_find(const Job *job, GError **error);
void copies_free(Copies *copies);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Copies, copies_free)

/* Sets *pdf to the document's stamped or unstamped copy, or to NULL. What it finds is a PDF by its content. */
bool copies_pdf(Copies *copies, const Document *document, bool stamped, const Input **pdf, GError **error);

/* Whether the archive has a file under the name of either PDF, or of the native file, sound or not. */
bool copies_have_pdf(const Copies *copies, const Document *document);
bool copies_have_native(const Copies *copies, const Document *document);

/* NULL if it is not there. */
const Input *copies_supplement(const Copies *copies, const Document *document, const Attachment *supplement);

/* A file that is named like the document's stamped or unstamped copy and is no PDF; or NULL. */
const Input *copies_false_pdf(const Copies *copies, const Document *document, bool stamped);

/* The PDFs that could each be the unstamped copy, where nothing says which is. Otherwise the list is empty. */
List copies_rival_pdfs(Copies *copies, const Document *document);

/* Sets *native to the file that the manifest calls native; or to NULL. */
bool copies_listed_native(Copies *copies, const Document *document, const Input **native, GError **error);

/* The files in the document's folder and below it that are no copy of its PDF and none of its supplements. */
bool copies_others(Copies *copies, const Document *document, Arena *arena, List *others, GError **error);
