/* The ticket type `bepress`: archives of Digital Commons journals, events and series. */
#pragma once

#include "loaders/loader.h"

extern const Loader bepress_loader;
