/* `cancel` tickets. They change the ledger and not the catalogue, so ticket/cancel does their work. */
#pragma once

#include "loaders/loader.h"

extern const Loader cancel_loader;
