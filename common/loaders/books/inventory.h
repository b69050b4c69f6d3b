/* What a books ticket holds: the first pass over its files. It reports all that is wrong within one version,
 * and identifiers that two share. It remembers little of each, so a ticket of any size fits in memory. */
#pragma once

#include "loaders/books/book_format.h"
#include "loaders/books/fulltexts.h"

/* A version in a file. */
typedef struct {
    const Input *input;
    const BookFormat *format;
    gint64 locator;
    size_t parts;
    gint64 bytes;
    List isbns;              /* text */
    const char *master_isbn; /* NULL for a master */
    bool set_aside;          /* an error has left it open which version of which book it is */
    Version *version;        /* as it was read, if the ticket is small */
} Listing;

typedef struct {
    Arena *arena;
    const BookFormat *const *formats;
    List listings;
    GHashTable *by_isbn; /* Listing */
    FullTexts *fulltexts;
    Arena *kept; /* holds the listings' versions; or NULL */

    /* The ISBNs that occur in files that are unreadable or set aside, without their check digits; and one such file
     * that may be a master although it shows no ISBN, or did not arrive. */
    GHashTable *doubtful_isbns;
    const char *unidentified_file;
} Inventory;

/* `formats` ends with NULL, and outlives the inventory. */
Inventory *inventory_take(const Job *job, const BookFormat *const *formats, GError **error);
void inventory_free(Inventory *inventory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inventory, inventory_free)

/* The listing's version, for the caller to change: the one that was kept, or else read again into `arena`. */
Version *inventory_version(const Job *job, Arena *arena, Listing *listing, GError **error);

/* After all full texts have had their turn: says what is wrong with each file that is neither one nor a book. */
bool inventory_report_unreadable(const Inventory *inventory, const Job *job, GError **error);

/* Frees the kept versions. */
void inventory_forget_versions(Inventory *inventory);

/* Whether a file that has had its own error seems to be about this ISBN. */
bool inventory_doubts(const Inventory *inventory, const char *isbn);
