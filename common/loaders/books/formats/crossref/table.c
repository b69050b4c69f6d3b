#include "loaders/books/formats/crossref/table.h"

#include "loaders/books/version.h"

const char *const crossref_metadata[] = {"book_metadata", "book_series_metadata", "book_set_metadata", NULL};

#define RELATION "program/related_item/intra_work_relation|inter_work_relation"

// clang-format off
const MapRow crossref_rows[] = {
    {MAP_REFERENCE,       "doi_data/doi"},
    {MAP_ISBN,            "isbn"},
    {MAP_DOI,             "doi_data/doi"},
    {MAP_LANDING_URL,     "doi_data/resource"},
    {MAP_MEDIUM,          ".[@media_type=electronic,online]", "medium:electronic"},
    {MAP_MEDIUM,          ".[@media_type=print]",             "medium:print"},

    {MAP_LANGUAGE,        "@language"},
    {MAP_LANGUAGE_CODE,   "."},
    {MAP_TITLE,           "titles[title=*]"},
    {MAP_TITLE,           "titles[original_language_title=*]"},
    {MAP_TITLE,           ".[volume=*]/set_metadata|series_metadata/titles[title=*]"},
    {MAP_ORIGINAL_TITLE,  ".[title=*]/original_language_title"},
    {MAP_TITLE_TEXT,      "title"},
    {MAP_TITLE_TEXT,      "original_language_title"},
    {MAP_SUBTITLE,        "subtitle"},
    {MAP_ABSTRACT,        "abstract[@abstract-type=long,full,main]"},
    {MAP_ABSTRACT,        "abstract[!@abstract-type]"},
    {MAP_ABSTRACT,        "abstract[!@abstract-type=short*,teaser,toc,graphical,video,precis,highlights,key*]"},
    {MAP_ABSTRACT,        "abstract"},
    {MAP_TEXT_LANGUAGE,   "@lang|@language"},

    {MAP_CONTRIBUTOR,     "contributors/person_name|organization"},
    {MAP_ROLE,            ".[@contributor_role=editor]",                      "B01"},
    {MAP_ROLE,            ".[@contributor_role=translator]",                  "B06"},
    {MAP_ROLE,            ".[@contributor_role][!@contributor_role=author]",  "Z99"},
    {MAP_ROLE,            ".",                                                "A01"},
    {MAP_GIVEN_NAME,      "given_name"},
    {MAP_FAMILY_NAME,     "surname"},
    {MAP_SUFFIX,          "suffix"},
    {MAP_CORPORATE_NAME,  ".[!given_name|surname|ORCID]"},
    {MAP_AFFILIATION,     "affiliation"},
    {MAP_AFFILIATION,     "affiliations/institution/institution_name"},
    {MAP_ORCID,           "ORCID"},

    {MAP_SERIES,          "series_metadata"},
    {MAP_SERIES,          "set_metadata"},
    {MAP_SERIES_TITLE,    "titles[title=*]"},
    {MAP_SERIES_ISSN,     "issn[@media_type=print]",             "print"},
    {MAP_SERIES_ISSN,     "issn[!@media_type=print,electronic]"},
    {MAP_SERIES_ISSN,     "issn[@media_type=electronic]",        "electronic"},
    {MAP_SERIES_VOLUME,   "series_number"},
    {MAP_VOLUME,          "volume"},
    {MAP_EDITION_NUMBER,  "edition_number"},
    {MAP_PUBLISHER,       "publisher/publisher_name"},

    {MAP_DATE,            "publication_date[!@media_type=online,other]"},
    {MAP_DATE,            "publication_date"},
    {MAP_ELECTRONIC_DATE, "publication_date[@media_type=online]"},
    {MAP_ELECTRONIC_DATE, "publication_date"},
    {MAP_YEAR,            "year"},
    {MAP_MONTH,           "month"},
    {MAP_DAY,             "day"},

    {MAP_RELATION,        RELATION "[@relationship-type=isTranslationOf]",                            LINK_ORIGINAL},
    {MAP_RELATION,        RELATION "[@relationship-type=hasTranslation]",                             LINK_TRANSLATION},
    {MAP_RELATION,        "crossmark/custom_metadata/" RELATION "[@relationship-type=isTranslationOf]", LINK_ORIGINAL},
    {MAP_RELATION,        "crossmark/custom_metadata/" RELATION "[@relationship-type=hasTranslation]",  LINK_TRANSLATION},
    {MAP_ISBN,            ".[@identifier-type=isbn]"},
    {MAP_DOI,             ".[@identifier-type]"},

    {MAP_COMPONENT,       "content_item"},
    {MAP_KIND,            ".[@component_type=section,part]", "section"},
    {MAP_KIND,            ".[@component_type=chapter]",      "chapter"},
    {MAP_DEPTH,           "@level_sequence_number"},
    {MAP_NUMBER,          "component_number"},
    {MAP_FIRST_PAGE,      "pages/first_page"},
    {MAP_LAST_PAGE,       "pages/last_page"},
    {MAP_ATTACHMENT,      "component_list/component"},
    {MAP_END},
};
// clang-format on
