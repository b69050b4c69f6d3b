#include "exports/crossref/elements.h"

#include "base/text.h"
#include "base/values/iso_codes.h"
#include "exports/support/addresses.h"
#include "exports/support/people.h"

#include <string.h>

enum {
    LONGEST_NAME = 60,
    LONGEST_SUFFIX = 10,
    LONGEST_ORGANIZATION = 511,
    LONGEST_INSTITUTION = 1024,
    LONGEST_PAGE = 32,
    LONGEST_DOI_SUFFIX = 200,
    LONGEST_ADDRESS = 2048,
    MOST_ISSNS = 6,
    EXCERPT = 40,
};

static const char *excerpt_of(const Deposit *deposit, const char *text)
{
    return arena_take(deposit->version->arena, text_excerpt(text, EXCERPT));
}

const char *deposit_required(Deposit *deposit, const char *field, const char *text, long longest)
{
    if (!text || g_utf8_strlen(text, -1) <= longest)
        return text;
    outgoing_refuse(deposit->version, PROBLEM_INVALID_VALUE, field, "Shorten it, and load the record again.",
                    "\"%s\" in %s is longer than the %ld characters that Crossref allows.", excerpt_of(deposit, text),
                    field, longest);
    return NULL;
}

const char *deposit_optional(const Deposit *deposit, const char *field, const char *text, long longest)
{
    if (!text || g_utf8_strlen(text, -1) <= longest)
        return text;
    outgoing_warn(deposit->version, PROBLEM_INVALID_VALUE, field,
                  "To deposit it, shorten it and load the record again.",
                  "\"%s\" in %s is longer than the %ld characters that Crossref allows, and is left out.",
                  excerpt_of(deposit, text), field, longest);
    return NULL;
}

void deposit_report_missing(Deposit *deposit, const char *field, const char *what)
{
    outgoing_refuse(deposit->version, PROBLEM_MISSING_VALUE, field, "Add it, and load the record again.",
                    "It has no %s, which Crossref requires.", what);
}

/* Crossref lists ISO 639-1, and an edition of ISO 639-3 that lacks a few codes. */
static const char *language_code(const char *code)
{
    static const char *const unlisted[] = {"ajp", "dek", "kgm", "ksa", "nom", "nte", "plj", "pmk", "prp",
                                           "slq", "szd", "tmk", "tpw", "xss", "zkb", "zua", "und", NULL};
    if (strlen(code) == 2)
        return g_str_equal(code, "sh") ? "hbs" : code;
    return g_strv_contains(unlisted, code) || !language_code_is_individual(code) ? NULL : code;
}

void deposit_language(const Deposit *deposit, const Expression *expression)
{
    xml_out_attribute(deposit->out, "language", language_code(list_first(&expression->languages)));
}

/* The schema's pattern: digits and question marks may stand only in one word, and no such mark before a digit. */
static const char *checked_name(Deposit *deposit, const char *name)
{
    if (!deposit_required(deposit, "contributors", name, LONGEST_NAME))
        return NULL;
    bool is_plain = true;
    for (const char *at = name; *at; at = g_utf8_next_char(at))
        is_plain &= *at != '?' && !g_unichar_isdigit(g_utf8_get_char(at));
    if (!is_plain && !g_regex_match_simple("^[^\\d?]*[^?\\s]+[^\\d]*$", name, 0, 0))
        outgoing_refuse(deposit->version, PROBLEM_INVALID_VALUE, "contributors",
                        "Correct it, or make it an organization's name, and load the record again.",
                        "Crossref does not take the digits or question marks in the name \"%s\".", name);
    return name;
}

static void write_person(Deposit *deposit, const Contributor *person)
{
    XmlOut *out = deposit->out;
    NameParts name = name_parts(deposit->version->arena, person);
    xml_out_prose(out, "given_name", checked_name(deposit, name.given));
    xml_out_prose(out, "surname", checked_name(deposit, name.family));
    xml_out_prose(out, "suffix", deposit_optional(deposit, "contributors", name.suffix, LONGEST_SUFFIX));
    if (deposit_optional(deposit, "contributors", person->institution, LONGEST_INSTITUTION)) {
        xml_out_open(out, "affiliations");
        xml_out_open(out, "institution");
        xml_out_prose(out, "institution_name", person->institution);
        xml_out_close(out);
        xml_out_close(out);
    }
    if (person->orcid)
        xml_out_element(out, "ORCID", arena_printf(deposit->version->arena, "https://orcid.org/%s", person->orcid));
}

static void write_contributor(Deposit *deposit, const Contributor *person, const char *role, bool is_first)
{
    XmlOut *out = deposit->out;
    if (is_first)
        xml_out_open(out, "contributors");
    xml_out_open(out, person->corporate ? "organization" : "person_name");
    xml_out_attribute(out, "sequence", is_first ? "first" : "additional");
    xml_out_attribute(out, "contributor_role", role);
    if (person->corporate) {
        xml_out_close_with_prose(out, deposit_required(deposit, "contributors", person->name, LONGEST_ORGANIZATION));
    } else {
        write_person(deposit, person);
        xml_out_close(out);
    }
}

/* An entry has one role, so a person with several has several entries. */
void deposit_contributors(Deposit *deposit, const Work *work)
{
    static const char *const roles[] = {"author", "editor", "translator"};
    List people = people_of(deposit->version, work);
    size_t count = 0;
    LIST_EACH (const Contributor, person, &people)
        for (size_t i = 0; i < G_N_ELEMENTS(roles); i++)
            if (contributor_has_role(person, roles[i]))
                write_contributor(deposit, person, roles[i], count++ == 0);
    if (count > 0)
        xml_out_close(deposit->out);
}

/* Crossref ties the title to the DOI. */
void deposit_titles(const Deposit *deposit, const Expression *expression)
{
    Title title = title_of(deposit->version->arena, expression);
    if (expression->doi_title) {
        if (!g_str_equal(expression->doi_title, title.title) ||
            g_strcmp0(expression->doi_subtitle, title.subtitle) != 0)
            outgoing_warn(
                deposit->version, PROBLEM_INVALID_VALUE, "doi_title",
                "If the new title is to be registered, change it in the exported file.",
                "The title or subtitle of %s has changed. It is deposited as it was when the DOI came: \"%s\".",
                expression->doi, expression->doi_title);
        title = (Title){NULL, expression->doi_title, expression->doi_subtitle};
    }
    xml_out_open(deposit->out, "titles");
    xml_out_prose(deposit->out, "title", title.title);
    xml_out_prose(deposit->out, "subtitle", title.subtitle);
    xml_out_close(deposit->out);
}

void deposit_abstracts(const Deposit *deposit, const Expression *expression)
{
    const char *first = list_first(&expression->languages);
    List abstracts = texts_in_order(deposit->version->arena, &expression->abstracts, first);
    LIST_EACH (const Pair, abstract, &abstracts) {
        if (abstract != list_first(&abstracts) && strchr(abstract->key, '-'))
            continue;
        xml_out_open(deposit->out, "jats:abstract");
        xml_out_attribute(deposit->out, "xml:lang", g_str_equal(abstract->key, "und") ? NULL : abstract->key);
        xml_out_paragraphs(deposit->out, "jats:p", NULL, abstract->text);
    }
}

void deposit_pages(const Deposit *deposit, const Expression *expression)
{
    const Manifestation *pages = format_with_pages(expression);
    if (!pages || !deposit_optional(deposit, "start_page", pages->start_page, LONGEST_PAGE))
        return;
    xml_out_open(deposit->out, "pages");
    xml_out_element(deposit->out, "first_page", pages->start_page);
    xml_out_element(deposit->out, "last_page", deposit_optional(deposit, "end_page", pages->end_page, LONGEST_PAGE));
    xml_out_close(deposit->out);
}

void deposit_date(Deposit *deposit, const char *medium, const char *date)
{
    g_auto(GStrv) parts = g_strsplit(date, "-", -1);
    if (strcmp(parts[0], "1400") < 0 || strcmp(parts[0], "2200") > 0)
        outgoing_refuse(deposit->version, PROBLEM_INVALID_VALUE, "publication_date",
                        "Correct it, and load the record again.",
                        "Its publication date is %s, and Crossref takes only the years 1400 to 2200.", date);
    xml_out_open(deposit->out, "publication_date");
    xml_out_attribute(deposit->out, "media_type", medium);
    xml_out_element(deposit->out, "month", parts[1]);
    xml_out_element(deposit->out, "day", parts[1] ? parts[2] : NULL);
    xml_out_element(deposit->out, "year", parts[0]);
    xml_out_close(deposit->out);
}

static const char *earlier(const char *a, const char *b)
{
    return !a || (b && strcmp(b, a) < 0) ? b : a;
}

void deposit_dates(Deposit *deposit, bool by_medium)
{
    static const char *const media[] = {"online", "print"};
    const char *dates[2] = {0};
    bool has[2] = {0};
    LIST_EACH (const Manifestation, format, &deposit->version->formats) {
        bool printed = manifestation_is_printed(format);
        has[printed] |= !by_medium || format->isbn13;
        dates[printed] = earlier(dates[printed], format->publication_date);
    }
    const char *first = earlier(dates[0], dates[1]);
    first = first ? first : deposit->date_of_issue;
    if (!first) {
        deposit_report_missing(deposit, "publication_date", "publication date");
        return;
    }
    for (size_t printed = 0; printed < G_N_ELEMENTS(media); printed++) {
        if (has[printed] && (by_medium || printed == 0 || !has[0]))
            deposit_date(deposit, media[printed], by_medium && dates[printed] ? dates[printed] : first);
    }
}

void deposit_issns_by_medium(const Deposit *deposit, const List *media)
{
    List ordered = texts_in_order(deposit->version->arena, media, NULL);
    for (size_t i = 0; i < MIN(ordered.count, MOST_ISSNS); i++) {
        const Pair *issn = ordered.items[i];
        xml_out_element_with(deposit->out, "issn", "media_type", issn->text, issn->key);
    }
}

void deposit_issns(const Deposit *deposit, const Expression *serial)
{
    List media = {0};
    LIST_EACH (const Manifestation, format, &serial->manifestations)
        if (format->issn)
            pairs_add(deposit->version->arena, &media, format->issn,
                      manifestation_is_printed(format) ? "print" : "electronic");
    deposit_issns_by_medium(deposit, &media);
}

void deposit_relation(const Deposit *deposit, const Expression *expression)
{
    XmlOut *out = deposit->out;
    const Outgoing *master = deposit->master;
    const Expression *original = master ? work_master(expression->work) : NULL;
    bool by_isbn = original && !original->doi && original == master->expression && version_has_any_doi(master);
    if (!original || (!original->doi && !by_isbn))
        return;
    xml_out_open(out, "rel:program");
    xml_out_open(out, "rel:related_item");
    xml_out_open(out, "rel:intra_work_relation");
    xml_out_attribute(out, "relationship-type", "isTranslationOf");
    xml_out_attribute(out, "identifier-type", by_isbn ? "isbn" : "doi");
    xml_out_text(out, by_isbn ? outgoing_number(master) : original->doi);
    xml_out_close(out);
    xml_out_close(out);
    xml_out_close(out);
}

static bool is_crossrefs(const char *doi)
{
    const char *prefix = doi + strlen("10.");
    size_t digits = strspn(prefix, G_CSET_DIGITS);
    return digits >= 4 && digits <= 9 && prefix[digits] == '/' &&
           g_utf8_strlen(prefix + digits + 1, -1) <= LONGEST_DOI_SUFFIX;
}

void deposit_doi_data(Deposit *deposit, const Expression *expression)
{
    if (!expression->doi)
        return;
    if (!is_crossrefs(expression->doi))
        outgoing_refuse(deposit->version, PROBLEM_INVALID_VALUE, "doi", "Replace it, with the option retire_dois.",
                        "Crossref does not take the DOI %s: its prefix has 4 to 9 digits, and its suffix at most %d "
                        "characters.",
                        excerpt_of(deposit, expression->doi), LONGEST_DOI_SUFFIX);
    const char *address = landing_address(deposit->version, expression);
    if (!address)
        outgoing_refuse(deposit->version, PROBLEM_MISSING_VALUE, "landing_url",
                        *deposit->version->export->request->settings->landing_url
                            ? "The setting export.landing_url needs an ISBN, which it lacks: use {doi} or {id} there."
                            : "Give the setting export.landing_url, such as https://books.example.org/{doi}.",
                        "There is no address for the DOI %s to lead to.", expression->doi);
    xml_out_open(deposit->out, "doi_data");
    xml_out_element(deposit->out, "doi", expression->doi);
    xml_out_element(deposit->out, "resource", deposit_required(deposit, "landing_url", address, LONGEST_ADDRESS));
    xml_out_close(deposit->out);
}

static bool has_any_doi(const Outgoing *version, const Work *work)
{
    const Expression *expression = outgoing_part(version, work);
    if (!expression || expression->doi)
        return expression != NULL;
    LIST_EACH (const Work, component, &work->components)
        if (has_any_doi(version, component))
            return true;
    return false;
}

bool version_has_any_doi(const Outgoing *version)
{
    return has_any_doi(version, version->record);
}
