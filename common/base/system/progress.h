/* How far a ticket has come, as those who follow it are told. */
#pragma once

#include <stddef.h>

typedef enum {
    PROGRESS_WAITING,
    PROGRESS_FETCHING,
    PROGRESS_UNPACKING,
    PROGRESS_READING,
    PROGRESS_READING_FILES,
    PROGRESS_DOWNLOADING,
    PROGRESS_MATCHING,
    PROGRESS_CHECKING,
    PROGRESS_SPLITTING,
    PROGRESS_REMOVING,
    PROGRESS_SAVING,
    PROGRESS_STORING,
    PROGRESS_STAGE_COUNT,
} ProgressStage;

/* Zeroed, it tells nobody. */
typedef struct {
    void (*report)(ProgressStage stage, size_t done, size_t total, void *data);
    void *data;
} Progress;

/* Counts in the stage's unit; `total` is 0 where it is not known. Cheap enough to call for every record. */
void progress_report(const Progress *progress, ProgressStage stage, size_t done, size_t total);

const char *progress_stage_name(ProgressStage stage);
const char *progress_stage_unit(ProgressStage stage);

/* "saving, 4% (1200 of 30000 records)" or "fetching, 1.5 MB". The caller frees it. */
char *progress_describe(const char *stage, size_t done, size_t total, const char *unit);
