#include "loaders/books/rules/alignment.h"

#include "base/text.h"

#include <string.h>

enum {
    SKETCH_WORDS = 8,
    MOST_CELLS = 4 * 1000 * 1000, /* beyond this, components are paired by position */
    LONGEST_SKETCHED = 120,

    /* The costs of an alignment. Likeness lowers a pair's cost by at most WHOLE_LIKENESS, so it never outweighs a
     * difference in kind. */
    WHOLE_LIKENESS = 100,
    ONE_SIDED = 300,
    OTHER_KIND = 450,
};

typedef enum {
    STEP_PAIR,
    STEP_MISSING,
    STEP_EXTRA,
} Step;

/* A set of short pieces of text, hashed. Translations share numbers, names and the stems of long words. */
typedef struct {
    guint64 bits[SKETCH_WORDS];
    int count;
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

static Sketch sketch_of(const Part *part)
{
    Sketch sketch = {0};
    g_autofree char *title = text_excerpt(part_title(part), LONGEST_SKETCHED);
    g_autofree char *key = text_key(title);
    for (size_t i = 0; i + 3 <= strlen(key); i++)
        sketch_piece(&sketch, key + i, 3, 1);
    const Manifestation *first = list_first(&part->expression->manifestations);
    sketch_numbers(&sketch, title, 2);
    sketch_numbers(&sketch, part->expression->doi, 3);
    sketch_numbers(&sketch, first ? first->filename : NULL, 4);
    sketch_numbers(&sketch, first ? first->start_page : NULL, 5);
    return sketch;
}

static Sketch *sketches_of(Arena *arena, const Version *version)
{
    Sketch *sketches = arena_alloc(arena, version->parts.count * sizeof(Sketch));
    LIST_EACH (const Part, part, &version->parts)
        sketches[part->index] = sketch_of(part);
    return sketches;
}

/* Scores the pieces that two sketches share, from 0 to WHOLE_LIKENESS, less those that they would share by chance. */
static int likeness(const Sketch *a, const Sketch *b)
{
    int shared = 0;
    for (size_t i = 0; i < SKETCH_WORDS; i++)
        shared += __builtin_popcountll(a->bits[i] & b->bits[i]);
    int by_chance = 1 + a->count * b->count / (SKETCH_WORDS * 64);
    return shared > by_chance ? 2 * WHOLE_LIKENESS * (shared - by_chance) / (a->count + b->count) : 0;
}

const char *aligned_row_difference(const AlignedRow *row)
{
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

/* steps[i * width + j] says how best to begin with components i + 1 and j + 1. A tie leaves the difference for last. */
static guint8 *plan_steps(Arena *arena, const Version *model, const Version *file)
{
    size_t height = model->parts.count;
    size_t width = file->parts.count;
    const Sketch *expected = sketches_of(arena, stand_in(model, file));
    const Sketch *found = sketches_of(arena, file);
    guint8 *steps = arena_alloc(arena, height * width);
    gint64 *costs[2] = {arena_alloc(arena, width * sizeof(gint64)), arena_alloc(arena, width * sizeof(gint64))};
    for (size_t i = height; i-- > 0;) {
        gint64 *row = costs[i % 2];
        const gint64 *below = costs[(i + 1) % 2];
        for (size_t j = width; j-- > 0;) {
            AlignedRow pair = {version_part(model, i + 1), version_part(file, j + 1)};
            gint64 options[] = {G_MAXINT64, G_MAXINT64, G_MAXINT64};
            if (pair.expected && pair.found)
                options[STEP_PAIR] = below[j + 1] + (aligned_row_difference(&pair) ? OTHER_KIND : 0) -
                                     likeness(&expected[i + 1], &found[j + 1]);
            if (pair.expected)
                options[STEP_MISSING] = below[j] + ONE_SIDED;
            if (pair.found)
                options[STEP_EXTRA] = row[j + 1] + ONE_SIDED;
            Step best = options[STEP_MISSING] < options[STEP_PAIR] ? STEP_MISSING : STEP_PAIR;
            best = options[STEP_EXTRA] < options[best] ? STEP_EXTRA : best;
            row[j] = pair.expected || pair.found ? options[best] : 0;
            steps[i * width + j] = (guint8)best;
        }
    }
    return steps;
}

List outlines_align(Arena *arena, const Version *model, const Version *file)
{
    g_autoptr(Arena) scratch = arena_new();
    size_t width = file->parts.count;
    const guint8 *steps = model->parts.count * width <= MOST_CELLS ? plan_steps(scratch, model, file) : NULL;
    List rows = {0};
    for (size_t i = 0, j = 0; i + 1 < model->parts.count || j + 1 < width;) {
        Step step = steps ? steps[i * width + j] : STEP_PAIR;
        AlignedRow *row = ARENA_NEW(arena, AlignedRow);
        row->expected = step == STEP_EXTRA ? NULL : version_part(model, ++i);
        row->found = step == STEP_MISSING ? NULL : version_part(file, ++j);
        list_append(arena, &rows, row);
    }
    return rows;
}
