/* The elements that Crossref's books and journals share, each held to the limits of its schema. One that cannot be
 * written refuses the version, or is left out with a warning if a deposit is still right without it. */
#pragma once

#include "exports/support/outgoing.h"
#include "formats/xml/xml_out.h"

/* A version while it is written. */
typedef struct {
    XmlOut *out;
    Outgoing *version;
    const Outgoing *master;    /* NULL in the master */
    const char *date_of_issue; /* for an article that has none of its own; or NULL */
    size_t skipped_components;
} Deposit;

/* Each returns `text`, or NULL if that has more than `longest` characters. `field` is a key of `show --json`. */
const char *deposit_required(Deposit *deposit, const char *field, const char *text, long longest);
const char *deposit_optional(const Deposit *deposit, const char *field, const char *text, long longest);

void deposit_report_missing(Deposit *deposit, const char *field, const char *what);

/* The attribute, on the element that was just opened. */
void deposit_language(const Deposit *deposit, const Expression *expression);

void deposit_contributors(Deposit *deposit, const Work *work);
void deposit_titles(const Deposit *deposit, const Expression *expression);
void deposit_abstracts(const Deposit *deposit, const Expression *expression);
void deposit_pages(const Deposit *deposit, const Expression *expression);

/* `medium` is "print" or "online". */
void deposit_date(Deposit *deposit, const char *medium, const char *date);

/* The version's dates, for print and online; or if `by_medium` is false, its first alone. */
void deposit_dates(Deposit *deposit, bool by_medium);

/* The ISSNs of a serial's version. */
void deposit_issns(const Deposit *deposit, const Expression *serial);

/* `media` has "print" or "electronic" by ISSN. */
void deposit_issns_by_medium(const Deposit *deposit, const List *media);

/* Nothing unless it is a translation, and its original has an identifier. */
void deposit_relation(const Deposit *deposit, const Expression *expression);

/* Nothing if it has no DOI. */
void deposit_doi_data(Deposit *deposit, const Expression *expression);

/* Whether the version or one of its components has a DOI. */
bool version_has_any_doi(const Outgoing *version);
