#include "formats/onix/codes.h"

#include <glib.h>
#include <string.h>

// clang-format off
static const OnixStatus statuses[] = {
    {"01", "availability:cancelled",    .is_usual = true, .has_no_date = true},
    {"02", "availability:forthcoming",  .is_usual = true},
    {"03", "availability:forthcoming",  .has_no_date = true}, /* postponed indefinitely */
    {"04", "availability:published",    .is_usual = true},
    {"05", "availability:discontinued"},                      /* no longer the sender's */
    {"06", "availability:discontinued"},                      /* out of stock indefinitely */
    {"07", "availability:discontinued"},                      /* out of print */
    {"08", "availability:discontinued", .is_usual = true},
    {"10", "availability:discontinued"},                      /* remaindered */
    {"11", "availability:withdrawn",    .is_usual = true},
    {"13", "availability:published"},                         /* not sold separately */
    {"15", "availability:withdrawn"},                         /* recalled */
    {"16", "availability:suspended",    .is_usual = true},
    {"17", "availability:discontinued"},                      /* an e-book's "out of print" */
    {"18", "availability:published"},                         /* not sold as a set */
    {"04", "availability:online-first", .is_usual = true},
};

/* A contributor's main role is the first of these that they have. */
static const struct {
    const char *role;
    const char *codes;
} roles[] = {
    {"author",      "A01 A02 A03 A04 A05 A14 A31 A38 A42 A45"},
    {"editor",      "B01 B10 B11 B12 B13 B15 B16 B18 B19 B20 B21 B24 B26 B29 B31"},
    {"translator",  "B06 B08 B10"},
    {"illustrator", "A12 A07 A08 A13 A35 A39 A40 A46 A47"},
    {"other",       "Z99 A06 A09 A10 A11 A15 A16 A17 A18 A19 A20 A21 A22 A23 A24 A25 A26 A27 A28 A29 A30 A32 A33 A34 "
                    "A36 A37 A41 A43 A44 A48 A49 A50 A51 A52 A99 B02 B03 B04 B05 B07 B09 B14 B17 B22 B23 B25 B27 B28 "
                    "B30 B32 B33 B34 B35 B99 C01 C02 C03 C04 C99 D01 D02 D03 D04 D99 E01 E02 E03 E04 E05 E06 E07 E08 "
                    "E09 E10 E11 E99 F01 F02 F99 Z01 Z02 Z03 Z04 Z05 Z06 Z98"},
};

static const char *const relators[][2] = {
    {"A06", "composer"},           {"A07", "artist"},       {"A08", "photographer"},
    {"A13", "photographer"},       {"A15", "writer of preface"},
    {"A19", "writer of afterword"}, {"A23", "writer of foreword"},
    {"A24", "writer of introduction"}, {"A39", "cartographer"}, {"C01", "compiler"},
    {"Z02", "dedicatee"},
};
// clang-format on

const OnixStatus *onix_status_find(const char *code)
{
    for (size_t i = 0; code && i < G_N_ELEMENTS(statuses); i++)
        if (g_str_equal(statuses[i].code, code))
            return &statuses[i];
    return NULL;
}

const OnixStatus *onix_status_of(const char *availability, const char *code)
{
    static const OnixStatus unknown = {ONIX_STATUS_UNKNOWN};
    const OnixStatus *stored = onix_status_find(code);
    if (stored && g_strcmp0(stored->availability, availability) == 0)
        return stored;
    for (size_t i = 0; i < G_N_ELEMENTS(statuses); i++)
        if (statuses[i].is_usual && g_strcmp0(statuses[i].availability, availability) == 0)
            return &statuses[i];
    return &unknown;
}

static bool is_among(const char *code, const char *codes)
{
    return strlen(code) == strlen("A01") && !strchr(code, ' ') && strstr(codes, code);
}

bool onix_role_is_listed(const char *code)
{
    for (size_t i = 0; i < G_N_ELEMENTS(roles); i++)
        if (is_among(code, roles[i].codes))
            return true;
    return false;
}

bool onix_role_gives(const char *code, const char *role)
{
    for (size_t i = 0; i < G_N_ELEMENTS(roles); i++)
        if (g_str_equal(roles[i].role, role))
            return is_among(code, roles[i].codes);
    return false;
}

List onix_roles_of(Arena *arena, const List *codes)
{
    List given = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(roles); i++)
        LIST_EACH (const char, code, codes)
            if (is_among(code, roles[i].codes) && !list_has_text(&given, roles[i].role))
                list_append(arena, &given, roles[i].role);
    return given;
}

const char *onix_role_code(const char *role)
{
    static const char *const usual[] = {"A01", "B01", "B06", "A12"};
    for (size_t i = 0; i < G_N_ELEMENTS(usual); i++)
        if (onix_role_gives(usual[i], role))
            return usual[i];
    return "Z99";
}

const char *onix_role_relator(const char *code)
{
    for (size_t i = 0; i < G_N_ELEMENTS(relators); i++)
        if (g_str_equal(relators[i][0], code))
            return relators[i][1];
    return NULL;
}
