/* The option retire_dois: the registered DOIs that a ticket may let go. */
#pragma once

#include "loaders/job.h"

typedef struct RetiredDois RetiredDois;

/* An entry that is no DOI is a problem. */
RetiredDois *retired_dois_read(const Job *job);
void retired_dois_free(RetiredDois *retired);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RetiredDois, retired_dois_free)

/* Whether the DOI is listed, whatever its letter case. If so, it counts as let go. */
bool retired_dois_use(RetiredDois *retired, const char *doi);

void retired_dois_warn_of_unused(const RetiredDois *retired, Problems *problems, const char *hint);
