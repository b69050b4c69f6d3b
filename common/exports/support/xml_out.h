/* libxml2's writer, indenting, into a GString. Characters that XML cannot hold are left out. */
#pragma once

#include "base/arena.h"

typedef struct XmlOut XmlOut;

/* Writes the declaration and opens the root. `bytes` is borrowed, and lags behind until xml_out_mark or the end. */
XmlOut *xml_out_new(GString *bytes, const char *root);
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

/* An element whose text a reader might take for markup. If ours would, it is told not to: see xml_is_plain.
 * The attribute's value may be NULL. */
void xml_out_prose(XmlOut *out, const char *name, const char *text);
void xml_out_prose_with(XmlOut *out, const char *name, const char *attribute, const char *value, const char *text);

/* The same for the text of the element that is open, which it closes. */
void xml_out_close_with_prose(XmlOut *out, const char *text);

/* Fills the open element with one element named `paragraph` for each line of the text. Where `line_break` names an
 * element too, only an empty line starts a paragraph. Closes the open element. */
void xml_out_paragraphs(XmlOut *out, const char *paragraph, const char *line_break, const char *text);

/* Brings `bytes` up to date and returns their length, between two elements. Whole elements that follow can be taken
 * back by truncating to that, after another mark. */
size_t xml_out_mark(XmlOut *out);

/* The text without what XML cannot hold; NULL if it is fine as it is. The caller frees it. */
char *xml_out_clean(const char *text);
