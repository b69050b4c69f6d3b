/* Vocabulary terms: from what a cataloguer wrote (an id, a key or a label, in any case) to "scheme:key". */
#pragma once

#include "catalogue/catalogue.h"

/* A use of a term. A built-in one has its id at once. Any other is added to `pending`, for terms_resolve.
 * `written` and the place's strings must live as long as the arena. */
Term *term_read(Arena *arena, TermKind kind, const char *written, Place place, List *pending);

/* The same for what need not be a term: if it is none, its id stays NULL and nothing is reported. */
Term *term_offer(Arena *arena, TermKind kind, TermMatch match, const char *written, List *pending);

/* Whether `text` is written as the id of a term of this kind, with its scheme. */
bool term_is_written_as_id(TermKind kind, const char *text);

/* A term that the program itself names, such as "medium:pdf". */
Term *term_known(Arena *arena, const char *id);

/* NULL for no term. */
const char *term_id(const Term *term);

/* The same without its scheme: "pdf". */
const char *term_key(const Term *term);

/* Gives the pending terms their ids in one query, and keeps them from being removed. The rest are unknown_term. */
bool terms_resolve(Catalogue *catalogue, Arena *arena, const List *pending, Problems *problems, GError **error);

/* What can be said of pending terms with no database: reports those of the kinds that are built in. */
void terms_check_offline(const List *pending, Problems *problems);

/* 0 where a periodicity has no such number. */
double term_issues_per_year(const Term *periodicity);

/* The schemes, ending with NULL. */
extern const char *const term_schemes[];

/* Adds those built-in terms that the database lacks. */
bool terms_install(Database *database, GError **error);

/* Whether `given` names a term that `kept` does not. A term that is not resolved contradicts nothing. */
bool term_contradicts(const Term *given, const Term *kept);
bool terms_contradict(const List *given, const List *kept);
