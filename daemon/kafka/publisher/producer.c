#include "kafka/publisher/producer.h"

#include "kafka/publisher/cloud_event.h"

struct Producer {
    KafkaClient *client;
    rd_kafka_queue_t *reports;
    rd_kafka_topic_t *results;
    rd_kafka_topic_t *errors;
};

Producer *producer_new(DaemonState *state, KafkaRole role, KafkaCallbacks callbacks, GError **error)
{
    g_autoptr(Settings) settings = daemon_state_settings(state);
    const KafkaSettings *kafka = &settings->kafka;
    KafkaClient *client = kafka_client_new(kafka, role, callbacks, error);
    if (!client)
        return NULL;
    Producer *producer = g_new(Producer, 1);
    *producer = (Producer){
        .client = client,
        .reports = rd_kafka_queue_get_main(client->handle),
        .results = rd_kafka_topic_new(client->handle, kafka->results_topic, NULL),
        .errors = rd_kafka_topic_new(client->handle, kafka->errors_topic, NULL),
    };
    kafka_queue_wakes(producer->reports, state->relay_wakeup);
    if (producer->results && producer->errors)
        return producer;
    producer_free(producer);
    error_set(error, ERROR_USAGE, "kafka.topics: Kafka cannot have a topic of such a name");
    return NULL;
}

void producer_free(Producer *producer)
{
    if (!producer)
        return;
    g_clear_pointer(&producer->results, rd_kafka_topic_destroy);
    g_clear_pointer(&producer->errors, rd_kafka_topic_destroy);
    kafka_queue_wakes(producer->reports, -1);
    rd_kafka_queue_destroy(producer->reports);
    kafka_client_free(producer->client);
    g_free(producer);
}

static rd_kafka_topic_t *topic_for(const Producer *producer, const OutgoingEvent *event)
{
    bool is_result = g_str_equal(event->status, status_name(STATUS_COMPLETED)) ||
                     g_str_equal(event->status, status_name(STATUS_PREVIEWED));
    return is_result ? producer->results : producer->errors;
}

const char *producer_topic_for(const Producer *producer, const OutgoingEvent *event)
{
    return rd_kafka_topic_name(topic_for(producer, event));
}

rd_kafka_resp_err_t producer_send(Producer *producer, const OutgoingEvent *event, const char *key, const char *value,
                                  void *token)
{
    CloudEvent heading = {event->event_id, "ticket", event->status, event->ticket_id, event->time};
    return cloud_event_send(producer->client, topic_for(producer, event), &heading, key, value, token);
}

bool producer_poll(Producer *producer, GError **error)
{
    rd_kafka_poll(producer->client->handle, 0);
    char reason[512];
    return !rd_kafka_fatal_error(producer->client->handle, reason, sizeof reason) ||
           error_set(error, ERROR_INTERNAL, "%s", reason);
}

void producer_break(Producer *producer)
{
    rd_kafka_test_fatal_error(producer->client->handle, RD_KAFKA_RESP_ERR_OUT_OF_ORDER_SEQUENCE_NUMBER, "a test");
}
