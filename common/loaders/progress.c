#include "loaders/progress.h"

#include <glib.h>

const char *progress_stage_name(ProgressStage stage)
{
    static const char *const names[PROGRESS_STAGE_COUNT] = {
        [PROGRESS_READING] = "reading",
        [PROGRESS_DOWNLOADING] = "downloading",
        [PROGRESS_FINDING_FILES] = "finding files",
        [PROGRESS_CHECKING] = "checking",
        [PROGRESS_SPLITTING] = "splitting",
        [PROGRESS_SAVING] = "saving",
    };
    g_assert(stage < PROGRESS_STAGE_COUNT);
    return names[stage];
}
