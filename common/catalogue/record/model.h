/* The catalogue's records as plain structs, all in an arena. A NULL text, and a number that is 0, are absent.
 *
 * A record is a root Work with all that hangs from it: a book with its versions and components, a serial, an issue or
 * a bepress article. A new row has id 0, and gets its id and its stamps when it is saved. */
#pragma once

#include "base/arena.h"
#include "base/problems.h"

typedef struct Work Work;
typedef struct Expression Expression;
typedef struct Original Original;

typedef enum {
    FLAG_ABSENT,
    FLAG_FALSE,
    FLAG_TRUE,
} Flag;

/* An entry of a map. A List of these is a JSON object: from language to text, or from field name to value. */
typedef struct {
    const char *key;
    const char *text;
} Pair;

typedef enum {
    TERM_AUTHOR, /* an organization or a person */
    TERM_PUBLISHER,
    TERM_THEME,
    TERM_COUNTRY,
    TERM_REGION,
    TERM_FORM,
    TERM_IGO,
    TERM_MEDIUM,
    TERM_AVAILABILITY,
    TERM_PERIODICITY,
} TermKind;

typedef enum {
    MATCH_REQUIRED,    /* by id, key or label; an unknown term is an error */
    MATCH_ID_IF_ANY,   /* for another party's code, which may happen to be a term's id */
    MATCH_LABEL_IF_ONE /* for a name, which may happen to be one term's label */
} TermMatch;

/* A use of a vocabulary term. See terms.h. */
typedef struct {
    const char *id; /* "theme:30"; NULL until it is resolved, and if it is unknown */
    TermKind kind;
    const char *written;
    Place place;
    TermMatch match;
    bool refused; /* an error says that it is unknown */
} Term;

typedef struct {
    const char *name;
    const char *role; /* "fulltext", "supplement" or "native" */
    const char *sha256;
    gint64 bytes;
    const char *media_type;
    const char *description;
    bool restricted; /* its site would not give it to a stranger, so the public do not get it */
} StoredFile;

/* A person or a body, as a bepress article or a product names them. */
typedef struct {
    const char *name;
    const char *given;
    const char *middle;
    const char *family;
    const char *suffix;
    const char *institution;
    bool corporate;
    bool corresponding;
    const char *email; /* private */
    gint64 account;    /* set on saving, from the address */

    /* Books */
    const char *role; /* "author", "editor", "translator", "illustrator" or "other" */
    const char *orcid;
    const char *isni;
    const Term *term;
    const char *unknown_term;      /* their identifier in a feed, if it is written as a term's id and is none */
    const char *version_languages; /* of the translation that alone names them, as "en+fr" */
} Contributor;

typedef struct {
    const char *scheme; /* a code of ONIX's list 27 */
    const char *scheme_name;
    const char *code;
    const char *heading;
    const Term *term; /* not stored: what it stands for, if the vocabulary has that */
} Subject;

/* What a product is tied to. */
typedef struct {
    const char *relation; /* "format", "work", "translation" or "language" */
    const char *target;   /* an ISBN, a DOI in lower case, or "work:" and a work's identifier */
} ProductLink;

/* Times are written 2026-01-05T10:00:00.120Z. A new row keeps the times that it is given. */
typedef struct {
    const char *created_at;
    const char *updated_at;
    const char *user;
} Stamps;

typedef struct {
    gint64 id;
    Expression *expression;
    Stamps stamps;
    const Term *medium;
    const Term *availability;
    const Term *own_availability; /* what its file says, while a withdrawal covers it */
    const Term *publisher;
    const char *isbn13;
    const char *issn;
    const char *publication_date;
    const char *start_page;
    const char *end_page;
    gint64 number_of_pages;
    const char *filename;
    List files; /* StoredFile */
    const char *publisher_name;

    /* Books */
    const char *bookshop_url;
    List links; /* ProductLink */

    /* Serials */
    bool is_issn_l;
    const char *filename_alias;
    const char *software;

    /* bepress */
    const char *embargo_until; /* 2030-01-31 */

    /* Not stored: `availability` as a loader was given it, by which one that a file states again is told */
    const Term *uncovered;
} Manifestation;

struct Expression {
    gint64 id;
    Work *work;
    Stamps stamps;
    bool master;
    List languages;     /* ISO 639 codes */
    List language_tags; /* BCP 47, with scripts and regions; empty where they would only repeat the codes */
    List titles;        /* Pair, by language */
    List subtitles;
    List abstracts;
    const char *doi;
    const char *doi_title;
    const char *doi_subtitle;
    List manifestations;

    /* Books */
    const char *version_languages; /* of a component with languages of its own: its book's, as "en+fr" */
    const char *cover_image;
    const char *table_of_contents_html;
    const char *landing_url; /* where its DOI leads */

    /* Serials */
    const char *doi_prefix;
    const char *doi_suffix;
    const char *issn_l;
    const char *access_type;
    const char *ilibrary_url;

    /* bepress */
    List abstracts_html;
    const char *license;
    const char *rights;
};

/* Starts the source key of an article that is known by its site's host and its context-key. */
#define CONTEXT_KEY_PREFIX "bepress:context:"

struct Work {
    gint64 id;
    Stamps stamps;
    const char *origin; /* the ticket type that makes such works: "books", "serials" or "bepress" */
    const char *type;
    const char *title;
    const char *subtitle;
    const Term *igo;
    List authors; /* Term; in each list, repeats are dropped on saving */
    List themes;  /* the main one first */
    List countries;
    List regions;
    List forms;
    List contributors;
    List keywords;    /* text */
    List expressions; /* the master comes first once saved */
    List components;  /* Work, in reading order */

    Work *container;  /* of a component: the book or section that holds it */
    gint64 parent_id; /* of a root: the record that it belongs to, such as a book's serial */
    gint64 position;  /* of a root: its order there. A component's is set on saving */

    /* Books; bepress issues have a volume and an issue too */
    const char *time_range;
    const char *edition_statement;
    gint64 edition_year;
    const char *volume;
    const char *issue;
    const char *number;
    const char *component_content_type;
    const char *series_title; /* of a series that is no serial of the catalogue */
    const char *series_issn;
    List subjects;
    List contributor_terms; /* Term: those of its contributors that `authors` does not have */

    /* Serials */
    const char *object_type;
    const Term *periodicity;
    double issues_per_year;

    /* bepress */
    const char *source_key;      /* its identity; unique */
    const char *submission_path; /* what `show` finds it by; issues and journals have one too */
    const char *title_html;
    const char *section;
    List disciplines;
    const char *submitted_date;
    Flag peer_reviewed;
    const char *competing_interests;
    const char *how_to_cite;
    List publisher_notes;
    List private_notes;
    List fields; /* Pair; a key that repeats shows as a list of its values */
    gint64 year;
    const char *date;

    /* Of a root */
    List withdrawals; /* Pair; see catalogue/ranks/withdrawals.h */

    /* Of a root, and not stored */
    Place place;        /* where the ticket's files tell of it */
    bool by_staff;      /* the ticket decides on its withdrawals, and brings no file */
    bool was_removed;   /* set on saving: it brings back what a ticket removed or erased */
    Original *original; /* its rows as they were fetched for a change; NULL for a new record */
    bool incidental;    /* a parent that the ticket should not report unless it changes */
};

/* Each adds the new part to its owner. `container` is NULL for a root. */
Work *work_new(Arena *arena, Work *container, const char *origin, const char *type);
Expression *expression_new(Arena *arena, Work *work);
Manifestation *manifestation_new(Arena *arena, Expression *expression);

Work *work_root(const Work *work);

/* NULL if it has none. */
Expression *work_master(const Work *work);

/* What tells a work's versions apart: "zh-Hant", or the code where the file named no script or region. */
const List *language_tags_or_codes(const List *languages, const List *language_tags);
const List *expression_tags(const Expression *expression);

/* Whether the two have the same languages, and do not differ in a script or region that both name. */
bool expression_may_be(const Expression *expression, const List *languages, const List *language_tags);

/* Appends `work` and all its components to `works`, in reading order. */
void work_flatten(Arena *arena, const Work *work, List *works);

/* Its ISBN or ISSN, or NULL. */
const char *manifestation_number(const Manifestation *manifestation);

bool manifestation_is_printed(const Manifestation *manifestation);

/* `key` is without its scheme: "withdrawn". */
bool manifestation_has_availability(const Manifestation *manifestation, const char *key);

/* For a component's: whether it is withdrawn while no format of its book's version is. */
bool manifestation_is_withdrawn_alone(const Manifestation *manifestation, const Expression *book);

/* What `show` finds a root by: its first ISBN or ISSN, its submission path, a book's DOI, or "work:17". */
const char *work_reference(Arena *arena, const Work *work);

/* Whether `authors` lists them: an author or editor of the work itself. */
bool contributor_is_author(const Contributor *contributor);

/* Whether one of its contributors is this term. */
bool work_has_contributor(const Work *work, const Term *term);

bool languages_equal(const List *a, const List *b);

/* "en+fr", in alphabetical order. */
const char *languages_name(Arena *arena, const List *languages);

/* The same for the language version of its record to which an expression belongs. */
const char *expression_version_name(Arena *arena, const Expression *expression);

/* Adds a language to an expression's two lists. False if they have that tag already. */
bool languages_add(Arena *arena, List *languages, List *language_tags, const char *code, const char *tag);

/* What a title in this language is kept under: its code, unless an earlier tag of the list has that code too. */
const char *language_text_key(const List *language_tags, const char *code, const char *tag);

/* Does nothing if `text` is NULL. Neither string is copied. */
void pairs_add(Arena *arena, List *pairs, const char *key, const char *text);
const char *pairs_get(const List *pairs, const char *key);

/* The text in the expression's first language, from its titles or subtitles; or NULL. */
const char *expression_first_text(const Expression *expression, const List *texts);
