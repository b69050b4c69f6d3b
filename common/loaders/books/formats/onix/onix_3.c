#include "loaders/books/formats/onix/tables.h"
#include "loaders/books/version.h"

const char *const onix_3_blocks[] = {
    "DescriptiveDetail",
    "CollateralDetail",
    "ContentDetail",
    "PublishingDetail",
    "RelatedMaterial",
    "ProductSupply",
    NULL,
};

#define TITLED "[TitleText|TitleWithoutPrefix=*]"
#define NO_EBOOK_FORMAT ".[ProductForm=E*][!ProductFormDetail=E1*]"
#define FOR_ANYONE "[ContentAudience=00,03][!ContentAudience=01]/Text"
#define FOR_NO_ONE_NAMED "[!ContentAudience=*]/Text"
#define FOR_SOME "[ContentAudience=02,04,05,06,07,08,10][!ContentAudience=01]/Text"

// clang-format off
const MapRow onix_3_rows[] = {
    {MAP_UNSUPPORTED,   ".[NotificationType=04]", "a block update (notification type 04), which has only part of a record"},
    {MAP_NOT_A_BOOK,    NO_EBOOK_FORMAT "[PrimaryContentType=01,02,03,04,13]",    "audio"},
    {MAP_NOT_A_BOOK,    NO_EBOOK_FORMAT "[PrimaryContentType=05,06,08,26,27,28]", "a film, a game or software"},

    {MAP_ISBN,          "ProductIdentifier[ProductIDType=15]/IDValue"},
    {MAP_ISBN,          "ProductIdentifier[ProductIDType=03]/IDValue[.=978*,979*]"},
    {MAP_ISBN,          "ProductIdentifier[ProductIDType=02]/IDValue"},
    {MAP_DOI,           "ProductIdentifier[ProductIDType=06]/IDValue"},
    {MAP_DOI,           "RelatedWork[WorkRelationCode=01,06]/WorkIdentifier[WorkIDType=06]/IDValue"},

    {MAP_TITLE,         "TitleDetail[TitleType=01]/TitleElement[TitleElementLevel=01,04]" TITLED},
    {MAP_TITLE,         "TitleDetail[TitleType=01]/TitleElement" TITLED},
    {MAP_TITLE,         "TitleDetail[TitleType=00]/TitleElement[TitleElementLevel=01,04]" TITLED},
    {MAP_TITLE,         "TitleDetail/TitleElement[TitleElementLevel=01,04]" TITLED},
    {MAP_TITLE,         "TitleDetail/TitleElement" TITLED},
    {MAP_TITLE,         ".[TitleDetail/TitleElement/PartNumber|YearOfAnnual=*]/Collection/TitleDetail/TitleElement" TITLED},
    {MAP_LONE_SUBTITLE, "TitleDetail[TitleType=01]/TitleElement[TitleElementLevel=01][!TitleText|TitleWithoutPrefix=*]/Subtitle"},
    {MAP_OTHER_TITLE,   "TitleDetail[TitleType=01,03,06]/TitleElement[TitleElementLevel=01,04]"},
    {MAP_TITLE_TEXT,    "TitleText"},

    {MAP_ABSTRACT,      "TextContent[TextType=30]" FOR_ANYONE},
    {MAP_ABSTRACT,      "TextContent[TextType=30]" FOR_NO_ONE_NAMED},
    {MAP_ABSTRACT,      "TextContent[TextType=03]" FOR_ANYONE},
    {MAP_ABSTRACT,      "TextContent[TextType=03]" FOR_NO_ONE_NAMED},
    {MAP_ABSTRACT,      "TextContent[TextType=02]" FOR_ANYONE},
    {MAP_ABSTRACT,      "TextContent[TextType=02]" FOR_NO_ONE_NAMED},
    {MAP_ABSTRACT,      "TextContent[TextType=30]" FOR_SOME},
    {MAP_ABSTRACT,      "TextContent[TextType=03]" FOR_SOME},
    {MAP_ABSTRACT,      "TextContent[TextType=02]" FOR_SOME},
    {MAP_CONTENTS,      "TextContent[TextType=04]" FOR_ANYONE},
    {MAP_CONTENTS,      "TextContent[TextType=04]" FOR_NO_ONE_NAMED},
    {MAP_CONTENTS,      "TextContent[TextType=04]" FOR_SOME},
    {MAP_SHOWN_FROM,    "ContentDate[ContentDateRole=14,24]/Date"},
    {MAP_SHOWN_UNTIL,   "ContentDate[ContentDateRole=15,24]/Date"},
    {MAP_ANNOUNCEMENT,  "PublishingDate[PublishingDateRole=09]/Date"},

    {MAP_SCRIPT,        "ScriptCode"},

    {MAP_CORPORATE_NAME,  "CorporateName"},
    {MAP_CORPORATE_NAME,  "CorporateNameInverted"},
    {MAP_ORCID,           "NameIdentifier[NameIDType=21]/IDValue"},
    {MAP_ISNI,            "NameIdentifier[NameIDType=16]/IDValue"},
    {MAP_NAME_IDENTIFIER, "NameIdentifier[NameIDType=01,02]/IDValue"},

    {MAP_SUBJECT,       "Subject[MainSubject][!SubjectSchemeIdentifier=B2]"},
    {MAP_SUBJECT,       "Subject[!MainSubject][!SubjectSchemeIdentifier=B2]"},

    {MAP_SERIES,        "Collection[CollectionIdentifier/CollectionIDType=02,38]"},
    {MAP_SERIES,        "Collection[CollectionType=10]"},
    {MAP_SERIES,        "Collection"},
    {MAP_SERIES,        "TitleDetail[TitleType=01][TitleElement[TitleElementLevel=01]" TITLED "][TitleElement/TitleElementLevel=02]"},
    {MAP_SERIES_ISSN,   "CollectionIdentifier[CollectionIDType=02,38]/IDValue"},
    {MAP_SERIES_TITLE,  "TitleDetail[TitleType=01]/TitleElement[TitleElementLevel=02]" TITLED},
    {MAP_SERIES_TITLE,  "TitleDetail/TitleElement" TITLED},
    {MAP_SERIES_TITLE,  "TitleElement[TitleElementLevel=02]"},
    {MAP_SERIES_VOLUME, "TitleDetail/TitleElement[TitleElementLevel=01,02]/PartNumber"},
    {MAP_SERIES_VOLUME, "CollectionSequence/CollectionSequenceNumber"},
    {MAP_VOLUME,        "TitleDetail[TitleType=01]/TitleElement[TitleElementLevel=01,02]/PartNumber"},
    {MAP_YEAR_OF_ANNUAL, "TitleDetail/TitleElement/YearOfAnnual"},
    {MAP_YEAR_OF_ANNUAL, "Collection/TitleDetail/TitleElement/YearOfAnnual"},

    {MAP_DATE,          "PublishingDate[PublishingDateRole=01][Date=*]"},
    {MAP_DATE,          "PublishingDate[PublishingDateRole=19][Date=*]"},
    {MAP_DATE_TEXT,     "Date"},
    {MAP_DATE_FORMAT,   ".[Date/@dateformat=20,21,25,32]",             "0"},
    {MAP_DATE_FORMAT,   ".[DateFormat=20,21,25,32]",                   "0"},
    {MAP_DATE_FORMAT,   ".[Date/@dateformat=02,03,04,05,08,09,10,11]", "4"},
    {MAP_DATE_FORMAT,   ".[DateFormat=02,03,04,05,08,09,10,11]",       "4"},
    {MAP_DATE_FORMAT,   ".[Date/@dateformat=01,07]",                   "6"},
    {MAP_DATE_FORMAT,   ".[DateFormat=01,07]",                         "6"},
    {MAP_DATE_FORMAT,   ".[Date/@dateformat=06]",                      "8"},
    {MAP_DATE_FORMAT,   ".[DateFormat=06]",                            "8"},

    {MAP_SHOP,          "Publisher/Website[WebsiteRole=02]/WebsiteLink"},
    {MAP_SHOP,          "SupplyDetail/Supplier/Website[WebsiteRole=02]/WebsiteLink"},

    {MAP_RELATION,      "RelatedProduct[ProductRelationCode=06,13,27]",       LINK_FORMAT},
    {MAP_RELATION,      "RelatedProduct[ProductRelationCode=11]",             LINK_LANGUAGE},
    {MAP_RELATION,      "RelatedWork[WorkRelationCode=01,06]/WorkIdentifier", LINK_WORK},
    {MAP_RELATION,      "RelatedWork[WorkRelationCode=29]/WorkIdentifier",    LINK_ORIGINAL},
    {MAP_RELATION,      "RelatedWork[WorkRelationCode=49]/WorkIdentifier",    LINK_TRANSLATION},
    {MAP_END},
};
// clang-format on
