/* What an import does only once it is confirmed. An archive has no date, so any of these may come of an old one. */
#pragma once

#include "loaders/job.h"

/* For an article that is about to take the place of `stored`: ending its embargo early, undoing its site's withdrawal,
 * or dropping its DOI. */
void ask_before_uncovering(Job *job, const Work *article, const Work *stored, const char *today);

/* For one that has been saved. */
void ask_before_bringing_back(Job *job, const Work *article);
