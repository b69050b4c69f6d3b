#include "loaders/serials/columns.h"

#include "base/text.h"

static const SerialTab tabs[] = {
    {"Book series", "bookSeries", "collection", false},
    {"Periodicals", "bookPeriodical", "periodical", true},
    {"Journal", "journal", "periodical", true},
};

typedef enum {
    ONCE,
    LISTED, /* any number of columns make one list */
    PAIRED, /* one column for each language, by number */
} Repetition;

static const struct {
    const char *heading;
    const char *stem;
    Repetition repetition;
} fields[SERIAL_FIELDS] = {
    [SERIAL_ISSN] = {"ISSN", "issn", ONCE},
    [SERIAL_ISSN_L] = {"ISSN-L", "issnl", ONCE},
    [SERIAL_TRANSLATION_OF] = {"Is translation of", "istranslationof", ONCE},
    [SERIAL_OTHER_MEDIA] = {"Other media", "othermedia", ONCE},
    [SERIAL_MEDIUM] = {"Medium", "medium", ONCE},
    [SERIAL_AVAILABILITY] = {"Availability", "availability", ONCE},
    [SERIAL_IGO] = {"IGO", "igo", ONCE},
    [SERIAL_AUTHOR] = {"AuthorID 1", "authorid", LISTED},
    [SERIAL_THEME] = {"IGO Main theme 1", "igomaintheme", LISTED},
    [SERIAL_COUNTRY] = {"Country", "country", LISTED},
    [SERIAL_REGION] = {"Region", "region", LISTED},
    [SERIAL_FORM] = {"Nature of Information", "natureofinformation", LISTED},
    [SERIAL_PERIODICITY] = {"Periodicity", "periodicity", ONCE},
    [SERIAL_DOI] = {"DOI", "doi", ONCE},
    [SERIAL_LANGUAGE] = {"Master Language 1", "language", PAIRED},
    [SERIAL_TITLE] = {"Master Main Title 1", "maintitle", PAIRED},
    [SERIAL_BLURB] = {"Master Marketing blurb 1", "marketingblurb", PAIRED},
};

/* A key in the singular, in place: "countries" gives "country". */
static char *singular(char *key)
{
    size_t length = strlen(key);
    if (g_str_has_suffix(key, "ies"))
        memcpy(key + length - strlen("ies"), "y", sizeof "y");
    else if (g_str_has_suffix(key, "s"))
        key[length - 1] = '\0';
    return key;
}

const SerialTab *serial_tab_find(const char *name)
{
    g_autofree char *key = text_key(name);
    for (size_t i = 0; i < G_N_ELEMENTS(tabs); i++) {
        g_autofree char *known = text_key(tabs[i].name);
        size_t stem = strlen(known) - (g_str_has_suffix(known, "s") ? 1 : 0);
        if (strncmp(key, known, stem) == 0 && (key[stem] == '\0' || g_str_equal(key + stem, "s")))
            return &tabs[i];
    }
    return NULL;
}

const char *serial_tab_name(const char *type)
{
    for (size_t i = 0; i < G_N_ELEMENTS(tabs); i++)
        if (g_str_equal(tabs[i].type, type))
            return tabs[i].name;
    return type;
}

static SerialColumn column_for(const char *key)
{
    g_autofree char *stem = g_strdup(g_str_has_prefix(key, "master") ? key + strlen("master") : key);
    char *digits = stem + strlen(stem);
    while (digits > stem && g_ascii_isdigit(digits[-1]))
        digits--;
    gint64 number = 1;
    if (*digits && !text_to_integer(digits, 1, G_MAXINT16, &number))
        return (SerialColumn){0};
    *digits = '\0';
    singular(stem);
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        if (g_str_equal(stem, fields[field].stem) && (number == 1 || fields[field].repetition != ONCE))
            return (SerialColumn){true, field, number};
    return (SerialColumn){0};
}

bool serial_heading_is_known(const char *key)
{
    return column_for(key).known;
}

const char *serial_tab_meant(const char *name)
{
    g_autofree char *key = text_key(name);
    for (size_t i = 0; i < G_N_ELEMENTS(tabs); i++)
        if (text_is_slip_of(key, tabs[i].name))
            return tabs[i].name;
    return NULL;
}

/* The heading that this one is a slip of, with or without its number; or NULL. */
static const char *heading_meant(const char *written)
{
    g_autofree char *key = text_key(written);
    g_autofree char *stem = g_strdup(key);
    for (size_t length = strlen(stem); length > 0 && g_ascii_isdigit(stem[length - 1]);)
        stem[--length] = '\0';
    for (SerialField field = 0; field < SERIAL_FIELDS; field++) {
        g_autofree char *in_full = g_strconcat("master", fields[field].stem, NULL);
        if (text_is_nearly(key, fields[field].stem) || text_is_nearly(stem, fields[field].stem) ||
            text_is_nearly(stem, in_full))
            return fields[field].heading;
    }
    return NULL;
}

static void report_unknown_column(SerialHeader *header, Place place, Problems *problems)
{
    const char *meant = heading_meant(place.column);
    if (meant) {
        table_report_misspelt(problems, place, meant);
        return;
    }
    Nearest nearest = {.wanted = place.column};
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        nearest_offer(&nearest, fields[field].stem, fields[field].heading);
    problems_warning(problems, PROBLEM_UNKNOWN_FIELD, place, "The column \"%s\" is unknown, and is ignored.",
                     place.column);
    if (nearest.best)
        problems_hint(problems, "Did you mean \"%s\"?", nearest.best);
    for (SerialField field = 0; field < SERIAL_FIELDS; field++)
        header->misspelt[field] |= nearest.best == fields[field].heading;
}

SerialHeader *serial_header_read(Arena *arena, const Sheet *sheet, const SerialTab *tab, Problems *problems)
{
    SerialHeader *header = ARENA_NEW(arena, SerialHeader);
    *header = (SerialHeader){tab, sheet->place, arena_alloc(arena, sheet->columns.count * sizeof(SerialColumn))};
    header->place.sheet = arena_strdup(arena, sheet->place.sheet);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    LIST_EACH (const SheetColumn, found, &sheet->columns) {
        SerialColumn *column = &header->columns[found->index];
        *column = column_for(found->key);
        Place place = header->place;
        place.column = column->heading = arena_strdup(arena, found->heading);
        if (!column->known) {
            report_unknown_column(header, place, problems);
        } else if (fields[column->field].repetition != LISTED &&
                   !g_hash_table_add(seen, GUINT_TO_POINTER(column->number * SERIAL_FIELDS + column->field))) {
            problems_error(problems, PROBLEM_MALFORMED_FILE, place, "The header has the column \"%s\" twice.",
                           place.column);
            problems_hint(problems, "Remove one of the two, or correct its name or number.");
            column->known = false;
        } else if (column->number == 1 && !header->firsts[column->field]) {
            header->firsts[column->field] = column;
        }
    }
    return header;
}

const char *serial_heading(const SerialHeader *header, SerialField field)
{
    return header->firsts[field] ? header->firsts[field]->heading : fields[field].heading;
}
