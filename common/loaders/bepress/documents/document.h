/* Reads a <document> of a Digital Commons metadata.xml. Needs no database, and fetches nothing. */
#pragma once

#include "catalogue/record/model.h"
#include "intake/xml/xml.h"
#include "loaders/bepress/documents/description.h"
#include "loaders/bepress/documents/placement.h"

/* What the site said when it was asked for a file. */
typedef enum {
    SITE_NOT_ASKED,
    SITE_GAVE,
    SITE_LACKS,     /* it has no such file, or none that can be taken */
    SITE_RESTRICTS, /* it wants a sign-in */
    SITE_IS_DOWN,
} SiteAnswer;

/* A file that a document names. */
typedef struct {
    const char *url;
    long line;
    const char *name;
    const char *archive_name; /* a supplement's name in the document's folder */
    const char *media_type;
    const char *description;
    const Input *input; /* once it has been found */
    bool second_best;   /* the other PDF, or a nameless download: a stored file keeps its name against it */
    bool in_archive;    /* the archive has it, whether or not it is taken from there */
    SiteAnswer answer;
    const char *failure; /* why the site did not give it, or NULL */
} Attachment;

/* What a ticket must know of all its documents at once. It is small; the bulk is in the description. */
typedef struct {
    const Input *input;
    gint64 size; /* its share of that file */
    Place place;
    const char *folder;     /* where its files lie in the archive; "" for the top */
    const char *source_key; /* its identity */
    const char *host;
    gint64 context_key;
    gint64 position;
    Placement placement;
    const char *publication_title;
    const char *publication_date;
    const char *doi;
    long doi_line;
    bool has_section_field;
    Attachment pdf;
    Attachment native;        /* the file that the author sent, where that is not the PDF */
    List supplements;         /* Attachment */
    Attachment *html;         /* the supplement that is the article in HTML, or NULL */
    Description *description; /* NULL where it was not kept, and must be read again */

    /* Set each time the ticket is applied */
    const char *former_key; /* what the catalogue has it under, if its site had another name; or NULL */
    const char *former_host;
    gint64 parent_id;
    bool loses_doi;    /* another record has it */
    bool releases_doi; /* it holds one that goes to another document of the ticket */
} Document;

typedef struct {
    Structure structure;
    const char *section_field;
    const char *today;
    const Limits *limits;
} ReadingRules;

typedef struct {
    const ReadingRules *rules;
    Arena *arena;        /* for the Document */
    Arena *descriptions; /* for its Description */
    Arena *scratch;
    Problems *problems;
} DocumentReader;

/* The <document> elements of a file; none is an error. */
List document_elements(const DocumentReader *reader, const Input *input, const xmlDoc *xml);

/* The result is of no use if an error was added to the problems. */
Document *document_read(const DocumentReader *reader, const Input *input, const xmlNode *element);
