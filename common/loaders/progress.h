/* What a loader is doing, as progress reports name it. */
#pragma once

#include <stddef.h>

typedef enum {
    PROGRESS_READING,
    PROGRESS_DOWNLOADING,
    PROGRESS_FINDING_FILES,
    PROGRESS_CHECKING,
    PROGRESS_SPLITTING,
    PROGRESS_SAVING,
    PROGRESS_STAGE_COUNT,
} ProgressStage;

typedef struct {
    void (*report)(ProgressStage stage, size_t done, size_t total, void *data);
    void *data;
} Progress;

const char *progress_stage_name(ProgressStage stage);
