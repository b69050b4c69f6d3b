#include "intake/xml/fault.h"

#include <libxml/parserInternals.h>
#include <string.h>

#define NOT_WELL_FORMED "The XML is not well formed: "

typedef struct {
    xmlParserErrors code;
    const char *cause;
    const char *advice;
} Explanation;

static const char ESCAPE[] = "In text, write & as &amp; and < as &lt;.";
static const char MEND_TAG[] = "Write a tag as <name attribute=\"value\">. In text, write < as &lt;.";
static const char ONE_DOCUMENT[] = "A file holds one document: put each in a file of its own.";

static const Explanation explanations[] = {
    {XML_ERR_NAME_REQUIRED, "an & or a < is followed by no name", ESCAPE},
    {XML_ERR_ENTITYREF_SEMICOL_MISSING, "an & stands alone in the text", ESCAPE},
    {XML_ERR_MISPLACED_CDATA_END, "the text has ]]> outside a CDATA section", "Write it as ]]&gt;."},
    {XML_ERR_INVALID_CHAR, "a reference such as &#11; stands for no character that XML allows",
     "Remove the reference, or write the character that was meant."},
    {XML_ERR_ATTRIBUTE_NOT_STARTED, "an attribute's value is not in straight quotation marks",
     "Write it as name=\"value\". A word processor turns these marks into curly ones."},
    {XML_ERR_LT_IN_ATTRIBUTE, "an attribute's value has a < in it", "Close its quotation marks, or write < as &lt;."},
    {XML_ERR_ATTRIBUTE_WITHOUT_VALUE, "a tag has a word in it that is no attribute", MEND_TAG},
    {XML_ERR_SPACE_REQUIRED, "a tag lacks a space, or has a stray character in it", MEND_TAG},
    {XML_ERR_GT_REQUIRED, "a tag does not end with >", MEND_TAG},
    {XML_ERR_HYPHEN_IN_COMMENT, "a comment has -- in it", "Remove one of the hyphens."},
    {XML_ERR_DOCUMENT_END, "something follows the end of the root element", ONE_DOCUMENT},
    {XML_ERR_RESERVED_XML_NAME, "an XML declaration stands in the middle of the file", ONE_DOCUMENT},
};

static const Explanation unclosed[] = {
    {XML_ERR_COMMENT_NOT_FINISHED, "a comment is never closed", "End it with -->."},
    {XML_ERR_CDATA_NOT_FINISHED, "a CDATA section is never closed", "End it with ]]>."},
};

static const Explanation cut_short = {XML_ERR_TAG_NOT_FINISHED, "the file ends before its elements are closed",
                                      "Check that the file was copied to its end."};

static const Explanation *find(const Explanation *table, size_t count, int code)
{
    for (size_t i = 0; i < count; i++)
        if ((int)table[i].code == code)
            return &table[i];
    return NULL;
}

static const Explanation *explain(int code, bool at_end)
{
    const Explanation *found = find(unclosed, G_N_ELEMENTS(unclosed), code);
    if (found)
        return found;
    return at_end || code == (int)cut_short.code ? &cut_short : find(explanations, G_N_ELEMENTS(explanations), code);
}

static bool is_about_size(const char *message)
{
    return strstr(message, "huge text node") || strstr(message, "Huge input lookup") || strstr(message, "too big") ||
           strstr(message, "AttValue length too long");
}

void xml_fault_report(const xmlError *fault, bool at_end, Place place, Problems *problems)
{
    const char *message = fault->message ? fault->message : "";
    const Explanation *explanation = explain(fault->code, at_end);
    if (is_about_size(message)) {
        problems_error(problems, PROBLEM_LIMIT_EXCEEDED, place,
                       "A single text in the XML is over the fixed limit of %d bytes", XML_MAX_TEXT_LENGTH);
        problems_hint(problems, "Send so long a text as a file of its own.");
    } else if (strstr(message, "Excessive depth")) {
        problems_error(problems, PROBLEM_LIMIT_EXCEEDED, place,
                       "The depth of the elements is over the fixed limit of %d", fault->int1);
        problems_hint(problems, "Nest the elements less deeply, and check that each one is closed.");
    } else if (fault->code == XML_ERR_TAG_NAME_MISMATCH && fault->str1 && fault->str2) {
        problems_error(problems, PROBLEM_MALFORMED_FILE, place, NOT_WELL_FORMED "<%s> of line %d is closed by </%s>",
                       fault->str1, fault->int1, fault->str2);
        problems_hint(problems, "Add the missing tag, or spell the two alike, in the same letter case.");
    } else if ((fault->code == XML_ERR_UNDECLARED_ENTITY || fault->code == XML_WAR_UNDECLARED_ENTITY) && fault->str1) {
        problems_error(problems, PROBLEM_MALFORMED_FILE, place, NOT_WELL_FORMED "XML has no entity &%s;", fault->str1);
        problems_hint(problems, "Write the character itself, or its number, such as &#160; for &nbsp;.");
    } else if (explanation) {
        problems_error(problems, PROBLEM_MALFORMED_FILE, place, NOT_WELL_FORMED "%s", explanation->cause);
        problems_hint(problems, "%s", explanation->advice);
    } else {
        problems_error(problems, PROBLEM_MALFORMED_FILE, place, NOT_WELL_FORMED "%.*s", (int)strcspn(message, "\n"),
                       message);
        problems_hint(problems, fault->code == XML_NS_ERR_UNDEFINED_NAMESPACE
                                    ? "Declare the prefix with an xmlns attribute, or remove it."
                                    : "Fix the XML at or just before this line.");
    }
}
