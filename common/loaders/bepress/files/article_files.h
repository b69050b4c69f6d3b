/* Which files an article ends with: those found this time or those that are stored, and which of them are hidden. */
#pragma once

#include "loaders/bepress/documents/document.h"
#include "loaders/job.h"

/* All but the first may be NULL. */
typedef struct {
    Manifestation *pdf;
    Manifestation *html;
    const Manifestation *stored_pdf;
    const Manifestation *stored_html;
} ArticleFormats;

/* Fails with ERROR_FETCH if an outage of the site would leave the article without a file, unless the ticket has
 * skip_invalid. */
bool article_files_attach(Job *job, Arena *arena, const Document *document, ArticleFormats formats, GError **error);
