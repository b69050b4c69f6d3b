/* Which products are formats of one version, and which stored version that is. They are tied by an ISBN, a DOI, a work
 * or a link to another format; but never across languages or DOIs, never where they contradict each other, and never so
 * that two stored versions become one. Products are taken in the order of their identifiers, so their order in the
 * ticket decides nothing. */
#pragma once

#include "loaders/books/rules/family.h"

/* One version: all that tells of it in the ticket and the catalogue. */
typedef struct TiedSet TiedSet;
struct TiedSet {
    List products;           /* Version; the first has the first say */
    Version *whole;          /* a file that is no product, or NULL */
    const Version *stored;   /* or NULL */
    const Version *language; /* the one of them whose languages it has */
    const char *identifier;  /* its first */
    List links;              /* ProductLink */

    Version *version; /* what the ticket makes of it; NULL if it is only stored */
};

typedef struct {
    List sets;
    GHashTable *by_key;
    GHashTable *by_version; /* TiedSet, by each of the ticket's versions */
} Ties;

Ties *ties_find(const BookBatch *batch, const List *versions);
void ties_free(Ties *ties);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ties, ties_free)

/* The first few sets that have a link's target as an identifier, or as their work. */
List ties_holders(const Ties *ties, Arena *arena, const char *target);
