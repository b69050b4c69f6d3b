#include "catalogue/terms/terms.h"

#include "base/text.h"
#include "base/values/iso_codes.h"
#include "catalogue/terms/built_in.h"
#include "catalogue/terms/suggestions.h"

#include <string.h>

enum {
    MOST_SLIPS = 2,
};

static const char BY_COLUMNS[] = "give each a numbered column";
static const char BY_SEMICOLONS[] = "put semicolons between them";

const char *const term_schemes[] = {"organization", "person", "theme",        "country",     "region", "form",
                                    "igo",          "medium", "availability", "periodicity", NULL};

static const struct {
    const char *noun;
    const char *schemes[3];
    bool built_in;
    const char *several; /* how a workbook takes more than one */
} kinds[] = {
    [TERM_AUTHOR] = {"author", {"organization", "person"}, false, BY_COLUMNS},
    [TERM_PUBLISHER] = {"publisher", {"organization"}},
    [TERM_THEME] = {"theme", {"theme"}, false, BY_COLUMNS},
    [TERM_COUNTRY] = {"country", {"country"}, true, BY_SEMICOLONS},
    [TERM_REGION] = {"region", {"region"}, false, BY_SEMICOLONS},
    [TERM_FORM] = {"nature of information", {"form"}, false, BY_SEMICOLONS},
    [TERM_IGO] = {"IGO", {"igo"}, true},
    [TERM_MEDIUM] = {"medium", {"medium"}, true},
    [TERM_AVAILABILITY] = {"availability", {"availability"}, true},
    [TERM_PERIODICITY] = {"periodicity", {"periodicity"}, true},
};

/* What follows "scheme:" if that is a scheme of the term's kind, which is then put in *scheme; else all of it. */
static const char *key_of(const Term *term, const char **scheme)
{
    const char *colon = strchr(term->written, ':');
    if (!colon)
        return term->written;
    g_autofree char *prefix = g_strndup(term->written, (size_t)(colon - term->written));
    g_strstrip(prefix);
    const char *name = g_ascii_strcasecmp(prefix, "organisation") == 0 ? "organization" : prefix;
    for (const char *const *known = kinds[term->kind].schemes; *known; known++) {
        if (g_ascii_strcasecmp(name, *known) == 0) {
            if (scheme)
                *scheme = *known;
            return colon + 1;
        }
    }
    return term->written;
}

Term *term_read(Arena *arena, TermKind kind, const char *written, Place place, List *pending)
{
    g_assert(kind < G_N_ELEMENTS(kinds) && written);
    Term *term = ARENA_NEW(arena, Term);
    *term = (Term){.kind = kind, .written = written, .place = place};
    if (kind == TERM_COUNTRY) {
        const Country *country = country_find(key_of(term, NULL));
        term->id = country ? arena_printf(arena, "country:%s", country->alpha_3) : NULL;
    } else if (kinds[kind].built_in) {
        const BuiltInTerm *built_in = built_in_term_find(kind, key_of(term, NULL));
        term->id = built_in ? built_in->id : NULL;
    }
    if (!term->id)
        list_append(arena, pending, term);
    return term;
}

Term *term_offer(Arena *arena, TermKind kind, TermMatch match, const char *written, List *pending)
{
    g_assert(match != MATCH_REQUIRED);
    Term *term = term_read(arena, kind, written, NOWHERE, pending);
    term->match = match;
    return term;
}

bool term_is_written_as_id(TermKind kind, const char *text)
{
    return key_of(&(Term){.kind = kind, .written = text}, NULL) != text;
}

Term *term_known(Arena *arena, const char *id)
{
    Term *term = ARENA_NEW(arena, Term);
    term->id = id;
    term->written = id;
    return term;
}

const char *term_key(const Term *term)
{
    return term_id(term) ? strchr(term->id, ':') + 1 : NULL;
}

const char *term_id(const Term *term)
{
    return term ? term->id : NULL;
}

bool term_contradicts(const Term *given, const Term *kept)
{
    return given && given->id && (!kept || (kept->id && !g_str_equal(given->id, kept->id)));
}

bool terms_contradict(const List *given, const List *kept)
{
    if (given->count == 0)
        return false;
    g_autoptr(GHashTable) ids = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_EACH (const Term, term, kept) {
        if (!term->id)
            return false;
        g_hash_table_add(ids, (char *)term->id);
    }
    LIST_EACH (const Term, term, given)
        if (term->id && !g_hash_table_contains(ids, term->id))
            return true;
    return false;
}

double term_issues_per_year(const Term *periodicity)
{
    for (const BuiltInTerm *term = built_in_terms; term->id; term++)
        if (g_strcmp0(term->id, term_id(periodicity)) == 0)
            return term->issues_per_year;
    return 0;
}

/* The columns of match_terms.sql. */
enum {
    ID,
    SCHEME,
    KEY_FOLDED,
    LABEL_FOLDED,
};

/* Lists of ids, by "k" or "l", the scheme, and the folded key or label. */
static void index_match(Arena *arena, GHashTable *index, char by, const Rows *rows, int row, int column)
{
    char *key = arena_printf(arena, "%c %s %s", by, rows_text(rows, row, SCHEME), rows_text(rows, row, column));
    List *ids = g_hash_table_lookup(index, key);
    if (!ids) {
        ids = ARENA_NEW(arena, List);
        g_hash_table_insert(index, key, ids);
    }
    list_append(arena, ids, rows_text(rows, row, ID));
}

/* The ids that a term could mean: those with its key, else those with its label. */
static List candidates_for(Arena *arena, GHashTable *index, const Term *term)
{
    const char *named_scheme = NULL;
    g_autofree char *folded = text_fold(key_of(term, &named_scheme));
    List candidates = {0};
    static const char *const ways[] = {[MATCH_REQUIRED] = "kl", [MATCH_ID_IF_ANY] = "k", [MATCH_LABEL_IF_ONE] = "l"};
    for (const char *by = ways[term->match]; *by && candidates.count == 0; by++) {
        for (const char *const *scheme = kinds[term->kind].schemes; *scheme; scheme++) {
            const List *ids = g_hash_table_lookup(index, arena_printf(arena, "%c %s %s", *by, *scheme, folded));
            if (ids && (!named_scheme || named_scheme == *scheme))
                LIST_EACH (const char, id, ids)
                    list_append(arena, &candidates, id);
        }
    }
    return candidates;
}

static Suggestion *suggestion_for(Suggestions *suggestions, const Term *term)
{
    bool look_alike = term->kind == TERM_COUNTRY || term->kind == TERM_PERIODICITY;
    return suggestions_ask(suggestions, kinds[term->kind].schemes, key_of(term, NULL), look_alike);
}

/* The sender may have only the event, so a scheme that is short enough is spelt out. */
static void hint_built_in_keys(TermKind kind, Problems *problems)
{
    g_autoptr(GString) keys = g_string_new(NULL);
    for (const BuiltInTerm *term = built_in_terms; term->id; term++)
        if (term->kind == kind)
            g_string_append_printf(keys, "%s%s", keys->len > 0 ? ", " : "", strchr(term->id, ':') + 1);
    if (keys->len > 0)
        problems_hint(problems, "Use one of %s, or add the term with a vocabulary ticket.", keys->str);
}

/* A person's name has a comma in it, and many a label has "and". */
static bool looks_like_several(const Term *term)
{
    return kinds[term->kind].several && (strpbrk(term->written, term->kind == TERM_AUTHOR ? ";|" : ";|,") ||
                                         (term->kind == TERM_COUNTRY && strstr(term->written, " and ")));
}

static void hint_at_term(const Term *term, const Suggestion *found, Problems *problems)
{
    const char *suggestion = found ? found->text : NULL;
    if (looks_like_several(term) && (!suggestion || found->nearest.distance > MOST_SLIPS))
        problems_hint(problems,
                      "If these are several, repeat the element in a book file; in a workbook, %s. If it is one term, "
                      "add it with a vocabulary ticket.",
                      kinds[term->kind].several);
    else if (suggestion)
        problems_hint(problems, "Did you mean %s? If not, add the term with a vocabulary ticket.", suggestion);
    else if (term->kind == TERM_COUNTRY)
        problems_hint(problems, "Give a country's ISO 3166 code or English name, or leave the value out. A group of "
                                "countries is a region.");
    else
        hint_built_in_keys(term->kind, problems);
}

static bool report_all_unknown(Catalogue *catalogue, const List *unknown, Problems *problems, GError **error)
{
    if (unknown->count == 0)
        return true;
    if (!catalogue->suggestions)
        catalogue->suggestions = suggestions_new();
    LIST_EACH (const Term, term, unknown)
        suggestion_for(catalogue->suggestions, term);
    if (!suggestions_fill(catalogue->suggestions, catalogue->database, error))
        return false;
    LIST_EACH (const Term, term, unknown) {
        problems_error(problems, PROBLEM_UNKNOWN_TERM, term->place, "The %s \"%s\" is not in the vocabulary",
                       kinds[term->kind].noun, term->written);
        hint_at_term(term, suggestion_for(catalogue->suggestions, term), problems);
    }
    return true;
}

static void report_ambiguous(const Term *term, const List *candidates, Problems *problems)
{
    g_autofree char *ids = list_join(candidates, ", ");
    problems_error(problems, PROBLEM_UNKNOWN_TERM, term->place, "The %s \"%s\" could be any of several terms",
                   kinds[term->kind].noun, term->written);
    problems_hint(problems, "Write one of these instead: %s.", ids);
}

bool terms_resolve(Catalogue *catalogue, Arena *arena, const List *pending, Problems *problems, GError **error)
{
    Database *database = catalogue->database;
    g_assert(!database_has_state(database, PQTRANS_IDLE));
    if (pending->count == 0)
        return true;
    g_autoptr(Arena) scratch = arena_new();
    g_autoptr(GHashTable) asked = g_hash_table_new(g_str_hash, g_str_equal);
    List spellings = {0};
    LIST_EACH (const Term, term, pending) {
        char *folded = arena_take(scratch, text_fold(key_of(term, NULL)));
        if (g_hash_table_add(asked, folded))
            list_append(scratch, &spellings, folded);
    }
    g_autofree char *array = database_array(&spellings);
    g_autoptr(Rows) matches = database_query(database, SQL(match_terms), PARAMETERS(array), error);
    if (!matches)
        return false;

    g_autoptr(GHashTable) index = g_hash_table_new(g_str_hash, g_str_equal);
    for (int row = 0; row < rows_count(matches); row++) {
        index_match(scratch, index, 'k', matches, row, KEY_FOLDED);
        index_match(scratch, index, 'l', matches, row, LABEL_FOLDED);
    }
    List unknown = {0};
    LIST_EACH (Term, term, pending) {
        List candidates = candidates_for(scratch, index, term);
        term->id = candidates.count == 1 ? arena_strdup(arena, candidates.items[0]) : NULL;
        term->refused = !term->id && term->match == MATCH_REQUIRED;
        if (!term->refused)
            continue;
        if (candidates.count == 0)
            list_append(scratch, &unknown, term);
        else
            report_ambiguous(term, &candidates, problems);
    }
    return report_all_unknown(catalogue, &unknown, problems, error);
}

static void offer_built_in(Suggestion *suggestion, TermKind kind)
{
    for (const BuiltInTerm *built_in = built_in_terms; built_in->id; built_in++)
        if (built_in->kind == kind)
            suggestion_offer(suggestion, built_in->id, built_in->label);
    if (kind != TERM_COUNTRY)
        return;
    LIST_EACH (const Country, country, countries()) {
        g_autofree char *id = g_strconcat("country:", country->alpha_3, NULL);
        suggestion_offer(suggestion, id, country->name);
    }
}

void terms_check_offline(const List *pending, Problems *problems)
{
    g_autoptr(Suggestions) suggestions = suggestions_new();
    g_autoptr(GHashTable) filled = g_hash_table_new(NULL, NULL);
    LIST_EACH (Term, term, pending) {
        if (term->match != MATCH_REQUIRED || !kinds[term->kind].built_in)
            continue;
        Suggestion *suggestion = suggestion_for(suggestions, term);
        if (suggestion && g_hash_table_add(filled, suggestion))
            offer_built_in(suggestion, term->kind);
        problems_warning(problems, PROBLEM_UNKNOWN_TERM, term->place,
                         "The %s \"%s\" is not built in, so the catalogue's vocabulary must have it",
                         kinds[term->kind].noun, term->written);
        hint_at_term(term, suggestion, problems);
    }
}

bool terms_install(Database *database, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List ids = {0};
    List labels = {0};
    for (const BuiltInTerm *term = built_in_terms; term->id; term++) {
        list_append(arena, &ids, term->id);
        list_append(arena, &labels, term->label);
    }
    LIST_EACH (const Country, country, countries()) {
        list_append(arena, &ids, arena_printf(arena, "country:%s", country->alpha_3));
        list_append(arena, &labels, country->name);
    }
    List folded = {0};
    LIST_EACH (const char, label, &labels)
        list_append(arena, &folded, arena_take(arena, text_fold(label)));
    return database_execute(database, SQL(install_terms),
                            PARAMETERS(database_array_in(arena, &ids), database_array_in(arena, &labels),
                                       database_array_in(arena, &folded)),
                            error);
}
