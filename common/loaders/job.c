#include "loaders/job.h"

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
    progress_report(&job->progress, stage, done, total);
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

void job_ask(Job *job, Place place, const Question *question)
{
    Problems *reloads = job->findings.reloads;
    problems_warning(reloads, PROBLEM_RELOAD_NEEDS_CONFIRMATION, place, "%s", question->message);
    bool has_old_token = confirmation_was_given(job->findings.confirmation);
    problems_hint(reloads, "%s %s", question->consequence,
                  has_old_token ? "The files or the records have changed since the token was given. Check the changes "
                                  "again, and confirm with this event's token."
                                : "To go ahead, post the ticket again with the option confirm_reload.");
    problems_detail(reloads, json_pack("{ssss?}", "record", question->reference, "title", question->title));
    if (job->findings.confirmation && question->record)
        confirmation_add_record(job->findings.confirmation, question->record);
    else if (job->findings.confirmation)
        confirmation_add_state(job->findings.confirmation, question->state);
}

void job_note_reload(Job *job, Place place, const Work *record, const char *replaced, const char *message)
{
    g_autoptr(Arena) arena = arena_new();
    job_ask(job, place,
            &(Question){work_reference(arena, record), record->title, record, NULL, message,
                        arena_printf(arena, "This replaces %s.", replaced)});
}

void findings_clear(Findings *findings)
{
    json_decref(findings->counts);
    g_clear_pointer(&findings->kept_files, g_hash_table_unref);
    confirmation_free(findings->confirmation);
    problems_free(findings->reloads);
}

void findings_reset(Findings *findings)
{
    findings_clear(findings);
    *findings = (Findings){
        .counts = json_object(),
        .kept_files = g_hash_table_new(g_str_hash, g_str_equal),
        .reloads = problems_new(),
    };
}
