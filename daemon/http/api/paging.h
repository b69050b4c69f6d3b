/* Lists: the parameters `limit` and `after`, and the answer {"items", "next"}. */
#pragma once

#include "http/api/call.h"

/* Fails with ERROR_USAGE. The page's place lives in `arena`. */
bool paging_read(const Target *target, Arena *arena, Page *page, GError **error);

/* The value of `after` for the place that a page has come to. */
const char *paging_cursor(Arena *arena, const Page *page);

/* Gives a new array, and moves the page on. */
typedef json_t *(*PageReader)(Call *call, const void *what, Page *page, GError **error);

/* `next` is null exactly when nothing follows. */
Reply paging_reply(Call *call, PageReader read, const void *what, Page page, GError **error);
