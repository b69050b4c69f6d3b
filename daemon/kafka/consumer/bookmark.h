/* A place in a partition, with what it takes to tell that the log is still the one in which it was reached.
 *
 * An offset alone cannot: a topic that is made anew has the same offsets, and librdkafka 2.0 reads on from them. */
#pragma once

#include "kafka/probe.h"

enum {
    LANDMARK_DIGEST_SIZE = 48,
};

/* What the log has at an offset. */
typedef struct {
    bool known;
    gint64 offset;
    char digest[LANDMARK_DIGEST_SIZE]; /* a message_digest, or "" for no message */
} Landmark;

/* Zeroed, it is at the start. */
typedef struct {
    gint64 position;  /* the offset that is due next; -1 if that is not known */
    Landmark latest;  /* the last message that was read */
    Landmark checked; /* the latest at the last check: shows that no other log has come in between */
    bool unverified;  /* messages before `position` may have no answer, since an operator may have set it */
} Bookmark;

/* Moves it past a message. */
void bookmark_pass(Bookmark *bookmark, const Message *message);

/* Sets *same_log. If so, the `checked` landmark moves up to the latest. */
bool bookmark_check(Bookmark *bookmark, Probe *probe, int partition, bool *same_log, GError **error);

/* As the metadata of the committed offset `offset`, for the partition's next reader. The caller frees it. */
char *bookmark_to_text(const Bookmark *bookmark, gint64 offset);

/* `text` counts only if it was written for this offset, and not for one that an operator has moved since.
 * Any other offset is unverified, and so is one from a release that did not answer skipped messages. */
Bookmark bookmark_from_text(const char *text, gint64 offset);
