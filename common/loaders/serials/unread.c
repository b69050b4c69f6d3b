#include "loaders/serials/unread.h"

typedef struct {
    Arena *arena;
    const SerialHeader *header;
    List headings; /* of the fields that were kept */
} Keeping;

static bool may_be_unread(const Keeping *keeping, SerialField field, size_t columns_needed)
{
    return keeping->header->counts[field] < columns_needed || keeping->header->misspelt[field];
}

static void note_kept(Keeping *keeping, SerialField field)
{
    const char *heading = serial_heading(keeping->header, field);
    if (!list_has_text(&keeping->headings, heading))
        list_append(keeping->arena, &keeping->headings, heading);
}

static void keep_terms(Keeping *keeping, SerialField field, size_t columns_needed, List *terms, const List *before)
{
    if (terms->count >= before->count || !may_be_unread(keeping, field, columns_needed))
        return;
    /* Repeats are dropped on saving. */
    *terms = list_copy(keeping->arena, terms);
    LIST_EACH (const Term, term, before)
        list_append(keeping->arena, terms, term);
    note_kept(keeping, field);
}

static void keep_texts(Keeping *keeping, SerialField field, const Expression *expression, List *texts,
                       const List *before)
{
    if (!may_be_unread(keeping, field, expression_tags(expression)->count))
        return;
    LIST_EACH (const Pair, pair, before) {
        if (pairs_get(texts, pair->key))
            continue;
        pairs_add(keeping->arena, texts, pair->key, pair->text);
        note_kept(keeping, field);
    }
}

void keep_what_was_not_read(const SerialBatch *batch, const SerialRow *row, Expression *expression,
                            const Work *work_before, const Expression *before)
{
    if (!row->has_unread_values)
        return;
    Keeping keeping = {batch->arena, row->header};
    Work *work = expression->work;
    keep_terms(&keeping, SERIAL_AUTHOR, work_before->authors.count, &work->authors, &work_before->authors);
    keep_terms(&keeping, SERIAL_THEME, work_before->themes.count, &work->themes, &work_before->themes);
    keep_terms(&keeping, SERIAL_COUNTRY, 1, &work->countries, &work_before->countries);
    keep_terms(&keeping, SERIAL_REGION, 1, &work->regions, &work_before->regions);
    keep_terms(&keeping, SERIAL_FORM, 1, &work->forms, &work_before->forms);
    keep_texts(&keeping, SERIAL_TITLE, expression, &expression->titles, &before->titles);
    keep_texts(&keeping, SERIAL_BLURB, expression, &expression->abstracts, &before->abstracts);
    if (!row->issn_l && before->issn_l && !g_str_equal(before->issn_l, expression->issn_l) &&
        may_be_unread(&keeping, SERIAL_ISSN_L, 1)) {
        expression->issn_l = before->issn_l;
        expression->ilibrary_url = before->ilibrary_url;
        note_kept(&keeping, SERIAL_ISSN_L);
    }
    if (keeping.headings.count == 0)
        return;
    g_autofree char *listed = list_join(&keeping.headings, ", ");
    problems_warning(batch->job->problems, PROBLEM_UNKNOWN_FIELD, row->place,
                     "The row has a value in a column that was not understood, so the stored values stay for: %s.",
                     listed);
    problems_hint(batch->job->problems, "Correct that column's heading or remove the column, and reload.");
}
