#include "tables.h"

#include "fuzzing.h"
#include "intake/archive/archive_reader.h"
#include "intake/table/table.h"

#include <string.h>
#include <unistd.h>

enum {
    SECTOR = 4096,
    FAT_ENTRIES = SECTOR / 4,
    ENTRY = 128,
};

static bool knows_heading(const char *key, G_GNUC_UNUSED void *data)
{
    return g_str_equal(key, "id") || g_str_equal(key, "label");
}

static bool check_row(const TableRow *row, G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error)
{
    LIST_EACH (const Cell, cell, &row->cells) {
        g_assert(table_cell(row, cell->column) == cell);
        g_assert(g_utf8_validate(cell->text, -1, NULL) && !strpbrk(cell->text, "\r\n"));
        g_assert(g_utf8_validate(cell->written, -1, NULL) && g_utf8_validate(cell->column->heading, -1, NULL));
    }
    return true;
}

void fuzz_read_table(const void *data, size_t size)
{
    Input input = {"table", "table", .size = (gint64)size, .fd = fuzz_open(data, size)};
    g_autoptr(Problems) problems = problems_new();
    g_autoptr(GError) error = NULL;
    Limits limits = fuzz_limits();
    TableReader reader = {knows_heading, "id and label", .visit_row = check_row, .limits = &limits,
                          .problems = problems};
    table_read(&input, &reader, &error);
    close(input.fd);
    g_assert_no_error(error);
}

static la_ssize_t append_packed(G_GNUC_UNUSED struct archive *archive, void *zip, const void *bytes, size_t size)
{
    g_byte_array_append(zip, bytes, (guint)size);
    return (la_ssize_t)size;
}

static GBytes *pack_xlsx(const void *inside, size_t size)
{
    g_autoptr(GString) parts = g_string_new_len(inside, (gssize)size);
    GByteArray *zip = g_byte_array_new();
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    archive_write_zip_set_compression_store(archive);
    archive_write_set_bytes_per_block(archive, 0);
    archive_write_open(archive, zip, NULL, append_packed, NULL);
    for (const char *name = parts->str; name + strlen(name) < parts->str + size;) {
        const char *content = name + strlen(name) + 1;
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *name ? name : "part");
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)strlen(content));
        archive_write_header(archive, entry);
        archive_write_data(archive, content, strlen(content));
        archive_entry_free(entry);
        name = MIN(content + strlen(content) + 1, parts->str + size);
    }
    archive_write_free(archive);
    return g_byte_array_free_to_bytes(zip);
}

static void put_32(guint8 *at, size_t value)
{
    guint32 little = GUINT32_TO_LE((guint32)value);
    memcpy(at, &little, sizeof little);
}

/* After [MS-CFB]: a header, a sector for the table of sectors, one for the directory, and the stream. */
static GBytes *pack_xls(const void *inside, size_t size)
{
    size_t sectors = MIN(size / SECTOR + 1, FAT_ENTRIES - 2);
    guint8 *file = g_malloc0((3 + sectors) * SECTOR);
    guint8 *fat = file + SECTOR;
    guint8 *root = fat + SECTOR;
    guint8 *workbook = root + ENTRY;

    put_32(file, 0xE011CFD0);
    put_32(file + 4, 0xE11AB1A1);
    file[30] = 12;                 /* the sectors' size, as a power of two */
    put_32(file + 44, 1);          /* sectors in the table */
    put_32(file + 48, 1);          /* the directory's sector */
    put_32(file + 68, G_MAXINT32); /* no further table */
    memset(fat, 0xFF, SECTOR);
    for (size_t sector = 2; sector < sectors + 1; sector++)
        put_32(fat + 4 * sector, sector + 1);
    put_32(root + 76, 1); /* its child */
    for (size_t i = 0; i < strlen("Workbook"); i++)
        workbook[2 * i] = (guint8) "Workbook"[i];
    put_32(workbook + 116, 2); /* its first sector, and its size */
    put_32(workbook + 120, sectors * SECTOR);
    memcpy(root + SECTOR, inside, MIN(size, sectors * SECTOR));
    return g_bytes_new_take(file, (3 + sectors) * SECTOR);
}

GBytes *fuzz_pack_workbook(const void *inside, size_t size)
{
    return size >= 2 && memcmp(inside, "\x09\x08", 2) == 0 ? pack_xls(inside, size) : pack_xlsx(inside, size);
}
