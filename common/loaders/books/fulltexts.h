/* Rule 10: the files of a ticket that are not books, and the manifestations whose full texts they become.
 * A filename is a file's name, with or without its folders, in any ASCII case. The ticket's own versions have the
 * first claim on a file; one that none of them names may go to a stored version. */
#pragma once

#include "loaders/books/version.h"
#include "loaders/job.h"

typedef struct FullTexts FullTexts;

/* Every one of `inputs` is a full text until it is noted as a book. */
FullTexts *fulltexts_new(const GPtrArray *inputs);
void fulltexts_free(FullTexts *fulltexts);

/* For each file of books, and each version that is read. */
void fulltexts_note_book(FullTexts *fulltexts, const Input *input);
void fulltexts_note_version(FullTexts *fulltexts, const Version *version);

/* Notes a file that looked like a book but is none. That is an error unless a manifestation names it. */
void fulltexts_note_unreadable(FullTexts *fulltexts, const Input *input);

/* The Inputs so noted that no version in the ticket names. */
List fulltexts_unreadable(const FullTexts *fulltexts, Arena *arena);

/* The names that a filename could have to match one of the files, in lower case. */
List fulltexts_names(const FullTexts *fulltexts, Arena *arena);

/* Forgets what was attached, for a new run of the rules. */
void fulltexts_restart(FullTexts *fulltexts);

/* Gives the version's manifestations their files, and says whether any was meant for one of them.
 * Replacing a stored version's full text with other bytes is noted as a reload of `record`. */
bool fulltexts_attach(FullTexts *fulltexts, Job *job, Arena *arena, const Work *record, const Version *version);

/* After all versions have had their turn: reports each file that matched nothing, or several. */
bool fulltexts_report(const FullTexts *fulltexts, Database *database, const Job *job, GError **error);
