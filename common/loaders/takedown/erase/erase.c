/* `erase` tickets, for legal requests: nothing is kept of a record or an e-mail address, not even in history. */
#include "loaders/takedown/takedown.h"

#include "base/values/email.h"
#include "loaders/takedown/erase/address_erasure.h"
#include "loaders/takedown/erase/record_erasure.h"
#include "loaders/takedown/targets.h"

/* NULL unless the option has exactly one. */
static const char *address_of(Arena *arena, const Job *job)
{
    List addresses = {0};
    emails_find(arena, job_text(job, "email", NULL), &addresses);
    return addresses.count == 1 ? list_first(&addresses) : NULL;
}

static bool check_options(Job *job, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    bool has_email = json_object_get(job->options, "email") != NULL;
    if (has_email == (json_object_get(job->options, "records") != NULL)) {
        problems_error(job->problems, PROBLEM_INVALID_TICKET, NOWHERE,
                       "An erase ticket needs either the option records or the option email");
        problems_hint(job->problems, "To erase both, post a ticket for each.");
    } else if (has_email && !address_of(arena, job)) {
        problems_error(job->problems, PROBLEM_INVALID_VALUE, NOWHERE, "The option email is not one e-mail address");
        problems_hint(job->problems, "Write it as name@example.org, and post a ticket for each address.");
    }
    return has_email || problems_have_errors(job->problems) || targets_check(job, error);
}

static bool erase(Job *job, Catalogue *catalogue, GError **error)
{
    if (problems_have_errors(job->problems))
        return true;
    g_autoptr(Arena) arena = arena_new();
    const char *address = address_of(arena, job);
    return address ? erase_address(job, catalogue, address, error) : erase_records(job, catalogue, error);
}

static const Option options[] = {
    {"records", OPTION_TEXTS},
    {"email", OPTION_TEXT},
    {"confirm_reload", OPTION_CONFIRMATION},
    {0},
};

const Loader erase_loader = {
    .type = "erase",
    .options = options,
    .read = check_options,
    .apply = erase,
    .writes_by_sql = true,
    .erases = true,
};
