#include "loaders/books/formats/kappa/other_formats.h"

#include "intake/xml/xml.h"

#define NO_READER                                                                                            \
    "Send the book's metadata as ONIX, Crossref or Accession's own XML. If this is a full text, name it in " \
    "<filename>."
#define AS_METADATA "Send it in a metadata.split ticket."

/* A root with no `child` to tell it by is enough by itself. */
// clang-format off
static const struct {
    const char *root;
    const char *child;
    const char *name;
    const char *hint;
} formats[] = {
    {"book",              "book-meta",       "BITS",        NO_READER},
    {"book",              "collection-meta", "BITS",        NO_READER},
    {"book",              "book-body",       "BITS",        NO_READER},
    {"book-part-wrapper", NULL,              "BITS",        NO_READER},
    {"book-part",         NULL,              "BITS",        NO_READER},
    {"book",              "info",            "DocBook",     NO_READER},
    {"book",              "bookinfo",        "DocBook",     NO_READER},
    {"article",           "front",           "JATS",        NO_READER},
    {"pmc-articleset",    NULL,              "JATS",        NO_READER},
    {"TEI",               NULL,              "TEI",         NO_READER},
    {"mods",              NULL,              "MODS",        NO_READER},
    {"modsCollection",    NULL,              "MODS",        NO_READER},
    {"mets",              NULL,              "METS",        NO_READER},
    {"resource",          "identifier",      "DataCite XML", NO_READER},
    {"package",           "manifest",        "an EPUB's package file", NO_READER},
    {"html",              NULL,              "a web page",  NO_READER},
    {"collection",        "record",          "MARCXML",     AS_METADATA},
    {"record",            "leader",          "MARCXML",     AS_METADATA},
    {"documents",         "document",        "a bepress document", "Send its archive in a bepress ticket."},
};
// clang-format on

bool report_other_format(const Input *input, const xmlNode *root, Problems *problems)
{
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (!xml_is(root, formats[i].root) || (formats[i].child && !xml_child(root, formats[i].child)))
            continue;
        problems_error(problems, PROBLEM_MALFORMED_FILE, (Place){.file = input->name, .line = xml_line(root)},
                       "The file is %s, which a books ticket does not read.", formats[i].name);
        problems_hint(problems, "%s", formats[i].hint);
        return true;
    }
    return false;
}
