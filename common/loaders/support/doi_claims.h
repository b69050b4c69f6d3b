/* Who has each DOI: in the ticket, and in the catalogue. A DOI names one expression, whatever its letter case.
 * What becomes of a second claim is for each loader to say. */
#pragma once

#include "base/problems.h"
#include "database/database.h"

typedef struct {
    const char *key;
    const void *claimant; /* the loader's own row or document */
    Place place;          /* its strings are borrowed */

    /* The record that has it in the catalogue, after doi_claims_find_holders */
    const char *holder; /* what `show` finds it by, or NULL if there is none */
    const char *holder_source_key;
} DoiClaim;

typedef struct DoiClaims DoiClaims;

DoiClaims *doi_claims_new(void);
void doi_claims_free(DoiClaims *claims);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DoiClaims, doi_claims_free)

/* The first claim stands. Returns NULL if this is it, and else that one. */
DoiClaim *doi_claims_add(DoiClaims *claims, const char *doi, const void *claimant, Place place);

/* NULL if nothing claims it. */
DoiClaim *doi_claims_find(const DoiClaims *claims, const char *doi);

/* DoiClaim, in the order in which they were made. */
const List *doi_claims_all(const DoiClaims *claims);

/* One query, which locks nothing. A loader that fetches the records with its DOIs has no need of it. */
bool doi_claims_find_holders(DoiClaims *claims, Database *database, GError **error);
