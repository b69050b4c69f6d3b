#include "loaders/takedown/erase/address_erasure.h"

#include "base/values/email.h"
#include "loaders/takedown/remove.h"

#include <string.h>

/* An address may follow an escape of JSON or of a web address, and does not begin inside one. */
#define AFTER_ESCAPE "|(?<=\\\\[\\\\bfnrt])|(?<=\\\\u....)|(?<=%[[:xdigit:]]{2})"

/* In a record, "mary-ann@example.org" is another address than "ann@example.org". */
#define WHOLE_ADDRESS "(?:(?<![[:alnum:]._%%+\\\\-])%s)%s(?![[:alnum:]]|[.-][[:alnum:]])"

/* In what the ledger keeps, it may be part of a ticket's id or of a file's name. */
#define WHOLE_WORDS "(?:(?<![[:alnum:]\\\\])%s)%s(?![[:alnum:]])"

/* The columns of lock_address_holders.sql. */
enum {
    KIND,
    KEY,
    IS_IN_KEY,
};

/* For PostgreSQL. Both cases of each letter are spelt out, since its own folding depends on the database's locale.
 * A sign may be escaped as in a web address or in markup. */
static const char *spellings_of(Arena *arena, const char *address)
{
    GString *pattern = g_string_new(NULL);
    for (const char *at = address; *at; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        g_string_append_unichar(g_string_append(pattern, "(?:["), letter);
        if (g_unichar_toupper(letter) != letter)
            g_string_append_unichar(pattern, g_unichar_toupper(letter));
        g_string_append_c(pattern, ']');
        if (letter < 0x80 && !g_ascii_isalnum(*at))
            g_string_append_printf(pattern, "|%%%02X|%%%02x|&#%u;", letter, letter, letter);
        g_string_append_c(pattern, ')');
    }
    return arena_take(arena, g_string_free(pattern, false));
}

/* Returns the longest run of ASCII letters and digits before the "@". Every match contains it unescaped. */
static const char *sign_of(Arena *arena, const char *address)
{
    const char *sign = "";
    for (const char *at = address; *at != '@'; at++) {
        size_t length = strspn(at, G_CSET_a_2_z G_CSET_DIGITS);
        sign = length > strlen(sign) ? arena_strndup(arena, at, length) : sign;
    }
    return sign;
}

static void check_no_key_holds_it(const Rows *holders, Problems *problems)
{
    for (int row = 0; row < rows_count(holders); row++) {
        if (!rows_flag(holders, row, IS_IN_KEY))
            continue;
        problems_error(problems, PROBLEM_RECORD_IN_USE, NOWHERE, "The address is part of the id of a %s",
                       rows_text(holders, row, KIND));
        problems_hint(problems, "Remove that record first. Erasing the address then takes it out of its history too.");
    }
}

static void ask(Job *job, Arena *arena, const Rows *holders)
{
    List keys = rows_column(arena, holders, KEY);
    removal_ask(job, true, (Question){ERASED, .state = arena_take(arena, list_join(&keys, "\n"))},
                arena_printf(arena,
                             "the e-mail address from %zu record%s, and from all history, events and staged records",
                             keys.count, keys.count == 1 ? "" : "s"));
}

bool erase_address(Job *job, Catalogue *catalogue, const char *address, GError **error)
{
    Database *database = catalogue->database;
    g_autoptr(Arena) arena = arena_new();
    const char *sign = sign_of(arena, address);
    const char *spellings = spellings_of(arena, address);
    const char *pattern = arena_printf(arena, WHOLE_ADDRESS, AFTER_ESCAPE, spellings);
    progress_report(&job->progress, PROGRESS_CHECKING, 0, 0);
    g_autoptr(Rows) holders = database_query(database, SQL(lock_address_holders), PARAMETERS(sign, pattern), error);
    if (!holders)
        return false;
    check_no_key_holds_it(holders, job->problems);
    if (problems_have_errors(job->problems))
        return true;
    ask(job, arena, holders);

    progress_report(&job->progress, PROGRESS_REMOVING, 0, 0);
    List kinds = rows_column(arena, holders, KIND);
    List keys = rows_column(arena, holders, KEY);
    const char *run = arena_strdup(arena, NUMBER(catalogue->run_id));
    database_queue(database, SQL(note_address_erasure),
                   PARAMETERS(run, database_array_in(arena, &kinds), database_array_in(arena, &keys), address));
    database_queue(database, SQL(erase_accounts), PARAMETERS(sign, pattern));
    database_queue(database, SQL(erase_from_ledger),
                   PARAMETERS(sign, arena_printf(arena, WHOLE_WORDS, AFTER_ESCAPE, spellings), run));
    return database_execute(database, "SELECT replace_everywhere($1, $2, $3)", PARAMETERS(sign, pattern, ERASED),
                            error);
}
