#include "exports/marc/description.h"

#include "base/text.h"

#include <string.h>

static const char *later(const char *a, const char *b)
{
    return strcmp(a, b) > 0 ? a : b;
}

/* 008/06-14 */
static const char *dates_of(const MarcItem *item)
{
    const char *date = item->format->publication_date;
    if (item->is_serial)
        return manifestation_has_availability(item->format, "discontinued") ? "duuuuuuuu" : "cuuuu9999";
    return date ? arena_printf(item->draft.arena, "s%.4s    ", date) : "nuuuuuuuu";
}

const char *marc_organization(const MarcItem *item)
{
    return item->version->export->request->settings->marc_organization;
}

void marc_describe_fixed(MarcItem *item)
{
    MarcDraft *draft = &item->draft;
    Arena *arena = draft->arena;
    const Manifestation *format = item->format;
    const Expression *expression = item->version->expression;
    bool is_deleted =
        manifestation_has_availability(format, "withdrawn") || manifestation_has_availability(format, "cancelled");
    draft->record.leader =
        arena_printf(arena, "00000%ca%c a2200000%ci 4500", is_deleted ? 'd' : 'n', item->is_serial ? 's' : 'm',
                     manifestation_has_availability(format, "forthcoming") ? '8' : '7');
    draft_control_field(draft, "001", arena_strdup(arena, NUMBER(format->id)));
    draft_control_field(draft, "003", marc_organization(item));
    const char *updated =
        later(later(format->stamps.updated_at, expression->stamps.updated_at), expression->work->stamps.updated_at);
    draft_control_field(draft, "005", arena_printf(arena, "%.14s.0", text_without(arena, updated, MOMENT_MARKS)));
    if (item->is_online) {
        draft_control_field(draft, "006", "m     o  d        ");
        draft_control_field(draft, "007", "cr |||||||||||");
    }
    /* The place is unknown, and a bar says that a position is not coded. */
    draft_control_field(draft, "008",
                        arena_printf(arena, "%.6s%sxx %s%c%s%s d",
                                     text_without(arena, format->stamps.created_at, MOMENT_MARKS) + strlen("20"),
                                     dates_of(item), item->is_serial ? "|| ||" : "|||||", item->is_online ? 'o' : ' ',
                                     item->is_serial ? "||||||   ||" : "|||||||| ||",
                                     marc_language(list_first(&expression->languages))));
}
