#include "catalogue/record/columns.h"

#include <stddef.h>

#define FIELD(Struct, name, type, traits)                    \
    {                                                        \
#name, COLUMN_##type, offsetof(Struct, name), traits \
    }

static const StoredColumn work_columns[] = {
    FIELD(Work, id, NUMBER, OF_ALL),
    {"record_id", COLUMN_NUMBER, offsetof(RowPlace, record_id), IN_PLACE},
    {"parent_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(Work, origin, TEXT, 0),
    FIELD(Work, type, TEXT, OF_ALL),
    FIELD(Work, title, TEXT, OF_ALL),
    FIELD(Work, subtitle, TEXT, OF_ALL),
    FIELD(Work, igo, TERM, OF_ALL),
    {"created_at", COLUMN_TIME, offsetof(Work, stamps.created_at), OF_ALL | IS_STAMP},
    {"updated_at", COLUMN_TIME, offsetof(Work, stamps.updated_at), OF_ALL | IS_STAMP},
    FIELD(Work, time_range, TEXT, OF_BOOKS),
    FIELD(Work, edition_statement, TEXT, OF_BOOKS),
    FIELD(Work, edition_year, NUMBER, OF_BOOKS),
    FIELD(Work, volume, TEXT, OF_BOOKS | OF_ISSUES),
    FIELD(Work, issue, TEXT, OF_BOOKS | OF_ISSUES),
    FIELD(Work, number, TEXT, OF_BOOKS),
    FIELD(Work, component_content_type, TEXT, OF_BOOKS),
    FIELD(Work, series_title, TEXT, OF_BOOKS),
    FIELD(Work, series_issn, TEXT, OF_BOOKS),
    FIELD(Work, object_type, TEXT, OF_SERIALS),
    FIELD(Work, periodicity, TERM, OF_SERIALS),
    FIELD(Work, issues_per_year, DECIMAL, OF_SERIALS),
    FIELD(Work, source_key, TEXT, 0),
    FIELD(Work, submission_path, TEXT, OF_BEPRESS | IS_IDENTIFIER),
    FIELD(Work, title_html, TEXT, OF_BEPRESS),
    FIELD(Work, section, TEXT, OF_BEPRESS),
    FIELD(Work, keywords, TEXTS, OF_BOOKS | OF_BEPRESS),
    FIELD(Work, disciplines, TEXTS, OF_BEPRESS),
    FIELD(Work, submitted_date, TEXT, OF_BEPRESS),
    FIELD(Work, peer_reviewed, FLAG, OF_BEPRESS),
    FIELD(Work, competing_interests, TEXT, OF_BEPRESS),
    FIELD(Work, how_to_cite, TEXT, OF_BEPRESS),
    FIELD(Work, publisher_notes, TEXTS, OF_BEPRESS),
    {"private_notes", COLUMN_TEXTS, offsetof(Work, private_notes), OF_BEPRESS | IS_PRIVATE, "notes"},
    FIELD(Work, fields, PAIRS, OF_BEPRESS | IS_PARTLY_PRIVATE),
    FIELD(Work, year, NUMBER, OF_ISSUES),
    FIELD(Work, date, TEXT, OF_ISSUES),
    FIELD(Work, withdrawals, PAIRS, IS_TAKEDOWN),
    {0},
};

static const StoredColumn work_term_columns[] = {
    {"work_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"role", COLUMN_TEXT, offsetof(RowPlace, label), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    {"term", COLUMN_TEXT, offsetof(Term, id), IS_IDENTIFIER},
    {0},
};

static const StoredColumn contributor_columns[] = {
    {"work_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(Contributor, name, TEXT, OF_ALL),
    FIELD(Contributor, given, TEXT, OF_ALL),
    FIELD(Contributor, middle, TEXT, OF_ALL),
    FIELD(Contributor, family, TEXT, OF_ALL),
    FIELD(Contributor, suffix, TEXT, OF_ALL),
    FIELD(Contributor, institution, TEXT, OF_ALL),
    FIELD(Contributor, corporate, BOOL, OF_ALL),
    FIELD(Contributor, corresponding, BOOL, OF_ALL),
    FIELD(Contributor, email, TEXT, OF_ALL | IS_PRIVATE),
    FIELD(Contributor, account, NUMBER, OF_ALL),
    FIELD(Contributor, role, TEXT, OF_BOOKS),
    FIELD(Contributor, orcid, TEXT, OF_BOOKS),
    FIELD(Contributor, isni, TEXT, OF_BOOKS),
    FIELD(Contributor, term, TERM, OF_BOOKS),
    FIELD(Contributor, unknown_term, TEXT, OF_BOOKS),
    {"version_languages", COLUMN_TEXT, offsetof(Contributor, version_languages), OF_BOOKS, "version"},
    {0},
};

static const StoredColumn subject_columns[] = {
    {"work_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(Subject, scheme, TEXT, OF_BOOKS),
    FIELD(Subject, scheme_name, TEXT, OF_BOOKS),
    FIELD(Subject, code, TEXT, OF_BOOKS),
    FIELD(Subject, heading, TEXT, OF_BOOKS),
    {0},
};

static const StoredColumn expression_columns[] = {
    FIELD(Expression, id, NUMBER, OF_ALL),
    {"work_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    {"language_set", COLUMN_TEXT, offsetof(RowPlace, label), IN_PLACE},
    FIELD(Expression, master, BOOL, OF_ALL),
    FIELD(Expression, languages, TEXTS, OF_ALL),
    FIELD(Expression, language_tags, TEXTS, OF_ALL),
    FIELD(Expression, titles, PAIRS, OF_ALL),
    FIELD(Expression, subtitles, PAIRS, OF_ALL),
    FIELD(Expression, abstracts, PAIRS, OF_ALL),
    FIELD(Expression, doi, TEXT, OF_ALL | IS_IDENTIFIER),
    FIELD(Expression, doi_title, TEXT, OF_ALL),
    FIELD(Expression, doi_subtitle, TEXT, OF_ALL),
    {"created_at", COLUMN_TIME, offsetof(Expression, stamps.created_at), OF_ALL | IS_STAMP},
    {"updated_at", COLUMN_TIME, offsetof(Expression, stamps.updated_at), OF_ALL | IS_STAMP},
    {"updated_by", COLUMN_TEXT, offsetof(Expression, stamps.user), OF_ALL | IS_STAMP, "user"},
    FIELD(Expression, cover_image, TEXT, OF_BOOKS),
    FIELD(Expression, table_of_contents_html, TEXT, OF_BOOKS),
    {"version_languages", COLUMN_TEXT, offsetof(Expression, version_languages), OF_BOOKS, "version"},
    FIELD(Expression, landing_url, TEXT, OF_BOOKS | IS_IDENTIFIER),
    FIELD(Expression, doi_prefix, TEXT, OF_SERIALS),
    FIELD(Expression, doi_suffix, TEXT, OF_SERIALS | IS_IDENTIFIER),
    FIELD(Expression, issn_l, TEXT, OF_SERIALS),
    FIELD(Expression, access_type, TEXT, OF_SERIALS),
    FIELD(Expression, ilibrary_url, TEXT, OF_SERIALS | IS_IDENTIFIER),
    FIELD(Expression, abstracts_html, PAIRS, OF_BEPRESS),
    FIELD(Expression, license, TEXT, OF_BEPRESS),
    FIELD(Expression, rights, TEXT, OF_BEPRESS),
    {0},
};

static const StoredColumn manifestation_columns[] = {
    FIELD(Manifestation, id, NUMBER, OF_ALL),
    {"expression_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(Manifestation, medium, TERM, OF_ALL),
    FIELD(Manifestation, isbn13, TEXT, OF_ALL),
    FIELD(Manifestation, issn, TEXT, OF_ALL),
    FIELD(Manifestation, publisher, TERM, OF_ALL),
    FIELD(Manifestation, publication_date, TEXT, OF_ALL),
    FIELD(Manifestation, start_page, TEXT, OF_ALL),
    FIELD(Manifestation, end_page, TEXT, OF_ALL),
    FIELD(Manifestation, filename, TEXT, OF_ALL | IS_IDENTIFIER),
    FIELD(Manifestation, availability, TERM, OF_ALL),
    {"own_availability", COLUMN_TERM, offsetof(Manifestation, own_availability), OF_ALL | IS_TAKEDOWN,
     "availability_if_reinstated"},
    FIELD(Manifestation, number_of_pages, NUMBER, OF_ALL),
    {"created_at", COLUMN_TIME, offsetof(Manifestation, stamps.created_at), OF_ALL | IS_STAMP},
    {"updated_at", COLUMN_TIME, offsetof(Manifestation, stamps.updated_at), OF_ALL | IS_STAMP},
    {"updated_by", COLUMN_TEXT, offsetof(Manifestation, stamps.user), OF_ALL | IS_STAMP, "user"},
    FIELD(Manifestation, bookshop_url, TEXT, OF_BOOKS | IS_IDENTIFIER),
    FIELD(Manifestation, is_issn_l, BOOL, OF_SERIALS),
    FIELD(Manifestation, filename_alias, TEXT, OF_SERIALS),
    FIELD(Manifestation, software, TEXT, OF_SERIALS),
    FIELD(Manifestation, publisher_name, TEXT, OF_BOOKS | OF_BEPRESS),
    FIELD(Manifestation, embargo_until, TEXT, OF_BEPRESS),
    {0},
};

static const StoredColumn file_columns[] = {
    {"manifestation_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(StoredFile, name, TEXT, OF_ALL | IS_IDENTIFIER),
    FIELD(StoredFile, role, TEXT, OF_ALL),
    FIELD(StoredFile, sha256, TEXT, OF_ALL),
    {"bytes", COLUMN_COUNT, offsetof(StoredFile, bytes), OF_ALL},
    FIELD(StoredFile, media_type, TEXT, OF_BEPRESS),
    FIELD(StoredFile, description, TEXT, OF_BEPRESS),
    FIELD(StoredFile, restricted, BOOL, OF_BEPRESS | IS_TAKEDOWN),
    {0},
};

static const StoredColumn link_columns[] = {
    {"manifestation_id", COLUMN_NUMBER, offsetof(RowPlace, owner), IN_PLACE},
    {"position", COLUMN_NUMBER, offsetof(RowPlace, position), IN_PLACE},
    FIELD(ProductLink, relation, TEXT, OF_BOOKS),
    FIELD(ProductLink, target, TEXT, OF_BOOKS),
    {0},
};

const StoredTable stored_tables[TABLE_COUNT] = {
    [TABLE_WORK] = {"work", work_columns, sizeof(Work)},
    [TABLE_WORK_TERM] = {"work_term", work_term_columns, sizeof(Term)},
    [TABLE_CONTRIBUTOR] = {"contributor", contributor_columns, sizeof(Contributor)},
    [TABLE_SUBJECT] = {"subject", subject_columns, sizeof(Subject)},
    [TABLE_EXPRESSION] = {"expression", expression_columns, sizeof(Expression)},
    [TABLE_MANIFESTATION] = {"manifestation", manifestation_columns, sizeof(Manifestation)},
    [TABLE_FILE] = {"manifestation_file", file_columns, sizeof(StoredFile)},
    [TABLE_LINK] = {"manifestation_link", link_columns, sizeof(ProductLink)},
};

const TermRole term_roles[] = {
    {"author", offsetof(Work, authors)},
    {"theme", offsetof(Work, themes)},
    {"country", offsetof(Work, countries)},
    {"region", offsetof(Work, regions)},
    {"form", offsetof(Work, forms)},
    {"contributor", offsetof(Work, contributor_terms)},
    {0},
};
