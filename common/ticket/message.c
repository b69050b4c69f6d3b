#include "ticket/message.h"

#include "base/digest.h"

enum {
    HASH_LENGTH = 16,
};

char *message_digest(const Message *message)
{
    return g_strdup_printf("%" G_GINT64_FORMAT "/%.*s", message->timestamp, HASH_LENGTH,
                           sha256_of(message->value, message->size).hex);
}

MessageIdentity message_identify(const Message *message)
{
    if (!message->topic)
        return (MessageIdentity){0};
    char *digest = message_digest(message);
    return (MessageIdentity){
        .fingerprint = g_strdup_printf("%s/%d/%" G_GINT64_FORMAT "/%s", message->topic, message->partition,
                                       message->offset, digest),
        .digest = digest,
        .key_hash = g_strndup(message->key ? sha256_of(message->key, message->key_size).hex : "", HASH_LENGTH),
    };
}

Message message_from_fingerprint(const char *fingerprint)
{
    g_auto(GStrv) parts = g_strsplit(fingerprint, "/", -1);
    g_assert(g_strv_length(parts) == 5);
    return (Message){
        .topic = g_intern_string(parts[0]),
        .partition = (int)g_ascii_strtoll(parts[1], NULL, 10),
        .offset = g_ascii_strtoll(parts[2], NULL, 10),
        .timestamp = g_ascii_strtoll(parts[3], NULL, 10),
    };
}

void message_identity_clear(MessageIdentity *identity)
{
    g_free(identity->fingerprint);
    g_free(identity->digest);
    g_free(identity->key_hash);
}
