#include "loaders/metadata/split/dublin_core_terms.h"

#include "base/text.h"

#include <string.h>

#define SEPARATORS ".:_-/ "

const DcElement dc_elements[DC_ELEMENT_COUNT] = {
    {"title", CMR_TITLE, " alternative alternativetitle "},
    {"creator", CMR_AUTHOR, ""},
    {"subject", CMR_SUBJECT, ""},
    {"publisher", CMR_PUBLISHER, ""},
    {"description", CMR_ABSTRACT, " abstract tableofcontents "},
    {"type", CMR_NOTE, ""},
    {"relation", CMR_NOTE,
     " isversionof hasversion isreplacedby replaces isrequiredby requires ispartof haspart isreferencedby references "
     "isformatof hasformat conformsto "},
    {"coverage", CMR_NOTE, " spatial temporal spatialcoverage temporalcoverage "},
    {"rights", CMR_NOTE, " accessrights license licence "},
    {"source", CMR_SOURCE, ""},
    {"contributor", CMR_SOURCE, ""},
    {"identifier", CMR_IDENTIFIER, " bibliographiccitation "},
    {"language", CMR_LANGUAGE, ""},
    {"date", CMR_DATE,
     " created valid available issued modified datecreated datevalid dateavailable dateissued datemodified "
     "dateaccepted datecopyrighted datesubmitted "},
    {"format", CMR_NOWHERE, " extent medium "},
};

/* What DSpace notes when a file is deposited. */
static const char *const repository_keys[] = {"dateaccessioned", "dateavailable", "dateupdated",
                                              "descriptionprovenance", NULL};

/* The longer ones first. */
static const char *const prefixes[] = {
    "http://purl.org/dc/elements/1.1",
    "http://purl.org/dc/terms",
    "dublin core",
    "dublincore",
    "dcterms",
    "dc terms",
    "dc.terms",
    "dc_terms",
    "dct",
    "dc",
};

static const char *after_prefix(const char *heading)
{
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        size_t length = strlen(prefixes[i]);
        if (g_ascii_strncasecmp(heading, prefixes[i], length) == 0 && strspn(heading + length, SEPARATORS) > 0)
            return heading + length + strspn(heading + length, SEPARATORS);
    }
    return heading;
}

/* `key` may be in the plural, or have a column's number after it. */
static DcHeading read_key(const char *key)
{
    size_t length = strlen(key);
    while (length > 0 && g_ascii_isdigit(key[length - 1]))
        length--;
    g_autofree char *word = g_strdup_printf(" %.*s ", (int)length, key);
    for (const DcElement *element = dc_elements; length > 0 && element < dc_elements + DC_ELEMENT_COUNT; element++) {
        size_t stem = strlen(element->name);
        if (g_str_has_prefix(key, element->name) && (length == stem || (length == stem + 1 && key[stem] == 's')))
            return (DcHeading){element};
        if (strstr(element->other_names, word))
            return (DcHeading){element, .refined = true};
    }
    return (DcHeading){0};
}

static char *key_of_start(const char *text, const char *ends)
{
    g_autofree char *start = g_strndup(text, strcspn(text, ends));
    return text_key(start);
}

DcHeading dc_heading_read(const char *heading)
{
    const char *name = after_prefix(heading);
    g_autofree char *key = key_of_start(name, "[@");
    DcHeading whole = read_key(key);
    /* "Date Available" is DCMI's label for a date of the object. */
    if (g_strv_contains(repository_keys, key) && !(whole.element && strchr(name, ' ')))
        return (DcHeading){.of_repository = true};
    if (whole.element)
        return whole;
    /* With no prefix to vouch for it, "Date scanned" is a name of the table's own. */
    g_autofree char *first = key_of_start(name, name != heading ? SEPARATORS "[@" : ".:");
    DcHeading qualified = read_key(first);
    qualified.refined = qualified.element != NULL;
    return g_str_has_suffix(key, "holder") ? (DcHeading){0} : qualified;
}

static const char *after_prefix_of_key(const char *key)
{
    static const char *const starts[] = {"httppurlorgdcelements11", "httppurlorgdcterms", "dublincore", "dcterms",
                                         "dc"};
    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++)
        if (g_str_has_prefix(key, starts[i]))
            return key + strlen(starts[i]);
    return key;
}

bool dc_key_is_known(const char *key)
{
    const char *name = after_prefix_of_key(key);
    for (size_t i = 0; name != key && i < DC_ELEMENT_COUNT; i++)
        if (g_str_has_prefix(name, dc_elements[i].name))
            return true;
    return read_key(name).element || (g_str_has_prefix(key, "dct") && read_key(key + strlen("dct")).element);
}

const DcElement *dc_element_nearest(const char *key, bool slips_only)
{
    Nearest nearest = {.wanted = after_prefix_of_key(key), .slips_only = slips_only};
    for (size_t i = 0; i < DC_ELEMENT_COUNT; i++)
        nearest_offer(&nearest, dc_elements[i].name, dc_elements[i].name);
    if (!slips_only)
        nearest_offer(&nearest, "author", "creator");
    return nearest.best ? read_key(nearest.best).element : NULL;
}
