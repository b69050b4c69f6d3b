#include "kafka/publisher/progress_publisher.h"

#include "kafka/publisher/cloud_event.h"

struct ProgressPublisher {
    KafkaClient *client;
    rd_kafka_topic_t *topic;
    int refusal; /* atomic: the latest rd_kafka_resp_err_t, until it is polled */
    gint64 next_complaint_at;
};

static void on_delivery(const rd_kafka_message_t *message, void *data)
{
    ProgressPublisher *publisher = data;
    if (message->err)
        g_atomic_int_set(&publisher->refusal, message->err);
}

ProgressPublisher *progress_publisher_new(const KafkaSettings *settings, GError **error)
{
    g_autofree ProgressPublisher *publisher = g_new0(ProgressPublisher, 1);
    KafkaCallbacks callbacks = {.delivered = on_delivery, .data = publisher};
    publisher->client = kafka_client_new(settings, KAFKA_HASTY_PRODUCER, callbacks, error);
    if (!publisher->client)
        return NULL;
    publisher->topic = rd_kafka_topic_new(publisher->client->handle, settings->progress_topic, NULL);
    return g_steal_pointer(&publisher);
}

void progress_publisher_free(ProgressPublisher *publisher)
{
    if (!publisher)
        return;
    rd_kafka_topic_destroy(publisher->topic);
    kafka_client_free(publisher->client);
    g_free(publisher);
}

void progress_publisher_send(ProgressPublisher *publisher, const json_t *progress)
{
    const char *ticket_id = json_get_text(progress, "ticket_id");
    g_autofree char *id = g_uuid_string_random();
    g_autofree char *line = json_to_line(progress);
    CloudEvent event = {id, "ticket", json_get_text(progress, "state"), ticket_id, json_get_text(progress, "at")};
    rd_kafka_resp_err_t code = cloud_event_send(publisher->client, publisher->topic, &event, ticket_id, line, NULL);
    if (code)
        g_atomic_int_set(&publisher->refusal, code);
}

bool progress_publisher_poll(ProgressPublisher *publisher)
{
    rd_kafka_poll(publisher->client->handle, 0);
    rd_kafka_resp_err_t code = g_atomic_int_exchange(&publisher->refusal, 0);
    if (code)
        kafka_warn_of_refusal(publisher->topic, code, "Progress is not published, and tickets go on.",
                              &publisher->next_complaint_at);
    return rd_kafka_outq_len(publisher->client->handle) > 0;
}
