#include "exports/books/books.h"
#include "exports/crossref/crossref.h"
#include "exports/jsonl/jsonl.h"
#include "exports/kbart/kbart.h"
#include "exports/marc/marc.h"
#include "exports/onix/onix.h"

const ExportFormat *const export_formats[] = {
    &books_export, &jsonl_export, &onix_export, &crossref_export, &marcxml_export, &marc_export, &kbart_export, NULL,
};

const ExportFormat *export_format_find(const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (const ExportFormat *const *format = export_formats; *format; format++) {
        if (g_ascii_strcasecmp((*format)->name, name) == 0)
            return *format;
        g_string_append_printf(names, "%s%s", names->len > 0 ? ", " : "", (*format)->name);
    }
    error_set(error, ERROR_USAGE, "There is no format \"%s\". There are: %s", name, names->str);
    return NULL;
}
