/* ISBNs, ISSNs, DOIs, ORCIDs and ISNIs, from the ways people write them to the one way they are stored.
 * Each returns NULL for what is not one; `fault`, unless NULL, then completes "The ISBN 123 ...". */
#pragma once

#include "base/arena.h"
#include "base/problems.h"

typedef const char *(*ValueParser)(Arena *arena, const char *text, const char **fault);

/* Thirteen digits. Hyphens, spaces and a leading "ISBN" are fine, and an ISBN-10 is converted. */
const char *isbn_parse(Arena *arena, const char *text, const char **fault);

/* "0474-5574". The hyphen may be missing, and a leading "ISSN" is fine. */
const char *issn_parse(Arena *arena, const char *text, const char **fault);

/* "0000-0002-1825-0097" and "0000000121479135". Either may be written as its address. */
const char *orcid_parse(Arena *arena, const char *text, const char **fault);
const char *isni_parse(Arena *arena, const char *text, const char **fault);

/* A web address, as it is. */
const char *url_parse(Arena *arena, const char *text, const char **fault);

/* "10.1787/abc", without "doi:" or a resolver's address. Its case is kept, but DOIs compare without regard to it. */
const char *doi_parse(Arena *arena, const char *text, const char **fault);

/* For a parsed ISBN or DOI. */
bool identifier_is_doi(const char *identifier);

/* What a parsed DOI is indexed by; the caller frees it. */
char *doi_key(const char *doi);

/* False if either is NULL. */
bool doi_equal(const char *a, const char *b);

/* For a parsed DOI, or NULL: warns of what a DOI may have but seldom does, such as a final full stop. */
void doi_warn_if_doubtful(const char *doi, Place place, Problems *problems);
