#include "formats/marc/repair.h"

#include "base/text.h"

#include <string.h>

enum {
    MOST_NAMED = 10,
    UNIMARC_DATE_DIGITS = 8,
};

/* The fields that had one kind of correction. */
static void note(const MarcContext *context, List *names, const char *name)
{
    if (names->count < MOST_NAMED && !list_has_text(names, name))
        list_append(context->arena, names, name);
}

static void report(const MarcContext *context, const List *names, const char *what)
{
    if (names->count == 0)
        return;
    g_autofree char *listed = list_join(names, ", ");
    problems_warning(context->problems, PROBLEM_RECORD_REPAIRED, context->place, "%s: %s.", what, listed);
}

static bool blank_indicators(MarcField *field)
{
    bool repaired = false;
    for (size_t i = 0; i < G_N_ELEMENTS(field->indicators); i++) {
        if (field->indicators[i] && strchr(MARC_MARKS_FOR_BLANK, field->indicators[i])) {
            field->indicators[i] = ' ';
            repaired = true;
        }
    }
    return repaired;
}

/* Such as Aleph's FMT and SYS. */
static bool is_systems_own(const MarcField *field)
{
    return field->text && g_ascii_isalpha(field->tag[0]);
}

void marc_repair(const MarcContext *context, MarcRecord *record)
{
    List marked = {0};
    List empty = {0};
    List own = {0};
    size_t kept = 0;
    for (size_t i = 0; i < record->fields.count; i++) {
        MarcField *field = record->fields.items[i];
        if (field->text && !record->leader && (marc_has_tag(field, "LDR") || marc_has_tag(field, "000"))) {
            record->leader = field->text;
        } else if (is_systems_own(field)) {
            g_autofree char *excerpt = text_excerpt(field->text, 40);
            note(context, &own, arena_printf(context->arena, "%s \"%s\"", field->tag, excerpt));
        } else if (!field->text && field->subfields.count == 0) {
            note(context, &empty, field->tag);
        } else {
            if (blank_indicators(field))
                note(context, &marked, field->tag);
            record->fields.items[kept++] = field;
        }
    }
    record->fields.count = kept;
    report(context, &marked, "A mark in place of an indicator was read as a blank, in these fields");
    report(context, &empty, "These fields have no subfields, and were left out");
    report(context, &own, "These control fields are a library system's own, and were left out");
}

bool marc_is_unimarc(const MarcRecord *record)
{
    if (!marc_field(record, "200") || marc_field(record, "245") || marc_field(record, "008"))
        return false;
    const char *general = marc_subfield(marc_field(record, "100"), 'a');
    bool has_its_layout = record->leader && strlen(record->leader) > 22 &&
                          g_str_has_prefix(record->leader + 20, "450") && record->leader[23] != '0';
    return has_its_layout || marc_field(record, "101") || marc_field(record, "801") ||
           (general && strspn(general, G_CSET_DIGITS " ") >= UNIMARC_DATE_DIGITS);
}
