#include "kafka/consumer/bookmark.h"

#include "base/text.h"

#include <string.h>

#define VERIFIED "verified"

static Landmark landmark_new(gint64 offset, const char *digest)
{
    Landmark landmark = {.known = true, .offset = offset};
    g_strlcpy(landmark.digest, digest, sizeof landmark.digest);
    return landmark;
}

void bookmark_pass(Bookmark *bookmark, const Message *message)
{
    g_autofree char *digest = message_digest(message);
    bookmark->position = message->offset + 1;
    bookmark->latest = landmark_new(message->offset, digest);
    if (!bookmark->checked.known)
        bookmark->checked = bookmark->latest;
}

static bool check_landmark(const Landmark *landmark, Probe *probe, int partition, bool *stands, GError **error)
{
    PlaceInLog place = PLACE_IN_LOG;
    g_autofree char *digest = probe_digest_at(probe, partition, landmark->offset, &place, error);
    *stands = digest && (place == PLACE_DROPPED || (place == PLACE_IN_LOG && g_str_equal(digest, landmark->digest)));
    return digest != NULL;
}

static bool find_first_landmark(Bookmark *bookmark, Probe *probe, int partition, bool *same_log, GError **error)
{
    PlaceInLog place = PLACE_IN_LOG;
    g_autofree char *digest = probe_digest_at(probe, partition, bookmark->position - 1, &place, error);
    if (!digest)
        return false;
    *same_log = place != PLACE_BEYOND;
    bookmark->latest = bookmark->checked = landmark_new(bookmark->position - 1, digest);
    return true;
}

bool bookmark_check(Bookmark *bookmark, Probe *probe, int partition, bool *same_log, GError **error)
{
    *same_log = true;
    if (!bookmark->latest.known)
        return bookmark->position <= 0 || find_first_landmark(bookmark, probe, partition, same_log, error);
    if (!check_landmark(&bookmark->latest, probe, partition, same_log, error) ||
        (*same_log && bookmark->checked.offset != bookmark->latest.offset &&
         !check_landmark(&bookmark->checked, probe, partition, same_log, error)))
        return false;
    bookmark->checked = bookmark->latest;
    return true;
}

char *bookmark_to_text(const Bookmark *bookmark, gint64 offset)
{
    if (!bookmark->latest.known)
        return g_strdup("");
    return g_strdup_printf("accession,%" G_GINT64_FORMAT ",%" G_GINT64_FORMAT ",%s,%" G_GINT64_FORMAT ",%s," VERIFIED,
                           offset, bookmark->latest.offset, bookmark->latest.digest, bookmark->checked.offset,
                           bookmark->checked.digest);
}

static bool read_landmark(char *const *parts, Landmark *landmark)
{
    *landmark = landmark_new(0, parts[1]);
    return text_to_integer(parts[0], 0, G_MAXINT64, &landmark->offset);
}

Bookmark bookmark_from_text(const char *text, gint64 offset)
{
    g_auto(GStrv) parts = g_strsplit(text, ",", -1);
    Bookmark bookmark = {0};
    bool fits = g_strv_length(parts) >= 6 && g_str_equal(parts[0], "accession") &&
                text_to_integer(parts[1], offset, offset, &bookmark.position) &&
                read_landmark(parts + 2, &bookmark.latest) && read_landmark(parts + 4, &bookmark.checked);
    if (!fits)
        bookmark = (Bookmark){.position = offset};
    bookmark.unverified = offset > 0 && !(fits && g_strcmp0(parts[6], VERIFIED) == 0);
    return bookmark;
}
