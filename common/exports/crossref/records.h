/* A version as an element of a deposit's body. */
#pragma once

#include "exports/crossref/elements.h"

void deposit_book(Deposit *deposit);

/* For an issue of a journal with its articles, or for one bepress article. */
void deposit_journal(Deposit *deposit);
