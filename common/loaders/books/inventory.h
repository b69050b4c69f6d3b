/* What a books ticket holds: the one pass over its files. It reports all that is wrong within one version,
 * and identifiers that two share. It remembers little of each, so a ticket of any size fits in memory. */
#pragma once

#include "loaders/books/book_format.h"
#include "loaders/books/fulltexts.h"
#include "loaders/books/stash.h"
#include "loaders/support/doi_claims.h"

/* A version in a file. */
typedef struct {
    const BookFormat *format;
    StashSlot slot;
    size_t parts;
    List identifiers; /* as version_identifiers gives them */
    List named;       /* the identifiers and works that it is tied to, its master among them */
    bool set_aside;   /* an error has left it open which version of which book it is */
    bool replaced;    /* by a later product */
} Listing;

/* What the files had besides the listings. */
typedef struct {
    size_t feeds;
    size_t skipped; /* products that are no books, or are replaced */
    size_t refused; /* products whose error left nothing to list */
    size_t components;
} Leavings;

typedef struct {
    Arena *arena;
    const BookFormat *const *formats;
    List listings;
    Leavings leavings;
    Stash *stash;
    GHashTable *by_identifier;
    GHashTable *series; /* the ISSNs that the versions name */
    DoiClaims *dois;    /* of all but products, which may share one */
    FullTexts *fulltexts;

    /* The DOIs, and the ISBNs without their check digits, that occur in files that are unreadable or set aside; and one
     * such file that may be a master although it shows no ISBN, or did not arrive. */
    GHashTable *doubtful;
    const char *unidentified_file;
} Inventory;

/* `formats` ends with NULL, and outlives the inventory. */
Inventory *inventory_take(const Job *job, const BookFormat *const *formats, GError **error);
void inventory_free(Inventory *inventory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inventory, inventory_free)

/* After all full texts have had their turn: says what is wrong with each file that is neither one nor a book. */
bool inventory_report_unreadable(const Inventory *inventory, const Job *job, GError **error);

/* Whether a version in the ticket has this ISBN, or this DOI in lower case. */
bool inventory_has(const Inventory *inventory, const char *identifier);

/* Whether a file that has had its own error seems to be about this identifier, or about any that a version has or
 * names. */
bool inventory_doubts(const Inventory *inventory, const char *identifier);
bool inventory_doubts_version(const Inventory *inventory, const Version *version);

/* Reports that what is at `place` has an identifier that is already at `first`. */
void report_duplicate(Problems *problems, Place place, const char *identifier, Place first);
