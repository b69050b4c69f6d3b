/* The staff metadata load: make slugs, split a file into records to preview, store those that are approved. */
#pragma once

#include "loaders/loader.h"

extern const Loader slugs_loader, metadata_split_loader, metadata_store_loader;
