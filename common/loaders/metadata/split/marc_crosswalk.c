#include "loaders/metadata/split/marc_crosswalk.h"

#include "base/text.h"

#include <string.h>

typedef void (*Rule)(Draft *draft, CmrKey key, const MarcField *field);

static void add(Draft *draft, CmrKey key, const char *text)
{
    draft_add(draft, key, text, DATES_OF_IMPRINT);
}

/* All subfields, with " -- " before those whose code is among `subdivisions` and a space before the others. */
static char *join(Draft *draft, const MarcField *field, const char *subdivisions)
{
    size_t size = 1;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        size += strlen(subfield->text) + strlen(" -- ");
    char *joined = arena_alloc(draft->arena, size);
    char *end = joined;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields) {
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
    const char *title = marc_subfield(field, 'a');
    const char *medium = marc_subfield(field, 'h');
    const char *punctuation = medium ? strchr(medium, ']') : NULL;
    const char *rest = marc_subfield(field, 'b');
    add_title(draft, key,
              arena_take(draft->arena, g_strjoin(" ", title ? title : "", punctuation ? punctuation + 1 : "",
                                                 rest ? rest : "", NULL)));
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

/* Subfields with a digit for a code hold sources and links. */
static void language_codes(Draft *draft, CmrKey key, const MarcField *field)
{
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        if (g_ascii_isalpha(subfield->code))
            add(draft, key, subfield->text);
}

/* Values come in this order, and within a tag in the record's. */
static const struct {
    CmrKey key;
    const char *tags;
    Rule rule;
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

/* The first 264, a copyright notice only if there is no other; else the first 260. */
static const MarcField *imprint_of(const MarcRecord *record)
{
    LIST_EACH (const MarcField, field, &record->fields)
        if (marc_has_tag(field, "264") && field->indicators[1] != '4')
            return field;
    const MarcField *copyright = marc_field(record, "264");
    return copyright ? copyright : marc_field(record, "260");
}

static void add_imprint(Draft *draft, const MarcField *imprint)
{
    whole(draft, CMR_PUBLISHER, imprint);
    LIST_EACH (const MarcSubfield, subfield, &imprint->subfields)
        if (subfield->code == 'c')
            add(draft, CMR_DATE, subfield->text);
}

void marc_crosswalk(Draft *draft, const MarcRecord *record)
{
    draft->label = text_line(draft->arena, marc_subfield(marc_field(record, "245"), 'a'));
    for (size_t row = 0; row < G_N_ELEMENTS(crosswalk); row++)
        for (const char *tag = crosswalk[row].tags; *tag; tag += tag[3] ? 4 : 3)
            LIST_EACH (const MarcField, field, &record->fields)
                if (memcmp(field->tag, tag, 3) == 0)
                    crosswalk[row].rule(draft, crosswalk[row].key, field);
    const MarcField *imprint = imprint_of(record);
    if (imprint)
        add_imprint(draft, imprint);
}
