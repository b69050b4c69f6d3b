/* Erasing the records that the option `records` names, whether the catalogue has them or only history. */
#pragma once

#include "loaders/job.h"

/* Their files are only listed in erased_file, since they cannot be taken from the store before the commit. */
bool erase_records(Job *job, Catalogue *catalogue, GError **error);
