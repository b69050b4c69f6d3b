#include "loaders/books/rules/products/offered_terms.h"

#include "catalogue/terms/terms.h"

static List *terms_of_kind(Work *work, TermKind kind)
{
    switch (kind) {
    case TERM_COUNTRY:
        return &work->countries;
    case TERM_REGION:
        return &work->regions;
    case TERM_FORM:
        return &work->forms;
    default:
        return &work->themes;
    }
}

static void settle_work(Arena *arena, Work *work)
{
    LIST_EACH (Contributor, contributor, &work->contributors) {
        if (contributor->term && !contributor->term->id) {
            contributor->unknown_term = contributor->term->written;
            contributor->term = NULL;
        }
        if (contributor->term && contributor_is_author(contributor))
            list_append(arena, &work->authors, contributor->term);
    }
    size_t kept = 0;
    LIST_EACH (Subject, subject, &work->subjects) {
        if (term_id(subject->term))
            list_append(arena, terms_of_kind(work, subject->term->kind), subject->term);
        else
            work->subjects.items[kept++] = subject;
    }
    work->subjects.count = kept;
}

void offered_terms_settle(Arena *arena, const Version *product)
{
    LIST_EACH (const Part, part, &product->parts)
        settle_work(arena, part->work);
    LIST_EACH (Manifestation, format, &version_book(product)->expression->manifestations)
        format->publisher = term_id(format->publisher) ? format->publisher : NULL;
}
