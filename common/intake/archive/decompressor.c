#include "intake/archive/decompressor.h"

#include "intake/archive/archive_reader.h"

#include <string.h>
#include <zlib.h>

#define GZIP_SIGNATURE "\x1F\x8B"

struct Decompressor {
    const Input *input;
    const char *fault;
    ArchiveReader *archive; /* for all but gzip, whose checksum libarchive does not compare */
    bool is_gzip;
    bool ended;
    z_stream gzip;
    gint64 position;
    guchar buffer[32 * 1024];
};

static bool gzip_starts_at(const Input *input, gint64 position)
{
    char head[2];
    return input_read(input, position, head, sizeof head, NULL) == sizeof head &&
           memcmp(head, GZIP_SIGNATURE, sizeof head) == 0;
}

Decompressor *decompressor_open(const Input *input)
{
    Decompressor *decompressor = g_new0(Decompressor, 1);
    decompressor->input = input;
    decompressor->is_gzip = gzip_starts_at(input, 0);
    if (decompressor->is_gzip) {
        if (inflateInit2(&decompressor->gzip, MAX_WBITS + 16) != Z_OK)
            decompressor->fault = "zlib cannot start";
        return decompressor;
    }
    struct archive_entry *entry;
    decompressor->archive = archive_reader_open_raw(input);
    if (!decompressor->archive || archive_read_next_header(decompressor->archive, &entry) != ARCHIVE_OK)
        decompressor->fault = "its start cannot be decompressed";
    return decompressor;
}

void decompressor_free(Decompressor *decompressor)
{
    if (!decompressor)
        return;
    if (decompressor->is_gzip)
        inflateEnd(&decompressor->gzip);
    archive_read_free(decompressor->archive);
    g_free(decompressor);
}

static void inflate_some(Decompressor *decompressor)
{
    z_stream *gzip = &decompressor->gzip;
    if (gzip->avail_in == 0) {
        gssize count = input_read(decompressor->input, decompressor->position, decompressor->buffer,
                                  sizeof decompressor->buffer, NULL);
        gzip->next_in = decompressor->buffer;
        gzip->avail_in = (uInt)MAX(count, 0);
        decompressor->position += gzip->avail_in;
    }
    int status = inflate(gzip, Z_NO_FLUSH);
    if (status == Z_STREAM_END) {
        /* One stream may follow another, and padding may follow the last. */
        decompressor->ended = !gzip_starts_at(decompressor->input, decompressor->position - gzip->avail_in);
        inflateReset(gzip);
    } else if (status != Z_OK) {
        decompressor->fault = gzip->msg ? gzip->msg : "its end is missing";
    }
}

gssize decompressor_read(Decompressor *decompressor, char *buffer, size_t size)
{
    if (decompressor->fault)
        return -1;
    if (!decompressor->is_gzip) {
        la_ssize_t count = archive_read_data(decompressor->archive, buffer, size);
        if (count < 0)
            decompressor->fault = "it cannot be decompressed to its end";
        return MAX(count, -1);
    }
    decompressor->gzip.next_out = (Bytef *)buffer;
    decompressor->gzip.avail_out = (uInt)size;
    while (decompressor->gzip.avail_out == size && !decompressor->ended && !decompressor->fault)
        inflate_some(decompressor);
    return decompressor->fault ? -1 : (gssize)(size - decompressor->gzip.avail_out);
}

const char *decompressor_fault(const Decompressor *decompressor)
{
    return decompressor->fault;
}
