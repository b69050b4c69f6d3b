#include "ticket/cancel/cancel.h"

#include "base/values/moment.h"
#include "ticket/ledger/ledger.h"

/* The columns of find_postings.sql. */
enum {
    FINGERPRINT,
    KEY_HASH,
    TYPE,
    USER,
    CONTEXT,
    SEEN_AT,
    STARTED_AT,
};

/* After a rebalance, one daemon may still run a message that waits in another. */
static void add_posting(GPtrArray *postings, const Posting *posting)
{
    for (guint i = 0; i < postings->len; i++) {
        Posting *known = postings->pdata[i];
        if (g_str_equal(known->identity.fingerprint, posting->identity.fingerprint)) {
            known->started_at = known->started_at ? known->started_at : posting->started_at;
            return;
        }
    }
    g_ptr_array_add(postings, posting_copy(posting));
}

static bool add_noted_postings(Database *database, const char *target, GPtrArray *postings, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(find_postings), PARAMETERS(target), error);
    for (int row = 0; rows && row < rows_count(rows); row++) {
        Posting posting = {
            .identity = {.fingerprint = (char *)rows_text(rows, row, FINGERPRINT),
                         .key_hash = (char *)rows_text(rows, row, KEY_HASH)},
            .ticket_id = (char *)target,
            .ticket_type = (char *)rows_text(rows, row, TYPE),
            .user = (char *)rows_text(rows, row, USER),
            .context = (char *)rows_text(rows, row, CONTEXT),
            .seen_at = rows_number(rows, row, SEEN_AT),
            .started_at = rows_number(rows, row, STARTED_AT),
        };
        add_posting(postings, &posting);
    }
    return rows != NULL;
}

typedef enum {
    ORDER_BEFORE,
    ORDER_TIED,
    ORDER_AFTER,
} PostingOrder;

/* Messages of different partitions can be ordered only by time. The time at which a daemon read the target counts too,
 * in case its sender's clock is fast. */
static PostingOrder order_of(const Posting *posting, const Message *cancel)
{
    Message target = posting_message(posting);
    if (!cancel->topic)
        return ORDER_BEFORE;
    if (g_str_equal(target.topic, cancel->topic) && target.partition == cancel->partition)
        return target.offset < cancel->offset ? ORDER_BEFORE : ORDER_AFTER;
    if (cancel->timestamp < 0 || target.timestamp < cancel->timestamp ||
        (posting->seen_at > 0 && posting->seen_at < cancel->timestamp))
        return ORDER_BEFORE;
    return target.timestamp == cancel->timestamp ? ORDER_TIED : ORDER_AFTER;
}

/* Keeps the unanswered postings that came before the cancel. A posting with the cancel's own timestamp is kept only if
 * there is no earlier one; otherwise it is taken to be the ticket that replaces the target. */
static bool keep_open_postings(Database *database, const Message *cancel, GPtrArray *postings, GError **error)
{
    PostingOrder latest = ORDER_TIED;
    for (guint i = postings->len; i-- > 0;) {
        const Posting *posting = postings->pdata[i];
        g_auto(Standing) standing = {0};
        if (!ledger_look(database, NULL, &posting->identity, &standing, error))
            return false;
        if (standing.delivered_run != 0)
            g_ptr_array_remove_index(postings, i);
        else if (order_of(posting, cancel) == ORDER_BEFORE)
            latest = ORDER_BEFORE;
    }
    for (guint i = postings->len; i-- > 0;)
        if (order_of(postings->pdata[i], cancel) > latest)
            g_ptr_array_remove_index(postings, i);
    return true;
}

/* The unanswered Postings of the target that came before `message`; or NULL. */
static GPtrArray *find_postings(const Pipeline *pipeline, const Message *message, const Job *job, GError **error)
{
    Database *database = pipeline->database;
    const char *target = job_text(job, "ticket", NULL);
    g_autoptr(GPtrArray) postings = postings_new();
    g_auto(Standing) standing = {0};
    if (!ledger_look(database, target, &(MessageIdentity){0}, &standing, error))
        return NULL;
    if (standing.completed_run != 0)
        return g_steal_pointer(&postings);

    if (pipeline->find_held)
        pipeline->find_held(target, postings, pipeline->progress.data);
    if (!add_noted_postings(database, target, postings, error) ||
        !keep_open_postings(database, message, postings, error))
        return NULL;
    if (postings->len == 0 && pipeline->find_unread &&
        (!pipeline->find_unread(target, job->deadline, postings, pipeline->progress.data, error) ||
         !keep_open_postings(database, message, postings, error)))
        return NULL;
    return g_steal_pointer(&postings);
}

static bool answer_as_cancelled(const Pipeline *pipeline, const Ticket *cancel, const Posting *posting, int attempt,
                                GError **error)
{
    g_autoptr(Problems) problems = problems_new();
    problems_error(problems, PROBLEM_CANCELLED, NOWHERE, "The ticket was cancelled %s, by ticket %s%s%s",
                   posting->started_at ? "while it ran" : "before it started", cancel->id, cancel->user ? " of " : "",
                   cancel->user ? cancel->user : "");
    problems_detail(problems, json_pack("{ssss?}", "ticket", cancel->id, "user", cancel->user));

    g_autoptr(Ticket) ticket = posting_ticket(posting);
    g_autoptr(Spill) nothing = spill_new();
    Message message = posting_message(posting);
    gint64 now = moment_clock();
    gint64 started_at = posting->started_at ? MIN(posting->started_at, now) : now;
    Report report = {
        .ticket = ticket,
        .message = &message,
        .status = STATUS_REJECTED,
        .attempt = attempt,
        .started_at = started_at,
        .duration_ms = now - started_at,
        .problems = problems,
        .records = nothing,
        .erased_files = nothing,
        .public_url = pipeline->settings->public_url,
    };
    g_autoptr(json_t) event = event_new(&report, LARGEST_EVENT);
    LedgerEntry entry = {.message = &posting->identity, .report = &report, .event = event, .cancels = true};
    return ledger_draw_run(pipeline->database, &entry.run_id, error) &&
           ledger_record(pipeline->database, &entry, error);
}

static bool explain_failure(Database *database, const char *target, Problems *problems, GError **error)
{
    g_autoptr(Rows) last = database_query(
        database,
        "SELECT status FROM ticket_run WHERE ticket_id = $1 AND attempt IS NOT NULL ORDER BY attempt DESC LIMIT 1",
        PARAMETERS(target), error);
    if (!last)
        return false;
    if (rows_count(last) == 0) {
        problems_error(problems, PROBLEM_TICKET_NOT_FOUND, NOWHERE, "No ticket %s was posted before this one", target);
        problems_hint(problems, "Check the id: it must be that of a ticket that is queued or running.");
        return true;
    }
    problems_error(problems, PROBLEM_TICKET_FINISHED, NOWHERE, "Ticket %s has finished already, as %s", target,
                   rows_text(last, 0, 0));
    problems_detail(problems, json_pack("{ss}", "status", rows_text(last, 0, 0)));
    return true;
}

static bool read_postings(Job *job, GError **error)
{
    return job->checking || (job->state = find_postings(job->delivery->pipeline, job->delivery->message, job, error));
}

/* Answers the postings that still have no answer. If there is none, a problem says why. */
static bool answer_postings(Job *job, G_GNUC_UNUSED Catalogue *catalogue, GError **error)
{
    const Pipeline *pipeline = job->delivery->pipeline;
    const Ticket *cancel = job->delivery->ticket;
    const GPtrArray *postings = job->state;
    const char *target = job_text(job, "ticket", NULL);
    size_t cancelled = 0;
    for (guint i = 0; i < postings->len; i++) {
        const Posting *posting = postings->pdata[i];
        g_auto(Standing) standing = {0};
        if (!ledger_look(pipeline->database, target, &posting->identity, &standing, error))
            return false;
        if (standing.delivered_run != 0 || standing.completed_run != 0)
            continue;
        if (!answer_as_cancelled(pipeline, cancel, posting, standing.attempts + 1, error))
            return false;
        cancelled++;
    }
    job_set_count(job, "cancelled", cancelled);
    return cancelled > 0 || explain_failure(pipeline->database, target, job->problems, error);
}

static void free_postings(void *postings)
{
    g_ptr_array_unref(postings);
}

const Loader cancel_loader = {
    .type = "cancel",
    .options = (const Option[]){{"ticket", OPTION_TEXT, .required = true}, {0}},
    .read = read_postings,
    .apply = answer_postings,
    .free_state = free_postings,
};

bool cancel_is_news(Database *database, const char *fingerprint, const json_t *event)
{
    const json_t *first = json_array_get(json_object_get(event, "problems"), 0);
    if (g_strcmp0(json_get_text(first, "code"), problem_code_name(PROBLEM_CANCELLED)) != 0)
        return false;
    g_autoptr(Rows) claimed = database_query(database, SQL(claim_cancellation), PARAMETERS(fingerprint), NULL);
    return claimed && rows_count(claimed) > 0;
}
