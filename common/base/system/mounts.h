/* Tells a folder whose file system is away from one that merely lacks a file. For any thread. */
#pragma once

#include "base/error.h"

/* What one process has seen of some folders. Where a function takes it, NULL remembers nothing. */
typedef struct Mounts Mounts;

Mounts *mounts_new(void);
void mounts_free(Mounts *mounts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Mounts, mounts_free)

/* NULL if `folder` is there. Else a new string that says why not: it cannot be entered, it has lost the mount that it
 * had, or it is empty and either was another folder before or should have a mount by /etc/fstab. */
char *mounts_why_away(Mounts *mounts, const char *folder);

/* The innermost folder on the way to `path` that is away by the same tests, or NULL. The caller frees it. */
char *mounts_find_away(const char *path);

/* Notes that something waits for `folder`. */
void mounts_await(Mounts *mounts, const char *folder);

/* One of the awaited folders that is still away, or NULL. The caller frees it. */
char *mounts_awaited(Mounts *mounts);

/* Takes every folder for what it is now. */
void mounts_forget(Mounts *mounts);

/* Whether the absolute `path` is `folder`, or lies in it. Links are not followed. */
bool path_is_under(const char *path, const char *folder);
