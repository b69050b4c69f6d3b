#include "formats/marc/dollar_signs.h"

#include "base/text.h"

#include <string.h>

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

/* As in "Ke$ha" and "Ca$h", whose letters are codes that a title may have. Such a subfield follows punctuation, or is a
 * medium such as "[microform]". */
static bool is_likelier_in_a_word(const MarcField *field, char code, const char *text)
{
    if (!marc_has_tag(field, "245") || field->subfields.count == 0 || code == 'b' || code == 'c' ||
        !g_ascii_islower(code))
        return false;
    const MarcSubfield *before = field->subfields.items[field->subfields.count - 1];
    bool is_medium = code == 'h' && (strchr(text, '[') || strspn(text, G_CSET_a_2_z) > strlen("flow") ||
                                     g_strv_contains((const char *[]){"text", "map", "kit", NULL}, text));
    return before->code != '6' && *before->text && g_ascii_isalpha(before->text[strlen(before->text) - 1]) &&
           (g_ascii_islower(*text) || !*text || (*text == ' ' && *before->text != ' ')) && !is_medium;
}

void marc_warn_of_dollar_sign(const MarcContext *context, const MarcField *field, char code, const char *text)
{
    if (!is_likelier_a_sum(field, code, text) && !is_likelier_in_a_name(field, code) &&
        !is_likelier_in_a_word(field, code, text))
        return;
    g_autofree char *excerpt = text_excerpt(text, 30);
    problems_warning(context->problems, PROBLEM_INVALID_VALUE, context->place,
                     "In field %s, \"$%c%s\" was read as the subfield $%c, which is unlikely there.", field->tag, code,
                     excerpt, code);
    problems_hint(context->problems,
                  "If it is a dollar sign, the text is cut off at it. In MarcEdit, write it as {dollar}.");
    problems_raise_doubt(context->problems);
}
