/* Writes XML into a GString. Characters that XML cannot hold are left out. With libxml2's writer in its place, reading
 * a MARC file takes a third longer. */
#pragma once

#include "base/arena.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

typedef struct XmlOut XmlOut;

/* Writes the declaration and opens the root, and indents. `bytes` is borrowed, as is the name of each open element. */
XmlOut *xml_out_new(GString *bytes, const char *root);
/* With no declaration and no indenting. */
XmlOut *xml_out_new_verbatim(GString *bytes);
void xml_out_free(XmlOut *out);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(XmlOut, xml_out_free)

void xml_out_open(XmlOut *out, const char *name);
void xml_out_close(XmlOut *out);

/* Closes all that is open. */
void xml_out_end(XmlOut *out);

/* Each of these does nothing if the text is NULL, or the number 0. */
void xml_out_attribute(XmlOut *out, const char *name, const char *text);
void xml_out_text(XmlOut *out, const char *text);
void xml_out_element(XmlOut *out, const char *name, const char *text);
void xml_out_element_with(XmlOut *out, const char *name, const char *attribute, const char *value, const char *text);
void xml_out_number(XmlOut *out, const char *name, gint64 number);

/* Markup or blanks of the program's own. */
void xml_out_raw(XmlOut *out, const char *markup);

/* Gives the open element a text from xml_clean_text, with its line ends as references, and closes it. */
void xml_out_close_with_line(XmlOut *out, const char *clean);

/* An element whose text a reader might take for markup. If ours would, it is told not to: see xml_is_plain.
 * The attribute's value may be NULL. */
void xml_out_prose(XmlOut *out, const char *name, const char *text);
void xml_out_prose_with(XmlOut *out, const char *name, const char *attribute, const char *value, const char *text);

/* The same for the text of the element that is open, which it closes. */
void xml_out_close_with_prose(XmlOut *out, const char *text);

/* Fills the open element with one element named `paragraph` for each line of the text. Where `line_break` names an
 * element too, only an empty line starts a paragraph. Closes the open element. */
void xml_out_paragraphs(XmlOut *out, const char *paragraph, const char *line_break, const char *text);

/* The length of `bytes`, between two elements. Whole elements that follow can be taken
 * back by truncating to that, after another mark. */
size_t xml_out_mark(XmlOut *out);

/* The text without what XML cannot hold; NULL if it is fine as it is. The caller frees it. */
char *xml_out_clean(const char *text);
