#include "loaders/metadata/split/marc_crosswalk.h"

#include "base/text.h"

#include <string.h>

enum {
    PUBLICATION = '1', /* the second indicator of a 264 */
    COPYRIGHT = '4',
    DATES_IN_008 = 6,
    FORM_IN_008 = 23,
    YEAR_LENGTH = 4,
};

typedef void (*CrosswalkRule)(Draft *draft, CmrKey key, const MarcField *field);

static void add(Draft *draft, CmrKey key, const char *text)
{
    draft_add(draft, key, text, DATES_OF_IMPRINT);
}

/* Links to authorities and other fields, and the codes of sources, roles and institutions. */
static bool is_control_subfield(const MarcSubfield *subfield)
{
    return strchr("0124568", subfield->code) != NULL;
}

/* All other subfields, with " -- " before those whose code is among `subdivisions` and a space before the others. */
static char *join(Draft *draft, const MarcField *field, const char *subdivisions)
{
    size_t size = 1;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        size += strlen(subfield->text) + strlen(" -- ");
    char *joined = arena_alloc(draft->arena, size);
    char *end = joined;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        if (is_control_subfield(subfield))
            continue;
        if (end > joined)
            end = stpcpy(end, strchr(subdivisions, subfield->code) ? " -- " : " ");
        end = stpcpy(end, subfield->text);
    }
    return joined;
}

static void whole(Draft *draft, CmrKey key, const MarcField *field)
{
    add(draft, key, join(draft, field, ""));
}

static void heading(Draft *draft, CmrKey key, const MarcField *field)
{
    add(draft, key, join(draft, field, "vxyz"));
}

static void first_a(Draft *draft, CmrKey key, const MarcField *field)
{
    add(draft, key, marc_subfield(field, 'a'));
}

static void add_title(Draft *draft, CmrKey key, const char *text)
{
    char *title = text_line(draft->arena, text);
    size_t length = title ? strlen(title) : 0;
    while (length > 0 && strchr("/- ", title[length - 1]))
        title[--length] = '\0';
    if (length > 0)
        list_append(draft->arena, &draft->cmr.texts[key], title);
}

static void whole_title(Draft *draft, CmrKey key, const MarcField *field)
{
    add_title(draft, key, join(draft, field, ""));
}

/* $h is "[microform] :", of which only the punctuation belongs to the title. */
static void title_statement(Draft *draft, CmrKey key, const MarcField *field)
{
    g_autoptr(GString) title = g_string_new(NULL);
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
        const char *punctuation = subfield->code == 'h' ? strchr(subfield->text, ']') : NULL;
        if (punctuation && punctuation[1] && strchr(".,", punctuation[1]))
            g_string_append(g_string_truncate(title, strlen(g_strchomp(title->str))), punctuation + 1);
        else if (punctuation || strchr("abkfnp", subfield->code))
            g_string_append(g_string_append_c(title, ' '), punctuation ? punctuation + 1 : subfield->text);
    }
    add_title(draft, key, title->str);
}

static void fixed_language(Draft *draft, CmrKey key, const MarcField *field)
{
    if (!field->text || g_utf8_strlen(field->text, -1) < 38)
        return;
    const char *start = g_utf8_offset_to_pointer(field->text, 35);
    const char *code = arena_strndup(draft->arena, start, (size_t)(g_utf8_offset_to_pointer(start, 3) - start));
    if (code[strspn(code, " |#^-")] != '\0')
        add(draft, key, code);
}

/* Subfields with a digit for a code hold sources and links, and $h, $k, $m and $n what was translated from. */
static void language_codes(Draft *draft, CmrKey key, const MarcField *field)
{
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        if (g_ascii_isalpha(subfield->code) && !strchr("hkmn", subfield->code))
            add(draft, key, subfield->text);
}

/* Values come in this order, and within a tag in the record's. */
static const struct {
    CmrKey key;
    const char *tags;
    CrosswalkRule rule;
} crosswalk[] = {
    {CMR_TITLE, "110 111 130 246 440 730 740 830 840", whole_title},
    {CMR_TITLE, "245", title_statement},
    {CMR_AUTHOR, "100 700 710 711", whole},
    {CMR_SUBJECT, "600 610 630 650 651", heading},
    {CMR_NOTE, "500 250 300 362 504 505 510 515 520 534 540 546 580 787 800 811", whole},
    {CMR_SOURCE, "533", first_a},
    {CMR_IDENTIFIER, "090", first_a},
    {CMR_LANGUAGE, "008", fixed_language},
    {CMR_LANGUAGE, "041", language_codes},
};

/* The first 264 whose second indicator is, or is not, `function`. */
static const MarcField *statement_of(const MarcRecord *record, char function, bool is)
{
    LIST_EACH (const MarcField, field, &record->fields)
        if (marc_has_tag(field, "264") && (field->indicators[1] == function) == is)
            return field;
    return NULL;
}

static const MarcField *imprint_of(const MarcRecord *record)
{
    const MarcField *imprint = statement_of(record, PUBLICATION, true);
    imprint = imprint ? imprint : marc_field(record, "260");
    imprint = imprint ? imprint : statement_of(record, COPYRIGHT, false);
    return imprint ? imprint : marc_field(record, "264");
}

static void add_dates(Draft *draft, const MarcField *field)
{
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        if (subfield->code == 'c')
            add(draft, CMR_DATE, subfield->text);
}

/* "1875", "187u" or "18uu". */
static Period fixed_year(Arena *arena, const char *at)
{
    const char *year = arena_strndup(arena, at, YEAR_LENGTH);
    size_t digits = strspn(year, G_CSET_DIGITS);
    return digits >= 2 && year[digits + strspn(year + digits, "u-?")] == '\0' ? period_read(year, DATES_OF_IMPRINT)
                                                                              : (Period){0};
}

/* The record of a scan or a microform describes the original, whose year is the second. */
static bool is_of_reproduction(const MarcRecord *record, const char *fixed)
{
    return fixed[DATES_IN_008] == 'r' &&
           (marc_field(record, "533") || (strlen(fixed) > FORM_IN_008 && strchr("abcoqs", fixed[FORM_IN_008])));
}

/* The type of date says whether the second year ends a span, or is that of a copyright or an original. */
static Period fixed_period(Arena *arena, const MarcRecord *record)
{
    const MarcField *field = marc_field(record, "008");
    if (!field || !field->text || strlen(field->text) < DATES_IN_008 + 1 + YEAR_LENGTH || !g_str_is_ascii(field->text))
        return (Period){0};
    const char *type = field->text + DATES_IN_008;
    Period first = *type == 'b' ? (Period){0} : fixed_year(arena, type + 1);
    Period second = strlen(type) > (size_t)2 * YEAR_LENGTH ? fixed_year(arena, type + 1 + YEAR_LENGTH) : (Period){0};
    if (is_of_reproduction(record, field->text))
        return second;
    return first.first && strchr("cdikmqu", *type) ? (Period){first.first, MAX(first.last, second.last)} : first;
}

static void add_publication(Draft *draft, const MarcRecord *record)
{
    const MarcField *imprint = imprint_of(record);
    const MarcField *copyright = statement_of(record, COPYRIGHT, true);
    if (imprint) {
        whole(draft, CMR_PUBLISHER, imprint);
        add_dates(draft, imprint);
    }
    if (!draft->cmr.published.first && copyright && copyright != imprint)
        add_dates(draft, copyright);
    if (!draft->cmr.published.first)
        draft->cmr.published = fixed_period(draft->arena, record);
}

void marc_crosswalk(Draft *draft, const MarcRecord *record)
{
    draft->label = text_line(draft->arena, marc_subfield(marc_field(record, "245"), 'a'));
    for (size_t row = 0; row < G_N_ELEMENTS(crosswalk); row++)
        for (const char *tag = crosswalk[row].tags; *tag; tag += tag[3] ? 4 : 3)
            LIST_EACH (const MarcField, field, &record->fields)
                if (memcmp(field->tag, tag, 3) == 0)
                    crosswalk[row].rule(draft, crosswalk[row].key, field);
    add_publication(draft, record);
}
