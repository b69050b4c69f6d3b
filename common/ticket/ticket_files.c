#include "ticket/ticket_files.h"

#include "intake/fetch/naming.h"

#include <string.h>

#define GONE "-"

enum {
    HASH_LENGTH = 32,
};

static void append_hash(GString *hashes, const GPtrArray *inputs, guint first)
{
    g_autoptr(Digest) digest = digest_new();
    for (guint i = first; i < inputs->len; i++) {
        const Input *input = inputs->pdata[i];
        digest_update_text(digest, input->path);
        digest_update_text(digest, input->sha256.hex);
    }
    g_string_append_printf(hashes, "%s%.*s", hashes->len > 0 ? " " : "", HASH_LENGTH,
                           first < inputs->len ? digest_finish(digest).hex : GONE);
}

bool ticket_files_check_roots(const Job *job, const Ticket *ticket, bool whole_paths, GError **error)
{
    for (guint i = 0; i < ticket->files->len; i++)
        if (!fetch_check_root(&job->fetcher, &g_array_index(ticket->files, FileRequest, i), whole_paths, error))
            return false;
    return true;
}

bool ticket_files_fetch(Job *job, const Ticket *ticket, bool only_to_compare, GString *hashes, GError **error)
{
    g_autoptr(Problems) unheard = only_to_compare ? problems_new() : NULL;
    guint count = ticket->files->len;
    g_autofree FileRequest *requests = g_memdup2(ticket->files->data, count * sizeof(FileRequest));
    g_autoptr(GPtrArray) sources = g_ptr_array_new();
    file_requests_label(requests, count, job->fetcher.spool);
    g_autoptr(Arena) arena = arena_new();
    fetch_ahead(&job->fetcher, arena, requests, count);
    for (guint i = 0; i < count; i++) {
        FileRequest *request = &requests[i];
        request->sha256 = only_to_compare ? NULL : request->sha256;
        job->fetcher.tally->at_last_file = i + 1 == count;
        guint first = job->inputs->len;
        g_autoptr(GError) fault = NULL;
        if (!fetch_file(&job->fetcher, request, job->inputs, only_to_compare ? unheard : job->problems, &fault) &&
            !(only_to_compare && error_is(fault, ERROR_FETCH))) {
            g_propagate_error(error, g_steal_pointer(&fault));
            return false;
        }
        append_hash(hashes, job->inputs, first);
        while (sources->len < job->inputs->len)
            g_ptr_array_add(sources, request);
    }
    inputs_label(job->inputs, sources, job->fetcher.spool);
    if (ticket->files->len > 0 && job->inputs->len == 0 && !only_to_compare && !problems_have_errors(job->problems)) {
        problems_error(job->problems, PROBLEM_MISSING_VALUE, NOWHERE,
                       "The ticket's folders and archives hold no files");
        problems_hint(job->problems, "Check that the upload has finished, and post the ticket again.");
    }
    return true;
}

bool ticket_files_same_or_gone(const char *before, const char *now)
{
    g_auto(GStrv) old_hashes = g_strsplit(before, " ", -1);
    g_auto(GStrv) new_hashes = g_strsplit(now, " ", -1);
    for (size_t i = 0; old_hashes[i] && new_hashes[i]; i++)
        if (!g_str_equal(new_hashes[i], GONE) && !g_str_equal(new_hashes[i], old_hashes[i]))
            return false;
    return true;
}
