#include "intake/fetch/incoming_file.h"

#include <stdlib.h>
#include <string.h>

bool incoming_file_allows_size(IncomingFile *incoming, const char *name, gint64 size, gint64 unwritten)
{
    const Limits *limits = incoming->fetcher->limits;
    Place place = {.file = name};
    if (!LIMIT_ALLOWS(limits, file_bytes, size, "The file's size", place, incoming->problems) ||
        !LIMIT_ALLOWS(limits, unpacked_bytes, spool_size(incoming->fetcher->spool) + unwritten,
                      "The size of the ticket's files when unpacked", place, incoming->problems))
        incoming->given_up = true;
    return !incoming->given_up;
}

static bool allows_members(IncomingFile *incoming, gint64 members)
{
    if (!LIMIT_ALLOWS(incoming->fetcher->limits, members, members, "The number of the ticket's files",
                      (Place){.file = incoming->label}, incoming->problems))
        incoming->given_up = true;
    return !incoming->given_up;
}

bool incoming_file_allows_entry(IncomingFile *incoming)
{
    return allows_members(incoming, (gint64)incoming->inputs->len + 1);
}

/* A skipped entry counts as an eighth of a file: a zip from macOS has several for each file, but they need a limit. */
bool incoming_file_allows_skipping(IncomingFile *incoming)
{
    return allows_members(incoming, ++incoming->skipped / 8);
}

void incoming_file_advance(const IncomingFile *incoming, gint64 bytes, bool whole)
{
    FetchTally *tally = incoming->fetcher->tally;
    if (!tally)
        return;
    gint64 *before = incoming->unpacking ? &tally->unpacked : &tally->fetched;
    bool has_total = !incoming->unpacking && tally->at_last_file && incoming->size > 0;
    progress_report(&tally->progress, incoming->unpacking ? PROGRESS_UNPACKING : PROGRESS_FETCHING,
                    (size_t)(*before + bytes), has_total ? (size_t)(*before + incoming->size) : 0);
    *before += whole ? bytes : 0;
}

bool incoming_file_copy(IncomingFile *incoming, const char *name, const char *origin, IncomingFileSource read,
                        void *source, const Input **input, GError **error)
{
    Spool *spool = incoming->fetcher->spool;
    char buffer[64 * 1024];
    *input = NULL;
    for (gint64 size = 0;;) {
        gssize count = read(source, buffer, sizeof buffer);
        incoming_file_advance(incoming, size + MAX(count, 0), count == 0);
        if (count == 0) {
            *input = spool_finish(spool, name, origin);
            return true;
        }
        size += count;
        if (count < 0 || !incoming_file_allows_size(incoming, name, size, count)) {
            spool_discard(spool);
            return true;
        }
        if (!deadline_check(incoming->fetcher->deadline, error) || !spool_write(spool, buffer, (size_t)count, error)) {
            spool_discard(spool);
            return false;
        }
    }
}

static int compare_names(const void *left, const void *right)
{
    return strcmp((*(const Input *const *)left)->name, (*(const Input *const *)right)->name);
}

void incoming_file_sort(IncomingFile *incoming, guint first)
{
    GPtrArray *inputs = incoming->inputs;
    if (inputs->len <= first)
        return;
    qsort(inputs->pdata + first, inputs->len - first, sizeof(gpointer), compare_names);
    guint kept = first + 1;
    for (guint i = kept; i < inputs->len; i++) {
        const Input *previous = inputs->pdata[kept - 1];
        const Input *input = inputs->pdata[i];
        if (!g_str_equal(previous->name, input->name)) {
            inputs->pdata[kept++] = inputs->pdata[i];
        } else if (!g_str_equal(previous->sha256.hex, input->sha256.hex)) {
            problems_error(incoming->problems, PROBLEM_MALFORMED_FILE, (Place){.file = incoming->label},
                           "Two different files in it have the name \"%s\"", input->name);
            problems_hint(incoming->problems, "Keep one of them, or rename one.");
        }
    }
    g_ptr_array_set_size(inputs, (gint)kept);
}
