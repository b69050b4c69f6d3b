/* The catalogue as one ticket sees it, inside its transaction: find and lock records, change them, save them.
 * Each call takes a fixed number of round trips, so give it a batch: some hundreds of records. */
#pragma once

#include "catalogue/record/model.h"
#include "database/database.h"

typedef struct Ranks Ranks;
typedef struct Suggestions Suggestions;

typedef struct {
    Database *database;
    gint64 run_id; /* this attempt's id in ticket_run, whose row is written last */
    const char *user;
    const char *now;
    Spill *erased_files; /* lines of JSON: the files that saving took from their records */
    Problems *problems;  /* for what saving did not take; see catalogue/ranks/ranks.h */
    GArray *spare_ids;   /* these four start as NULL */
    Answer *drawn_ids;
    Ranks *ranks;
    Suggestions *suggestions;
} Catalogue;

void catalogue_clear(Catalogue *catalogue);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Catalogue, catalogue_clear)

/* Asks for the ids of so many new works, expressions and manifestations now, so that saving them need not. */
void catalogue_expect_rows(Catalogue *catalogue, size_t count);

/* Lists of texts. */
typedef struct {
    List isbns;
    List issns;
    List dois;
    List source_keys;
    List ids; /* of roots */
    List link_targets;
} Wanted;

typedef enum {
    LOCK_NONE,
    LOCK_TO_REFER,  /* it stays until the ticket ends; for a parent that is not saved */
    LOCK_TO_CHANGE, /* no other ticket changes it until this one ends */
} LockMode;

/* Whole records from the catalogue, indexed by the identifiers that they had when they were fetched. */
typedef struct {
    List records; /* root Works, in the arena */
    GHashTable *index;
} RecordSet;

void record_set_free(RecordSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RecordSet, record_set_free)

/* Every record that has any of the wanted identifiers, at any level. To read without a lock, use catalogue/query.
 * One that is fetched for a change has the availability that its files gave it, whatever staff have withdrawn. */
RecordSet *catalogue_fetch(Catalogue *catalogue, Arena *arena, const Wanted *wanted, LockMode lock, GError **error);

/* The same in two halves, so that finding can share a round trip. The answer is NULL if nothing is wanted. */
Answer *catalogue_find(Catalogue *catalogue, const Wanted *wanted);
RecordSet *catalogue_fetch_found(Catalogue *catalogue, Arena *arena, const Answer *found, LockMode lock,
                                 GError **error);

/* Waits for every ticket that has claimed one of these identifiers, and makes later ones wait, whether or not a record
 * has it yet. Call it once, before anything is locked. It is only queued. */
void catalogue_claim(Catalogue *catalogue, const List *identifiers);

/* Locks the records without reading them. A ticket of several batches locks all of its records so before the first,
 * since tickets that lock in one order cannot deadlock, and one that must wait has then done no work to lose. */
bool catalogue_lock(Catalogue *catalogue, const Wanted *wanted, LockMode lock, GError **error);

Manifestation *record_set_by_isbn(const RecordSet *set, const char *isbn13);
Manifestation *record_set_by_issn(const RecordSet *set, const char *issn);
Expression *record_set_by_doi(const RecordSet *set, const char *doi); /* without regard to ASCII case */
Work *record_set_by_source_key(const RecordSet *set, const char *source_key);

/* Saves root Works, new ones or fetched ones (LOCK_TO_CHANGE) as the loader left them, and writes their history.
 * Rows that keep their ids keep their creation times; rows that are gone are deleted; only rows that differ get new
 * stamps, and a record in which none does is `unchanged`. Afterwards every row has its id.
 *
 * The rows are only queued, so a fault in writing them is that of a later call.
 * A ticket saves a record once. All terms are resolved, and the loader has checked that ISBNs, ISSNs and DOIs are
 * free: one that is taken looks like a race with another ticket, and is ERROR_CONFLICT. */
bool catalogue_save(Catalogue *catalogue, Arena *arena, const List *records, GError **error);

/* Queues the rows of earlier states from history, as they were, for works that have been emptied. A revert does not
 * use catalogue_save for that, since an identifier may have moved between any two of its batches. */
void catalogue_refill(Catalogue *catalogue, const List *states);

/* Deleting takes two steps, since one record may belong to another. The first, for a batch of fetched records with
 * parents before their members, writes their history and leaves only their root rows. The second takes all their ids.
 */
void catalogue_empty(Catalogue *catalogue, const List *records);

/* The same for records whose formats and files live on in others. */
void catalogue_move_out(Catalogue *catalogue, const List *records);
bool catalogue_drop(Catalogue *catalogue, const List *ids, GError **error);
