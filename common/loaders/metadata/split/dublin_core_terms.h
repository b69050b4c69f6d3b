/* The names that tables give to the elements of Dublin Core. */
#pragma once

#include "loaders/metadata/split/cmr.h"

enum {
    DC_ELEMENT_COUNT = 15
};

typedef struct {
    const char *name;
    CmrKey key;
    const char *other_names; /* as text_key leaves them, between spaces: DCMI's refinements, and their labels */
} DcElement;

/* Within a key of the CMR, values come in this order. */
extern const DcElement dc_elements[DC_ELEMENT_COUNT];

typedef struct {
    const DcElement *element; /* NULL if the heading names none */
    bool refined;             /* it says more than the element's name and a language */
    bool of_repository;       /* it is about the deposit and not the object, as dc.date.accessioned is */
} DcHeading;

/* "dc:title", "DC.Title.Alternative[en]", "dcterms:issued", "Dublin Core:Creator", "Subject 2". */
DcHeading dc_heading_read(const char *heading);

/* The same in short, for a heading as text_key leaves it. */
bool dc_key_is_known(const char *key);

/* The element that an unknown heading most likely means, or NULL. */
const DcElement *dc_element_nearest(const char *key, bool slips_only);
