/* Turns documents into articles, in place of those that an earlier import made. */
#pragma once

#include "loaders/bepress/archive.h"

/* The documents have their parents, and their DOIs are assigned. */
bool articles_save(const Archive *archive, Job *job, Catalogue *catalogue, GError **error);
