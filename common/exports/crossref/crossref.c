#include "exports/crossref/crossref.h"

#include "base/text.h"
#include "exports/crossref/records.h"

#include <string.h>

enum {
    BYTES_A_FILE = 4 * 1000 * 1000, /* after which the next record starts another; Crossref advises under 5 MB */
};

/* The files of one kind. */
typedef struct {
    const char *kind;
    int files;
    GString *bytes; /* of the one that is being written */
    XmlOut *out;
    size_t records;
} DepositBatch;

typedef struct {
    DepositBatch books;
    DepositBatch journals;
} Crossref;

static bool start(Export *export, GError **error)
{
    const ExportSettings *settings = export->request->settings;
    *(Crossref *)export->state =
        (Crossref){{"books", .bytes = g_string_new(NULL)}, {"journals", .bytes = g_string_new(NULL)}};
    const char *missing = !*settings->depositor_name    ? "export.depositor.name"
                          : !*settings->depositor_email ? "export.depositor.email"
                          : !*settings->registrant      ? "export.registrant"
                                                        : NULL;
    return !missing ||
           error_set(error, ERROR_USAGE, "A deposit says who makes it, so it needs the setting %s", missing);
}

static void batch_open(const Export *export, DepositBatch *batch)
{
    const ExportSettings *settings = export->request->settings;
    /* YYYYMMDDhhmmss and milliseconds, cut or filled with zeros. */
    g_autofree char *timestamp = g_strnfill((gsize)settings->timestamp_digits, '0');
    const char *digits = text_without(export->arena, export->started.text, MOMENT_MARKS);
    memcpy(timestamp, digits, strnlen(digits, strlen(timestamp)));
    g_autofree char *id = g_strdup_printf("%s-%04d-%s", batch->kind, batch->files + 1, timestamp);
    XmlOut *out = batch->out = xml_out_new(batch->bytes, "doi_batch");
    xml_out_attribute(out, "xmlns", "http://www.crossref.org/schema/5.4.0");
    xml_out_attribute(out, "xmlns:jats", "http://www.ncbi.nlm.nih.gov/JATS1");
    xml_out_attribute(out, "xmlns:rel", "http://www.crossref.org/relations.xsd");
    xml_out_attribute(out, "xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance");
    xml_out_attribute(out, "xsi:schemaLocation",
                      "http://www.crossref.org/schema/5.4.0 https://www.crossref.org/schemas/crossref5.4.0.xsd");
    xml_out_attribute(out, "version", "5.4.0");
    xml_out_open(out, "head");
    xml_out_element(out, "doi_batch_id", id);
    xml_out_element(out, "timestamp", timestamp);
    xml_out_open(out, "depositor");
    xml_out_element(out, "depositor_name", settings->depositor_name);
    xml_out_element(out, "email_address", settings->depositor_email);
    xml_out_close(out);
    xml_out_element(out, "registrant", settings->registrant);
    xml_out_close(out);
    xml_out_open(out, "body");
}

static bool batch_close(Export *export, DepositBatch *batch, GError **error)
{
    if (batch->records == 0)
        return true;
    xml_out_end(batch->out);
    g_clear_pointer(&batch->out, xml_out_free);
    g_autofree char *name = g_strdup_printf("%s-%04d.xml", batch->kind, ++batch->files);
    bool written = export_file(export, name, batch->bytes, error);
    g_string_truncate(batch->bytes, 0);
    batch->records = 0;
    return written;
}

static void write_version(Export *export, DepositBatch *batch, Deposit deposit, void (*write)(Deposit *))
{
    if (!batch->out)
        batch_open(export, batch);
    deposit.out = batch->out;
    size_t before = xml_out_mark(batch->out);
    write(&deposit);
    xml_out_mark(batch->out);
    if (deposit.version->is_refused) {
        g_string_truncate(batch->bytes, before);
        return;
    }
    batch->records++;
    export->counts->written++;
    export->counts->skipped_components += deposit.skipped_components;
}

static bool write_record(Export *export, const Work *record, GError **error)
{
    Crossref *crossref = export->state;
    bool is_book = g_str_equal(record->origin, "books") && !g_str_equal(record->type, "journalIssue");
    DepositBatch *batch = is_book ? &crossref->books : &crossref->journals;
    List versions = outgoing_versions(export, record);
    LIST_EACH (Outgoing, version, &versions) {
        const Outgoing *master = version->expression->master ? NULL : list_first(&versions);
        if (version_has_any_doi(version))
            write_version(export, batch, (Deposit){.version = version, .master = master},
                          is_book ? deposit_book : deposit_journal);
        else
            export->counts->skipped++;
    }
    return batch->bytes->len < BYTES_A_FILE || batch_close(export, batch, error);
}

static bool finish(Export *export, GError **error)
{
    Crossref *crossref = export->state;
    if (export->counts->written == 0 && !problems_have_errors(export->problems))
        return error_set(error, ERROR_NOT_FOUND, "There is nothing to deposit: none of the chosen records has a DOI");
    return batch_close(export, &crossref->books, error) && batch_close(export, &crossref->journals, error);
}

static void batch_clear(DepositBatch *batch)
{
    xml_out_free(batch->out);
    g_string_free(batch->bytes, true);
}

static void clear(void *state)
{
    batch_clear(&((Crossref *)state)->books);
    batch_clear(&((Crossref *)state)->journals);
}

const ExportFormat crossref_export = {
    .name = "crossref",
    .unit = "version",
    .holds = "books, issues and articles that have a DOI, or a component with one",
    .origins = "{books,bepress}",
    .has_files = true,
    .state_size = sizeof(Crossref),
    .start = start,
    .write = write_record,
    .finish = finish,
    .clear = clear,
};
