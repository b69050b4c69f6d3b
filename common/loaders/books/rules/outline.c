#include "loaders/books/rules/outline.h"

#include "base/text.h"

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

void report_sequence_mismatch(const BookBatch *batch, const Version *model, const Version *file, size_t position)
{
    g_assert(position > 0 && !version_is_stored(file));
    const Part *expected = version_part(model, position);
    const Part *found = version_part(file, position);
    const Part *nearest = found ? found : version_part(file, file->parts.count - 1);
    problems_error(batch->job->problems, PROBLEM_COMPONENT_SEQUENCE_MISMATCH, version_place(file, nearest->line),
                   "The sequence of components needs to be identical in all language versions and it is not, please "
                   "revise the table of contents comparing it to existing language version");
    problems_detail(batch->job->problems,
                    json_pack("{sIss?ss?}", "position", (json_int_t)position, "expected",
                              expected ? expected->work->type : NULL, "found", found ? found->work->type : NULL));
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
    report_sequence_mismatch(batch, model, file, position);
    problems_hint(batch->job->problems, "Component %zu is %s and %s.%s", position,
                  describe(batch->arena, model, position, with_depth),
                  describe(batch->arena, file, position, with_depth), advice);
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
                      version_is_stored(model) ? " To change the outline, send the master's file in the same ticket."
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
                              arena_printf(batch->arena, " To change the outline, send %s in the same ticket.",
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

/* Reports the first other version whose component at this position is in the same languages. */
static void check_languages_of(const BookBatch *batch, const Family *family, const Version *version, const Part *part)
{
    LIST_EACH (const Version, other, &family->versions) {
        const Part *twin = other == version ? NULL : version_part(other, part->index);
        if (!twin || (version_is_stored(version) && version_is_stored(other)) ||
            !languages_equal(&twin->expression->languages, &part->expression->languages))
            continue;
        const Version *file = version_is_stored(version) ? other : version;
        problems_error(batch->job->problems, PROBLEM_DUPLICATE_LANGUAGE,
                       version_place(file, version_part(file, part->index)->line),
                       "Component %zu is in %s both in the %s version and in the %s version.", part->index,
                       languages_name(batch->arena, &part->expression->languages), version_name(batch->arena, version),
                       version_name(batch->arena, other));
        problems_hint(batch->job->problems, "A component has one expression for each language: remove its %s.",
                      version_quote_field(batch->arena, file, BOOK_LANGUAGE));
        return;
    }
}

void check_component_languages(const BookBatch *batch, const Family *family)
{
    LIST_EACH (const Version, version, &family->versions)
        LIST_EACH (const Part, part, &version->parts)
            if (part->expression->version_languages)
                check_languages_of(batch, family, version, part);
}
