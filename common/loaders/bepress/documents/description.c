#include "loaders/bepress/documents/description.h"

#include "base/text.h"
#include "base/values/date.h"
#include "base/values/identifiers.h"
#include "intake/html/html.h"
#include "intake/xml/xml.h"
#include "loaders/support/languages.h"
#include "loaders/support/markup.h"
#include "loaders/support/numbers.h"

#include <stddef.h>
#include <string.h>

enum {
    DATE_LENGTH = 10,
    YEAR_LENGTH = 4,
    LONGEST_QUOTE = 80,
    MOST_LANGUAGES = 20
};

/* Returns false if the value was not used, and must be kept among the unmapped fields. */
typedef bool (*Store)(Describer *describer, Value value, void *target);

typedef const char *(*DateParser)(Arena *arena, const char *text, const char **fault);

typedef struct {
    const char *name;
    Store store;
    size_t target;
} FieldMapping;

static bool holds_address(const char *text)
{
    for (const char *at = strchr(text, '@'); at; at = strchr(at + 1, '@')) {
        const char *end = at + 1;
        while (g_ascii_isalnum(*end) || *end == '-' || (guchar)*end >= 0x80)
            end++;
        if (at > text && !g_ascii_isspace(at[-1]) && at[-1] != '/' && end > at + 1 && *end == '.' &&
            g_ascii_isalnum(end[1]))
            return true;
    }
    return false;
}

bool value_is_private(Value value)
{
    return g_ascii_strcasecmp(value.name, "notes") == 0 || holds_address(value.soup);
}

static const char *line_of(const Describer *describer, Value value)
{
    const char *text = html_read_line(describer->scratch, value.soup).text;
    return text ? text : "";
}

static const char *kept_block(const Describer *describer, Value value)
{
    return arena_strdup(describer->arena, html_read_note(describer->scratch, value.soup));
}

static const char *quoted(const Describer *describer, Value value)
{
    const char *text = line_of(describer, value);
    if (holds_address(text))
        return "(not shown, as it holds an e-mail address)";
    g_autofree char *excerpt = text_excerpt(text, LONGEST_QUOTE);
    return arena_printf(describer->scratch, "\"%s\"", excerpt);
}

static bool warn_unused(const Describer *describer, Value value, const char *fault)
{
    problems_warning(describer->problems, PROBLEM_INVALID_VALUE, value.place,
                     "The %s %s %s, so it is kept as an ordinary field.", value.name, quoted(describer, value), fault);
    return false;
}

static bool set_once(const char **target, const char *text)
{
    if (*target)
        return false;
    *target = text;
    return true;
}

/* A value with a link in it is also kept among the fields, which have room for the address. */
static bool store_line(Describer *describer, Value value, void *target)
{
    Html line = html_read_line(describer->scratch, value.soup);
    return set_once(target, arena_strdup(describer->arena, line.text)) && !line.address_not_in_text;
}

/* A licence that is only a link is that address. Its words, if it has any, are kept among the fields. */
static bool store_license(Describer *describer, Value value, void *target)
{
    Html line = html_read_line(describer->scratch, value.soup);
    const char *license = line.sole_link ? line.sole_link : html_read_note(describer->scratch, value.soup);
    return set_once(target, text_line(describer->arena, license)) &&
           !(line.sole_link && line.text && line.address_not_in_text);
}

static bool store_block(Describer *describer, Value value, void *target)
{
    return set_once(target, kept_block(describer, value));
}

/* It is cleaned when it is saved, and now only if it may have an address to lose. */
static bool store_abstract(Describer *describer, Value value, void *target)
{
    if (strcasestr(value.soup, "src") || strcasestr(value.soup, "href") || strstr(value.soup, "data="))
        markup_warn_of_loss(html_read_block(describer->scratch, value.soup), value.name, value.place,
                            describer->problems);
    return set_once(target, arena_strdup(describer->arena, value.soup));
}

static bool store_title(Describer *describer, Value value, void *target)
{
    Html title = html_read_line(describer->scratch, value.soup);
    markup_warn_of_loss(title, value.name, value.place, describer->problems);
    return set_once(target, arena_strdup(describer->arena, title.text)) &&
           set_once(&describer->description->work.title_html, arena_strdup(describer->arena, title.markup));
}

static bool add_block(Describer *describer, Value value, void *target)
{
    const char *text = kept_block(describer, value);
    if (text)
        list_append(describer->arena, target, text);
    return true;
}

static bool add_keywords(Describer *describer, Value value, void *target)
{
    if (!describer->keywords)
        describer->keywords = g_hash_table_new(g_str_hash, g_str_equal);
    const List *keywords = target;
    for (const char *at = line_of(describer, value); *at && (gint64)keywords->count <= describer->limits->repeats;) {
        const char *end = at + strcspn(at, ";");
        while (end[0] == ';' && end[1] != ' ' && end[1] != '\0')
            end += 1 + strcspn(end + 1, ";");
        char *keyword = g_strstrip(arena_strndup(describer->arena, at, (size_t)(end - at)));
        if (*keyword && g_hash_table_add(describer->keywords, keyword))
            list_append(describer->arena, target, keyword);
        at = *end ? end + 1 : end;
    }
    return true;
}

/* The time and the zone are left out, not converted: a date is the day on which the site says it was. */
static const char *read_date(const Describer *describer, Value value, DateParser parse, const char **fault)
{
    const char *text = line_of(describer, value);
    if (strlen(text) > DATE_LENGTH && text[YEAR_LENGTH] == '-' && strchr("Tt Z+-", text[DATE_LENGTH]))
        text = arena_strndup(describer->scratch, text, DATE_LENGTH);
    return arena_strdup(describer->arena, parse(describer->scratch, text, fault));
}

static const char *require_date(const Describer *describer, Value value, DateParser parse)
{
    const char *fault = NULL;
    const char *date = read_date(describer, value, parse, &fault);
    if (!date) {
        problems_error(describer->problems, PROBLEM_INVALID_VALUE, value.place, "The %s %s %s.", value.name,
                       quoted(describer, value), fault);
        problems_hint(describer->problems, "Write it as 2003-07-01, with or without a time after it.");
    }
    return date;
}

static bool store_date(Describer *describer, Value value, void *target)
{
    return set_once(target, require_date(describer, value, date_parse));
}

static bool store_minor_date(Describer *describer, Value value, void *target)
{
    const char *fault = NULL;
    const char *date = read_date(describer, value, date_parse, &fault);
    describer->description->unread.submitted_date = !date;
    return date ? set_once(target, date) : warn_unused(describer, value, fault);
}

static bool names_year_to_come(const Describer *describer, const char *text)
{
    for (const char *at = text; *(at += strcspn(at, G_CSET_DIGITS));) {
        size_t digits = strspn(at, G_CSET_DIGITS);
        if (digits == YEAR_LENGTH && strncmp(at, describer->today, YEAR_LENGTH) >= 0)
            return true;
        at += digits;
    }
    return false;
}

/* An embargo until a month or a year lasts through it. Sites also keep such things as "12 months" under these names,
 * so a value that is no date is an error only if it is meant as one, or may hold one that is still to come. */
static bool store_embargo(Describer *describer, Value value, void *target)
{
    g_autofree char *name = text_key(value.name);
    bool is_date = g_str_equal(name, "embargodate") || names_year_to_come(describer, line_of(describer, value));
    const char *date =
        is_date ? require_date(describer, value, date_parse_far) : read_date(describer, value, date_parse_far, NULL);
    if (date && strlen(date) < DATE_LENGTH) {
        GDateYear year = (GDateYear)g_ascii_strtoll(date, NULL, 10);
        GDateMonth month = date[YEAR_LENGTH] ? (GDateMonth)g_ascii_strtoll(date + YEAR_LENGTH + 1, NULL, 10) : 12;
        date = arena_printf(describer->arena, "%04d-%02d-%02d", year, month, g_date_get_days_in_month(month, year));
    }
    const char **until = target;
    if (!date || strcmp(date, describer->today) <= 0)
        return false;
    bool is_first = !*until;
    *until = g_strcmp0(date, *until) > 0 ? date : *until;
    return is_first && g_str_equal(name, "embargodate");
}

static Flag read_flag(const Describer *describer, Value value)
{
    static const char *const yes[] = {"true", "yes", "1", NULL};
    static const char *const no[] = {"false", "no", "0", NULL};
    g_autofree char *word = text_fold(line_of(describer, value));
    return g_strv_contains(yes, word) ? FLAG_TRUE : g_strv_contains(no, word) ? FLAG_FALSE : FLAG_ABSENT;
}

static bool store_flag(Describer *describer, Value value, void *target)
{
    Flag *flag = target;
    if (*flag != FLAG_ABSENT)
        return false;
    *flag = read_flag(describer, value);
    describer->description->unread.peer_reviewed = *flag == FLAG_ABSENT;
    return *flag != FLAG_ABSENT || warn_unused(describer, value, "is neither true nor false");
}

/* Its value is the day of the withdrawal, which stays among the fields. */
static bool note_withdrawal(Describer *describer, Value value, void *target)
{
    *(bool *)target |= read_flag(describer, value) != FLAG_FALSE;
    return false;
}

/* The state stays among the fields too. */
static bool note_state(Describer *describer, Value value, void *target)
{
    g_autofree char *state = text_fold(line_of(describer, value));
    describer->description->withdrawn |= g_str_equal(state, "withdrawn");
    *(bool *)target |= *state && !g_str_equal(state, "published");
    return false;
}

/* "12 pages" is 12, and "1,204 p." is 1204. */
static bool store_leading_number(Describer *describer, Value value, void *target)
{
    gint64 *number = target;
    if (*number != 0)
        return false;
    describer->description->unread.number_of_pages =
        !number_read_leading(line_of(describer, value), 1, G_MAXINT32, number);
    return !describer->description->unread.number_of_pages ||
           warn_unused(describer, value, "does not begin with a number of pages");
}

static bool store_doi(Describer *describer, Value value, void *target)
{
    if (describer->doi)
        return warn_unused(describer, value, "is the document's second");
    /* A DOI may have "<" in it, so markup is looked for only when it will not do as it stands. */
    const char *fault = NULL;
    const char *written = text_line(describer->scratch, value.soup);
    if (!doi_parse(describer->scratch, written, NULL) || strchr(written, '&') || strstr(written, "</"))
        written = line_of(describer, value);
    describer->doi = doi_parse(describer->scratch, written, &fault);
    describer->doi_line = value.place.line;
    describer->description->unread.doi = !describer->doi;
    doi_warn_if_doubtful(describer->doi, value.place, describer->problems);
    return describer->doi ? set_once(target, arena_strdup(describer->arena, written))
                          : warn_unused(describer, value, fault);
}

static bool add_language(Describer *describer, Value value, void *target)
{
    Expression *expression = target;
    const char *text = line_of(describer, value);
    const Language *language = language_find(text);
    describer->description->unread.languages |= !language;
    if (!language)
        return warn_unused(describer, value, "is no language's code or English name");
    if (expression_tags(expression)->count == MOST_LANGUAGES)
        return false;
    languages_add(describer->arena, &expression->languages, &expression->language_tags, language->code,
                  language_tag(describer->arena, language, text));
    return true;
}

#define AT(member) offsetof(Description, member)

static const FieldMapping element_mappings[] = {
    {"title", store_title, AT(work.title)},
    {"abstract", store_abstract, AT(abstract)},
    {"publication-date", store_date, AT(manifestation.publication_date)},
    {"submission-date", store_minor_date, AT(work.submitted_date)},
    {"fpage", store_line, AT(manifestation.start_page)},
    {"lpage", store_line, AT(manifestation.end_page)},
    {"keyword", add_keywords, AT(work.keywords)},
    {"discipline", add_block, AT(work.disciplines)},
    {"document-type", store_line, AT(work.section)},
    {"withdrawn", note_withdrawal, AT(withdrawn)},
    {"state", note_state, AT(unpublished)},
    {0},
};

static const FieldMapping field_mappings[] = {
    {"distribution_license", store_license, AT(expression.license)},
    {"rights", store_block, AT(expression.rights)},
    {"tpages", store_leading_number, AT(manifestation.number_of_pages)},
    {"doi", store_doi, AT(doi)},
    {"publisher_name", store_line, AT(manifestation.publisher_name)},
    {"peer_reviewed", store_flag, AT(work.peer_reviewed)},
    {"financial_disclosure", store_block, AT(work.competing_interests)},
    {"dc_citation", store_block, AT(work.how_to_cite)},
    {"comments", add_block, AT(work.publisher_notes)},
    {"erratum", add_block, AT(work.publisher_notes)},
    {"notes", add_block, AT(work.private_notes)},
    {"language", add_language, AT(expression)},
    {0},
};

/* For every element and field whose name starts so. */
static const FieldMapping embargo_mapping = {"embargo", store_embargo, AT(manifestation.embargo_until)};

void describe_unmapped(Describer *describer, Value value)
{
    Work *work = &describer->description->work;
    const char *text = kept_block(describer, value);
    if (text && holds_address(text))
        list_append(describer->arena, &work->private_notes, arena_printf(describer->arena, "%s: %s", value.name, text));
    else
        pairs_add(describer->arena, &work->fields, arena_strdup(describer->arena, value.name), text);
}

static void describe(Describer *describer, const FieldMapping *mapping, Value value)
{
    while (mapping->name && g_ascii_strcasecmp(mapping->name, value.name) != 0)
        mapping++;
    if (g_ascii_strncasecmp(value.name, embargo_mapping.name, strlen(embargo_mapping.name)) == 0)
        mapping = &embargo_mapping;
    if (!strpbrk(value.soup, "<&") && value.soup[strspn(value.soup, " \t\r\n")] == '\0')
        return;
    if (!mapping->name || !mapping->store(describer, value, (char *)describer->description + mapping->target))
        describe_unmapped(describer, value);
}

void describe_element(Describer *describer, Value value)
{
    describe(describer, element_mappings, value);
}

void describe_field(Describer *describer, Value value)
{
    describe(describer, field_mappings, value);
}

const char *element_name(Arena *arena, const xmlNode *element)
{
    const char *name = (const char *)element->name;
    return strpbrk(name, G_CSET_A_2_Z) ? arena_take(arena, g_ascii_strdown(name, -1)) : name;
}

typedef struct {
    Contributor person;
    const char *organization;
} Author;

static const FieldMapping author_mappings[] = {
    {"fname", store_line, offsetof(Author, person.given)},
    {"mname", store_line, offsetof(Author, person.middle)},
    {"lname", store_line, offsetof(Author, person.family)},
    {"suffix", store_line, offsetof(Author, person.suffix)},
    {"institution", store_line, offsetof(Author, person.institution)},
    {"email", store_line, offsetof(Author, person.email)},
    {"organization", store_line, offsetof(Author, organization)},
    {0},
};

static const char *full_name(const Describer *describer, const Contributor *person)
{
    const char *parts[] = {person->given, person->middle, person->family, person->suffix};
    List present = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (parts[i])
            list_append(describer->scratch, &present, parts[i]);
    return present.count > 0 ? arena_take(describer->arena, list_join(&present, " ")) : NULL;
}

static void keep_of_author(Describer *describer, const char *name, const char *soup, Place place)
{
    size_t number = describer->description->work.contributors.count + 1;
    describe_unmapped(describer, (Value){arena_printf(describer->scratch, "author%zu-%s", number, name), soup, place});
}

void describe_author(Describer *describer, const xmlNode *element, Place place)
{
    Author author = {0};
    Contributor *person = &author.person;
    XML_EACH_ELEMENT (part, element) {
        Value value = {element_name(describer->scratch, part), markup_soup(describer->scratch, part, SOUP_IN_TEXT),
                       place};
        const FieldMapping *mapping = author_mappings;
        while (mapping->name && !xml_is(part, mapping->name))
            mapping++;
        if (!mapping->name || !mapping->store(describer, value, (char *)&author + mapping->target))
            keep_of_author(describer, value.name, value.soup, place);
    }
    /* Or all authors whose address is "none" would share an account. */
    if (person->email && !strchr(person->email, '@')) {
        list_append(describer->arena, &describer->description->work.private_notes,
                    arena_printf(describer->arena, "email: %s", person->email));
        person->email = NULL;
    }
    person->corporate = author.organization != NULL;
    person->name = person->corporate ? author.organization : full_name(describer, person);
    if (person->corporate && person->institution)
        keep_of_author(describer, "institution", person->institution, place);
    if (person->corporate)
        person->institution = author.organization;
    if (!xmlFirstElementChild((xmlNode *)element))
        store_line(describer, (Value){"author", xml_text(describer->scratch, element), place}, &person->name);
    if (!person->name && !person->institution && !person->email)
        return;

    List *contributors = &describer->description->work.contributors;
    person->corresponding = contributors->count == 0;
    Contributor *kept = ARENA_NEW(describer->arena, Contributor);
    *kept = *person;
    list_append(describer->arena, contributors, kept);
}
