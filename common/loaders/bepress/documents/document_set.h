/* All the valid documents of a ticket. */
#pragma once

#include "loaders/bepress/documents/document.h"
#include "loaders/job.h"

typedef struct {
    Arena *arena;
    Arena *read_ahead; /* has the documents that a second thread read */
    ReadingRules rules;
    List documents;            /* Document, in the order of their files */
    GHashTable *by_source_key; /* Document */
    GHashTable *by_former_key;
    size_t skipped;
} DocumentSet;

DocumentSet *document_set_new(const Job *job);
void document_set_free(DocumentSet *set);

/* Reads every metadata.xml among the job's inputs. */
bool document_set_read(DocumentSet *set, const Job *job, GError **error);

/* The document that is, or replaces, the record with this source key; or NULL. */
Document *document_set_find(const DocumentSet *set, const char *source_key);

/* The document's description, which is read again into `arena` if there was no room to keep it. */
const Description *document_set_description(const DocumentSet *set, const Job *job, const Document *document,
                                            Arena *arena, GError **error);

bool input_is_metadata(const Input *input);
