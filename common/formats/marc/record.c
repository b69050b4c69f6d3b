#include "formats/marc/record.h"

#include "formats/marc/dollar_signs.h"
#include "formats/marc/text/references.h"
#include "intake/xml/clean_text.h"

#include <string.h>

char marc_printable(char c)
{
    return g_ascii_isprint(c) ? c : '?';
}

bool marc_has_room(const MarcContext *context)
{
    return context->parts <= context->limits->elements;
}

static bool count_part(MarcContext *context)
{
    return marc_has_room(context) &&
           LIMIT_ALLOWS(context->limits, elements, ++context->parts, "The number of the record's fields and subfields",
                        context->place, context->problems);
}

static const char *clean(const MarcContext *context, const MarcField *field, const char *text)
{
    return xml_clean_text(context->arena, references_expand(context->arena, text), field->tag, context->place,
                          context->problems);
}

static MarcField *add_field(MarcContext *context, MarcRecord *record, const char *tag)
{
    MarcField *field = ARENA_NEW(context->arena, MarcField);
    for (size_t i = 0; i < 3; i++)
        field->tag[i] = marc_printable(tag[i]);
    if (count_part(context))
        list_append(context->arena, &record->fields, field);
    return field;
}

MarcField *marc_add_control_field(MarcContext *context, MarcRecord *record, const char *tag, const char *text)
{
    MarcField *field = add_field(context, record, tag);
    field->text = clean(context, field, text);
    return field;
}

MarcField *marc_add_data_field(MarcContext *context, MarcRecord *record, const char *tag, char first, char second)
{
    MarcField *field = add_field(context, record, tag);
    field->indicators[0] = marc_printable(first);
    field->indicators[1] = marc_printable(second);
    return field;
}

void marc_add_subfield(MarcContext *context, MarcField *field, char code, const char *text)
{
    if (!count_part(context))
        return;
    if (!g_ascii_isprint(code))
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place,
                       "Field %s has a subfield whose code is no plain letter or digit.", field->tag);
    marc_warn_of_dollar_sign(context, field, code, text);
    MarcSubfield *subfield = ARENA_NEW(context->arena, MarcSubfield);
    subfield->code = marc_printable(code);
    subfield->text = clean(context, field, text);
    list_append(context->arena, &field->subfields, subfield);
}

bool marc_is_control_tag(const char *tag)
{
    return tag[0] == '0' && tag[1] == '0';
}

bool marc_has_tag(const MarcField *field, const char *tag)
{
    return memcmp(field->tag, tag, 3) == 0;
}

const MarcField *marc_field(const MarcRecord *record, const char *tag)
{
    LIST_EACH (const MarcField, field, &record->fields)
        if (marc_has_tag(field, tag))
            return field;
    return NULL;
}

const char *marc_subfield(const MarcField *field, char code)
{
    if (!field)
        return NULL;
    LIST_EACH (const MarcSubfield, subfield, &field->subfields)
        if (subfield->code == code)
            return subfield->text;
    return NULL;
}
