/* A database that was restored, or a standby that lagged, lacks changes that the topic has. Before it publishes any,
 * the end of the topic is read: each record that has a message which the database does not know is announced again as
 * it is now, and numbers go on above all that were used. */
#pragma once

#include "kafka/changes/change_outbox.h"
#include "service/pool/pool_user.h"

typedef enum {
    CHECK_DONE,
    CHECK_FORBIDDEN,   /* this user may not read the topic */
    CHECK_UNFINISHED,  /* Kafka is away, the turn was lost, or the daemon stops */
    CHECK_NO_DATABASE, /* `error` is set */
} CheckOutcome;

CheckOutcome lost_changes_check(PoolUser *pool_user, const ChangeTurn *turn, GError **error);
