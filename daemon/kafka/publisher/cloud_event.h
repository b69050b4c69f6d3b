/* Messages as CloudEvents 1.0 in binary mode. */
#pragma once

#include "kafka/client.h"

typedef struct {
    const char *id;
    const char *noun; /* its type is accession.NOUN.VERB */
    const char *verb;
    const char *subject; /* or NULL */
    const char *time;
} CloudEvent;

/* Sends a copy of `json` under `key`, or none. Never waits. `token` comes back with the delivery, unless this fails. */
rd_kafka_resp_err_t cloud_event_send(const KafkaClient *client, rd_kafka_topic_t *topic, const CloudEvent *event,
                                     const char *key, const char *json, void *token);
