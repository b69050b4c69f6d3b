/* A linking ISSN belongs to one serial. One that is nothing's ISSN is in order: it is often that of a print edition
 * which is not catalogued. */
#pragma once

#include "loaders/serials/linking.h"

/* Who has each ISSN and ISSN-L, over all the batches of a ticket. */
typedef struct IssnUses IssnUses;

/* Starts with the catalogue's uses of the rows' numbers. `database` is NULL when checking. */
IssnUses *issn_uses_find(const List *rows, Database *database, GError **error);
void issn_uses_free(IssnUses *uses);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(IssnUses, issn_uses_free)

/* Notes a batch's SerialVersions, when they are filled and before they are saved. */
void issn_uses_add(IssnUses *uses, const List *versions);

/* Warns of each row whose ISSN-L is another serial's ISSN or ISSN-L, or whose ISSN is a stored serial's ISSN-L. */
void issn_uses_report(const IssnUses *uses, Problems *problems);
