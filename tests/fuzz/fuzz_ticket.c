/* A Kafka message. It is only read: the files that it names are not fetched. */
#include "fuzzing.h"

#include "ticket/ticket.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Limits limits = fuzz_limits();
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(Ticket) ticket = ticket_read(data, size, false, &limits, problems);
    g_assert(ticket->valid ? ticket->id && ticket->loader : problems_have_errors(problems));
    return 0;
}
