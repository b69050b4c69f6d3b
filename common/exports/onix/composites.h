/* The parts of an ONIX product that a book and its components share. */
#pragma once

#include "exports/support/outgoing.h"
#include "formats/xml/xml_out.h"

#define PROPRIETARY_SCHEME "Accession"

/* <`name`><`type_name`>`type`</><IDValue>`value`</></>; nothing if the value is NULL. */
void onix_write_identifier(XmlOut *out, const char *name, const char *type_name, const char *type, const char *value);

/* All but the first two may be NULL. */
typedef struct {
    Title text;
    const char *level;
    const char *number;
    const char *year;
    const char *language_code; /* of a further title, in another language */
} OnixTitle;

void onix_write_title(XmlOut *out, Arena *arena, OnixTitle title);

/* The main title, with `number`, and those in other languages. */
void onix_write_titles(XmlOut *out, Arena *arena, const Expression *expression, const char *level, const char *number);

void onix_write_contributors(XmlOut *out, const Outgoing *version, const Work *work);
void onix_write_languages(XmlOut *out, const Expression *expression);
void onix_write_subjects(XmlOut *out, const Outgoing *version);

/* Its abstracts and its table of contents. */
void onix_write_texts(XmlOut *out, Arena *arena, const Expression *expression);
