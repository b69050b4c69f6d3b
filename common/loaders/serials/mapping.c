#include "loaders/serials/mapping.h"

#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"
#include "loaders/serials/unknown_columns.h"

static const char *title_of(const SerialRow *row)
{
    return pairs_get(&row->titles, list_first(&row->languages));
}

static void fill_work(Work *work, const SerialRow *row)
{
    work->title = title_of(row) ? title_of(row) : row->issn;
    work->object_type = row->header->tab->object_type;
    work->igo = row->igo;
    work->authors = row->authors;
    work->themes = row->themes;
    work->countries = row->countries;
    work->regions = row->regions;
    work->forms = row->forms;
    work->periodicity = row->periodicity;
    work->issues_per_year = row->periodicity ? term_issues_per_year(row->periodicity) : 0;
}

static void warn_of_ignored_value(const SerialBatch *batch, const SerialRow *row, SerialField field, const char *kept)
{
    Problems *problems = batch->job->problems;
    Place place = serial_row_place(row, field);
    problems_warning(problems, PROBLEM_INVALID_VALUE, place,
                     "\"%s\" is ignored in this row, because all media of a version share it and it is \"%s\".",
                     place.column, kept);
    problems_hint(problems, "To change it, change it in the version's row that has no \"Other media\".");
}

/* The lead's texts, and other rows' for the languages in which it has none. */
static void merge_texts(const SerialBatch *batch, const SerialRow *row, SerialField field, const List *given,
                        List *texts)
{
    LIST_EACH (const Pair, pair, given) {
        const char *kept = pairs_get(texts, pair->key);
        if (!kept)
            pairs_add(batch->arena, texts, pair->key, pair->text);
        else if (!g_str_equal(kept, pair->text))
            warn_of_ignored_value(batch, row, field, kept);
    }
}

static bool check_doi_is_free(const SerialBatch *batch, const SerialRow *row, const Expression *expression)
{
    const DoiClaim *earlier = doi_claims_find(batch->dois, row->doi);
    const Expression *holder = batch->fetched ? record_set_by_doi(batch->fetched, row->doi) : NULL;
    if (!earlier && (!holder || holder == expression)) {
        doi_claims_add(batch->dois, row->doi, row, row->place);
        return true;
    }
    g_autofree char *other = earlier ? place_describe(earlier->place) : g_strdup_printf("\"%s\"", holder->work->title);
    problems_error(batch->job->problems, PROBLEM_DUPLICATE_IDENTIFIER, serial_row_place(row, SERIAL_DOI),
                   "The DOI %s is also that of %s, which is another version or publication.", row->doi, other);
    return false;
}

/* A registered DOI stays, with the title that it was registered under. */
static void fill_doi(const SerialBatch *batch, const SerialRow *row, Expression *expression, bool registered)
{
    if (!row->doi || doi_equal(expression->doi, row->doi))
        return;
    if (registered) {
        problems_error(batch->job->problems, PROBLEM_DOI_CHANGED, serial_row_place(row, SERIAL_DOI),
                       "The row has the DOI %s, but this version is registered as %s.", row->doi, expression->doi);
        problems_hint(batch->job->problems, "Give the registered DOI, or leave the cell empty.");
    } else if (expression->doi) {
        problems_error(batch->job->problems, PROBLEM_INVALID_VALUE, serial_row_place(row, SERIAL_DOI),
                       "The row has the DOI %s, but another medium of this version has %s.", row->doi, expression->doi);
        problems_hint(batch->job->problems, "All media of a version share one DOI.");
    } else if (check_doi_is_free(batch, row, expression)) {
        const char *slash = strchr(row->doi, '/');
        expression->doi = row->doi;
        expression->doi_prefix = arena_strndup(batch->arena, row->doi, (size_t)(slash - row->doi));
        expression->doi_suffix = slash + 1;
        expression->doi_title = expression_first_text(expression, &expression->titles);
    }
}

/* The OECD's library has only the OECD's serials. */
static bool is_in_other_library(const Work *work, const char *address)
{
    return address && strstr(address, "://www.oecd-ilibrary.org/") && g_strcmp0(term_id(work->igo), "igo:oecd") != 0;
}

static const char *ilibrary_url(const SerialBatch *batch, const Expression *expression, const char *issn)
{
    const LoaderSettings *settings = batch->job->settings;
    GString *url = g_string_new(settings ? settings->ilibrary_url : NULL);
    g_string_replace(url, "{issn}", issn, 0);
    g_string_replace(url, "{issn_l}", expression->issn_l, 0);
    g_string_replace(url, "{language}", list_first(&expression->languages), 0);
    return arena_take(batch->arena, g_string_free(url, url->len == 0));
}

static void fill_expression(const SerialBatch *batch, const SerialVersion *version)
{
    Expression *expression = version->expression;
    const SerialRow *lead = version->lead;
    if (lead) {
        expression->titles = expression->abstracts = (List){0};
        expression->issn_l = NULL;
        expression->access_type = "controlled";
    }
    bool registered = expression->doi != NULL;
    LIST_EACH (const SerialRow, row, &version->rows) {
        merge_texts(batch, row, SERIAL_TITLE, &row->titles, &expression->titles);
        merge_texts(batch, row, SERIAL_BLURB, &row->abstracts, &expression->abstracts);
        if (!expression->issn_l)
            expression->issn_l = row->issn_l;
        else if (row->issn_l && !g_str_equal(row->issn_l, expression->issn_l))
            warn_of_ignored_value(batch, row, SERIAL_ISSN_L, expression->issn_l);
        fill_doi(batch, row, expression, registered);
    }
    if (!lead)
        return;
    expression->issn_l = expression->issn_l ? expression->issn_l : lead->issn;
    expression->ilibrary_url = ilibrary_url(batch, expression, lead->issn);
    if (lead->other_media && !expression_first_text(expression, &expression->titles))
        problems_error(batch->job->problems, PROBLEM_MISSING_VALUE, serial_row_place(lead, SERIAL_TITLE),
                       "The row is the first of its language version, so it needs a title.");
}

/* An author that is not resolved, as none is when checking, may be an organization unless it says otherwise. */
static const Term *first_organization(const List *authors)
{
    LIST_EACH (const Term, author, authors)
        if (g_ascii_strncasecmp(author->id ? author->id : author->written, "person:", strlen("person:")) != 0)
            return author;
    return NULL;
}

static const Term *publisher_of(const SerialBatch *batch, const SerialRow *row, const Work *work)
{
    const Term *publisher = first_organization(&row->authors);
    if (!publisher && serial_row_is_master(row) && row->authors.count > 0) {
        problems_error(batch->job->problems, PROBLEM_MISSING_VALUE, serial_row_place(row, SERIAL_AUTHOR),
                       "None of the authors is an organization, so the serial has no publisher.");
        problems_hint(batch->job->problems, "Add the publishing organization as a further AuthorID.");
    }
    return publisher ? publisher : first_organization(&work->authors);
}

static void fill_manifestation(const SerialBatch *batch, const SerialRow *row, Expression *expression)
{
    Manifestation *stored = serial_batch_stored(batch, row->issn);
    Manifestation *manifestation = stored ? stored : manifestation_new(batch->arena, expression);
    manifestation->issn = row->issn;
    manifestation->medium = row->medium;
    manifestation->availability = row->availability;
    manifestation->publisher = publisher_of(batch, row, expression->work);
    if (row->medium && row->medium->id)
        manifestation->filename_alias =
            arena_printf(batch->arena, "%s-%s", row->issn, strchr(row->medium->id, ':') + 1);
}

static void check_english_is_master(const SerialBatch *batch, const SerialVersion *version)
{
    const Expression *expression = version->expression;
    if (version->lead && list_has_text(&expression->languages, "en") &&
        !list_has_text(&work_master(expression->work)->languages, "en"))
        problems_warning(batch->job->problems, PROBLEM_ENGLISH_NOT_MASTER,
                         serial_row_place(version->lead, SERIAL_LANGUAGE),
                         "The English version is only a translation, so the serial's title is not in English.");
}

/* The row's first organization is not lost: it is the publisher of the row's own manifestation. */
static List authors_but_publisher(Arena *arena, const SerialRow *row)
{
    const Term *publisher = first_organization(&row->authors);
    List others = {0};
    LIST_EACH (const Term, author, &row->authors)
        if (author != publisher)
            list_append(arena, &others, author);
    return others;
}

static void check_row_agrees_with_work(const SerialBatch *batch, const SerialRow *row, const Work *work)
{
    if (serial_row_is_master(row))
        return;
    List authors = authors_but_publisher(batch->arena, row);
    const bool differs[SERIAL_FIELDS] = {
        [SERIAL_IGO] = term_contradicts(row->igo, work->igo),
        [SERIAL_AUTHOR] = terms_contradict(&authors, &work->authors),
        [SERIAL_THEME] = terms_contradict(&row->themes, &work->themes),
        [SERIAL_COUNTRY] = terms_contradict(&row->countries, &work->countries),
        [SERIAL_REGION] = terms_contradict(&row->regions, &work->regions),
        [SERIAL_FORM] = terms_contradict(&row->forms, &work->forms),
        [SERIAL_PERIODICITY] = term_contradicts(row->periodicity, work->periodicity),
    };
    List headings = {0};
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        if (differs[field])
            list_append(batch->arena, &headings, serial_heading(row->header, field));
    if (headings.count == 0)
        return;
    Place place = row->place;
    place.column = list_first(&headings);
    g_autofree char *listed = list_join(&headings, ", ");
    problems_warning(batch->job->problems, PROBLEM_MASTER_VALUE_KEPT, place,
                     "Only the master's row changes the work, so its values stay for: %s.", listed);
}

static void check_media_differ(const SerialBatch *batch, const SerialVersion *version)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Manifestation, manifestation, &version->expression->manifestations)
        if (term_id(manifestation->medium) && !g_hash_table_contains(firsts, manifestation->medium->id))
            g_hash_table_insert(firsts, (char *)manifestation->medium->id, (char *)manifestation->issn);
    LIST_EACH (const SerialRow, row, &version->rows) {
        const char *first = term_id(row->medium) ? g_hash_table_lookup(firsts, row->medium->id) : NULL;
        if (!first || g_str_equal(first, row->issn))
            continue;
        problems_warning(batch->job->problems, PROBLEM_INVALID_VALUE, serial_row_place(row, SERIAL_MEDIUM),
                         "The version has the medium \"%s\" already, with the ISSN %s. Both are loaded.",
                         row->medium->written, first);
        problems_hint(batch->job->problems,
                      "Check whether one of them is of another medium, or of another language version.");
    }
}

void serial_version_fill(const SerialBatch *batch, const SerialVersion *version)
{
    g_assert(version->rows.count > 0);
    Expression *expression = version->expression;
    Work work_before = *expression->work;
    Expression before = *expression;
    if (version->lead && serial_row_is_master(version->lead))
        fill_work(expression->work, version->lead);
    fill_expression(batch, version);
    if (version->lead)
        keep_what_was_not_read(batch, version->lead, expression, &work_before, &before);
    LIST_EACH (Expression, other, &expression->work->expressions)
        other->ilibrary_url = is_in_other_library(other->work, other->ilibrary_url) ? NULL : other->ilibrary_url;
    check_english_is_master(batch, version);
    LIST_EACH (const SerialRow, row, &version->rows) {
        check_row_agrees_with_work(batch, row, expression->work);
        fill_manifestation(batch, row, expression);
    }
    check_media_differ(batch, version);
    LIST_EACH (Manifestation, manifestation, &expression->manifestations)
        manifestation->is_issn_l = g_strcmp0(manifestation->issn, expression->issn_l) == 0;
}
