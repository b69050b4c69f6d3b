/* The `vocabulary` ticket: adds terms, or relabels them, from a table of id and label. */
#pragma once

#include "loaders/loader.h"

extern const Loader vocabulary_loader;
