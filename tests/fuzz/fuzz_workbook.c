/* The parts of an .xlsx, as names and contents with NULs between them. They are zipped here, so that a change in
 * them is not stopped by a checksum. */
#include "fuzzing.h"

#include "intake/archive/archive_reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GString) parts = g_string_new_len((const char *)data, (gssize)size);
    size_t capacity = 2 * size + MIB;
    g_autofree char *zip = g_malloc(capacity);
    size_t zip_size = 0;
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    archive_write_zip_set_compression_store(archive);
    archive_write_open_memory(archive, zip, capacity, &zip_size);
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
    fuzz_check("serials", NULL, "serials.xlsx", zip, zip_size);
    fuzz_check("metadata.split", "csvdc", "records.xlsx", zip, zip_size);
    return 0;
}
