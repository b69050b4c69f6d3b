#include "intake/table/number.h"

#include <math.h>

enum {
    DAY_SECONDS = 24 * 60 * 60,
    DAYS_FROM_1900_TO_1970 = 25569,
    DAYS_FROM_1904_TO_1970 = 24107,
    MOST_DAYS = 3000000,
    MOST_STYLES = 1 << 20,
    LONGEST_CODE = 255,
    LONGEST_MASK = 24,
};

typedef enum {
    SHOWS_NUMBER,
    SHOWS_YEAR,
    SHOWS_MONTH,
    SHOWS_DAY,
    SHOWS_TIME,
    SHOWS_ELAPSED_TIME,
} Shows;

typedef struct {
    Shows shows;
    char mask[LONGEST_MASK + 1]; /* "0000-0000", or "" */
} NumberFormat;

struct NumberFormats {
    GHashTable *defined;
    GArray *styles;
    bool from_1904;
};

NumberFormats *number_formats_new(void)
{
    NumberFormats *formats = g_new0(NumberFormats, 1);
    formats->defined = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    formats->styles = g_array_new(false, false, sizeof(guint));
    return formats;
}

void number_formats_free(NumberFormats *formats)
{
    if (!formats)
        return;
    g_hash_table_unref(formats->defined);
    g_array_unref(formats->styles);
    g_free(formats);
}

void number_formats_use_1904(NumberFormats *formats)
{
    formats->from_1904 = true;
}

/* The signs of a code's first section, in lower case, without its literal text, colours and locale. */
static char *signs_of(const char *code)
{
    GString *signs = g_string_new(NULL);
    char closer = '\0';
    bool escaped = false;
    for (const char *at = code; *at && (closer || escaped || *at != ';'); at++) {
        if (escaped || closer) {
            if (*at == '-' && closer != ']')
                g_string_append_c(signs, '-');
            escaped = false;
            closer = (char)(*at == closer ? '\0' : closer);
        } else if (*at == '"' || *at == '[') {
            closer = *at == '[' ? ']' : '"';
        } else if (strchr("\\_*", *at)) {
            escaped = true;
        } else {
            g_string_append_c(signs, g_ascii_tolower(*at));
        }
    }
    return g_string_free(signs, false);
}

static Shows shown_by(const char *signs)
{
    if (strchr(signs, 'd'))
        return SHOWS_DAY;
    if (strchr(signs, 'y'))
        return strchr(signs, 'm') ? SHOWS_MONTH : SHOWS_YEAR;
    if (strpbrk(signs, "hs"))
        return SHOWS_TIME;
    return strchr(signs, 'm') ? SHOWS_MONTH : SHOWS_NUMBER;
}

void number_formats_define(NumberFormats *formats, guint id, const char *code)
{
    if (strlen(code) > LONGEST_CODE || id > G_MAXUINT16)
        return;
    g_autofree char *signs = signs_of(code);
    NumberFormat *format = g_new0(NumberFormat, 1);
    bool elapses = g_regex_match_simple("^[^;\"]*\\[(h+|m+|s+)\\]", code, G_REGEX_CASELESS, 0);
    format->shows = elapses ? SHOWS_ELAPSED_TIME : shown_by(signs);
    if (signs[0] == '0' && strspn(signs, "0-") == strlen(signs) && strlen(signs) <= LONGEST_MASK)
        g_strlcpy(format->mask, signs, sizeof format->mask);
    g_hash_table_insert(formats->defined, GUINT_TO_POINTER(id), format);
}

void number_formats_add_style(NumberFormats *formats, guint format_id)
{
    if (formats->styles->len < MOST_STYLES)
        g_array_append_val(formats->styles, format_id);
}

static NumberFormat format_of(const NumberFormats *formats, size_t style)
{
    static const struct {
        guint first;
        guint last;
        Shows shows;
    } built_in[] = {
        {46, 46, SHOWS_ELAPSED_TIME}, {14, 16, SHOWS_DAY}, {17, 17, SHOWS_MONTH}, {18, 21, SHOWS_TIME},
        {22, 22, SHOWS_DAY},          {27, 31, SHOWS_DAY}, {32, 33, SHOWS_TIME},  {34, 36, SHOWS_DAY},
        {45, 47, SHOWS_TIME},         {50, 58, SHOWS_DAY},
    };
    guint id = style < formats->styles->len ? g_array_index(formats->styles, guint, style) : 0;
    const NumberFormat *defined = g_hash_table_lookup(formats->defined, GUINT_TO_POINTER(id));
    if (defined)
        return *defined;
    for (size_t i = 0; i < G_N_ELEMENTS(built_in); i++)
        if (id >= built_in[i].first && id <= built_in[i].last)
            return (NumberFormat){built_in[i].shows};
    return (NumberFormat){SHOWS_NUMBER};
}

static GDateTime *moment_of(double days, bool from_1904)
{
    if (fabs(days) > MOST_DAYS)
        return NULL;
    /* Excel believes in 29 February 1900. Earlier years come from LibreOffice, which does not. */
    if (!from_1904 && days >= 1 && days < 60)
        days++;
    days -= from_1904 ? DAYS_FROM_1904_TO_1970 : DAYS_FROM_1900_TO_1970;
    return g_date_time_new_from_unix_utc(llround(days * DAY_SECONDS));
}

static void add_moment(Grid *grid, size_t position, GDateTime *moment, Shows shows)
{
    g_autofree char *rest = g_date_time_format(moment, "%m-%dT%H:%M:%S");
    g_autofree char *text = g_strdup_printf("%04d-%s", g_date_time_get_year(moment), rest);
    if (shows == SHOWS_YEAR)
        text[strlen("1873")] = '\0';
    else if (shows == SHOWS_MONTH)
        text[strlen("1873-05")] = '\0';
    else if (shows != SHOWS_TIME && g_str_has_suffix(text, "T00:00:00"))
        text[strlen("1873-05-01")] = '\0';
    grid_add_cell(grid, position, CELL_DATE, shows == SHOWS_TIME ? strchr(text, 'T') + 1 : text);
}

static void add_elapsed_time(Grid *grid, size_t position, double days)
{
    long long seconds = llround(fabs(days) * DAY_SECONDS);
    g_autofree char *text =
        g_strdup_printf("%s%02lld:%02lld:%02lld", days < 0 ? "-" : "", seconds / 3600, seconds / 60 % 60, seconds % 60);
    grid_add_cell(grid, position, CELL_DATE, text);
}

/* Writes the digits into the mask from the right. False if they do not fit. */
static bool fill_mask(char *mask, const char *digits)
{
    size_t left = strlen(digits);
    for (size_t i = strlen(mask); i-- > 0 && left > 0;)
        if (mask[i] == '0')
            mask[i] = digits[--left];
    return left == 0;
}

void grid_add_number(Grid *grid, size_t position, double number, const NumberFormats *formats, size_t style)
{
    if (!isfinite(number)) {
        grid_add_fault(grid, position, "holds a number that cannot be read");
        return;
    }
    NumberFormat format = format_of(formats, style);
    if (format.shows == SHOWS_ELAPSED_TIME && fabs(number) <= MOST_DAYS) {
        add_elapsed_time(grid, position, number);
        return;
    }
    g_autoptr(GDateTime) moment = format.shows == SHOWS_NUMBER ? NULL : moment_of(number, formats->from_1904);
    if (moment) {
        add_moment(grid, position, moment, format.shows);
        return;
    }
    /* A spreadsheet keeps 15 digits; any more are noise from the binary fraction. */
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    bool whole = number == floor(number) && fabs(number) < 1e20;
    g_ascii_formatd(digits, sizeof digits, whole ? "%.0f" : "%.15g", number);
    bool masked = whole && g_ascii_isdigit(*digits) && fill_mask(format.mask, digits);
    grid_add_cell(grid, position, CELL_NUMBER, masked ? format.mask : digits);
}

void grid_add_iso_date(Grid *grid, size_t position, const char *text, const NumberFormats *formats, size_t style)
{
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autofree char *full = g_strconcat(text, strchr(text, 'T') ? "" : "T00:00:00", NULL);
    g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(full, utc);
    Shows shows = format_of(formats, style).shows;
    if (moment && shows == SHOWS_ELAPSED_TIME)
        add_elapsed_time(grid, position,
                         (double)g_date_time_to_unix(moment) / DAY_SECONDS +
                             (formats->from_1904 ? DAYS_FROM_1904_TO_1970 : DAYS_FROM_1900_TO_1970));
    else if (moment)
        add_moment(grid, position, moment, shows);
    else
        grid_add_cell(grid, position, CELL_DATE, text);
}
