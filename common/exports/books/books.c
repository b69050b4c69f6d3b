#include "exports/books/books.h"

#include "catalogue/store/stored_file.h"
#include "exports/books/document.h"
#include "exports/books/fit.h"

#include <limits.h>
#include <string.h>

static bool is_safe_path(const char *path)
{
    g_auto(GStrv) steps = g_strsplit(path, "/", -1);
    for (char **step = steps; *step; step++)
        if (!**step || **step == '.' || strlen(*step) > NAME_MAX)
            return false;
    return strlen(path) < PATH_MAX / 2;
}

/* A filename with a folder in it is matched by its whole path, and any other in whatever folder. */
static bool write_full_text(const Outgoing *version, const char *stem, const StoredFile *file, GError **error)
{
    Export *export = version->export;
    const char *store = export->request->store;
    if (!is_safe_path(file->name) || !store_has(store, file->sha256)) {
        outgoing_warn(version, PROBLEM_MISSING_VALUE, "files", "Send it with the XML, or loading that will erase it.",
                      "Its full text %s is not written, as %s.", file->name,
                      is_safe_path(file->name) ? "it cannot be read from the store"
                                               : "that is no safe name for a file");
        return true;
    }
    const char *path =
        strchr(file->name, '/') ? file->name : arena_printf(version->arena, "full-texts/%s/%s", stem, file->name);
    return export->sink->open(export->sink, path, error) && store_read(store, file->sha256, export->sink, error) &&
           export_close_file(export, error);
}

static void warn_if_withdrawn_alone(const Outgoing *version, const Expression *expression)
{
    const Manifestation *own = list_first(&expression->manifestations);
    if (own && manifestation_is_withdrawn_alone(own, version->expression))
        outgoing_warn(version, PROBLEM_INVALID_VALUE, "availability",
                      "It stays withdrawn here. In another catalogue, withdraw it again.",
                      "Its component \"%s\" is withdrawn, which the XML cannot say.",
                      title_of(version->arena, expression).title);
}

/* Attends to what a reload would lose, and the XML does not hold. */
static bool write_beside(const Outgoing *version, const char *stem, const Expression *expression, GError **error)
{
    warn_if_withdrawn_alone(version, expression);
    LIST_EACH (const Manifestation, format, &expression->manifestations)
        LIST_EACH (const StoredFile, file, &format->files)
            if (!write_full_text(version, stem, file, error))
                return false;
    LIST_EACH (const Work, component, &expression->work->components) {
        const Expression *part = outgoing_part(version, component);
        if (part && !write_beside(version, stem, part, error))
            return false;
    }
    return true;
}

static bool write_version(const Outgoing *version, const Outgoing *master, GError **error)
{
    Arena *arena = version->arena;
    const char *isbn = outgoing_number(version);
    const char *stem =
        isbn ? arena_printf(arena, "%s-%.100s", isbn, version->name)
             : arena_printf(arena, "work-%" G_GINT64_FORMAT "-%.100s", version->record->id, version->name);
    g_autoptr(GString) bytes = g_string_new(NULL);
    document_write(version, master, bytes);
    version->export->counts->written++;
    return write_beside(version, stem, version->expression, error) &&
           export_file(version->export, arena_printf(arena, "%s.xml", stem), bytes, error);
}

static bool write_record(Export *export, const Work *record, GError **error)
{
    List versions = outgoing_versions(export, record);
    List unfit = {0};
    LIST_EACH (const Outgoing, version, &versions) {
        if (!fits_own_xml(version))
            list_append(export->arena, &unfit, version);
        else if (!write_version(version, list_first(&versions), error))
            return false;
    }
    export->counts->skipped += unfit.count;
    if (unfit.count < versions.count)
        LIST_EACH (const Outgoing, version, &unfit)
            outgoing_warn(version, PROBLEM_PRODUCT_SKIPPED, "expressions", "Export that version as onix.",
                          "The %s version came from a feed, and is left out.", version->name);
    return true;
}

const ExportFormat books_export = {
    .name = "books",
    .unit = "version",
    .holds = "books that were loaded from Accession's own XML",
    .origins = "{books}",
    .has_files = true,
    .is_for_reloading = true,
    .write = write_record,
};
