/* `withdraw` and `remove` tickets: take down records, language versions or formats that are named one by one. */
#pragma once

#include "loaders/loader.h"

extern const Loader withdraw_loader, remove_loader;
