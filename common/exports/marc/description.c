#include "exports/marc/description.h"

#include "base/text.h"
#include "base/values/iso_codes.h"
#include "catalogue/terms/terms.h"
#include "exports/support/addresses.h"
#include "exports/support/articles.h"
#include "exports/support/people.h"
#include "formats/onix/codes.h"

static void add_simple(MarcDraft *draft, const char *tag, const char *indicators, const char *text)
{
    if (!text)
        return;
    draft_field(draft, tag, indicators);
    draft_subfield(draft, "", 'a', text);
}

static void add_sentence(MarcDraft *draft, const char *tag, const char *indicators, const char *text)
{
    add_simple(draft, tag, indicators, text);
    if (text)
        draft_full_stop(draft);
}

static const Outgoing *original_of(const MarcItem *item)
{
    return item->version->expression->master ? NULL : list_first(item->versions);
}

static void add_identifiers(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    const Expression *expression = item->version->expression;
    add_simple(draft, "020", "  ", item->format->isbn13);
    if (item->format->isbn13)
        draft_subfield(draft, "", 'q', term_key(item->format->medium));
    add_simple(draft, "022", "  ", item->format->issn);
    add_simple(draft, "023", "0 ", item->format->issn ? expression->issn_l : NULL);
    add_simple(draft, "024", "7 ", expression->doi);
    if (expression->doi)
        draft_subfield(draft, "", '2', "doi");
    add_simple(draft, "040", "  ", marc_organization(item));
    draft_subfield(draft, "", 'b', "eng");
    draft_subfield(draft, "", 'c', marc_organization(item));
}

/* 041's first indicator. A blank says nothing. */
static char translation_mark(const MarcItem *item, const List *people)
{
    bool is_translation = original_of(item);
    LIST_EACH (const Contributor, person, people)
        is_translation |= contributor_has_role(person, "translator");
    LIST_EACH (const Manifestation, format, &item->version->formats)
        LIST_EACH (const ProductLink, link, &format->links)
            is_translation |= g_str_equal(link->relation, LINK_ORIGINAL);
    return is_translation ? '1' : item->versions->count > 1 ? '0' : ' ';
}

static void add_languages(MarcItem *item, const List *people)
{
    MarcDraft *draft = &item->draft;
    const Expression *expression = item->version->expression;
    const Outgoing *original = original_of(item);
    draft_field(draft, "041", (char[]){translation_mark(item, people), ' '});
    LIST_EACH (const char, language, &expression->languages)
        draft_subfield(draft, "", 'a', marc_language(language));
    if (original)
        LIST_EACH (const char, language, &original->expression->languages)
            draft_subfield(draft, "", 'h', marc_language(language));
}

static void add_relators(MarcDraft *draft, const Contributor *person)
{
    List codes = role_codes_of(draft->arena, person);
    List roles = onix_roles_of(draft->arena, &codes);
    List written = {0};
    LIST_EACH (const char, role, &roles) {
        LIST_EACH (const char, code, &codes) {
            const char *word = onix_role_relator(code);
            word = word ? word : g_str_equal(role, "other") ? "contributor" : role;
            if (!onix_role_gives(code, role) || list_has_text(&written, word))
                continue;
            list_append(draft->arena, &written, word);
            draft_subfield(draft, ",", 'e', word);
        }
    }
}

/* `hundreds` is '1' for the main entry, and '7' for an added one. */
static void add_name(MarcDraft *draft, char hundreds, const Contributor *person)
{
    Arena *arena = draft->arena;
    NameParts name = person->corporate ? (NameParts){.family = person->name} : name_parts(arena, person);
    draft_field(draft, (char[]){hundreds, person->corporate ? '1' : '0', '0', '\0'},
                person->corporate ? "2 "
                : name.given      ? "1 "
                                  : "0 ");
    draft_subfield(draft, "", 'a', name.given ? arena_printf(arena, "%s, %s", name.family, name.given) : name.family);
    draft_subfield(draft, ",", 'c', name.suffix);
    add_relators(draft, person);
    draft_full_stop(draft);
    draft_subfield(draft, "", '0', person->isni ? arena_printf(arena, "(isni)%s", person->isni) : NULL);
    draft_subfield(draft, "", '1', person->orcid ? arena_printf(arena, "https://orcid.org/%s", person->orcid) : NULL);
}

static char non_filing_of(Title title)
{
    glong count = g_utf8_pointer_to_offset(title.title, title_after_article(title.title, title.language));
    return (char)('0' + (count <= 9 ? count : 0));
}

/* A translation is filed under its original's title: after its author, or as the main entry if it has none. */
static void add_uniform_title(MarcItem *item, bool has_author)
{
    MarcDraft *draft = &item->draft;
    Title title = title_of(draft->arena, original_of(item)->expression);
    const Language *language = language_by_code(list_first(&item->version->expression->languages));
    draft_field(draft, has_author ? "240" : "130",
                has_author ? (char[]){'1', non_filing_of(title)} : (char[]){non_filing_of(title), ' '});
    draft_subfield(draft, "", 'a', title.title);
    draft_subfield(draft, ".", 'l', language ? language->name : NULL);
}

static void add_titles(MarcItem *item, bool has_author, const char *part)
{
    MarcDraft *draft = &item->draft;
    const Expression *expression = item->version->expression;
    if (original_of(item))
        add_uniform_title(item, has_author);
    Title title = title_of(draft->arena, expression);
    draft_field(draft, "245", (char[]){has_author || original_of(item) ? '1' : '0', non_filing_of(title)});
    draft_subfield(draft, "", 'a', title.title);
    draft_subfield(draft, " :", 'b', title.subtitle);
    draft_subfield(draft, ".", 'n', part);
    draft_subfield(draft, ".", 'n', item->version->record->year_of_annual);
    draft_full_stop(draft);

    List titles = texts_in_order(draft->arena, &expression->titles, title.language);
    LIST_EACH (const Pair, other, &titles)
        add_simple(draft, "246", "31", g_str_equal(other->key, title.language) ? NULL : other->text);
}

static void add_publication(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    const char *publisher = outgoing_publisher(item->version, item->format);
    const char *date = item->format->publication_date;
    const char *edition = outgoing_edition_statement(item->version);
    gint64 number = work_edition_number(item->version->record);
    if (number && (!edition || g_str_equal(edition, NUMBER(number))))
        edition = arena_printf(draft->arena, "Edition %s", NUMBER(number));
    add_sentence(draft, "250", "  ", edition);
    add_simple(draft, "264", " 1", "[Place of publication not identified]");
    draft_subfield(draft, " :", 'b', publisher ? publisher : NO_PUBLISHER);
    if (!item->is_serial)
        draft_subfield(draft, ",", 'c',
                       date ? arena_printf(draft->arena, "%.4s.", date) : "[date of publication not identified]");
}

static void add_type(MarcDraft *draft, const char *tag, const char *term, const char *code, const char *source)
{
    add_simple(draft, tag, "  ", term);
    draft_subfield(draft, "", 'b', code);
    draft_subfield(draft, "", '2', source);
}

static void add_physical_description(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    bool online = item->is_online;
    gint64 count = item->format->number_of_pages;
    const char *pages = count ? arena_printf(draft->arena, "%s page%s", NUMBER(count), count == 1 ? "" : "s") : NULL;
    const char *in_print = item->is_serial ? "volumes" : pages ? pages : "1 volume";
    const char *on_line = pages ? arena_printf(draft->arena, "1 online resource (%s)", pages) : "1 online resource";
    add_simple(draft, "300", "  ", online ? on_line : in_print);
    add_simple(draft, "310", "  ", export_label(item->version->export, item->version->record->periodicity));
    add_type(draft, "336", "text", "txt", "rdacontent");
    add_type(draft, "337", online ? "computer" : "unmediated", online ? "c" : "n", "rdamedia");
    add_type(draft, "338", online ? "online resource" : "volume", online ? "cr" : "nc", "rdacarrier");
}

static void add_series_statement(MarcDraft *draft, SeriesStatement series)
{
    add_simple(draft, "490", series.serial ? "1 " : "0 ", series.title);
    if (!series.title)
        return;
    draft_subfield(draft, ",", 'x', series.issn);
    draft_subfield(draft, " ;", 'v', series.numbering);
}

static void add_series_entry(MarcDraft *draft, SeriesStatement series)
{
    if (!series.serial)
        return;
    add_simple(draft, "830", (char[]){' ', non_filing_of(title_of(draft->arena, series.serial))}, series.title);
    draft_subfield(draft, " ;", 'v', series.numbering);
    draft_full_stop(draft);
    draft_subfield(draft, "", 'x', series.issn);
}

static void add_notes(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    const Outgoing *version = item->version;
    List works = {0};
    List titles = {0};
    work_flatten(draft->arena, version->record, &works);
    LIST_EACH (const Work, component, &works) {
        const Expression *part = component->container ? outgoing_part(version, component) : NULL;
        if (part)
            list_append(draft->arena, &titles, title_of(draft->arena, part).title);
    }
    draft_long_note(draft, "505", "0 ", "8 ", arena_take(draft->arena, list_join(&titles, " -- ")));

    const Expression *expression = version->expression;
    List abstracts = texts_in_order(draft->arena, &expression->abstracts, list_first(&expression->languages));
    LIST_EACH (const Pair, abstract, &abstracts)
        draft_long_note(draft, "520", "  ", "8 ", text_line(draft->arena, abstract->text));
}

/* The Library of Congress's code for a scheme of ONIX's list 27, or NULL. */
static const char *source_of(const Subject *subject)
{
    static const Pair sources[] = {{"10", "bisacsh"}, {"12", "bicssc"}, {"93", "thema"}};
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++)
        if (g_strcmp0(sources[i].key, subject->scheme) == 0)
            return sources[i].text;
    return NULL;
}

static void add_subject_codes(MarcDraft *draft, const Work *work)
{
    LIST_EACH (const Subject, subject, &work->subjects) {
        if (!subject->code || !source_of(subject))
            continue;
        add_simple(draft, "072", " 7", subject->code);
        draft_subfield(draft, "", '2', source_of(subject));
    }
}

static void add_terms(MarcItem *item, const char *tag, const List *terms)
{
    LIST_EACH (const Term, term, terms)
        add_sentence(&item->draft, tag, " 4", export_label(item->version->export, term));
}

static void add_subjects(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    const Work *work = item->version->record;
    add_terms(item, "650", &work->themes);
    LIST_EACH (const Subject, subject, &work->subjects) {
        bool is_lcsh = g_strcmp0(subject->scheme, "04") == 0;
        bool is_mesh = g_strcmp0(subject->scheme, "06") == 0;
        add_sentence(draft, "650",
                     is_lcsh              ? " 0"
                     : is_mesh            ? " 2"
                     : source_of(subject) ? " 7"
                                          : " 4",
                     subject->heading);
        if (subject->heading)
            draft_subfield(draft, "", '2', source_of(subject));
    }
    add_terms(item, "651", &work->countries);
    add_terms(item, "651", &work->regions);
    LIST_EACH (const char, keyword, &work->keywords)
        add_simple(draft, "653", "  ", keyword);
    add_terms(item, "655", &work->forms);
}

static void add_link(MarcItem *item, const char *tag, const char *phrase, const Outgoing *other, const char *number)
{
    MarcDraft *draft = &item->draft;
    draft_field(draft, tag, phrase ? "08" : "0 ");
    draft_subfield(draft, "", 'i', phrase);
    draft_subfield(draft, "", 't', title_of(draft->arena, other->expression).title);
    draft_subfield(draft, "", item->is_serial ? 'x' : 'z', number);
    draft_subfield(draft, "", 'o', number ? NULL : other->expression->doi);
}

static void add_links(MarcItem *item)
{
    const Outgoing *version = item->version;
    LIST_EACH (const Outgoing, other, item->versions)
        if (other->expression->master != version->expression->master)
            add_link(item, other->expression->master ? "765" : "767", NULL, other, outgoing_number(other));
    LIST_EACH (const Manifestation, other, &version->formats)
        if (other != item->format)
            add_link(item, "776", manifestation_is_printed(other) ? "Print version:" : "Online version:", version,
                     manifestation_number(other));
}

static void add_address(MarcDraft *draft, const char *indicators, const char *note, const char *address)
{
    if (!address)
        return;
    draft_field(draft, "856", indicators);
    draft_subfield(draft, "", '3', note);
    draft_subfield(draft, "", 'u', address);
}

static void add_addresses(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    const Expression *expression = item->version->expression;
    const char *own = expression->doi ? doi_address(draft->arena, expression->doi)
                                      : address_escape(draft->arena, expression->ilibrary_url);
    add_address(draft, item->is_online ? "40" : "41", NULL, own ? own : landing_address(item->version, expression));
    add_address(draft, "42", "Bookshop", shop_address(draft->arena, item->format));
}

void marc_describe(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    SeriesStatement series = outgoing_series(item->version);
    List people = people_of(item->version, item->version->record);
    const Contributor *author = NULL;
    LIST_EACH (const Contributor, person, &people)
        author = !author && g_str_equal(person->role, "author") ? person : author;

    add_identifiers(item);
    add_languages(item, &people);
    add_subject_codes(draft, item->version->record);
    if (author)
        add_name(draft, '1', author);
    add_titles(item, author != NULL, series.part);
    add_publication(item);
    add_physical_description(item);
    add_series_statement(draft, series);
    add_notes(item);
    add_subjects(item);
    LIST_EACH (const Contributor, person, &people)
        if (person != author)
            add_name(draft, '7', person);
    add_links(item);
    add_series_entry(draft, series);
    add_addresses(item);
}
