#include "loaders/books/rules/outline.h"

#include "base/text.h"
#include "loaders/books/rules/mismatch.h"

size_t outline_difference(const Version *a, const Version *b)
{
    for (size_t position = 1; position < MAX(a->parts.count, b->parts.count); position++) {
        const Part *in_a = version_part(a, position);
        const Part *in_b = version_part(b, position);
        if (!in_a || !in_b || in_a->depth != in_b->depth || !g_str_equal(in_a->work->type, in_b->work->type))
            return position;
    }
    return 0;
}

static const char *describe(Arena *arena, const Version *version, size_t position, bool with_depth)
{
    const Part *part = version_part(version, position);
    if (!part)
        return arena_printf(arena, "missing in %s", version_name(arena, version));
    g_autofree char *title = text_excerpt(part_title(part), 200);
    return arena_printf(arena, "%s %s%s in %s (\"%s\")", g_str_equal(part->work->type, "article") ? "an" : "a",
                        part->work->type, with_depth ? arena_printf(arena, " at level %zu", part->depth) : "",
                        version_name(arena, version), title);
}

static void report_difference(const BookBatch *batch, const Version *model, const Version *file, size_t position,
                              const char *advice)
{
    const Part *expected = version_part(model, position);
    const Part *found = version_part(file, position);
    bool with_depth = expected && found && expected->depth != found->depth;
    MismatchHint hint = report_sequence_mismatch(batch, model, file, position);
    /* Past a missing component, the two that stand at one position have nothing to do with each other. */
    const char *at_position = hint.is_at_position ? arena_printf(batch->arena, "Component %zu is %s and %s. ", position,
                                                                 describe(batch->arena, model, position, with_depth),
                                                                 describe(batch->arena, file, position, with_depth))
                                                  : "";
    problems_hint(batch->job->problems, "%s",
                  g_strchomp(arena_printf(batch->arena, "%s%s%s", hint.differences, at_position, advice)));
}

/* The master; or, where that is missing, the first translation with components. */
static const Version *model_of(const Family *family)
{
    LIST_EACH (const Version, version, &family->versions)
        if (version->master || version_has_components(version))
            return version;
    return NULL;
}

static bool never_had_components(const Version *version)
{
    return !version_has_components(version) && !(version->prior && version_has_components(version->prior));
}

static bool check_translation(const BookBatch *batch, const Version *model, const Version *file)
{
    size_t position = outline_difference(model, file);
    if (position == 0)
        return true;
    if (never_had_components(file)) {
        problems_warning(batch->job->problems, PROBLEM_COMPONENTS_MISSING,
                         version_place(file, version_book(file)->line),
                         "This translation has no components, and the %s version has %zu.",
                         version_name(batch->arena, model), model->parts.count - 1);
        return true;
    }
    report_difference(batch, model, file, position,
                      version_is_stored(model) ? "To change the outline, send the master's file in the same ticket."
                                               : "");
    return false;
}

/* The stored versions agree with each other, so the first speaks for all. */
static bool check_absent_versions(const BookBatch *batch, const Family *family, const Version *master)
{
    LIST_EACH (const Version, version, &family->versions) {
        if (!version_is_stored(version) || !version_has_components(version))
            continue;
        size_t position = outline_difference(version, master);
        if (position > 0 && !family->incomplete)
            report_difference(batch, version, master, position,
                              arena_printf(batch->arena, "To change the outline, send %s in the same ticket.",
                                           family_absent_versions(batch->arena, family)));
        return position == 0;
    }
    return true;
}

bool check_outlines_match(const BookBatch *batch, const Family *family)
{
    const Version *model = model_of(family);
    if (!model)
        return true;
    /* The file that is left out may be the master, with a new outline. */
    if (model->outline_in_doubt || (family->incomplete && version_is_stored(model)))
        return false;
    bool match = version_is_stored(model) || check_absent_versions(batch, family, model);
    LIST_EACH (const Version, file, &family->files)
        if (file->outline_in_doubt || !check_translation(batch, model, file))
            match = false;
    return match;
}
