/* What a MARC record says of one format of a book or a serial. */
#pragma once

#include "exports/marc/fields.h"
#include "exports/support/outgoing.h"

typedef struct {
    MarcDraft draft;
    const Outgoing *version;
    const Manifestation *format;
    const List *versions; /* of its work, the master first */
    bool is_serial;
    bool is_online;
} MarcItem;

/* The leader and the fields 001 to 008. */
void marc_describe_fixed(MarcItem *item);

/* All the rest, in the order of their tags. */
void marc_describe(MarcItem *item);

/* Whose record it is, and whose number it has. */
const char *marc_organization(const MarcItem *item);
