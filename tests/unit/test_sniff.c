#include "intake/archive/archive_reader.h"
#include "intake/sniff.h"
#include "intake/spool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static FileKind kind_of(const char *bytes, size_t size)
{
    g_autoptr(Spool) spool = spool_new(NULL);
    return sniff_kind(spool_add_bytes(spool, "misleading.txt", bytes, size, NULL));
}

static FileKind kind_of_zip(const char *first, const char *second, const char *content)
{
    char zip[4096];
    size_t size = 0;
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    archive_write_open_memory(archive, zip, sizeof zip, &size);
    const char *const names[] = {first, second};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, names[i]);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_write_header(archive, entry);
        archive_write_data(archive, content, strlen(content));
        archive_entry_free(entry);
    }
    archive_write_free(archive);
    return kind_of(zip, size);
}

static FileKind kind_of_ole(const char *stream)
{
    char file[1024] = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
    for (size_t i = 0; stream[i]; i++)
        file[640 + 2 * i] = stream[i];
    return kind_of(file, sizeof file);
}

static void text_is_told_apart_in_any_encoding(G_GNUC_UNUSED void **state)
{
    assert_int_equal(kind_of(BYTES("")), FILE_EMPTY);
    assert_int_equal(kind_of(BYTES("\xEF\xBB\xBF\r\n")), FILE_EMPTY);
    assert_int_equal(kind_of(BYTES("id;label\r\n1;th\xE9\x1A")), FILE_TEXT);
    assert_int_equal(kind_of(BYTES("[draft] list,of\nslugs")), FILE_TEXT);
    assert_int_equal(kind_of(BYTES("\n\n<?xml version='1.0'?><book/>")), FILE_XML);
    assert_int_equal(kind_of(BYTES("\xFF\xFE<\0a\0/\0>\0")), FILE_XML);
    assert_int_equal(kind_of(BYTES("\0<\0a\0/\0>")), FILE_XML);
    assert_int_equal(kind_of(BYTES("<?xml version='1.0'?>\n<!-- <a> -->\n<HTML>")), FILE_HTML);
    assert_int_equal(kind_of(BYTES("{ \"error\": 404}")), FILE_JSON);
    assert_int_equal(kind_of(BYTES("=LDR  00000nam")), FILE_MARC_TEXT);
    assert_int_equal(kind_of(BYTES("00041nam a2200037 a 4500001000300000\x1E"
                                   "12\x1E\x1D")),
                     FILE_MARC);
}

static void binary_files_are_told_by_their_signatures(G_GNUC_UNUSED void **state)
{
    assert_int_equal(kind_of(BYTES("\r\n%PDF-1.4")), FILE_PDF);
    assert_int_equal(kind_of(BYTES("\x89PNG\r\n")), FILE_IMAGE);
    assert_int_equal(kind_of(BYTES("Rar!\x1A\x07")), FILE_OTHER_ARCHIVE);
    assert_int_equal(kind_of(BYTES("\x7F"
                                   "ELF\2\1\1\0\0\0\0\0")),
                     FILE_BINARY);
}

static void a_zip_that_is_a_document_is_no_archive(G_GNUC_UNUSED void **state)
{
    assert_int_equal(kind_of_zip("xl/workbook.xml", "[Content_Types].xml", ""), FILE_XLSX);
    assert_int_equal(kind_of_zip("[Content_Types].xml", "word/document.xml", ""), FILE_WORD);
    assert_int_equal(kind_of_zip("mimetype", "a", "application/vnd.oasis.opendocument.spreadsheet"), FILE_ODS);
    assert_int_equal(kind_of_zip("mimetype", "a", "application/epub+zip"), FILE_EPUB);
    assert_int_equal(kind_of_zip("xl/book.xml", "book/mimetype", ""), FILE_ZIP);
}

static void old_and_encrypted_office_files_are_told_by_their_streams(G_GNUC_UNUSED void **state)
{
    assert_int_equal(kind_of_ole("Workbook"), FILE_XLS);
    assert_int_equal(kind_of_ole("WordDocument"), FILE_WORD);
    assert_int_equal(kind_of_ole("EncryptedPackage"), FILE_ENCRYPTED_OFFICE);
    assert_int_equal(kind_of_ole("Other"), FILE_BINARY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_told_apart_in_any_encoding),
        cmocka_unit_test(binary_files_are_told_by_their_signatures),
        cmocka_unit_test(a_zip_that_is_a_document_is_no_archive),
        cmocka_unit_test(old_and_encrypted_office_files_are_told_by_their_streams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
