#include "formats/marc/record.h"

#include "base/text.h"
#include "formats/marc/text/references.h"
#include "intake/xml/escape.h"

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

/* In "The $50 note" and "US$5.00", an editor that takes "$" for the delimiter has made a subfield of a sum of money.
 * Not so in a record with spaces around all its codes, nor for the number of an edition, a link or a local system. */
static bool is_likelier_a_sum(const MarcField *field, char code, const char *text)
{
    if (!g_ascii_isdigit(code) || field->subfields.count == 0 || !strchr(G_CSET_DIGITS " .,;:)", *text))
        return false;
    const char *first = ((const MarcSubfield *)list_first(&field->subfields))->text;
    const char *before = ((const MarcSubfield *)field->subfields.items[field->subfields.count - 1])->text;
    bool is_link =
        (code == '6' && strspn(text, G_CSET_DIGITS) == 3 && text[3] == '-') || (code == '8' && strchr(text, '\\'));
    bool is_identifier = (code == '0' && g_ascii_isdigit(*text)) || (*text == ' ' && !g_str_has_suffix(before, " "));
    if (is_link || is_identifier || field->tag[0] == '9' || g_str_has_prefix(field->tag, "08") ||
        (*first == ' ' && *text == ' '))
        return false;
    bool is_prose = strchr("25", field->tag[0]) && code != '9' && code != '3';
    return is_prose || code == '1' || code == '5' || !*before || strchr(" (", before[strlen(before) - 1]);
}

/* As in "A$AP" and "Micro$oft". */
static bool is_likelier_in_a_name(const MarcField *field, char code)
{
    return (g_ascii_isupper(code) && strchr("1257", field->tag[0])) ||
           (g_ascii_islower(code) && marc_has_tag(field, "245") && !strchr("abcdefghknps", code));
}

static void warn_of_dollar_sign(const MarcContext *context, const MarcField *field, char code, const char *text)
{
    g_autofree char *excerpt = text_excerpt(text, 30);
    problems_warning(context->problems, PROBLEM_INVALID_VALUE, context->place,
                     "In field %s, \"$%c%s\" was read as the subfield $%c, which is unlikely there.", field->tag, code,
                     excerpt, code);
    problems_hint(context->problems,
                  "If it is a dollar sign, the text is cut off at it. In MarcEdit, write it as {dollar}.");
}

void marc_add_subfield(MarcContext *context, MarcField *field, char code, const char *text)
{
    if (!count_part(context))
        return;
    if (!g_ascii_isprint(code))
        problems_error(context->problems, PROBLEM_INVALID_RECORD, context->place,
                       "Field %s has a subfield whose code is no plain letter or digit.", field->tag);
    if (is_likelier_a_sum(field, code, text) || is_likelier_in_a_name(field, code))
        warn_of_dollar_sign(context, field, code, text);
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
