/* What messages call a ticket's files, so that no two are called the same. */
#pragma once

#include "intake/fetch/fetch.h"

/* The request's own name, else the last segment of its URL, else the host. The caller frees it. */
char *file_request_name(const FileRequest *request);

/* Gives a label to each request whose name another has too: "2024/en.xml", or "en.xml (file 2)" where the folders do
 * not differ. */
void file_requests_label(FileRequest *requests, size_t count, Spool *spool);

/* The same for the inputs that came of them. `sources` has the FileRequest of each input. */
void inputs_label(GPtrArray *inputs, const GPtrArray *sources, Spool *spool);
