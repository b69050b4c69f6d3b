/* Tickets that take down records, language versions or formats that are named one by one, or put them back up. */
#pragma once

#include "loaders/loader.h"

extern const Loader withdraw_loader, reinstate_loader, remove_loader, erase_loader;
