/* Gets each document's PDF, native file and supplements, from the site or the archive. What cannot be had is a warning,
 * and so is each file in its folder that is left. What becomes of a stored one is for article_files.h to say. */
#pragma once

#include "loaders/bepress/documents/document_set.h"

/* Fills in the documents' attachments, as the options `files` and `pdf` say. */
bool attachments_gather(DocumentSet *set, const Job *job, GError **error);
