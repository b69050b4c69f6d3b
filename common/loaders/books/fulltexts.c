#include "loaders/books/fulltexts.h"

#include "base/text.h"
#include "intake/sniff.h"
#include "loaders/books/book_format.h"

enum {
    CANDIDATES_LISTED = 10,
    NEAREST_SOUGHT = 100,
    CATALOGUE_SEARCHES = 25,
};

/* Manifestations, in words. Only the first few are kept. */
typedef struct {
    List descriptions;
    size_t count;
} Candidates;

typedef struct {
    const Input *input;
    bool is_book;
    bool unreadable;
} File;

/* A name that a filename could have, and the files that answer to it. */
typedef struct {
    List files;
    Candidates in_ticket;
    Candidates stored;
} Name;

struct FullTexts {
    Arena *arena;
    List files;
    GHashTable *by_input; /* File */
    GHashTable *names;    /* Name, by its text in lower case */
    size_t books;
    List unclaimed; /* the first filenames in the ticket's books that no file answers to, for hints */
};

static Name *find_name(const FullTexts *fulltexts, const char *text)
{
    if (!text)
        return NULL;
    g_autofree char *key = g_ascii_strdown(text, -1);
    return g_hash_table_lookup(fulltexts->names, key);
}

static void add_name(FullTexts *fulltexts, File *file, const char *text)
{
    Name *name = find_name(fulltexts, text);
    if (!name) {
        name = ARENA_NEW(fulltexts->arena, Name);
        g_hash_table_insert(fulltexts->names, g_ascii_strdown(text, -1), name);
    }
    list_append(fulltexts->arena, &name->files, file);
}

static bool is_in_a_folder(const Input *input)
{
    return !g_str_equal(input->path, input_base_name(input));
}

FullTexts *fulltexts_new(const GPtrArray *inputs)
{
    FullTexts *fulltexts = g_new0(FullTexts, 1);
    fulltexts->arena = arena_new();
    fulltexts->by_input = g_hash_table_new(NULL, NULL);
    fulltexts->names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < inputs->len; i++) {
        File *file = ARENA_NEW(fulltexts->arena, File);
        file->input = inputs->pdata[i];
        list_append(fulltexts->arena, &fulltexts->files, file);
        g_hash_table_insert(fulltexts->by_input, inputs->pdata[i], file);
        add_name(fulltexts, file, input_base_name(file->input));
        if (is_in_a_folder(file->input))
            add_name(fulltexts, file, file->input->path);
    }
    return fulltexts;
}

void fulltexts_free(FullTexts *fulltexts)
{
    if (!fulltexts)
        return;
    g_hash_table_unref(fulltexts->by_input);
    g_hash_table_unref(fulltexts->names);
    arena_free(fulltexts->arena);
    g_free(fulltexts);
}

static char *describe(const Version *version, const Part *part)
{
    g_autofree char *title = text_excerpt(part_title(part), 60);
    if (!version_is_stored(version)) {
        g_autofree char *place = place_describe(version_place(version, part->line));
        return g_strdup_printf("\"%s\" at %s", title, place);
    }
    const char *identifier = expression_identifier(version_book(version)->expression);
    return g_strdup_printf("\"%s\" %s %s %s", title, part->index == 0 ? "with" : "in", identifier_kind(identifier),
                           identifier);
}

static void add_candidate(FullTexts *fulltexts, Candidates *candidates, const Version *version, const Part *part)
{
    if (candidates->count++ < CANDIDATES_LISTED)
        list_append(fulltexts->arena, &candidates->descriptions, arena_take(fulltexts->arena, describe(version, part)));
}

void fulltexts_note_book(FullTexts *fulltexts, const Input *input)
{
    File *file = g_hash_table_lookup(fulltexts->by_input, input);
    fulltexts->books += !file->is_book;
    file->is_book = true;
}

void fulltexts_note_version(FullTexts *fulltexts, const Version *version)
{
    LIST_EACH (const Part, part, &version->parts) {
        LIST_EACH (const Manifestation, manifestation, &part->expression->manifestations) {
            Name *name = find_name(fulltexts, manifestation->filename);
            if (name)
                add_candidate(fulltexts, &name->in_ticket, version, part);
            else if (manifestation->filename && fulltexts->unclaimed.count < NEAREST_SOUGHT)
                list_append(fulltexts->arena, &fulltexts->unclaimed,
                            arena_strdup(fulltexts->arena, manifestation->filename));
        }
    }
}

void fulltexts_note_unreadable(FullTexts *fulltexts, const Input *input)
{
    File *file = g_hash_table_lookup(fulltexts->by_input, input);
    file->unreadable = true;
}

/* The name by which a file is claimed: its whole path before its last part, and the ticket before the catalogue. */
static const Name *claimed_name(const FullTexts *fulltexts, const File *file)
{
    const Name *path = find_name(fulltexts, file->input->path);
    const Name *base = find_name(fulltexts, input_base_name(file->input));
    if (path->in_ticket.count > 0 || base->in_ticket.count > 0)
        return path->in_ticket.count > 0 ? path : base;
    return path->stored.count > 0 ? path : base;
}

static const Candidates *candidates_of(const Name *name)
{
    return name->in_ticket.count > 0 ? &name->in_ticket : &name->stored;
}

static bool is_broken_book(const FullTexts *fulltexts, const File *file)
{
    return file->unreadable && candidates_of(claimed_name(fulltexts, file))->count == 0;
}

List fulltexts_unreadable(const FullTexts *fulltexts, Arena *arena)
{
    List inputs = {0};
    LIST_EACH (const File, file, &fulltexts->files)
        if (is_broken_book(fulltexts, file))
            list_append(arena, &inputs, file->input);
    return inputs;
}

List fulltexts_names(const FullTexts *fulltexts, Arena *arena)
{
    List texts = {0};
    GHashTableIter names;
    gpointer text = NULL;
    for (g_hash_table_iter_init(&names, fulltexts->names); g_hash_table_iter_next(&names, &text, NULL);)
        list_append(arena, &texts, text);
    return texts;
}

void fulltexts_restart(FullTexts *fulltexts)
{
    GHashTableIter names;
    gpointer name = NULL;
    for (g_hash_table_iter_init(&names, fulltexts->names); g_hash_table_iter_next(&names, NULL, &name);)
        ((Name *)name)->stored = (Candidates){0};
}

static const File *first_fulltext(const Name *name)
{
    LIST_EACH (const File, file, &name->files)
        if (!file->is_book)
            return file;
    return NULL;
}

static void attach(Job *job, Arena *arena, const Work *record, Manifestation *manifestation, const Input *input)
{
    const StoredFile *present = list_first(&manifestation->files);
    if (present && !g_str_equal(present->sha256, input->sha256.hex))
        job_note_reload(
            job, (Place){.file = input->name}, record, arena_printf(arena, "a full text of \"%s\"", record->title),
            arena_printf(arena, "WARNING: The full text %s will be replaced. Are you sure you want to proceed?",
                         manifestation->filename));
    manifestation->files = (List){0};
    list_append(arena, &manifestation->files, job_keep_file(job, arena, input, manifestation->filename, "fulltext"));
}

/* Among book files, XML that none of them names is taken for a broken one: the rules have counted on its error. */
static bool may_go_to_stored_version(const FullTexts *fulltexts, const File *file)
{
    return claimed_name(fulltexts, file)->in_ticket.count == 0 && !(file->unreadable && fulltexts->books > 0);
}

bool fulltexts_attach(FullTexts *fulltexts, Job *job, Arena *arena, const Work *record, const Version *version)
{
    bool attached = false;
    if (fulltexts->books == fulltexts->files.count)
        return false;
    LIST_EACH (const Part, part, &version->parts) {
        LIST_EACH (Manifestation, manifestation, &part->expression->manifestations) {
            Name *name = find_name(fulltexts, manifestation->filename);
            const File *file = name ? first_fulltext(name) : NULL;
            /* A product has no filenames but those that it keeps of a stored version. */
            bool is_stored = version_is_stored(version) || version_is_product(version);
            if (!file || (is_stored && !may_go_to_stored_version(fulltexts, file)))
                continue;
            if (is_stored)
                add_candidate(fulltexts, &name->stored, version, part);
            attach(job, arena, record, manifestation, file->input);
            attached = true;
        }
    }
    return attached;
}

static json_t *detail_of(const List *texts)
{
    json_t *candidates = json_array();
    LIST_EACH (const char, text, texts)
        json_array_append_new(candidates, json_text(text));
    return json_pack("{so}", "candidates", candidates);
}

static bool hint_if_workbook(const Job *job, const Input *input)
{
    FileKind kind = sniff_kind(input);
    if (kind != FILE_XLSX && kind != FILE_XLS)
        return false;
    problems_hint(job->problems, "A workbook of serials goes in a ticket of the type serials. A full text needs the "
                                 "name that is the <filename> in its book.");
    return true;
}

static bool hint_stored_filename(Database *database, const Job *job, const Input *input, GError **error)
{
    g_autofree char *name = g_ascii_strdown(input_base_name(input), -1);
    g_autoptr(Rows) rows = database_query(database, SQL(neighbouring_filenames), PARAMETERS(name), error);
    if (!rows)
        return false;
    Nearest nearest = {.wanted = name, .slips_only = true};
    for (int row = 0; row < rows_count(rows); row++)
        nearest_offer(&nearest, rows_text(rows, row, 0), rows_text(rows, row, 0));
    if (nearest.best)
        problems_hint(job->problems, "The catalogue has the filename %s. If this is that full text, name it so.",
                      nearest.best);
    return true;
}

static void report_unmatched(const FullTexts *fulltexts, const Job *job, const Input *input)
{
    problems_error(job->problems, PROBLEM_FULLTEXT_NOT_MATCHED, (Place){.file = input->name},
                   "The file is %s, not book XML, and no book %s has the filename %s.",
                   file_kind_describe(sniff_kind(input)), fulltexts->books > 0 ? "in this ticket" : "in the catalogue",
                   input_base_name(input));
    if (hint_if_workbook(job, input) || fulltexts->unclaimed.count == 0)
        return;
    Nearest nearest = {.wanted = input_base_name(input)};
    LIST_EACH (const char, filename, &fulltexts->unclaimed)
        nearest_offer(&nearest, filename, filename);
    List listed = fulltexts->unclaimed;
    listed.count = MIN(listed.count, CANDIDATES_LISTED);
    g_autofree char *filenames = list_join(&listed, ", ");
    g_autofree char *guess = nearest.best ? g_strdup_printf("Did you mean %s? ", nearest.best) : g_strdup("");
    problems_hint(job->problems, "%sFilenames that have no file in this ticket: %s%s.", guess, filenames,
                  listed.count < fulltexts->unclaimed.count ? " and more" : "");
    problems_detail(job->problems, detail_of(&listed));
}

static void report_several(const Job *job, const Input *input, const Candidates *candidates)
{
    g_autofree char *listed = list_join(&candidates->descriptions, "; ");
    problems_error(job->problems, PROBLEM_FULLTEXT_AMBIGUOUS, (Place){.file = input->name},
                   "%zu manifestations have the filename %s: %s%s.", candidates->count, input_base_name(input), listed,
                   candidates->count > candidates->descriptions.count ? " and more" : "");
    problems_detail(job->problems, detail_of(&candidates->descriptions));
}

/* Each name that a manifestation uses must lead to one file's bytes. */
static bool check_no_rival(const Job *job, const Name *name, const Input *input)
{
    const Input *first = first_fulltext(name)->input;
    if (candidates_of(name)->count == 0 || g_str_equal(first->sha256.hex, input->sha256.hex))
        return true;
    problems_error(job->problems, PROBLEM_FULLTEXT_AMBIGUOUS, (Place){.file = input->name},
                   "The ticket has two different files for one filename: %s and %s.", first->name, input->name);
    problems_hint(job->problems, "Send one of them.");
    return false;
}

/* A server that will not give a file may send a page or a line of text in its place, with status 200. */
static bool belies_its_name(const Input *input, FileKind kind)
{
    const char *extension = strrchr(input->path, '.');
    if (extension && g_ascii_strcasecmp(extension, ".epub") == 0)
        return kind != FILE_EPUB && kind != FILE_ZIP;
    return extension && g_ascii_strcasecmp(extension, ".pdf") == 0 && kind != FILE_PDF;
}

/* Returns whether the file may be stored. */
static bool check_content(const Job *job, const Input *input)
{
    FileKind kind = sniff_kind(input);
    if (!belies_its_name(input, kind))
        return true;
    (kind == FILE_HTML ? problems_error : problems_warning)(
        job->problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name},
        "The full text is %s, which its name does not say.", file_kind_describe(kind));
    problems_hint(job->problems, "It may be a server's error or sign-in page. Send the full text itself.");
    return kind != FILE_HTML;
}

static void report_file(const FullTexts *fulltexts, const Job *job, const Input *input, const Candidates *candidates,
                        bool a_book_is_broken)
{
    if (candidates->count > 1) {
        report_several(job, input, candidates);
    } else if (candidates->count == 0) {
        if (!a_book_is_broken)
            report_unmatched(fulltexts, job, input);
    } else if (input->size == 0) {
        problems_error(job->problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name}, "The full text is empty.");
    } else if (check_content(job, input) && check_no_rival(job, find_name(fulltexts, input_base_name(input)), input)) {
        check_no_rival(job, find_name(fulltexts, input->path), input);
    }
}

bool fulltexts_report(const FullTexts *fulltexts, Database *database, const Job *job, GError **error)
{
    if (fulltexts->books == fulltexts->files.count)
        return true;
    g_autoptr(Arena) arena = arena_new();
    bool a_book_is_broken = fulltexts_unreadable(fulltexts, arena).count > 0;
    bool alone = fulltexts->books == 0 && !a_book_is_broken;
    size_t searches = 0;
    LIST_EACH (const File, file, &fulltexts->files) {
        if (file->is_book || is_broken_book(fulltexts, file))
            continue;
        if (job->checking && alone) {
            problems_warning(
                job->problems, PROBLEM_FULLTEXT_NOT_MATCHED, (Place){.file = file->input->name},
                "The file is %s, not book XML. Only a load can tell whether it is a stored book's full text.",
                file_kind_describe(sniff_kind(file->input)));
            hint_if_workbook(job, file->input);
            continue;
        }
        const Candidates *candidates = candidates_of(claimed_name(fulltexts, file));
        report_file(fulltexts, job, file->input, candidates, a_book_is_broken);
        if (database && alone && candidates->count == 0 && searches++ < CATALOGUE_SEARCHES &&
            !hint_stored_filename(database, job, file->input, error))
            return false;
    }
    return true;
}
