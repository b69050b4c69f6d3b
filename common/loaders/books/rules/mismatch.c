#include "loaders/books/rules/mismatch.h"

#include "base/text.h"
#include "loaders/books/rules/alignment.h"

enum {
    MOST_ROWS = 40,
    ROWS_BEFORE = 10, /* the first difference, in outlines that are cut */
    MOST_DIFFERENCES = 10,
    MOST_IN_HINT = 3,
    LONGEST_TITLE = 120,
};

/* A row whose sides differ, or a stretch of uncertain rows. */
typedef struct {
    const AlignedRow *row; /* its first */
    AlignedRow first;      /* the first and last component that each side has in it */
    AlignedRow last;
} OutlineDifference;

typedef struct {
    Arena *arena;
    const Version *model;
    const Version *file;
    List rows;        /* AlignedRow */
    List differences; /* OutlineDifference: the first few */
    size_t first;     /* the row of the first difference */
} OutlineComparison;

static const char *title_of(Arena *arena, const Part *part)
{
    return arena_take(arena, text_excerpt(part_title(part), LONGEST_TITLE));
}

static json_t *component_to_json(Arena *arena, const Part *part)
{
    if (!part)
        return json_null();
    return json_pack("{sIsssIssso}", "position", (json_int_t)part->index, "kind", part->work->type, "level",
                     (json_int_t)part->depth, "title", title_of(arena, part), "line",
                     part->line > 0 ? json_integer(part->line) : json_null());
}

static json_t *row_to_json(Arena *arena, const AlignedRow *row)
{
    return json_pack("{ss?soso}", "difference", aligned_row_difference(row), "expected",
                     component_to_json(arena, row->expected), "found", component_to_json(arena, row->found));
}

static json_t *rows_to_json(Arena *arena, const List *rows, size_t from, size_t to)
{
    json_t *array = json_array();
    for (size_t i = from; i < to; i++)
        json_array_append_new(array, row_to_json(arena, rows->items[i]));
    return array;
}

static json_t *range_to_json(const Part *first, const Part *last)
{
    return first ? json_pack("{sIsI}", "from", (json_int_t)first->index, "to", (json_int_t)last->index) : json_null();
}

static json_t *differences_to_json(const OutlineComparison *comparison)
{
    json_t *array = json_array();
    LIST_EACH (const OutlineDifference, difference, &comparison->differences)
        json_array_append_new(
            array, !difference->row->is_uncertain
                       ? row_to_json(comparison->arena, difference->row)
                       : json_pack("{sssnsns{soso}}", "difference", "uncertain", "expected", "found", "range",
                                   "expected", range_to_json(difference->first.expected, difference->last.expected),
                                   "found", range_to_json(difference->first.found, difference->last.found)));
    return array;
}

static json_t *version_to_json(Arena *arena, const Version *version)
{
    return json_pack("{sssosI}", "language", version_name(arena, version), "file", json_text(version->place.file),
                     "components", (json_int_t)version->parts.count - 1);
}

static json_t *outlines_to_json(const OutlineComparison *comparison)
{
    Arena *arena = comparison->arena;
    size_t count = comparison->rows.count;
    size_t from =
        count <= MOST_ROWS ? 0 : MIN(comparison->first - MIN(comparison->first, ROWS_BEFORE), count - MOST_ROWS);
    size_t to = MIN(count, from + MOST_ROWS);
    return json_pack("{sososbso}", "expected", version_to_json(arena, comparison->model), "found",
                     version_to_json(arena, comparison->file), "cut", to - from < count, "rows",
                     rows_to_json(arena, &comparison->rows, from, to));
}

static const char *component_in_words(Arena *arena, const Version *version, const Part *part)
{
    const char *where =
        version_is_stored(version)
            ? arena_printf(arena, "component %zu of the stored %s version", part->index, version_name(arena, version))
            : arena_take(arena, place_describe(version_place(version, part->line)));
    return arena_printf(arena, "%s \"%s\" (%s)", part->work->type, title_of(arena, part), where);
}

static size_t count_between(const Part *first, const Part *last)
{
    return first ? last->index - first->index + 1 : 0;
}

static const char *range_in_words(const OutlineComparison *comparison, const OutlineDifference *range)
{
    Arena *arena = comparison->arena;
    size_t expected = count_between(range->first.expected, range->last.expected);
    size_t found = count_between(range->first.found, range->last.found);
    bool by_model = expected >= found;
    const Part *first = by_model ? range->first.expected : range->first.found;
    const Part *last = by_model ? range->last.expected : range->last.found;
    const char *longer = version_name(arena, by_model ? comparison->model : comparison->file);
    const char *other = version_name(arena, by_model ? comparison->file : comparison->model);
    return arena_printf(arena,
                        "A difference lies within components %zu to %zu of %s, from \"%s\" to \"%s\": %s has %zu "
                        "there, and %s has %zu. Nothing in the files shows which it is. ",
                        first->index, last->index, longer, title_of(arena, first), title_of(arena, last), longer,
                        MAX(expected, found), other, MIN(expected, found));
}

static const char *difference_in_words(const OutlineComparison *comparison, const OutlineDifference *difference)
{
    Arena *arena = comparison->arena;
    const AlignedRow *row = difference->row;
    if (row->is_uncertain)
        return range_in_words(comparison, difference);
    const char *expected = row->expected ? component_in_words(arena, comparison->model, row->expected) : NULL;
    const char *found = row->found ? component_in_words(arena, comparison->file, row->found) : NULL;
    if (!expected)
        return arena_printf(arena, "The %s seems to be extra: %s has none like it. ", found,
                            version_name(arena, comparison->model));
    if (!found)
        return arena_printf(arena, "The %s seems to be missing in %s. ", expected,
                            version_name(arena, comparison->file));
    return arena_printf(arena, "The %s is %s than the %s. ", found,
                        g_str_equal(aligned_row_difference(row), "other_kind") ? "of another kind" : "at another level",
                        expected);
}

/* The file's component in that row, or else the one that comes after the gap, or else its last. */
static long line_at(const OutlineComparison *comparison)
{
    for (size_t i = comparison->first; i < comparison->rows.count; i++) {
        const AlignedRow *row = comparison->rows.items[i];
        if (row->found)
            return row->found->line;
    }
    return version_part(comparison->file, comparison->file->parts.count - 1)->line;
}

static void extend(OutlineDifference *difference, const AlignedRow *row)
{
    difference->first.expected = difference->first.expected ? difference->first.expected : row->expected;
    difference->first.found = difference->first.found ? difference->first.found : row->found;
    difference->last.expected = row->expected ? row->expected : difference->last.expected;
    difference->last.found = row->found ? row->found : difference->last.found;
}

static OutlineComparison compare(Arena *arena, const Version *model, const Version *file, size_t position)
{
    OutlineComparison comparison = {arena, model, file, outlines_align(arena, model, file), .first = position - 1};
    OutlineDifference *open = NULL;
    for (size_t i = 0; i < comparison.rows.count; i++) {
        const AlignedRow *row = comparison.rows.items[i];
        open = open && open->row->is_uncertain && row->is_uncertain ? open : NULL;
        if (!open && aligned_row_difference(row) && comparison.differences.count < MOST_DIFFERENCES) {
            comparison.first = comparison.differences.count == 0 ? i : comparison.first;
            open = ARENA_NEW(arena, OutlineDifference);
            open->row = row;
            list_append(arena, &comparison.differences, open);
        }
        if (open)
            extend(open, row);
    }
    return comparison;
}

MismatchHint report_sequence_mismatch(const BookBatch *batch, const Version *model, const Version *file,
                                      size_t position)
{
    g_assert(position > 0 && !version_is_stored(file));
    g_autoptr(Arena) arena = arena_new();
    OutlineComparison comparison = compare(arena, model, file, position);
    const Part *expected = version_part(model, position);
    const Part *found = version_part(file, position);
    problems_error(batch->job->problems, PROBLEM_COMPONENT_SEQUENCE_MISMATCH, version_place(file, line_at(&comparison)),
                   "The sequence of components needs to be identical in all language versions and it is not, please "
                   "revise the table of contents comparing it to existing language version");
    problems_detail(batch->job->problems,
                    json_pack("{sIss?ss?soso}", "position", (json_int_t)position, "expected",
                              expected ? expected->work->type : NULL, "found", found ? found->work->type : NULL,
                              "differences", differences_to_json(&comparison), "outlines",
                              outlines_to_json(&comparison)));
    List sentences = {0};
    for (size_t i = 0; i < MIN(comparison.differences.count, MOST_IN_HINT); i++)
        list_append(arena, &sentences, difference_in_words(&comparison, comparison.differences.items[i]));
    const OutlineDifference *first = list_first(&comparison.differences);
    bool is_there = first && first->first.expected == expected && first->first.found == found &&
                    (!first->row->is_uncertain || (expected && found));
    return (MismatchHint){arena_take(batch->arena, list_join(&sentences, "")), is_there};
}
