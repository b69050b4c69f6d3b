#include "catalogue/query/public_fields.h"

/* As the SQL function field_key spells them. */
static const char *const ordinary_fields[] = {
    /* What the exporter writes for every site */
    "articleid",
    "context_key",
    "coverpage_url",
    "document_type",
    "fulltext_url",
    "label",
    "native_url",
    "publication_title",
    "state",
    "subject_area",
    "supplement_url",
    "type",
    "withdrawn",

    /* What has a mapping, and is kept here where that cannot take it */
    "abstract",
    "dc_citation",
    "distribution_license",
    "doi",
    "embargo_date",
    "financial_disclosure",
    "fpage",
    "language",
    "lpage",
    "peer_reviewed",
    "publisher_name",
    "rights",
    "submission_date",
    "title",
    "tpages",

    /* The stock fields of its submission forms, which a document's page shows */
    "acknowledgements",
    "acknowledgments",
    "advisor",
    "advisor1",
    "advisor2",
    "advisor3",
    "advisor4",
    "advisor5",
    "buy_link",
    "city",
    "create_openurl",
    "custom_citation",
    "degree_name",
    "degree_type",
    "department",
    "end_date",
    "identifier",
    "institute",
    "instruct",
    "isbn",
    "issn",
    "issnum",
    "location",
    "multimedia_format",
    "multimedia_url",
    "publication_date",
    "publication_date_date_format",
    "publisher",
    "season",
    "short_title",
    "source_fulltext_url",
    "source_publication",
    "start_date",
    "volnum",
};

bool public_fields_publish(Database *database, char *const *more, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List names = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(ordinary_fields); i++)
        list_append(arena, &names, ordinary_fields[i]);
    for (; *more; more++)
        list_append(arena, &names, *more);
    return database_execute(
        database,
        "UPDATE installation SET public_fields = names "
        "FROM (SELECT jsonb_object_agg(field_key(name), true) AS names FROM unnest($1::text[]) name) listed "
        "WHERE public_fields <> names",
        PARAMETERS(database_array_in(arena, &names)), error);
}
