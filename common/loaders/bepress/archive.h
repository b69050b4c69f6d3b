/* All the valid documents of a ticket. */
#pragma once

#include "loaders/bepress/document.h"
#include "loaders/job.h"

typedef struct {
    Arena *arena;
    ReadingRules rules;
    List documents;            /* Document, in the order of their files */
    GHashTable *by_source_key; /* Document */
    size_t skipped;
} Archive;

Archive *archive_new(const Job *job);
void archive_release(Archive *archive);

/* Reads every metadata.xml among the job's inputs. */
bool archive_read_documents(Archive *archive, const Job *job, GError **error);

/* The document's description, which is read again into `arena` if there was no room to keep it. */
const Description *archive_description(const Archive *archive, const Job *job, const Document *document, Arena *arena,
                                       GError **error);

bool input_is_metadata(const Input *input);
