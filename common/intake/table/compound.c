#include "intake/table/compound.h"

#include <stdbool.h>
#include <string.h>

/* Offsets and sizes from [MS-CFB]. */
enum {
    HEADER_BYTES = 512,
    HEADER_SECTOR_SHIFT = 30,
    HEADER_FAT_SECTORS = 44,
    HEADER_DIRECTORY = 48,
    HEADER_MINI_FAT = 60,
    HEADER_MORE_FAT_INDEX = 68,
    HEADER_FAT_INDEX = 76,
    ENTRY_BYTES = 128,
    ENTRY_LEFT = 68,
    ENTRY_RIGHT = 72,
    ENTRY_CHILD = 76,
    ENTRY_START = 116,
    ENTRY_SIZE = 120,
    MINI_SECTOR_BYTES = 64,
    MINI_STREAM_BELOW = 4096,
};

/* Sectors, and the table that says which follows which. */
typedef struct {
    const guint8 *bytes;
    size_t size;
    size_t sector_bytes;
    const GByteArray *fat;
} Volume;

guint16 little_endian_16(const guint8 *bytes)
{
    return (guint16)(bytes[0] | bytes[1] << 8);
}

guint32 little_endian_32(const guint8 *bytes)
{
    return little_endian_16(bytes) | (guint32)little_endian_16(bytes + 2) << 16;
}

/* The last sector of a file may be short. */
static bool append_sector(GByteArray *to, const Volume *volume, guint32 sector)
{
    guint64 start = (guint64)sector * volume->sector_bytes;
    if (start >= volume->size || to->len >= volume->size)
        return false;
    g_byte_array_append(to, volume->bytes + start, (guint)MIN(volume->sector_bytes, volume->size - start));
    return true;
}

/* As much of the chain as there is. One that loops ends at the volume's size. */
static GByteArray *read_chain(const Volume *volume, guint32 sector)
{
    GByteArray *chain = g_byte_array_new();
    while (sector < volume->fat->len / 4 && append_sector(chain, volume, sector))
        sector = little_endian_32(volume->fat->data + (size_t)sector * 4);
    return chain;
}

static GByteArray *read_fat(const guint8 *header, const Volume *volume)
{
    g_autoptr(GByteArray) index = g_byte_array_new();
    g_byte_array_append(index, header + HEADER_FAT_INDEX, HEADER_BYTES - HEADER_FAT_INDEX);
    /* Each further sector of the index ends with the number of the next. */
    guint32 next = little_endian_32(header + HEADER_MORE_FAT_INDEX);
    for (guint before = index->len; append_sector(index, volume, next) && index->len - before == volume->sector_bytes;
         before = index->len) {
        next = little_endian_32(index->data + index->len - 4);
        g_byte_array_set_size(index, index->len - 4);
    }
    GByteArray *fat = g_byte_array_new();
    size_t sectors = MIN(little_endian_32(header + HEADER_FAT_SECTORS), index->len / 4);
    for (size_t i = 0; i < sectors; i++)
        if (!append_sector(fat, volume, little_endian_32(index->data + i * 4)))
            break;
    return fat;
}

static bool has_name(const guint8 *entry, const char *name)
{
    for (size_t i = 0; i <= strlen(name); i++)
        if (entry[i * 2 + 1] != 0 || g_ascii_tolower((char)entry[i * 2]) != g_ascii_tolower(name[i]))
            return false;
    return true;
}

/* Searches the tree of the root's children only, since an embedded workbook has a stream of the same name. */
static const guint8 *find_entry(const GByteArray *directory, const char *name)
{
    guint count = directory->len / ENTRY_BYTES;
    g_autoptr(GByteArray) queue = g_byte_array_new();
    if (count > 0)
        g_byte_array_append(queue, directory->data + ENTRY_CHILD, 4);
    for (size_t i = 0; i < queue->len / 4 && i <= (size_t)count * 2; i++) {
        guint32 number = little_endian_32(queue->data + i * 4);
        if (number >= count)
            continue;
        const guint8 *entry = directory->data + (size_t)number * ENTRY_BYTES;
        if (has_name(entry, name))
            return entry;
        g_byte_array_append(queue, entry + ENTRY_LEFT, 4);
        g_byte_array_append(queue, entry + ENTRY_RIGHT, 4);
    }
    return NULL;
}

GByteArray *compound_file_stream(GBytes *file, const char *name)
{
    size_t size = 0;
    const guint8 *header = g_bytes_get_data(file, &size);
    guint shift = size >= HEADER_BYTES ? little_endian_16(header + HEADER_SECTOR_SHIFT) : 0;
    size_t sector_bytes = shift == 9 || shift == 12 ? 1U << shift : 0;
    if (sector_bytes == 0 || size <= sector_bytes || size > G_MAXINT32)
        return NULL;
    Volume volume = {header + sector_bytes, size - sector_bytes, sector_bytes};
    g_autoptr(GByteArray) fat = read_fat(header, &volume);
    volume.fat = fat;
    g_autoptr(GByteArray) directory = read_chain(&volume, little_endian_32(header + HEADER_DIRECTORY));
    const guint8 *entry = find_entry(directory, name);
    if (!entry)
        return NULL;

    guint32 length = little_endian_32(entry + ENTRY_SIZE);
    g_autoptr(GByteArray) mini_sectors = NULL;
    g_autoptr(GByteArray) mini_fat = NULL;
    if (length < MINI_STREAM_BELOW) {
        mini_sectors = read_chain(&volume, little_endian_32(directory->data + ENTRY_START));
        mini_fat = read_chain(&volume, little_endian_32(header + HEADER_MINI_FAT));
        volume = (Volume){mini_sectors->data, mini_sectors->len, MINI_SECTOR_BYTES, mini_fat};
    }
    g_autoptr(GByteArray) stream = read_chain(&volume, little_endian_32(entry + ENTRY_START));
    return length > 0 && stream->len >= length ? g_byte_array_set_size(g_steal_pointer(&stream), length) : NULL;
}
