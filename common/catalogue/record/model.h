/* The catalogue's records as plain structs, all in an arena. A NULL text, and a number that is 0, are absent.
 * Their members are in catalogue/description/record.def.
 *
 * A record is a root Work with all that hangs from it: a book with its versions and components, a serial, an issue or
 * a bepress article. A new row has id 0, and gets its id and its stamps when it is saved. */
#pragma once

#include "base/arena.h"
#include "base/problems.h"

#define TABLE(id, name, Struct, owner) typedef struct Struct Struct;
#include "catalogue/description/record.def"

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

/* Times are written 2026-01-05T10:00:00.120Z. A new row keeps the times that it is given. */
typedef struct {
    const char *created_at;
    const char *updated_at;
    const char *user;
} Stamps;

/* The relations of a ProductLink. */
#define LINK_FORMAT "format"           /* another format of the version */
#define LINK_WORK "work"               /* what all its formats share */
#define LINK_TRANSLATION "translation" /* a translation of it */
#define LINK_LANGUAGE "language"       /* the book in another language, whichever came first */
#define LINK_ORIGINAL "original"       /* what it is a translation of */
#define WORK_TARGET "work:"            /* begins a target that is no ISBN or DOI */

/* The fields of a book, as its rules and their messages speak of them. */
typedef enum {
    BOOK_NONE,
#define BOOK_FIELD(id, label) id,
#include "catalogue/description/record.def"
    BOOK_FIELD_COUNT,
} BookField;

/* The C type of each type of field. */
#define MEMBER_TEXT const char *
#define MEMBER_NUMBER gint64
#define MEMBER_COUNT gint64
#define MEMBER_DECIMAL double
#define MEMBER_BOOL bool
#define MEMBER_FLAG Flag
#define MEMBER_TERM const Term *
#define MEMBER_TEXTS List
#define MEMBER_PAIRS List /* of Pair */

/* clang-format off */
#define TABLE(id, name, Struct, owner) struct Struct {
#define FIELD(Struct, name, type, ...) MEMBER_##type name;
#define UNSTORED(Struct, name, type, ...) MEMBER_##type name;
#define ROWS(Struct, name, ...) List name;
#define MEMBER(declaration) declaration;
#define END_TABLE };
#include "catalogue/description/record.def"
/* clang-format on */

/* Starts the source key of an article that is known by its site's host and its context-key. */
#define CONTEXT_KEY_PREFIX "bepress:context:"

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

/* Withdrawn, suspended or cancelled. */
bool manifestation_is_off_sale(const Manifestation *manifestation);

/* For a component's: whether it is withdrawn while no format of its book's version is. */
bool manifestation_is_withdrawn_alone(const Manifestation *manifestation, const Expression *book);

/* What `show` finds a root by: its first ISBN or ISSN, its submission path, a book's DOI, or "work:17". */
const char *work_reference(Arena *arena, const Work *work);

/* Whether `authors` lists them: an author or editor of the work itself. */
bool contributor_is_author(const Contributor *contributor);
bool contributor_has_role(const Contributor *contributor, const char *role);

/* 0 if it is not known. */
gint64 work_edition_number(const Work *work);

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
