/* The daemon's log in journald: native fields, the message ids of systemd/accession.catalog, and a ticket's outcome. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

/* Values for the field MESSAGE_ID. */
#define MESSAGE_STARTED "61622a6f3c11355f3fa2b055f34068bb"
#define MESSAGE_STOPPED "0750264f2fdd00ad0f6b8a709f037709"
#define MESSAGE_RELOADED "6e6b0c851cbb53c19c34efe72bc3d750"
#define MESSAGE_RELOAD_REFUSED "0f1bb6dd02f45ef94911ba107219f1c4"
#define MESSAGE_DEPENDENCY_DOWN "6b6a88f57288ca518e3e756d0e17f8b3"
#define MESSAGE_DEPENDENCY_UP "8041425b677e05f5d4f54fe030b34281"
#define MESSAGE_FEW_CONNECTIONS "8f310e19b2e044ecac83ffe1143fe349"
#define MESSAGE_LOG_REPLACED "72225eabf8184b0ca44c0de3532e26b9"
#define MESSAGE_TICKETS_DROPPED "277fe3b5139e487087ea1ef2222b4aa6"
#define MESSAGE_EVENT_REFUSED "ae8f6cc003e641e08dfc8f3d2d94861f"
#define MESSAGE_STORE_SOUND "89db20b913594a81920b3be15c77266c"
#define MESSAGE_STORE_DAMAGED "e5ce1be89e0f46fe8127dad13f79d997"
#define MESSAGE_TICKET_STARTED "d938e65bd28f9279d403a0da9b938db2"
#define MESSAGE_TICKET_RETRIED "20db3b69cb328491cd2fa4b8c0966ddc"
#define MESSAGE_TICKET_REDELIVERED "ebe116f2f7c332908baebadacb91ade8"
#define MESSAGE_TICKET_COMPLETED "ae231d84652e4c47ee65913895d79f5c"
#define MESSAGE_TICKET_NEEDS_CONFIRMATION "7147a5efec1dfeb8db8f11504bd8abf9"
#define MESSAGE_TICKET_REJECTED "eabf623cc6106911b66150a00c87bb04"
#define MESSAGE_TICKET_FAILED "9bc1163263548d441ebc0c1ffab44f2e"
#define MESSAGE_TICKET_PROBLEM "5ea397fe50be141c41efc3d1524f5a75"

/* Whether systemd connected stderr to the journal. If not, what is sent to the journal may be lost unnoticed. */
bool journal_is_stderr(void);

/* A GLogWriterFunc that hands every field to journald. */
GLogWriterOutput journal_write(GLogLevelFlags level, const GLogField *fields, gsize count, void *data);

/* Logs a ticket's first errors and then its outcome, through whichever writer is installed. */
void journal_log_event(const json_t *event, int partition, gint64 offset);
