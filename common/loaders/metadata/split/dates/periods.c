/* The text is folded to ASCII and scanned from left to right. Each date found widens the period. */
#include "loaders/metadata/split/dates/periods.h"

#include "base/values/months.h"
#include "loaders/metadata/split/dates/calendars.h"

#include <glib.h>
#include <string.h>

enum {
    EARLIEST_YEAR = 1000,
    LATEST_YEAR = 2199,
    FIRST_ROMAN_YEAR = 1501, /* "MD" and "MCD" are likelier to be initials */
    LONGEST_WRAP = 20,       /* "1898-13" ends in 1913, but "1873-13" is no date */
    FIRST_SEASON = 21,       /* in EDTF, where a month would be */
    LAST_SEASON = 24,
    LAST_PART_OF_YEAR = 41, /* its quarters and the like, which in earlier centuries more likely end a range */
    LIKELY_WRAP = 5,        /* in an imprint "1899-01" ends in 1901, but "1873-05" is May */
};

typedef struct {
    int month;
    int day;
} MonthDay;

typedef struct {
    const char *at;
    DateHabit habit;
    bool impossible;
    bool in_decades;  /* as in "années 1920" */
    Period earlier;   /* all dates but the latest */
    Period latest;    /* which a correction replaces */
    Period copyright; /* counts only if there is no other date */
    int year;         /* the latest full year, which "or 19" and "1873, May 5" refer to */
    MonthDay from;    /* months and days that wait for their year */
    MonthDay to;
    bool after_copyright;
    bool after_dash;
    bool after_alternative;
    bool correcting;
} Scan;

Period period_join(Period a, Period b)
{
    if (!a.first || !b.first)
        return a.first ? a : b;
    return (Period){MIN(a.first, b.first), MAX(a.last, b.last)};
}

static Period years(int first, int last)
{
    return (Period){first * 10000 + 101, last * 10000 + 1231};
}

static bool is_year(int number)
{
    return number >= EARLIEST_YEAR && number <= LATEST_YEAR;
}

/* A day, or a whole month if `day` is 0. */
static Period calendar(Scan *scan, int year, int month, int day)
{
    int days = month >= 1 && month <= 12 ? g_date_get_days_in_month((GDateMonth)month, (GDateYear)year) : -1;
    scan->impossible |= day > days;
    int base = year * 10000 + month * 100;
    return (Period){base + (day ? day : 1), base + (day ? day : days)};
}

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789");
}

static int number_of(const char *text, size_t digits)
{
    int number = 0;
    for (size_t i = 0; i < digits; i++)
        number = number * 10 + (text[i] - '0');
    return number;
}

static bool skip(Scan *scan, const char *text)
{
    bool found = g_str_has_prefix(scan->at, text);
    scan->at += found ? strlen(text) : 0;
    return found;
}

static void add(Scan *scan, Period period)
{
    bool in_range = scan->after_dash || *scan->at == '-';
    if (scan->correcting) {
        scan->earlier = in_range ? (Period){0} : scan->earlier;
        scan->latest = (Period){0};
    }
    if (scan->after_dash && period.first < scan->latest.first) {
        /* "1893-189-" does not begin before 1893, and "1913-1014" ends before it begins. */
        scan->impossible |= period.last < scan->latest.first && !scan->after_copyright;
        period.first = period.last < scan->latest.first ? period.first : scan->latest.first;
    }
    if (scan->after_copyright && !in_range) {
        scan->copyright = period_join(scan->copyright, period);
    } else {
        scan->earlier = period_join(scan->earlier, scan->latest);
        scan->latest = period;
    }
    scan->from = scan->to = (MonthDay){0};
    scan->after_copyright = scan->after_dash = scan->after_alternative = scan->correcting = false;
}

/* A year, narrowed to the months and days that were named with it. */
static Period within_year(Scan *scan, int year)
{
    if (!scan->from.month)
        return years(year, year);
    MonthDay to = {scan->to.month ? scan->to.month : scan->from.month, scan->to.day};
    if (!scan->to.month && !scan->to.day)
        to = scan->from;
    Period first = calendar(scan, year, scan->from.month, scan->from.day);
    Period last = calendar(scan, year, to.month, to.day);
    return first.first <= last.last ? period_join(first, last) : years(year, year);
}

/* "1873, May 5": gives the months and days that are waiting to the year before them. */
static void narrow_latest_year(Scan *scan)
{
    Period whole = years(scan->year, scan->year);
    if (!scan->from.month || !scan->year || scan->latest.first != whole.first || scan->latest.last != whole.last)
        return;
    scan->latest = within_year(scan, scan->year);
    scan->from = scan->to = (MonthDay){0};
}

/* The year that "19" stands for after 1918. */
static int complete_year(int year, int ending, size_t digits)
{
    int unit = digits == 1 ? 10 : 100;
    int completed = year - year % unit + ending;
    return completed < year ? completed + unit : completed;
}

/* Reads "-05" as 5, if one of `separators` and one or two digits come next. Returns the number of digits. */
static size_t read_part(Scan *scan, const char *separators, int *part)
{
    size_t digits = *scan->at && strchr(separators, *scan->at) ? count_digits(scan->at + 1) : 0;
    if (digits < 1 || digits > 2)
        return 0;
    *part = number_of(scan->at + 1, digits);
    scan->at += 1 + digits;
    return digits;
}

static void skip_time(Scan *scan)
{
    if ((*scan->at != 't' && *scan->at != ' ') || !g_ascii_isdigit(scan->at[1]) ||
        scan->at[1 + count_digits(scan->at + 1)] != ':')
        return;
    scan->at += 1 + strspn(scan->at + 1, "0123456789:.");
    if ((*scan->at == '+' || *scan->at == '-') &&
        (*scan->at == '+' || scan->at[1] == '0' || count_digits(scan->at + 1) == 2))
        scan->at += 1 + strspn(scan->at + 1, "0123456789:");
}

/* What follows a year and a hyphen: a month, or the end of a range. */
static Period month_or_range(Scan *scan, int year, int part, size_t digits, bool slash)
{
    int end = complete_year(year, part, digits);
    bool wraps = end / 100 != year / 100 || (digits == 1 && end / 10 != year / 10);
    bool could_be_month = part >= 1 && part <= 12;
    bool range_is_likelier = end > year && (!wraps || (digits == 2 && end - year <= LIKELY_WRAP));
    if (could_be_month && !(range_is_likelier && (scan->habit == DATES_OF_IMPRINT || (slash && end == year + 1))))
        return calendar(scan, year, part, 0);
    if (scan->habit == DATES_OF_ISO_8601 && !slash && part >= FIRST_SEASON &&
        part <= (year >= 2000 ? LAST_PART_OF_YEAR : LAST_SEASON) && (end == year || end - year > LIKELY_WRAP))
        return years(year, year);
    scan->impossible |= wraps && end - year > LONGEST_WRAP;
    scan->earlier = scan->correcting ? (Period){0} : scan->earlier;
    return years(year, end);
}

static bool skip_plural(Scan *scan, int year)
{
    return year % 10 == 0 && (skip(scan, "s") || skip(scan, "'s"));
}

/* "années 1920-1930" are two decades, but "années 1920-1925" six years. */
static bool names_only_decades(const char *after_year)
{
    const char *next = after_year + strspn(after_year, " -/");
    return count_digits(next) == 0 || next[count_digits(next) - 1] == '0';
}

static void read_year(Scan *scan, int year)
{
    if (scan->after_dash)
        narrow_latest_year(scan);
    scan->year = year;
    if (skip_plural(scan, year)) {
        add(scan, years(year, year + (year % 100 == 0 && year < 2000 ? 99 : 9)));
        return;
    }
    if (year % 10 == 0 && (skip(scan, "er") || (scan->in_decades && names_only_decades(scan->at)))) {
        add(scan, years(year, year + 9));
        return;
    }
    const char *after_year = scan->at;
    int part = 0;
    int day = 0;
    size_t digits = scan->from.month ? 0 : read_part(scan, "-/.", &part);
    if (digits && read_part(scan, (char[]){*after_year, '\0'}, &day)) {
        skip_time(scan);
        add(scan, part == 0 && day == 0 ? years(year, year) : calendar(scan, year, part, day));
    } else if (digits && *after_year != '.' && !g_str_has_prefix(scan->at, "--") && *scan->at != 'u' &&
               !g_str_has_prefix(scan->at, "??") && !g_str_has_prefix(scan->at, "-?")) {
        add(scan, month_or_range(scan, year, part, digits, *after_year == '/'));
    } else {
        scan->at = after_year;
        add(scan, within_year(scan, year));
    }
}

/* "188-", "18uu", and "190 " with its last digit left blank. */
static bool read_open_year(Scan *scan, int number, size_t digits)
{
    size_t missing = 4 - digits;
    size_t marks = strspn(scan->at, "-?ux_");
    bool blank = digits == 3 && (g_str_has_prefix(scan->at, "  ") || g_str_has_prefix(scan->at, " ]") ||
                                 g_str_has_prefix(scan->at, " ?"));
    bool one_dash = digits == 2 && (g_str_has_prefix(scan->at, "-?") || g_str_has_prefix(scan->at, "-]"));
    int span = digits == 3 ? 10 : digits == 2 ? 100 : 1000;
    if ((marks < missing && !blank && !one_dash) || !is_year(number * span) || !is_year(number * span + span - 1))
        return false;
    scan->at += MIN(marks, missing);
    add(scan, years(number * span, number * span + span - 1));
    return true;
}

/* "21/04/1875" and "05/1873". Where day and month could be either way round, only the year is certain. */
static bool read_year_last(Scan *scan, int first)
{
    Scan ahead = *scan;
    int second = 0;
    bool has_day = read_part(&ahead, "-/.", &second) > 0;
    if (!*ahead.at || !strchr(has_day ? "-/." : "-/", *ahead.at) || count_digits(ahead.at + 1) != 4 ||
        !is_year(number_of(ahead.at + 1, 4)) || (!has_day && (first > 12 || scan->from.month)))
        return false;
    int year = number_of(ahead.at + 1, 4);
    scan->at = ahead.at + 5;
    skip_time(scan);
    if (has_day && first != second && first <= 12 && second <= 12)
        add(scan, years(year, year));
    else
        add(scan,
            has_day ? calendar(scan, year, MIN(first, second), MAX(first, second)) : calendar(scan, year, first, 0));
    return true;
}

static bool read_century(Scan *scan, int number)
{
    static const char *const endings[] = {"th cent", "st cent", "th-cent", "th c.", "e siecle", "eme siecle", "e s."};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++)
        if (is_year((number - 1) * 100) && skip(scan, endings[i])) {
            add(scan, years((number - 1) * 100, number * 100 - 1));
            return true;
        }
    return false;
}

static int month_at(const char *word)
{
    return month_named(word, strspn(word, G_CSET_a_2_z), MONTHS_ENGLISH_FRENCH);
}

static size_t ordinal_length(const char *text)
{
    static const char *const endings[] = {"st", "nd", "rd", "th", "er"};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++)
        if (g_str_has_prefix(text, endings[i]))
            return 2;
    return 0;
}

static bool is_before_month(const char *after_number)
{
    const char *next = after_number + ordinal_length(after_number);
    next += strspn(next, " .-0123456789");
    return month_at(g_str_has_prefix(next, "of ") ? next + 3 : next) > 0;
}

/* A small number is a day only beside a month's name: "21 avril", "April 21", "21-23 April". */
static void read_day(Scan *scan, int day)
{
    bool before_month = is_before_month(scan->at);
    scan->at += ordinal_length(scan->at);
    if (day < 1 || (!before_month && !scan->from.month))
        return;
    bool opens_second = scan->from.month && before_month && scan->after_dash;
    MonthDay *date = scan->from.day || scan->to.month || opens_second ? &scan->to : &scan->from;
    date->day = day;
    scan->after_dash = false;
}

/* Two digits after a year and a dash, unless they count something: "1918 - 24 p.". */
static bool ends_range_of_years(const Scan *scan, size_t digits)
{
    const char *next = scan->at + (*scan->at == 's');
    return scan->after_dash && digits == 2 && scan->latest.last % 10000 == 1231 &&
           !g_ascii_isalpha(next[strspn(next, " ")]);
}

/* The "19" of "[1918 or 19]", "[1918?]-19" and "1918 [i.e. 19]". */
static void read_short_year(Scan *scan, int ending, size_t digits)
{
    int unit = digits == 1 ? 10 : 100;
    int year = scan->correcting ? scan->year - scan->year % unit + ending : complete_year(scan->year, ending, digits);
    scan->impossible |= year / 100 > scan->year / 100 && year - scan->year > LONGEST_WRAP;
    add(scan, years(year, skip_plural(scan, year) || (scan->in_decades && year % 10 == 0) ? year + 9 : year));
}

/* Only straight after a number: "Victoria, B.C., 1850" is in our era. */
static bool is_before_christ(const char *after_number)
{
    static const char *const eras[] = {"b.c", "b. c", "bce", "bc", "av. j.-c", "av. j.c", "avant j.-c", "v. chr"};
    const char *next = after_number + strspn(after_number, "s ?]");
    for (size_t i = 0; i < G_N_ELEMENTS(eras); i++)
        if (g_str_has_prefix(next, eras[i]) && !g_ascii_isalpha(next[strlen(eras[i])]))
            return true;
    return false;
}

static void read_number(Scan *scan)
{
    const char *start = scan->at;
    size_t digits = count_digits(start);
    int number = number_of(start, MIN(digits, 4));
    scan->at += digits;
    scan->impossible |= is_before_christ(scan->at);
    if (digits == 4 && is_year(number)) {
        read_year(scan, number);
    } else if (digits == 8 && is_year(number)) {
        add(scan, calendar(scan, number, number_of(start + 4, 2), number_of(start + 6, 2)));
    } else if (digits > 3 || read_open_year(scan, number, digits) || digits > 2 || read_century(scan, number) ||
               read_year_last(scan, number)) {
        return;
    } else if (scan->year && !scan->from.month && !is_before_month(scan->at) &&
               (scan->after_alternative || scan->correcting || ends_range_of_years(scan, digits))) {
        read_short_year(scan, number, digits);
    } else {
        read_day(scan, number);
    }
}

static bool is_among(const char *word, size_t length, const char *const *words)
{
    for (; *words; words++)
        if (strlen(*words) == length && strncmp(word, *words, length) == 0)
            return true;
    return false;
}

/* The numbers of "No. 1234" and "pp. 1201-1210" only look like years. */
static void skip_numbering(Scan *scan, const char *word, size_t length)
{
    static const char *const labels[] = {"no",    "nos", "nr",   "num",   "number", "numero",
                                         "issue", "pp",  "page", "pages", NULL};
    const char *number = scan->at + strspn(scan->at, ". '");
    bool has_degree_sign = g_str_has_prefix(word, "n'");
    if ((has_degree_sign || is_among(word, length, labels)) && count_digits(number) == 4)
        scan->at = number + strspn(number, "0123456789-");
}

static void read_word(Scan *scan)
{
    static const char *const corrections[] = {"i.e",     "i. e",   "ie ",   "id est",
                                              "that is", "c.-a-d", "c.a.d", "c'est-a-dire"};
    for (size_t i = 0; i < G_N_ELEMENTS(corrections); i++)
        if (skip(scan, corrections[i])) {
            scan->correcting = true;
            return;
        }
    const char *word = scan->at;
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz");
    scan->at += length;
    skip_numbering(scan, word, length);
    int month = month_at(word);
    if (month)
        (scan->from.month ? &scan->to : &scan->from)->month = month;
    scan->in_decades |=
        is_among(word, length, (const char *const[]){"annees", "anos", "anni", "decennie", "decada", "decade", NULL});
    scan->after_dash &= !month && length == 1;
    scan->after_alternative = is_among(word, length, (const char *const[]){"or", "ou", "and", "et", "to", NULL});
    scan->after_copyright = is_among(word, length, (const char *const[]){"c", "p", "cop", "copyright", NULL});
}

/* A comma or a parenthesis leaves a range open: "1902- , 1901 printing". */
static void read_mark(Scan *scan)
{
    char mark = *scan->at++;
    scan->after_dash = mark == '-' || (scan->after_dash && !strchr(",;(", mark));
}

/* Typists wrote l or I for 1 and O for 0: "l838", "19l3", "19O5". */
static void fix_typed_digits(char *text)
{
    while (*text) {
        size_t run = strspn(text, "0123456789lio");
        size_t digits = 0;
        for (size_t i = 0; i < run; i++)
            digits += g_ascii_isdigit(text[i]) != 0;
        bool is_a_year = run == 4 ? digits >= 2 : run < 4 && digits == run - 1 && digits > 0 && text[run] == '-';
        for (size_t i = 0; is_a_year && i < run; i++)
            text[i] = (char)(g_ascii_isdigit(text[i]) ? text[i] : text[i] == 'o' ? '0' : '1');
        text += MAX(run, 1);
    }
}

/* Lower-case ASCII, with "c" for ©, "-" for any dash, and no brackets inside a year such as "18[38]". */
static char *fold(const char *text)
{
    GString *folded = g_string_sized_new(strlen(text));
    size_t digits = 0;
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH] = {c};
        if (c == 0xA9 || c == 0x2117)
            parts[0] = 'c';
        else if (c >= 0x80 && g_unichar_type(c) == G_UNICODE_DASH_PUNCTUATION)
            parts[0] = '-';
        else if (c >= 0x80)
            g_unichar_fully_decompose(c, true, parts, G_N_ELEMENTS(parts));
        if (g_unichar_ismark(c) || ((c == '[' || c == ']') && digits > 0 && digits < 4 &&
                                    (digits + count_digits(at + 1) == 4 || (at[1] == '-' && digits > 1))))
            continue;
        digits = parts[0] >= '0' && parts[0] <= '9' ? digits + 1 : 0;
        g_string_append_c(folded, parts[0] < 0x80 ? g_ascii_tolower((char)parts[0]) : '\'');
        /* A long dash stands for the two hyphens of "18--". */
        if (c == 0x2014 && !g_ascii_isdigit(*g_utf8_next_char(at)))
            g_string_append_c(folded, '-');
    }
    fix_typed_digits(folded->str);
    calendars_blank_others(folded->str);
    return g_string_free(folded, false);
}

/* "M.DCC.LXXX.", where that is the whole text. */
static Period read_roman_year(const char *text)
{
    static const char letters[] = "ivxlcdm";
    static const int values[] = {1, 5, 10, 50, 100, 500, 1000};
    int year = 0;
    int previous = 0;
    for (; *text && year <= LATEST_YEAR; text++) {
        const char *letter = strchr(letters, *text);
        if (!letter && g_ascii_isalnum(*text))
            return (Period){0};
        int value = letter ? values[letter - letters] : 0;
        year += value > previous ? value - 2 * previous : value;
        previous = letter ? value : previous;
        if (letter && year < EARLIEST_YEAR)
            return (Period){0};
    }
    return year >= FIRST_ROMAN_YEAR && is_year(year) ? years(year, year) : (Period){0};
}

Period period_read(const char *text, DateHabit habit)
{
    g_autofree char *folded = fold(text);
    Scan scan = {.at = folded, .habit = habit};
    while (*scan.at) {
        if (g_ascii_isdigit(*scan.at))
            read_number(&scan);
        else if (g_ascii_isalpha(*scan.at))
            read_word(&scan);
        else
            read_mark(&scan);
    }
    narrow_latest_year(&scan);
    if (scan.impossible)
        return (Period){0};
    Period period = period_join(scan.earlier, scan.latest);
    return period.first ? period : scan.copyright.first ? scan.copyright : read_roman_year(folded);
}
