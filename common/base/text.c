#include "base/text.h"

#include "base/controls.h"

#include <string.h>

enum {
    NO_BREAK_SPACE = 0x00A0,
    FIRST_COMBINING_MARK = 0x0300,
    NARROW_NO_BREAK_SPACE = 0x202F,
    LONGEST_COMPARED = 200,
    SHORTEST_WITH_ONE_SLIP = 5,
    SHORTEST_WITH_TWO_SLIPS = 9,
    SHORTEST_PIECE = 32,
    LONGEST_PIECE = 1024,
};

static bool is_line_break(gunichar c)
{
    return c == '\n' || c == '\r' || c == '\v' || c == '\f' || c == 0x2028 || c == 0x2029;
}

static bool is_invisible(gunichar c)
{
    return c < ' ' || (c >= 0x7F && c < NO_BREAK_SPACE) || c == 0x200B || c == 0xFEFF || c == 0xFFFE || c == 0xFFFF;
}

/* Whether no character before it can combine with this one: it is no mark, and no Hangul vowel or final. */
static bool starts_cluster(gunichar c)
{
    return !g_unichar_ismark(c) && !(c >= 0x1160 && c <= 0x11FF);
}

/* GLib's normaliser is quadratic in the number of compositions, so it is given a word or so at a time. */
static char *normalise(const char *text, GNormalizeMode mode)
{
    GString *result = g_string_sized_new(strlen(text));
    const char *start = text;
    size_t run = 0;
    for (const char *at = text;; at = g_utf8_next_char(at), run++) {
        bool at_boundary = starts_cluster(g_utf8_get_char(at)) || run > LONGEST_PIECE;
        if (*at == '\0' || (run > SHORTEST_PIECE && at_boundary)) {
            g_autofree char *piece = g_utf8_normalize(start, at - start, mode);
            g_string_append(result, piece ? piece : "");
            start = at;
            run = 0;
        }
        if (*at == '\0')
            return g_string_free(result, false);
    }
}

/* The white space seen since the last visible character. */
typedef struct {
    size_t spaces;
    size_t breaks;
    gunichar last;
} Gap;

static char *close_gap(char *out, Gap gap, bool keep_lines)
{
    if (keep_lines && gap.breaks > 0)
        return stpcpy(out, gap.breaks > 1 ? "\n\n" : "\n");
    if (keep_lines && gap.spaces == 1 && (gap.last == NO_BREAK_SPACE || gap.last == NARROW_NO_BREAK_SPACE))
        return out + g_unichar_to_utf8(gap.last, out);
    *out = ' ';
    return out + 1;
}

static bool is_plain(char byte)
{
    return byte > ' ' && byte < 0x7F;
}

/* The length of the ASCII words at the start of `text`, with the single spaces between them. */
static size_t plain_length(const char *text)
{
    const char *end = text;
    while (is_plain(*end) || (*end == ' ' && is_plain(end[1])))
        end++;
    return (size_t)(end - text);
}

static char *clean(Arena *arena, const char *text, bool keep_lines)
{
    if (!text)
        return NULL;
    g_autofree char *repaired = g_utf8_validate(text, -1, NULL) ? NULL : g_utf8_make_valid(text, -1);
    text = repaired ? repaired : text;
    g_autofree char *interpreted = controls_interpret(text, NULL);
    text = interpreted ? interpreted : text;

    char *result = arena_alloc(arena, strlen(text) + 1);
    char *out = result;
    Gap gap = {0};
    bool may_compose = false;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar c = (guchar)*at < 0x80 ? (gunichar)*at : g_utf8_get_char(at);
        bool plain = is_plain(*at);
        if (!plain && (c == ' ' || is_line_break(c) || g_unichar_isspace(c))) {
            gap.spaces++;
            gap.breaks += is_line_break(c) && !(c == '\n' && gap.last == '\r');
            gap.last = c;
        } else if (plain || !is_invisible(c)) {
            if (gap.spaces > 0 && out > result)
                out = close_gap(out, gap, keep_lines);
            gap = (Gap){0};
            size_t length = plain ? plain_length(at) : (size_t)(g_utf8_next_char(at) - at);
            out = mempcpy(out, at, length);
            at += plain ? length - 1 : 0;
            /* Latin letters, quotation marks and dashes are in NFC already. */
            may_compose |= c >= FIRST_COMBINING_MARK && !(c >= 0x2010 && c <= 0x2030);
        }
    }
    if (out == result)
        return NULL;
    return may_compose ? arena_take(arena, normalise(result, G_NORMALIZE_NFC)) : result;
}

char *text_line(Arena *arena, const char *text)
{
    return clean(arena, text, false);
}

char *text_block(Arena *arena, const char *text)
{
    return clean(arena, text, true);
}

char *text_nfc(const char *text)
{
    return normalise(text, G_NORMALIZE_NFC);
}

static bool is_one_ascii_word(const char *text)
{
    while (g_ascii_isgraph(*text))
        text++;
    return *text == '\0';
}

char *text_fold(const char *text)
{
    if (is_one_ascii_word(text))
        return g_ascii_strdown(text, -1);
    g_autoptr(Arena) arena = arena_new();
    const char *line = text_line(arena, text);
    g_autofree char *folded = g_utf8_casefold(line ? line : "", -1);
    return normalise(folded, G_NORMALIZE_NFKC);
}

char *text_key(const char *text)
{
    g_autofree char *folded = text_fold(text);
    g_autofree char *decomposed = g_str_is_ascii(folded) ? g_strdup(folded) : normalise(folded, G_NORMALIZE_NFD);
    GString *key = g_string_new(NULL);
    for (const char *at = decomposed; *at; at = g_utf8_next_char(at))
        if (g_unichar_isalnum(g_utf8_get_char(at)))
            g_string_append_unichar(key, g_utf8_get_char(at));
    return g_string_free(key, false);
}

/* Insertions, deletions, changes and swaps of neighbours; both texts are at most LONGEST_COMPARED long. It gives up,
 * with some higher number, once they are more than `most`. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length, size_t most)
{
    guint8 rows[3][LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = (guint8)j;
    for (size_t i = 1; i <= a_length; i++) {
        guint8 *row = rows[i % 3];
        const guint8 *above = rows[(i + 2) % 3];
        guint8 least = row[0] = (guint8)i;
        for (size_t j = 1; j <= b_length; j++) {
            int cost = MIN(MIN(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost = MIN(cost, rows[(i + 1) % 3][j - 2] + 1);
            row[j] = (guint8)cost;
            least = MIN(least, row[j]);
        }
        if (least > most)
            return least;
    }
    return rows[a_length % 3][b_length];
}

void nearest_offer_key(Nearest *nearest, const char *wanted, const char *offered, const char *answer)
{
    size_t wanted_length = strlen(wanted);
    size_t offered_length = strlen(offered);
    size_t longer = MAX(wanted_length, offered_length);
    size_t shorter = MIN(wanted_length, offered_length);
    if (longer > LONGEST_COMPARED || shorter == 0 || (nearest->slips_only && longer <= 3) ||
        (nearest->best && nearest->distance <= longer - shorter))
        return;
    size_t slips = longer >= SHORTEST_WITH_TWO_SLIPS && *wanted == *offered ? 2 : longer >= SHORTEST_WITH_ONE_SLIP;
    bool is_contained = !nearest->slips_only && shorter >= 3 &&
                        (wanted_length == longer ? strstr(wanted, offered) : strstr(offered, wanted));
    size_t most = nearest->slips_only ? slips : longer / 2;
    most = nearest->best ? MIN(most, nearest->distance - 1) : most;
    size_t distance = is_contained || longer - shorter > most
                          ? longer - shorter
                          : edit_distance(wanted, wanted_length, offered, offered_length, most);
    if (is_contained || distance <= most) {
        nearest->best = answer;
        nearest->distance = distance;
    }
}

void nearest_offer(Nearest *nearest, const char *spelling, const char *answer)
{
    if (strnlen(nearest->wanted, LONGEST_COMPARED + 1) > LONGEST_COMPARED)
        return;
    g_autofree char *wanted = text_key(nearest->wanted);
    g_autofree char *offered = text_key(spelling);
    nearest_offer_key(nearest, wanted, offered, answer);
}

bool text_is_slip_of(const char *written, const char *word)
{
    Nearest nearest = {.wanted = written, .slips_only = true};
    nearest_offer(&nearest, word, word);
    return nearest.best != NULL;
}

bool text_is_nearly(const char *key, const char *known)
{
    g_autofree char *first = g_strdelimit(g_strdelimit(g_strdup(key), "l1", 'i'), "0", 'o');
    g_autofree char *second = g_strdelimit(g_strdelimit(g_strdup(known), "l1", 'i'), "0", 'o');
    bool is_swapped =
        strlen(key) == 3 && strlen(known) == 3 && key[0] == known[0] && key[1] == known[2] && key[2] == known[1];
    return g_str_equal(first, second) || is_swapped || text_is_slip_of(key, known);
}

const char *text_nearest(const char *wanted, const char *const *names)
{
    Nearest nearest = {.wanted = wanted};
    for (; *names; names++)
        nearest_offer(&nearest, *names, *names);
    return nearest.best;
}

char *text_excerpt(const char *text, size_t characters)
{
    char *valid = g_utf8_make_valid(text, (gssize)strnlen(text, (characters + 1) * 4));
    if ((size_t)g_utf8_strlen(valid, -1) <= characters)
        return valid;
    *g_utf8_offset_to_pointer(valid, (glong)characters) = '\0';
    char *excerpt = g_strconcat(valid, "…", NULL);
    g_free(valid);
    return excerpt;
}

char *text_printable(const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *printable = g_string_sized_new(strlen(valid));
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (c == '\n')
            g_string_append(printable, "\\n");
        else if (g_unichar_iscntrl(c) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069))
            g_string_append_printf(printable, "\\u%04x", c);
        else
            g_string_append_unichar(printable, c);
    }
    return g_string_free(printable, false);
}

char *text_without(Arena *arena, const char *text, const char *marks)
{
    g_auto(GStrv) pieces = text ? g_strsplit_set(text, marks, -1) : NULL;
    return pieces ? arena_take(arena, g_strjoinv("", pieces)) : NULL;
}

bool text_to_integer(const char *text, gint64 minimum, gint64 maximum, gint64 *number)
{
    return text && g_ascii_isdigit(*text) && g_ascii_string_to_signed(text, 10, minimum, maximum, number, NULL);
}

int text_compare_naturally(const char *a, const char *b)
{
    while (*a && *b) {
        if (!g_ascii_isdigit(*a) || !g_ascii_isdigit(*b)) {
            if (g_ascii_tolower(*a) != g_ascii_tolower(*b))
                break;
            a++;
            b++;
            continue;
        }
        a += strspn(a, "0");
        b += strspn(b, "0");
        size_t a_digits = strspn(a, G_CSET_DIGITS);
        size_t b_digits = strspn(b, G_CSET_DIGITS);
        int order = a_digits == b_digits ? strncmp(a, b, a_digits) : (a_digits > b_digits) - (a_digits < b_digits);
        if (order != 0)
            return order;
        a += a_digits;
        b += b_digits;
    }
    return (guchar)g_ascii_tolower(*a) - (guchar)g_ascii_tolower(*b);
}

long text_line_not_utf8(const char *bytes, size_t size)
{
    const char *end = NULL;
    if (g_utf8_validate_len(bytes, size, &end))
        return 0;
    long line = 1;
    for (; bytes < end; bytes++)
        line += *bytes == '\n';
    return line;
}
