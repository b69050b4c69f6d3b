/* The thread that looks at Kafka every few seconds and reports its health, and checks bookmarks for the main loop. */
#pragma once

#include "kafka/consumer/bookmark.h"
#include "service/daemon_state.h"

typedef struct KafkaMonitor KafkaMonitor;

KafkaMonitor *kafka_monitor_start(DaemonState *state, Probe *probe);
void kafka_monitor_free(KafkaMonitor *monitor);

/* True, once, if the group must be joined anew. When it deals out the partitions while the topic is away,
 * librdkafka 2.0 gives every member none, and does not always deal again when the topic is back. */
bool kafka_monitor_wants_rejoin(KafkaMonitor *monitor, bool has_partitions);

typedef struct {
    guint64 serial; /* for the asker */
    int partition;
    Bookmark bookmark;
    bool answered; /* by a broker; these two and the bookmark are the result */
    bool same_log;
} BookmarkCheck;

/* Never waits. state->main_wakeup is sent when the result can be collected. */
void kafka_monitor_check(KafkaMonitor *monitor, const BookmarkCheck *check);

/* A result, which the caller frees; or NULL. */
BookmarkCheck *kafka_monitor_collect(KafkaMonitor *monitor);
