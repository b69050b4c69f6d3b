#include "exports/onix/composites.h"

#include "base/text.h"
#include "base/values/iso_codes.h"
#include "catalogue/terms/terms.h"
#include "exports/support/articles.h"
#include "exports/support/people.h"

#include <string.h>

void onix_write_identifier(XmlOut *out, const char *name, const char *type_name, const char *type, const char *value)
{
    if (!value)
        return;
    xml_out_open(out, name);
    xml_out_element(out, type_name, type);
    xml_out_element(out, "IDTypeName", g_str_equal(type, "01") ? PROPRIETARY_SCHEME : NULL);
    xml_out_element(out, "IDValue", value);
    xml_out_close(out);
}

/* The article stands apart only where a reader can tell whether a space followed it. */
static void write_title_text(XmlOut *out, Arena *arena, Title title, const char *code)
{
    const char *rest = title_after_article(title.title, title.language);
    char *prefix = arena_strndup(arena, title.title, (size_t)(rest - title.title));
    const char *end = prefix + strspn(prefix, G_CSET_A_2_Z G_CSET_a_2_z);
    if (end > prefix && g_strv_contains((const char *[]){" ", "'", "\u2019", "-", NULL}, end)) {
        xml_out_prose_with(out, "TitlePrefix", "language", code, g_strchomp(prefix));
    } else {
        xml_out_open(out, "NoPrefix");
        xml_out_close(out);
        rest = title.title;
    }
    xml_out_prose_with(out, "TitleWithoutPrefix", "language", code, rest);
}

void onix_write_title(XmlOut *out, Arena *arena, OnixTitle title)
{
    xml_out_open(out, "TitleDetail");
    xml_out_element(out, "TitleType", title.language_code ? "06" : "01");
    xml_out_open(out, "TitleElement");
    xml_out_element(out, "TitleElementLevel", title.level);
    xml_out_prose(out, "PartNumber", title.number);
    xml_out_element(out, "YearOfAnnual", title.year);
    write_title_text(out, arena, title.text, title.language_code);
    xml_out_prose(out, "Subtitle", title.text.subtitle);
    xml_out_close(out);
    xml_out_close(out);
}

/* ONIX's code for the language of a text, unless a text before it has that. */
static const char *new_code(Arena *arena, List *taken, const char *language)
{
    const char *code = onix_language(language);
    if (list_has_text(taken, code))
        return NULL;
    list_append(arena, taken, code);
    return code;
}

void onix_write_titles(XmlOut *out, Arena *arena, const Expression *expression, const char *level, const char *number)
{
    Title main = title_of(arena, expression);
    onix_write_title(out, arena, (OnixTitle){main, level, number, expression->work->year_of_annual});
    if (expression->titles.count < 2)
        return;
    List taken = {0};
    new_code(arena, &taken, list_first(&expression->languages));
    List titles = texts_in_order(arena, &expression->titles, main.language);
    LIST_EACH (const Pair, title, &titles) {
        const char *code = g_str_equal(title->key, main.language) ? NULL : new_code(arena, &taken, title->key);
        Title text = {title->key, title->text, pairs_get(&expression->subtitles, title->key)};
        if (code)
            onix_write_title(out, arena, (OnixTitle){text, level, .language_code = code});
    }
}

static void write_name(XmlOut *out, const Contributor *person)
{
    xml_out_prose(out, person->corporate ? "CorporateName" : "PersonName", person->name);
    if (person->corporate || !person->family)
        return;
    xml_out_prose(out, "NamesBeforeKey", person->given);
    xml_out_prose(out, "KeyNames", person->family);
    xml_out_prose(out, "SuffixToKey", person->suffix);
}

void onix_write_contributors(XmlOut *out, const Outgoing *version, const Work *work)
{
    List people = people_of(version, work);
    gint64 sequence = 0;
    LIST_EACH (const Contributor, person, &people) {
        xml_out_open(out, "Contributor");
        xml_out_number(out, "SequenceNumber", ++sequence);
        List codes = role_codes_of(version->arena, person);
        LIST_EACH (const char, code, &codes)
            xml_out_element(out, "ContributorRole", code);
        onix_write_identifier(out, "NameIdentifier", "NameIDType", "01",
                              person->term ? person->term->id : person->unknown_term);
        onix_write_identifier(out, "NameIdentifier", "NameIDType", "16", person->isni);
        onix_write_identifier(out, "NameIdentifier", "NameIDType", "21",
                              text_without(version->arena, person->orcid, "-"));
        write_name(out, person);
        if (person->institution) {
            xml_out_open(out, "ProfessionalAffiliation");
            xml_out_prose(out, "Affiliation", person->institution);
            xml_out_close(out);
        }
        xml_out_close(out);
    }
}

void onix_write_languages(XmlOut *out, const Expression *expression)
{
    static const char *const scripts[] = {"Arab", "Cyrl", "Deva", "Grek", "Guru", "Hans", "Hant",
                                          "Hebr", "Jpan", "Kore", "Latn", "Mong", "Tfng", NULL};
    LIST_EACH (const char, tag, expression_tags(expression)) {
        g_auto(GStrv) subtags = g_strsplit(tag, "-", -1);
        const char *script = subtags[1] && g_strv_contains(scripts, subtags[1]) ? subtags[1] : NULL;
        const char *region = subtags[1] && strlen(subtags[1]) == strlen("Hant") ? subtags[2] : subtags[1];
        const Country *country = region && strlen(region) == strlen("TW") ? country_find(region) : NULL;
        xml_out_open(out, "Language");
        xml_out_element(out, "LanguageRole", "01");
        xml_out_element(out, "LanguageCode", onix_language(tag));
        xml_out_element(out, "CountryCode", country ? country->alpha_2 : NULL);
        xml_out_element(out, "ScriptCode", script);
        xml_out_close(out);
    }
}

/* List 27 runs from 01 to 99, and from A2 to D2. */
static bool is_subject_scheme(const char *code)
{
    return code && strlen(code) == 2 && g_ascii_isdigit(code[1]) &&
           (g_ascii_isdigit(*code) ? strcmp(code, "01") >= 0 : strcmp(code, "A2") >= 0 && strcmp(code, "D2") <= 0);
}

static void write_subject(XmlOut *out, Subject subject, bool *is_main)
{
    bool is_listed = is_subject_scheme(subject.scheme);
    xml_out_open(out, "Subject");
    if (*is_main) {
        xml_out_open(out, "MainSubject");
        xml_out_close(out);
    }
    *is_main = false;
    xml_out_element(out, "SubjectSchemeIdentifier", is_listed ? subject.scheme : "24");
    xml_out_element(out, "SubjectSchemeName", subject.scheme_name || is_listed ? subject.scheme_name : subject.scheme);
    xml_out_element(out, "SubjectCode", subject.code);
    xml_out_prose(out, "SubjectHeadingText", subject.heading);
    xml_out_close(out);
}

static void write_terms(XmlOut *out, const Outgoing *version, const List *terms, bool *is_main)
{
    LIST_EACH (const Term, term, terms)
        write_subject(out, (Subject){"24", PROPRIETARY_SCHEME, term->id, export_label(version->export, term)}, is_main);
}

/* Countries come last of the terms, since a catalogue without this vocabulary keeps the others among its subjects. */
void onix_write_subjects(XmlOut *out, const Outgoing *version)
{
    const Work *book = version->record;
    bool is_main = true;
    write_terms(out, version, &book->themes, &is_main);
    write_terms(out, version, &book->regions, &is_main);
    write_terms(out, version, &book->forms, &is_main);
    LIST_EACH (const Subject, subject, &book->subjects)
        write_subject(out, *subject, &is_main);
    is_main = false;
    write_terms(out, version, &book->countries, &is_main);
    if (book->keywords.count > 0)
        write_subject(out, (Subject){"20", .heading = arena_take(version->arena, list_join(&book->keywords, "; "))},
                      &is_main);
}

static void open_text(XmlOut *out, const char *type, const char *format, const char *language)
{
    xml_out_open(out, "TextContent");
    xml_out_element(out, "TextType", type);
    xml_out_element(out, "ContentAudience", "00");
    xml_out_open(out, "Text");
    xml_out_attribute(out, "textformat", format);
    xml_out_attribute(out, "language", language);
}

void onix_write_texts(XmlOut *out, Arena *arena, const Expression *expression)
{
    List taken = {0};
    List abstracts = texts_in_order(arena, &expression->abstracts, list_first(&expression->languages));
    LIST_EACH (const Pair, abstract, &abstracts) {
        const char *code = new_code(arena, &taken, abstract->key);
        if (!code)
            continue;
        open_text(out, "03", "05", code);
        xml_out_paragraphs(out, "p", "br", abstract->text);
        xml_out_close(out);
    }
    if (!expression->table_of_contents_html)
        return;
    open_text(out, "04", "02", NULL);
    xml_out_text(out, expression->table_of_contents_html);
    xml_out_close(out);
    xml_out_close(out);
}
