/* Files and folders named by file:// URLs. */
#pragma once

#include "intake/fetch/incoming_file.h"

/* Sets *file to a file, or appends a folder's files to incoming->inputs. Unless the request is trusted, all that is
 * opened lies under fetch.roots once links are resolved. */
bool local_fetch(IncomingFile *incoming, const FileRequest *request, const Input **file, GError **error);

/* Fails with ERROR_AWAY if the fetch root of a file: URL is away or, with `whole_path`, any folder on its way. */
bool local_check_mounted(const Fetcher *fetcher, const char *url, bool whole_path, GError **error);

/* The same for one folder, which is then awaited. */
bool local_check_folder(Mounts *mounts, const char *folder, GError **error);
