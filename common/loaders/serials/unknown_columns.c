#include "loaders/serials/unknown_columns.h"

typedef struct {
    Arena *arena;
    const SerialHeader *header;
    List headings; /* of the fields that were kept */
} Keeping;

static void note_kept(Keeping *keeping, SerialField field)
{
    const char *heading = serial_heading(keeping->header, field);
    if (!list_has_text(&keeping->headings, heading))
        list_append(keeping->arena, &keeping->headings, heading);
}

/* The terms for which the row has too few columns with a value. Repeats are dropped on saving. */
static void keep_last_terms(Keeping *keeping, SerialField field, List *terms, const List *before)
{
    if (terms->count >= before->count)
        return;
    *terms = list_copy(keeping->arena, terms);
    while (terms->count < before->count)
        list_append(keeping->arena, terms, before->items[terms->count]);
    note_kept(keeping, field);
}

/* One cell holds all of these, so a shorter list is meant as it stands unless a misspelt column may go on with it. */
static void keep_terms(Keeping *keeping, SerialField field, List *terms, const List *before)
{
    if (terms->count == 0 || keeping->header->misspelt[field])
        keep_last_terms(keeping, field, terms, before);
}

static void keep_texts(Keeping *keeping, SerialField field, List *texts, const List *before)
{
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
    keep_last_terms(&keeping, SERIAL_AUTHOR, &work->authors, &work_before->authors);
    keep_last_terms(&keeping, SERIAL_THEME, &work->themes, &work_before->themes);
    keep_terms(&keeping, SERIAL_COUNTRY, &work->countries, &work_before->countries);
    keep_terms(&keeping, SERIAL_REGION, &work->regions, &work_before->regions);
    keep_terms(&keeping, SERIAL_FORM, &work->forms, &work_before->forms);
    keep_texts(&keeping, SERIAL_TITLE, &expression->titles, &before->titles);
    keep_texts(&keeping, SERIAL_BLURB, &expression->abstracts, &before->abstracts);
    if (!row->issn_l && before->issn_l && !g_str_equal(before->issn_l, expression->issn_l)) {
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
