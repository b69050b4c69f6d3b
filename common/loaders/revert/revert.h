/* `revert` tickets: undo a completed ticket of any type, from its history. */
#pragma once

#include "loaders/loader.h"

extern const Loader revert_loader;
