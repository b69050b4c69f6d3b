/* Erasing an e-mail address wherever the database has it. */
#pragma once

#include "loaders/job.h"

/* `address` is in lower case. No problem repeats it. */
bool erase_address(Job *job, Catalogue *catalogue, const char *address, GError **error);
