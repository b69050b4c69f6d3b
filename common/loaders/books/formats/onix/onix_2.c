#include "loaders/books/formats/onix/tables.h"
#include "loaders/books/version.h"

#define TITLED "[TitleText|TitleWithoutPrefix|DistinctiveTitle=*]"

// clang-format off
const MapRow onix_2_rows[] = {
    {MAP_UNSUPPORTED,   ".[NotificationType=12,13,14]", "an update of prices and markets alone"},

    {MAP_ISBN,          "ProductIdentifier[ProductIDType=15]/IDValue"},
    {MAP_ISBN,          "ProductIdentifier[ProductIDType=03]/IDValue[.=978*,979*]"},
    {MAP_ISBN,          "EAN13[.=978*,979*]"},
    {MAP_ISBN,          "ProductIdentifier[ProductIDType=02]/IDValue"},
    {MAP_ISBN,          "ISBN"},
    {MAP_DOI,           "ProductIdentifier[ProductIDType=06]/IDValue"},
    {MAP_DOI,           "DOI"},
    {MAP_DOI,           "WorkIdentifier[WorkIDType=06]/IDValue"},

    {MAP_MEDIUM,        ".[ProductForm=DG][EpubType=002,003]", "medium:pdf"},
    {MAP_MEDIUM,        ".[ProductForm=DG][EpubType=029]", "medium:epub"},
    {MAP_MEDIUM,        ".[ProductForm=DG][EpubType=001]", "medium:html"},

    {MAP_TITLE,         "Title[TitleType=01]" TITLED},
    {MAP_TITLE,         "." TITLED},
    {MAP_TITLE,         "Title[TitleType=00]" TITLED},
    {MAP_TITLE,         "Title" TITLED},
    {MAP_OTHER_TITLE,   "Title[TitleType=01,03,06]"},
    {MAP_TITLE_TEXT,    "TitleText|DistinctiveTitle"},
    {MAP_TITLE_TEXT,    "TitleOfSeries|TitleOfSet"},

    {MAP_ABSTRACT,      "OtherText[TextTypeCode=03]/Text"},
    {MAP_ABSTRACT,      "OtherText[TextTypeCode=01]/Text"},
    {MAP_ABSTRACT,      "MainDescription"},
    {MAP_ABSTRACT,      "OtherText[TextTypeCode=02]/Text"},
    {MAP_ABSTRACT,      "Annotation"},
    {MAP_CONTENTS,      "OtherText[TextTypeCode=04]/Text"},
    {MAP_SHOWN_FROM,    "StartDate"},
    {MAP_SHOWN_UNTIL,   "EndDate"},
    {MAP_HOLDS_PLAIN_TEXT, "TextFormat[.=06,07]"},
    {MAP_ANNOUNCEMENT,  "AnnouncementDate"},

    {MAP_LANGUAGE,      "LanguageOfText"},

    {MAP_CORPORATE_NAME,  "CorporateName"},
    {MAP_AFFILIATION,     "Affiliation"},
    {MAP_ORCID,           "PersonNameIdentifier[PersonNameIDType=21]/IDValue"},
    {MAP_ISNI,            "PersonNameIdentifier[PersonNameIDType=16]/IDValue"},
    {MAP_NAME_IDENTIFIER, "PersonNameIdentifier[PersonNameIDType=01]/IDValue"},

    {MAP_SUBJECT,       "BASICMainSubject", "10"},
    {MAP_SUBJECT,       "BICMainSubject",   "12"},
    {MAP_SUBJECT,       "MainSubject[!MainSubjectSchemeIdentifier=B2]"},
    {MAP_SUBJECT,       "Subject[!SubjectSchemeIdentifier=B2]"},
    {MAP_SCHEME,        "MainSubjectSchemeIdentifier"},

    {MAP_SERIES,        "Series[SeriesISSN=*]"},
    {MAP_SERIES,        "Series[SeriesIdentifier/SeriesIDType=02]"},
    {MAP_SERIES,        "Series"},
    {MAP_SERIES,        "Set"},
    {MAP_SERIES_ISSN,   "SeriesISSN"},
    {MAP_SERIES_ISSN,   "SeriesIdentifier[SeriesIDType=02]/IDValue"},
    {MAP_SERIES_TITLE,  ".[TitleOfSeries|TitleOfSet=*]"},
    {MAP_SERIES_TITLE,  "Title" TITLED},
    {MAP_SERIES_VOLUME, "NumberWithinSeries|ItemNumberWithinSet"},
    {MAP_VOLUME,        "Set/ItemNumberWithinSet"},
    {MAP_YEAR_OF_ANNUAL, "Series/YearOfAnnual"},
    {MAP_YEAR_OF_ANNUAL, "YearOfAnnual"},

    {MAP_DATE,          "PublicationDate"},
    {MAP_DATE_TEXT,     "."},
    {MAP_PAGE_COUNT,    "NumberOfPages"},
    {MAP_SHOP,          "Website|ProductWebsite[WebsiteRole=02]/WebsiteLink|ProductWebsiteLink"},
    {MAP_SHOP,          "Publisher|SupplyDetail/Website[WebsiteRole=02]/WebsiteLink"},

    {MAP_RELATION,      "RelatedProduct[RelationCode=06,13,27]", LINK_FORMAT},
    {MAP_RELATION,      "RelatedProduct[RelationCode=11]",       LINK_LANGUAGE},
    {MAP_RELATION,      "WorkIdentifier",                        LINK_WORK},
    {MAP_END},
};
// clang-format on
