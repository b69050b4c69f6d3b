#include "loaders/bepress/dois.h"

#include "base/values/identifiers.h"
#include "loaders/support/doi_claims.h"

static bool has_lower_context_key(const Document *a, const Document *b)
{
    return a->context_key != 0 && (b->context_key == 0 || a->context_key < b->context_key);
}

/* Leaves the claim with no claimant if a record outside the ticket keeps the DOI. */
static void heed_holder(const DocumentSet *set, DoiClaim *claim)
{
    Document *holder = claim->holder_source_key ? document_set_find(set, claim->holder_source_key) : NULL;
    if (!holder || doi_equal(holder->doi, claim->key))
        claim->claimant = holder;
    else
        holder->releases_doi = true;
}

bool dois_assign(const DocumentSet *set, Database *database, Problems *problems, GError **error)
{
    g_autoptr(DoiClaims) claims = doi_claims_new();
    LIST_EACH (Document, document, &set->documents) {
        document->loses_doi = document->releases_doi = false;
        DoiClaim *first = document->doi ? doi_claims_add(claims, document->doi, document, document->place) : NULL;
        if (first && has_lower_context_key(document, first->claimant))
            first->claimant = document;
    }
    if (database && !doi_claims_find_holders(claims, database, error))
        return false;
    LIST_EACH (DoiClaim, claim, doi_claims_all(claims))
        if (claim->holder)
            heed_holder(set, claim);

    LIST_EACH (Document, document, &set->documents) {
        const DoiClaim *claim = document->doi ? doi_claims_find(claims, document->doi) : NULL;
        if (!claim || claim->claimant == document)
            continue;
        const Document *winner = claim->claimant;
        document->loses_doi = true;
        problems_warning(problems, PROBLEM_DUPLICATE_IDENTIFIER,
                         (Place){.file = document->place.file, .line = document->doi_line},
                         "The DOI %s belongs to %s, so here it is kept as an ordinary field.", document->doi,
                         winner ? winner->placement.path : claim->holder);
    }
    return true;
}
