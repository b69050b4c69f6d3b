#include "loaders/job.h"

#include <string.h>

bool job_flag(const Job *job, const char *option)
{
    return json_is_true(json_object_get(job->options, option));
}

const char *job_text(const Job *job, const char *option, const char *fallback)
{
    const char *text = json_get_text(job->options, option);
    return text ? text : fallback;
}

void job_set_count(Job *job, const char *name, size_t count)
{
    json_object_set_new(job->findings.counts, name, json_integer((json_int_t)count));
}

bool job_advance(const Job *job, ProgressStage stage, size_t done, size_t total, GError **error)
{
    if (job->progress.report)
        job->progress.report(stage, done, total, job->progress.data);
    return deadline_check(job->deadline, error);
}

StoredFile *job_keep_file(Job *job, Arena *arena, const Input *input, const char *name, const char *role)
{
    g_assert(!job->checking);
    g_hash_table_insert(job->findings.kept_files, (void *)input->sha256.hex, (void *)input);
    StoredFile *file = ARENA_NEW(arena, StoredFile);
    *file = (StoredFile){.name = name, .role = role, .sha256 = input->sha256.hex, .bytes = input->size};
    return file;
}

void job_note_reload(Job *job, Place place, const Work *record, const char *replaced, const char *question)
{
    g_assert(record->stored_state);
    problems_warning(job->findings.reloads, PROBLEM_RELOAD_NEEDS_CONFIRMATION, place, "%s", question);
    bool has_old_token = json_is_string(json_object_get(job->options, "confirm_reload"));
    problems_hint(job->findings.reloads, "This replaces %s. %s", replaced,
                  has_old_token ? "The files or the records have changed since the token was given. Check the changes "
                                  "again, and confirm with this event's token."
                                : "To go ahead, post the ticket again with the option confirm_reload.");
    g_autoptr(Arena) arena = arena_new();
    problems_detail(job->findings.reloads,
                    json_pack("{ssss}", "record", work_reference(arena, record), "title", record->title));
    Sha256 state = sha256_of(record->stored_state, strlen(record->stored_state));
    g_ptr_array_add(job->findings.reloaded_states, g_strdup(state.hex));
}

void findings_clear(Findings *findings)
{
    json_decref(findings->counts);
    g_clear_pointer(&findings->kept_files, g_hash_table_unref);
    g_clear_pointer(&findings->reloaded_states, g_ptr_array_unref);
    problems_free(findings->reloads);
}

void findings_reset(Findings *findings)
{
    findings_clear(findings);
    *findings = (Findings){
        .counts = json_object(),
        .kept_files = g_hash_table_new(g_str_hash, g_str_equal),
        .reloads = problems_new(),
        .reloaded_states = g_ptr_array_new_with_free_func(g_free),
    };
}
