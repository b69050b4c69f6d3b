#include "loaders/books/rules/facts.h"

#include "base/values/identifiers.h"
#include "catalogue/terms/terms.h"

#include <stddef.h>
#include <string.h>

/* Whether the first item says all that the second does. */
typedef bool (*Covers)(const void *kept, const void *other);

typedef enum {
    SHAPE_NUMBER,
    SHAPE_ONE,     /* a pointer to an item */
    SHAPE_DERIVED, /* the same, but never absent: it only goes along with its field's other members */
    SHAPE_LIST,
} Shape;

typedef struct {
    BookField field;
    size_t offset;
    Shape shape;
    Covers covers;
} Fact;

static bool text_covers(const void *kept, const void *other)
{
    return !other || g_strcmp0(kept, other) == 0;
}

static bool doi_covers(const void *kept, const void *other)
{
    return !other || doi_equal(kept, other);
}

static bool term_covers(const void *kept, const void *other)
{
    return text_covers(term_id(kept), term_id(other));
}

static bool pair_covers(const void *kept, const void *other)
{
    const Pair *a = kept;
    const Pair *b = other;
    return g_str_equal(a->key, b->key) && g_str_equal(a->text, b->text);
}

static bool contributor_covers(const void *kept, const void *other)
{
    const Contributor *a = kept;
    const Contributor *b = other;
    return text_covers(a->name, b->name) && text_covers(a->given, b->given) && text_covers(a->family, b->family) &&
           text_covers(a->suffix, b->suffix) && text_covers(a->institution, b->institution) &&
           text_covers(a->role, b->role) && text_covers(a->orcid, b->orcid) && text_covers(a->isni, b->isni) &&
           term_covers(a->term, b->term) && a->corporate == b->corporate;
}

static bool subject_covers(const void *kept, const void *other)
{
    const Subject *a = kept;
    const Subject *b = other;
    return text_covers(a->scheme, b->scheme) && text_covers(a->scheme_name, b->scheme_name) &&
           text_covers(a->code, b->code) && text_covers(a->heading, b->heading);
}

static bool file_covers(const void *kept, const void *other)
{
    return text_covers(((const StoredFile *)kept)->sha256, ((const StoredFile *)other)->sha256);
}

#define WORK(member) offsetof(Work, member)
#define EXPRESSION(member) offsetof(Expression, member)
#define MANIFESTATION(member) offsetof(Manifestation, member)

// clang-format off
static const Fact work_facts[] = {
    {BOOK_SERIES,            WORK(type),                   SHAPE_DERIVED, text_covers},
    {BOOK_SERIES,            WORK(parent_id),              SHAPE_NUMBER},
    {BOOK_SERIES,            WORK(series_title),           SHAPE_ONE,  text_covers},
    {BOOK_SERIES,            WORK(series_issn),            SHAPE_ONE,  text_covers},
    {BOOK_IGO,               WORK(igo),                    SHAPE_ONE,  term_covers},
    {BOOK_AUTHOR,            WORK(authors),                SHAPE_LIST, term_covers},
    {BOOK_AUTHOR,            WORK(contributors),           SHAPE_LIST, contributor_covers},
    {BOOK_THEME,             WORK(themes),                 SHAPE_LIST, term_covers},
    {BOOK_COUNTRY,           WORK(countries),              SHAPE_LIST, term_covers},
    {BOOK_REGION,            WORK(regions),                SHAPE_LIST, term_covers},
    {BOOK_FORM,              WORK(forms),                  SHAPE_LIST, term_covers},
    {BOOK_SUBJECT,           WORK(subjects),               SHAPE_LIST, subject_covers},
    {BOOK_KEYWORD,           WORK(keywords),               SHAPE_LIST, text_covers},
    {BOOK_TIME_RANGE,        WORK(time_range),             SHAPE_ONE,  text_covers},
    {BOOK_EDITION_STATEMENT, WORK(edition_statement),      SHAPE_ONE,  text_covers},
    {BOOK_EDITION_YEAR,      WORK(edition_year),           SHAPE_NUMBER},
    {BOOK_VOLUME,            WORK(volume),                 SHAPE_ONE,  text_covers},
    {BOOK_ISSUE,             WORK(issue),                  SHAPE_ONE,  text_covers},
    {BOOK_NUMBER,            WORK(number),                 SHAPE_ONE,  text_covers},
    {BOOK_CONTENT_TYPE,      WORK(component_content_type), SHAPE_ONE,  text_covers},
    {BOOK_FIELD_COUNT},
};

static const Fact expression_facts[] = {
    {BOOK_TITLE,       EXPRESSION(titles),                 SHAPE_LIST, pair_covers},
    {BOOK_SUBTITLE,    EXPRESSION(subtitles),              SHAPE_LIST, pair_covers},
    {BOOK_ABSTRACT,    EXPRESSION(abstracts),              SHAPE_LIST, pair_covers},
    {BOOK_CONTENTS,    EXPRESSION(table_of_contents_html), SHAPE_ONE,  text_covers},
    {BOOK_COVER,       EXPRESSION(cover_image),            SHAPE_ONE,  text_covers},
    {BOOK_DOI,         EXPRESSION(doi),                    SHAPE_ONE,  doi_covers},
    {BOOK_LANDING_URL, EXPRESSION(landing_url),            SHAPE_ONE,  text_covers},
    {BOOK_FIELD_COUNT},
};

static const Fact manifestation_facts[] = {
    {BOOK_ISBN,         MANIFESTATION(isbn13),           SHAPE_ONE,  text_covers},
    {BOOK_MEDIUM,       MANIFESTATION(medium),           SHAPE_ONE,  term_covers},
    {BOOK_PUBLISHER,    MANIFESTATION(publisher),        SHAPE_ONE,  term_covers},
    {BOOK_PUBLISHER,    MANIFESTATION(publisher_name),   SHAPE_ONE,  text_covers},
    {BOOK_DATE,         MANIFESTATION(publication_date), SHAPE_ONE,  text_covers},
    {BOOK_AVAILABILITY, MANIFESTATION(availability),     SHAPE_ONE,  term_covers},
    {BOOK_PAGE_COUNT,   MANIFESTATION(number_of_pages),  SHAPE_NUMBER},
    {BOOK_PAGE_RANGE,   MANIFESTATION(start_page),       SHAPE_ONE,  text_covers},
    {BOOK_PAGE_RANGE,   MANIFESTATION(end_page),         SHAPE_ONE,  text_covers},
    {BOOK_SHOP_URL,     MANIFESTATION(bookshop_url),     SHAPE_ONE,  text_covers},
    {BOOK_FULL_TEXT,    MANIFESTATION(filename),         SHAPE_ONE,  text_covers},
    {BOOK_FULL_TEXT,    MANIFESTATION(files),            SHAPE_LIST, file_covers},
    {BOOK_FIELD_COUNT},
};
// clang-format on

static const Fact *const facts[] = {
    [FACTS_OF_WORK] = work_facts,
    [FACTS_OF_EXPRESSION] = expression_facts,
    [FACTS_OF_MANIFESTATION] = manifestation_facts,
};

static FieldSet fields_with_values(FactLevel level, const void *owner)
{
    FieldSet fields = 0;
    for (const Fact *fact = facts[level]; fact->field < BOOK_FIELD_COUNT; fact++)
        if ((fact->shape == SHAPE_NUMBER && G_STRUCT_MEMBER(gint64, owner, fact->offset) != 0) ||
            (fact->shape == SHAPE_ONE && G_STRUCT_MEMBER(void *, owner, fact->offset)) ||
            (fact->shape == SHAPE_LIST && G_STRUCT_MEMBER(List, owner, fact->offset).count > 0))
            fields |= FIELD_BIT(fact->field);
    return fields;
}

void facts_fill(FactLevel level, void *to, const void *from, FieldSet fields)
{
    static const size_t sizes[] = {
        [SHAPE_NUMBER] = sizeof(gint64),
        [SHAPE_ONE] = sizeof(void *),
        [SHAPE_DERIVED] = sizeof(void *),
        [SHAPE_LIST] = sizeof(List),
    };
    fields &= fields_with_values(level, from) & ~fields_with_values(level, to);
    for (const Fact *fact = facts[level]; fact->field < BOOK_FIELD_COUNT; fact++)
        if (fields & FIELD_BIT(fact->field))
            memcpy(G_STRUCT_MEMBER_P(to, fact->offset), G_STRUCT_MEMBER_P(from, fact->offset), sizes[fact->shape]);
}

/* A stored map's keys are in no order. */
static bool list_covers(const List *kept, const List *other, Covers covers)
{
    size_t at = 0;
    LIST_EACH (const void, item, other) {
        at = covers == pair_covers ? 0 : at;
        while (at < kept->count && !covers(kept->items[at], item))
            at++;
        if (at++ == kept->count)
            return false;
    }
    return true;
}

static bool fact_covers(const Fact *fact, const void *kept, const void *other)
{
    if (fact->shape == SHAPE_LIST)
        return list_covers(G_STRUCT_MEMBER_P(kept, fact->offset), G_STRUCT_MEMBER_P(other, fact->offset), fact->covers);
    if (fact->shape != SHAPE_NUMBER)
        return fact->covers(G_STRUCT_MEMBER(void *, kept, fact->offset), G_STRUCT_MEMBER(void *, other, fact->offset));
    gint64 number = G_STRUCT_MEMBER(gint64, other, fact->offset);
    return number == 0 || number == G_STRUCT_MEMBER(gint64, kept, fact->offset);
}

FieldSet facts_lacking(FactLevel level, const void *kept, const void *other)
{
    FieldSet lacking = 0;
    for (const Fact *fact = facts[level]; fact->field < BOOK_FIELD_COUNT; fact++)
        if (!fact_covers(fact, kept, other))
            lacking |= FIELD_BIT(fact->field);
    return lacking & fields_with_values(level, other);
}

bool contributors_lack(const List *kept, const List *other)
{
    return !list_covers(kept, other, contributor_covers);
}
