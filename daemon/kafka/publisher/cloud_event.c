#include "kafka/publisher/cloud_event.h"

#include <string.h>

static rd_kafka_headers_t *headers_of(const CloudEvent *event)
{
    g_autofree char *type = g_strconcat("accession.", event->noun, ".", event->verb, NULL);
    const char *const pairs[][2] = {
        {"ce_specversion", "1.0"},
        {"ce_id", event->id},
        {"ce_source", "/accession"},
        {"ce_type", type},
        {"ce_subject", event->subject},
        {"ce_time", event->time},
        {"content-type", "application/json"},
    };
    rd_kafka_headers_t *headers = rd_kafka_headers_new(G_N_ELEMENTS(pairs));
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        if (pairs[i][1])
            rd_kafka_header_add(headers, pairs[i][0], -1, pairs[i][1], -1);
    return headers;
}

rd_kafka_resp_err_t cloud_event_send(const KafkaClient *client, rd_kafka_topic_t *topic, const CloudEvent *event,
                                     const char *key, const char *json, void *token)
{
    rd_kafka_headers_t *headers = headers_of(event);
    size_t key_size = key ? strlen(key) : 0;
    rd_kafka_resp_err_t code =
        rd_kafka_producev(client->handle, RD_KAFKA_V_RKT(topic), RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
                          RD_KAFKA_V_KEY(key, key_size), RD_KAFKA_V_VALUE((void *)json, strlen(json)),
                          RD_KAFKA_V_HEADERS(headers), RD_KAFKA_V_OPAQUE(token), RD_KAFKA_V_END);
    if (code)
        rd_kafka_headers_destroy(headers);
    return code;
}
