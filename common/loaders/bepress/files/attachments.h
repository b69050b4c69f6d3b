/* Gets each document's PDF and supplements: from the site, else from the archive. What cannot be had is a warning. */
#pragma once

#include "loaders/bepress/document_set.h"

/* Fills in the documents' attachments, as the options `files` and `pdf` say. */
bool attachments_gather(DocumentSet *set, const Job *job, GError **error);
