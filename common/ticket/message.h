/* What may be a ticket, and how it is known again. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* All of it is borrowed. */
typedef struct {
    const void *value;
    size_t size;
    const void *key; /* NULL if it has none */
    size_t key_size;
    const char *topic; /* NULL if it did not come by Kafka */
    int partition;
    gint64 offset;
    gint64 timestamp;
    bool skipped; /* it lies before an offset that an operator set, so it is answered and not run */
    bool trusted; /* its files were named on the command line */
} Message;

/* Its timestamp and a hash of its value, which a mirror keeps. The caller frees it. */
char *message_digest(const Message *message);

/* All NULL for a message that did not come by Kafka. */
typedef struct {
    char *fingerprint; /* its place and its digest: tells it from every other, even on a topic that was made anew */
    char *digest;
    char *key_hash;
} MessageIdentity;

MessageIdentity message_identify(const Message *message);

/* Where and when a message was posted. It has no key and no value, and its topic's name lives for ever. */
Message message_from_fingerprint(const char *fingerprint);

void message_identity_clear(MessageIdentity *identity);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MessageIdentity, message_identity_clear)
