#include "loaders/books/rules/alignment.h"

#include "base/text.h"
#include "catalogue/search/words.h"

#include <string.h>

enum {
    SKETCH_WORDS = 8,
    MOST_STEMS = 8,
    MOST_CELLS = 4 * 1000 * 1000, /* beyond this, components are paired by position */
    LONGEST_SKETCHED = 120,

    /* The costs of an alignment. Likeness lowers a pair's cost by little more than WHOLE_LIKENESS, so it never
     * outweighs a difference in kind. */
    WHOLE_LIKENESS = 100,
    ONE_SIDED = 300,
    OTHER_KIND = 450,
    EVIDENCE = 20, /* by how much one alignment must be cheaper than another to rule it out */
    MOST_TELLING_STEMS = 2,
};

typedef enum {
    STEP_PAIR,
    STEP_MISSING,
    STEP_EXTRA,
    STEP_COUNT,
} Step;

/* A set of short pieces of text, hashed. Translations share numbers, names and the stems of long words. */
typedef struct {
    guint64 bits[SKETCH_WORDS];
    int count;
    guint title;               /* the hash of all of it */
    guint32 stems[MOST_STEMS]; /* the first four bytes of its long words, up to a 0 */
    guint64 stem_bits;         /* one for each of those, to tell quickly that two share none */
} Sketch;

static void sketch_piece(Sketch *sketch, const char *piece, size_t length, guint salt)
{
    guint hash = salt;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (guchar)piece[i]) * 16777619U;
    guint bit = (hash >> 8) % (SKETCH_WORDS * 64);
    guint64 mask = G_GUINT64_CONSTANT(1) << (bit % 64);
    sketch->count += !(sketch->bits[bit / 64] & mask);
    sketch->bits[bit / 64] |= mask;
}

/* A number says more than three letters do, so it counts several times. */
static void sketch_numbers(Sketch *sketch, const char *text, guint salt)
{
    for (const char *at = text; at && (at = strpbrk(at, G_CSET_DIGITS)); at += strspn(at, G_CSET_DIGITS))
        for (guint time = 0; time < 3; time++)
            sketch_piece(sketch, at, strspn(at, G_CSET_DIGITS), salt + 1000 * time);
}

static void sketch_stem(Word word, void *data)
{
    Sketch *sketch = data;
    guint32 stem = 0;
    if (strlen(word.text) <= sizeof stem || g_ascii_isdigit(*word.text))
        return;
    memcpy(&stem, word.text, sizeof stem);
    size_t place = 0;
    while (place + 1 < MOST_STEMS && sketch->stems[place] && sketch->stems[place] != stem)
        place++;
    sketch->stems[place] = stem;
    sketch->stem_bits |= G_GUINT64_CONSTANT(1) << (stem % 61);
}

static int count_shared_stems(const Sketch *a, const Sketch *b)
{
    int shared = 0;
    for (size_t i = 0; (a->stem_bits & b->stem_bits) && i < MOST_STEMS && a->stems[i]; i++)
        for (size_t j = 0; j < MOST_STEMS && b->stems[j]; j++)
            shared += a->stems[i] == b->stems[j];
    return shared;
}

static const char *doi_of(const Part *part)
{
    return part->expression->doi;
}

static const char *filename_of(const Part *part)
{
    const Manifestation *first = list_first(&part->expression->manifestations);
    return first ? first->filename : NULL;
}

typedef const char *(*PartName)(const Part *);

/* -1 if it has none. */
static gint64 last_number(const char *text)
{
    gint64 number = -1;
    for (const char *at = text; at && (at = strpbrk(at, G_CSET_DIGITS)); at += strspn(at, G_CSET_DIGITS))
        number = g_ascii_strtoll(at, NULL, 10);
    return number;
}

/* Numbers that run on without a gap would be the same whichever component were missing. */
static bool merely_counts(const Version *version, PartName name_of)
{
    gint64 before = -1;
    LIST_EACH (const Part, part, &version->parts) {
        gint64 number = part->index > 0 ? last_number(name_of(part)) : -1;
        if (before >= 0 && number >= 0 && number - 1 != before)
            return false;
        before = number >= 0 ? number : before;
    }
    return true;
}

static Sketch sketch_of(const Part *part, bool with_doi, bool with_filename)
{
    Sketch sketch = {0};
    g_autofree char *title = text_excerpt(part_title(part), LONGEST_SKETCHED);
    g_autofree char *key = text_key(title);
    sketch.title = g_str_hash(key);
    words_each(title, sketch_stem, &sketch);
    for (size_t i = 0; i + 3 <= strlen(key); i++)
        sketch_piece(&sketch, key + i, 3, 1);
    const Manifestation *first = list_first(&part->expression->manifestations);
    sketch_numbers(&sketch, title, 2);
    sketch_numbers(&sketch, with_doi ? doi_of(part) : NULL, 3);
    sketch_numbers(&sketch, with_filename ? filename_of(part) : NULL, 4);
    sketch_numbers(&sketch, first ? first->start_page : NULL, 5);
    return sketch;
}

static Sketch *sketches_of(Arena *arena, const Version *version, const Version *other)
{
    bool with_doi = !merely_counts(version, doi_of) || !merely_counts(other, doi_of);
    bool with_filename = !merely_counts(version, filename_of) || !merely_counts(other, filename_of);
    Sketch *sketches = arena_alloc(arena, version->parts.count * sizeof(Sketch));
    LIST_EACH (const Part, part, &version->parts)
        sketches[part->index] = sketch_of(part, with_doi, with_filename);
    return sketches;
}

/* Scores the pieces that two sketches share, from 0 to WHOLE_LIKENESS, less those that they would share by chance. A
 * shared stem, as of "policy" and "politique", is evidence by itself. */
static int likeness(const Sketch *a, const Sketch *b)
{
    int shared = 0;
    for (size_t i = 0; i < SKETCH_WORDS; i++)
        shared += __builtin_popcountll(a->bits[i] & b->bits[i]);
    int by_chance = 1 + a->count * b->count / (SKETCH_WORDS * 64);
    int of_pieces = shared > by_chance ? 2 * WHOLE_LIKENESS * (shared - by_chance) / (a->count + b->count) : 0;
    return of_pieces + EVIDENCE * MIN(count_shared_stems(a, b) + (a->title == b->title), MOST_TELLING_STEMS);
}

const char *aligned_row_difference(const AlignedRow *row)
{
    if (row->is_uncertain)
        return "uncertain";
    if (!row->expected || !row->found)
        return row->found ? "extra" : "missing";
    if (!g_str_equal(row->expected->work->type, row->found->work->type))
        return "other_kind";
    return row->expected->depth != row->found->depth ? "other_level" : NULL;
}

/* Returns the version whose texts `other` is compared with. For a reload that is its own stored version, if that has as
 * many parts as `version`: it has the same outline, and is in the language of `other`. */
static const Version *stand_in(const Version *version, const Version *other)
{
    return other->prior && other->prior->parts.count == version->parts.count && version_is_stored(version)
               ? other->prior
               : version;
}

/* The cell (i, j) stands for the first i components of the model and the first j of the file having been aligned. */
typedef struct {
    const Version *model;
    const Version *file;
    size_t height;
    size_t width;
    const Sketch *expected;
    const Sketch *found;
    gint32 *rest; /* by cell: the least cost of aligning what follows */
    /* By component: a bit for each Step that takes it in some alignment that the evidence does not rule out. */
    guint8 *model_fates;
    guint8 *file_fates;
} AlignmentTable;

#define NO_WAY (G_MAXINT32 / 2)

static size_t cell_after(const AlignmentTable *table, size_t i, size_t j, Step step)
{
    return (i + (step != STEP_EXTRA)) * table->width + j + (step != STEP_MISSING);
}

static gint32 cost_of(const AlignmentTable *table, size_t i, size_t j, Step step)
{
    AlignedRow pair = {version_part(table->model, i + 1), version_part(table->file, j + 1)};
    if ((step != STEP_EXTRA && !pair.expected) || (step != STEP_MISSING && !pair.found))
        return NO_WAY;
    if (step != STEP_PAIR)
        return ONE_SIDED;
    return (aligned_row_difference(&pair) ? OTHER_KIND : 0) - likeness(&table->expected[i + 1], &table->found[j + 1]);
}

/* A tie leaves the difference for last. */
static Step best_step(const AlignmentTable *table, size_t i, size_t j, gint32 *least)
{
    Step best = STEP_PAIR;
    *least = NO_WAY;
    for (Step step = 0; step < STEP_COUNT; step++) {
        gint32 cost = cost_of(table, i, j, step);
        if (cost != NO_WAY && cost + table->rest[cell_after(table, i, j, step)] < *least) {
            *least = cost + table->rest[cell_after(table, i, j, step)];
            best = step;
        }
    }
    return best;
}

static void find_fates(Arena *arena, const AlignmentTable *table)
{
    /* The least costs of reaching the cells of this row and the next. */
    gint32 *reach = arena_alloc(arena, 2 * table->width * sizeof(gint32));
    for (size_t cell = 1; cell < 2 * table->width; cell++)
        reach[cell] = NO_WAY;
    for (size_t i = 0; i < table->height; i++) {
        for (size_t j = 0; j < table->width; j++) {
            gint32 *here = &reach[i % 2 * table->width + j];
            for (Step step = 0;
                 *here + table->rest[i * table->width + j] < table->rest[0] + EVIDENCE && step < STEP_COUNT; step++) {
                gint32 cost = cost_of(table, i, j, step);
                size_t next = cell_after(table, i, j, step);
                if (cost == NO_WAY || *here + cost + table->rest[next] >= table->rest[0] + EVIDENCE)
                    continue;
                reach[next % (2 * table->width)] = MIN(reach[next % (2 * table->width)], *here + cost);
                table->model_fates[i + 1] |= (guint8)(step == STEP_EXTRA ? 0 : 1 << step);
                table->file_fates[j + 1] |= (guint8)(step == STEP_MISSING ? 0 : 1 << step);
            }
            *here = NO_WAY;
        }
    }
}

static void fill_table(Arena *arena, AlignmentTable *table)
{
    const Version *texts = stand_in(table->model, table->file);
    table->expected = sketches_of(arena, texts, table->file);
    table->found = sketches_of(arena, table->file, texts);
    table->rest = arena_alloc(arena, table->height * table->width * sizeof(gint32));
    table->model_fates = arena_alloc(arena, table->height + 1);
    table->file_fates = arena_alloc(arena, table->width + 1);
    for (size_t cell = table->height * table->width - 1; cell-- > 0;)
        best_step(table, cell / table->width, cell % table->width, &table->rest[cell]);
    find_fates(arena, table);
}

static bool has_several_fates(const guint8 *fates, const Part *part)
{
    return part && __builtin_popcount(fates[part->index]) > 1;
}

List outlines_align(Arena *arena, const Version *model, const Version *file)
{
    g_autoptr(Arena) scratch = arena_new();
    AlignmentTable table = {model, file, model->parts.count, file->parts.count};
    if (table.height * table.width <= MOST_CELLS)
        fill_table(scratch, &table);
    List rows = {0};
    for (size_t i = 0, j = 0; i + 1 < table.height || j + 1 < table.width;) {
        gint32 cost = 0;
        Step step = table.rest ? best_step(&table, i, j, &cost) : STEP_PAIR;
        AlignedRow *row = ARENA_NEW(arena, AlignedRow);
        row->expected = step == STEP_EXTRA ? NULL : version_part(model, ++i);
        row->found = step == STEP_MISSING ? NULL : version_part(file, ++j);
        row->is_uncertain = table.rest ? has_several_fates(table.model_fates, row->expected) ||
                                             has_several_fates(table.file_fates, row->found)
                                       : table.height != table.width;
        list_append(arena, &rows, row);
    }
    return rows;
}
