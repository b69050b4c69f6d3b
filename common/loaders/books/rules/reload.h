/* Rules 8 and 9: which stored part each part of a reloaded file is, and what becomes of its DOI. */
#pragma once

#include "loaders/books/rules/family.h"

/* Sets each part's `prior`: by the DOI in the file, else by an identical, unique title, else by position if the
 * outline is as before. */
void recognise_parts(const BookBatch *batch, const Version *file);

/* A component may move only if the ticket carries every version that has components. Says whether that holds. */
bool check_order_is_kept(const BookBatch *batch, const Family *family, const Version *file);

/* Rule 4: no DOI of the file names anything else in the catalogue. */
void check_dois_are_free(const BookBatch *batch, const Family *family, const Version *file);

/* Gives a part the registered DOI and DOI titles of its `prior`, unless that DOI is retired; or registers its own. */
void part_settle_doi(const BookBatch *batch, const Version *file, const Part *part);

void check_no_doi_is_lost(const BookBatch *batch, const Version *file);

/* Asks whether to replace the stored version, naming it; and warns if the file looks like another book. A product that
 * only adds to it does neither. */
void note_reload(const BookBatch *batch, const Family *family, const Version *file);
