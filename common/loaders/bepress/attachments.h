/* Gets each document's PDF and supplements: from the site, else from the archive. What cannot be had is a warning. */
#pragma once

#include "loaders/bepress/archive.h"

/* Fills in the documents' attachments, as the options `files` and `pdf` say. */
bool attachments_gather(Archive *archive, const Job *job, GError **error);
