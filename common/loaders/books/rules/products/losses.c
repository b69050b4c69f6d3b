#include "loaders/books/rules/products/losses.h"

#include "loaders/books/rules/field_merging.h"
#include "loaders/books/rules/products/formats.h"

static FieldSet losses_of_manifestation(const List *now, const Manifestation *before)
{
    FieldSet losses = FIELD_BIT(BOOK_MANIFESTATION);
    LIST_EACH (const Manifestation, manifestation, now)
        if (losses && (!before->isbn13 || g_strcmp0(manifestation->isbn13, before->isbn13) == 0))
            losses =
                fields_lacking(TABLE_MANIFESTATION, manifestation, before) &
                ~(has_vague_medium(before) && !manifestation_is_printed(manifestation) ? FIELD_BIT(BOOK_MEDIUM) : 0);
    return losses;
}

static bool loses_language(const Expression *now, const Expression *before)
{
    return !languages_equal(&now->languages, &before->languages) ||
           (before->language_tags.count > 0 && !languages_equal(expression_tags(now), &before->language_tags));
}

static FieldSet losses_of_part(Arena *arena, const Version *file, const Part *part)
{
    const Part *prior = part->prior;
    FieldSet losses = fields_lacking(TABLE_EXPRESSION, part->expression, prior->expression);
    losses |= loses_language(part->expression, prior->expression) ? FIELD_BIT(BOOK_LANGUAGE) : 0;
    LIST_EACH (const Manifestation, before, &prior->expression->manifestations)
        losses |= losses_of_manifestation(&part->expression->manifestations, before);

    Work before = *prior->work;
    before.contributors = stored_contributors(arena, file->prior, prior);
    if (file->master)
        return losses | fields_lacking(TABLE_WORK, part->work, &before);
    return losses | (contributors_lack(&part->work->contributors, &before.contributors) ? FIELD_BIT(BOOK_AUTHOR) : 0);
}

FieldSet product_losses(Arena *arena, const Version *file)
{
    FieldSet losses = 0;
    size_t kept_in_place = 0;
    LIST_EACH (const Part, part, &file->parts) {
        if (!part->prior)
            continue;
        losses |= losses_of_part(arena, file, part);
        kept_in_place += part->prior->index == kept_in_place && part->prior->depth == part->depth &&
                         (part->index == 0 || g_str_equal(part->prior->work->type, part->work->type));
    }
    return losses | (kept_in_place < file->prior->parts.count ? FIELD_BIT(BOOK_COMPONENTS) : 0);
}
