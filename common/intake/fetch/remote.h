/* A ticket's files on servers, and what is said of those that do not arrive. */
#pragma once

#include "intake/fetch/incoming_file.h"

/* Sets *file, or adds a problem. A server that keeps failing is ERROR_FETCH. */
bool remote_fetch(IncomingFile *incoming, const FileRequest *request, const Input **file, GError **error);
