#include "loaders/serials/linking.h"

/* A row on its way to its work and expression. */
typedef struct {
    const SerialRow *row;
    bool visited;
    bool on_path;
    Work *work;
    Expression *expression;
} RowPlacement;

typedef struct {
    const SerialBatch *batch;
    Arena *arena;
    Problems *problems;
    GHashTable *placements;    /* by ISSN */
    GHashTable *by_expression; /* SerialVersion */
    List versions;
} Linking;

/* The order in which rows are placed: each kind may need an expression that the kind before it makes. */
typedef enum {
    ROW_MASTER,
    ROW_TRANSLATION,
    ROW_TRANSLATED_MEDIUM,
    ROW_OTHER_MEDIUM,
} RowKind;

static RowKind kind_of(const SerialRow *row)
{
    if (row->other_media)
        return row->translation_of ? ROW_TRANSLATED_MEDIUM : ROW_OTHER_MEDIUM;
    return row->translation_of ? ROW_TRANSLATION : ROW_MASTER;
}

Manifestation *serial_batch_stored(const SerialBatch *batch, const char *issn)
{
    return batch->fetched ? record_set_by_issn(batch->fetched, issn) : NULL;
}

static const char *languages_text(const Linking *linking, const List *languages)
{
    return arena_take(linking->arena, list_join(languages, "+"));
}

static const char *first_issn(const Linking *linking, const Expression *expression)
{
    const SerialVersion *version = g_hash_table_lookup(linking->by_expression, expression);
    const Manifestation *stored = list_first(&expression->manifestations);
    return stored ? stored->issn : ((const SerialRow *)list_first(&version->rows))->issn;
}

/* The link by which a row finds its work. */
static SerialField link_field(const SerialRow *row)
{
    return row->translation_of ? SERIAL_TRANSLATION_OF : SERIAL_OTHER_MEDIA;
}

static const char *linked_issn(const SerialRow *row, SerialField field)
{
    return field == SERIAL_TRANSLATION_OF ? row->translation_of : row->other_media;
}

static void report_link_to_nothing(const Linking *linking, const SerialRow *row, SerialField field)
{
    Place place = serial_row_place(row, field);
    const char *issn = linked_issn(row, field);
    if (!linking->batch->fetched) {
        problems_warning(linking->problems, PROBLEM_MASTER_NOT_FOUND, place,
                         "No row has the ISSN %s, so the catalogue must have it already.", issn);
        return;
    }
    problems_error(linking->problems, PROBLEM_MASTER_NOT_FOUND, place,
                   "The row refers to the ISSN %s, which is neither in this ticket nor in the catalogue.", issn);
}

static void report_circle(const Linking *linking, const SerialRow *row)
{
    const char *issn = linked_issn(row, link_field(row));
    problems_error(linking->problems, PROBLEM_MASTER_NOT_FOUND, serial_row_place(row, link_field(row)),
                   g_str_equal(issn, row->issn) ? "The row refers to its own ISSN, %s."
                                                : "The row refers to the ISSN %s, whose row leads back to this one.",
                   issn);
    problems_hint(linking->problems, "In the master's row, leave \"Is translation of\" and \"Other media\" empty.");
}

static Work *work_of_master_row(const Linking *linking, const SerialRow *row)
{
    const Manifestation *stored = serial_batch_stored(linking->batch, row->issn);
    return stored ? stored->expression->work : work_new(linking->arena, NULL, "serials", row->header->tab->type);
}

/* Follows links until a master row or the catalogue names the work, and gives it to each row on the way. */
static void find_work(const Linking *linking, RowPlacement *start)
{
    List path = {0};
    Work *work = NULL;
    for (RowPlacement *at = start; at && !at->row->unplaceable;) {
        if (at->on_path)
            report_circle(linking, at->row);
        if (at->visited) {
            work = at->work;
            break;
        }
        const SerialRow *row = at->row;
        at->visited = at->on_path = true;
        list_append(linking->arena, &path, at);
        if (kind_of(row) == ROW_MASTER) {
            work = work_of_master_row(linking, row);
            break;
        }
        const char *issn = linked_issn(row, link_field(row));
        at = g_hash_table_lookup(linking->placements, issn);
        const Manifestation *stored = at ? NULL : serial_batch_stored(linking->batch, issn);
        if (stored)
            work = stored->expression->work;
        else if (!at)
            report_link_to_nothing(linking, row, link_field(row));
    }
    LIST_EACH (RowPlacement, placement, &path) {
        placement->on_path = false;
        placement->work = work;
    }
}

static bool check_one_type(const Linking *linking, const SerialRow *row, const Work *work)
{
    if (g_str_equal(work->type, row->header->tab->type))
        return true;
    problems_error(linking->problems, PROBLEM_TYPE_MISMATCH, serial_row_place(row, SERIAL_ISSN),
                   "The row is in the tab %s, but its serial belongs to the tab %s.", row->header->tab->name,
                   serial_tab_name(work->type));
    problems_hint(linking->problems, "Keep all the rows of a serial in the tab that it was first loaded from.");
    return false;
}

/* A known ISSN reloads the manifestation that has it, and cannot move to another version or serial. */
static bool check_known_issn_stays(const Linking *linking, const SerialRow *row, const Work *work)
{
    const Manifestation *stored = serial_batch_stored(linking->batch, row->issn);
    const Expression *expression = stored ? stored->expression : NULL;
    const char *difference = NULL;
    if (!expression)
        return true;
    if (expression->work != work)
        difference = "to another serial";
    else if (!expression_may_be(expression, &row->languages, &row->language_tags))
        difference = arena_printf(linking->arena, "to a version in %s", languages_text(linking, serial_row_tags(row)));
    else if (!expression->master && kind_of(row) == ROW_MASTER)
        difference = "to a master, since \"Is translation of\" is empty";
    else
        return true;
    problems_error(linking->problems, PROBLEM_DUPLICATE_IDENTIFIER, serial_row_place(row, SERIAL_ISSN),
                   "The ISSN %s is that of the %s in %s of \"%s\", but this row gives it %s.", row->issn,
                   expression->master ? "master" : "translation", languages_text(linking, expression_tags(expression)),
                   expression->work->title, difference);
    return false;
}

/* Only a row with `Other media` may join an expression that another row or ticket made. */
static bool check_one_version_a_language(const Linking *linking, const SerialRow *row, const Expression *expression)
{
    const SerialVersion *version = g_hash_table_lookup(linking->by_expression, expression);
    bool translates_master = row->translation_of && expression->master;
    const Manifestation *stored = serial_batch_stored(linking->batch, row->issn);
    bool is_reload = stored && stored->expression == expression && !(version && version->lead);
    if (!translates_master && (row->other_media || is_reload))
        return true;
    problems_error(linking->problems, PROBLEM_DUPLICATE_LANGUAGE, serial_row_place(row, SERIAL_LANGUAGE),
                   "The serial has a %s in %s already, with the ISSN %s.", expression->master ? "master" : "version",
                   languages_text(linking, serial_row_tags(row)),
                   version && version->lead ? version->lead->issn : first_issn(linking, expression));
    problems_hint(
        linking->problems,
        "Correct the language; or, for another medium of that version, give the PDF's ISSN in \"Other media\"%s.",
        translates_master ? " and leave \"Is translation of\" empty" : "");
    return false;
}

static Expression *new_expression(const Linking *linking, const SerialRow *row, Work *work)
{
    if (kind_of(row) == ROW_OTHER_MEDIUM) {
        problems_error(linking->problems, PROBLEM_INVALID_VALUE, serial_row_place(row, SERIAL_LANGUAGE),
                       "The row is another medium of %s, but that serial has no version in %s.", row->other_media,
                       languages_text(linking, serial_row_tags(row)));
        problems_hint(linking->problems,
                      "Correct the language, or give the master's ISSN in \"Is translation of\" too.");
        return NULL;
    }
    Expression *expression = expression_new(linking->arena, work);
    expression->master = kind_of(row) == ROW_MASTER;
    expression->languages = row->languages;
    expression->language_tags = row->language_tags;
    return expression;
}

/* The expression with the row's languages, or NULL. Another medium need not repeat its version's script or region,
 * and a known ISSN stays with its version unless the row gives it another's tags. */
static Expression *expression_for(const Linking *linking, const SerialRow *row, const Work *work)
{
    const Manifestation *stored = serial_batch_stored(linking->batch, row->issn);
    const RowPlacement *medium = row->other_media ? g_hash_table_lookup(linking->placements, row->other_media) : NULL;
    const Manifestation *stored_medium =
        row->other_media ? serial_batch_stored(linking->batch, row->other_media) : NULL;
    Expression *named = medium ? medium->expression : stored_medium ? stored_medium->expression : NULL;
    Expression *alike = NULL;
    if (stored && row->other_media)
        return stored->expression;
    LIST_EACH (Expression, expression, &work->expressions) {
        if (languages_equal(expression_tags(expression), serial_row_tags(row)))
            return expression;
        if (row->other_media && expression_may_be(expression, &row->languages, &row->language_tags) &&
            !(row->translation_of && expression->master) && (!alike || expression == named))
            alike = expression;
    }
    return stored ? stored->expression : alike;
}

static void place_row(Linking *linking, RowPlacement *placement)
{
    const SerialRow *row = placement->row;
    if (!check_known_issn_stays(linking, row, placement->work) || !check_one_type(linking, row, placement->work))
        return;
    Expression *expression = expression_for(linking, row, placement->work);
    if (expression && !check_one_version_a_language(linking, row, expression))
        return;
    placement->expression = expression = expression ? expression : new_expression(linking, row, placement->work);
    if (!expression)
        return;
    SerialVersion *version = g_hash_table_lookup(linking->by_expression, expression);
    if (!version) {
        version = ARENA_NEW(linking->arena, SerialVersion);
        version->expression = expression;
        g_hash_table_insert(linking->by_expression, expression, version);
        list_append(linking->arena, &linking->versions, version);
    }
    list_append(linking->arena, &version->rows, row);
    /* A translation that has only other media is described by the row that it came with. */
    if (!row->other_media ||
        (!version->lead && !expression->master && g_str_equal(row->issn, first_issn(linking, expression)))) {
        version->lead = row;
        expression->languages = row->languages;
        expression->language_tags = row->other_media ? expression->language_tags : row->language_tags;
        version->rows.items[version->rows.count - 1] = version->rows.items[0];
        version->rows.items[0] = (SerialRow *)row;
    }
}

/* What a link names. Its expression is NULL if that has been reported as missing or wrong. */
typedef struct {
    const Expression *expression;
    const Term *medium;
    bool is_first_stored;
} LinkTarget;

static LinkTarget target_of(const Linking *linking, const SerialRow *row, SerialField field)
{
    const RowPlacement *placement = g_hash_table_lookup(linking->placements, linked_issn(row, field));
    const Manifestation *stored = serial_batch_stored(linking->batch, linked_issn(row, field));
    bool is_first = stored && stored == list_first(&stored->expression->manifestations);
    if (placement)
        return (LinkTarget){placement->expression, placement->row->medium, is_first};
    if (stored)
        return (LinkTarget){stored->expression, stored->medium, is_first};
    report_link_to_nothing(linking, row, field);
    return (LinkTarget){0};
}

static void check_translation_names_master(const Linking *linking, const RowPlacement *placement)
{
    const SerialRow *row = placement->row;
    LinkTarget target = target_of(linking, row, SERIAL_TRANSLATION_OF);
    if (!target.expression || target.expression->master)
        return;
    problems_error(linking->problems, PROBLEM_MASTER_NOT_FOUND, serial_row_place(row, SERIAL_TRANSLATION_OF),
                   "The ISSN %s is that of a translation, and not of the master.", row->translation_of);
    problems_hint(linking->problems, "The master's ISSN is %s.", first_issn(linking, work_master(placement->work)));
}

/* A serial that entered the catalogue with no PDF is named by the ISSN that it came with. */
static void check_other_media_names_pdf(const Linking *linking, const RowPlacement *placement)
{
    const SerialRow *row = placement->row;
    LinkTarget target = target_of(linking, row, SERIAL_OTHER_MEDIA);
    const char *fault = NULL;
    if (!target.expression)
        return;
    if (target.expression->work != placement->work)
        fault = "belongs to another serial than the one in \"Is translation of\"";
    else if (!target.expression->master && target.expression != placement->expression)
        fault = "is that of a translation into another language";
    else if (target.medium && target.medium->id && !g_str_equal(target.medium->id, "medium:pdf") &&
             !target.is_first_stored)
        fault = "is not that of a PDF";
    else
        return;
    problems_error(linking->problems, PROBLEM_INVALID_VALUE, serial_row_place(row, SERIAL_OTHER_MEDIA),
                   "The ISSN %s %s.", row->other_media, fault);
    problems_hint(linking->problems,
                  "\"Other media\" takes the ISSN of the PDF version, in the master's language or the "
                  "row's own. The PDF's own row leaves it empty.");
}

List serial_batch_place_rows(const SerialBatch *batch)
{
    g_autoptr(GHashTable) by_issn = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) by_expression = g_hash_table_new(NULL, NULL);
    Linking linking = {batch, batch->arena, batch->job->problems, by_issn, by_expression};
    List placements = {0};
    LIST_EACH (const SerialRow, row, batch->rows) {
        RowPlacement *placement = ARENA_NEW(batch->arena, RowPlacement);
        placement->row = row;
        list_append(batch->arena, &placements, placement);
        g_hash_table_insert(by_issn, (char *)row->issn, placement);
    }
    LIST_EACH (RowPlacement, placement, &placements)
        find_work(&linking, placement);
    for (RowKind kind = ROW_MASTER; kind <= ROW_OTHER_MEDIUM; kind++)
        LIST_EACH (RowPlacement, placement, &placements)
            if (placement->work && kind_of(placement->row) == kind)
                place_row(&linking, placement);
    LIST_EACH (const RowPlacement, placement, &placements) {
        if (placement->expression && placement->row->translation_of)
            check_translation_names_master(&linking, placement);
        if (placement->expression && placement->row->other_media)
            check_other_media_names_pdf(&linking, placement);
    }
    return linking.versions;
}
