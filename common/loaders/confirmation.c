#include "loaders/confirmation.h"

#include "catalogue/record/revision.h"
#include "intake/input.h"

#include <string.h>

/* A token that does not end like this is from a version that hashed a record's state as PostgreSQL writes it. That is
 * slow, and is done only to honour such a token. */
#define MARK "0002"

enum {
    TOKEN_LENGTH = 32,
};

struct Confirmation {
    Database *database;
    char *given;
    GPtrArray *states; /* hashes, as are the next */
    GPtrArray *records;
    GPtrArray *written; /* Answer: the hashes of those records for an unmarked token */
};

Confirmation *confirmation_new(Database *database, const char *given)
{
    Confirmation *confirmation = g_new(Confirmation, 1);
    *confirmation = (Confirmation){database, g_strdup(given), g_ptr_array_new_with_free_func(g_free),
                                   g_ptr_array_new_with_free_func(g_free),
                                   g_ptr_array_new_with_free_func((GDestroyNotify)answer_free)};
    return confirmation;
}

void confirmation_free(Confirmation *confirmation)
{
    if (!confirmation)
        return;
    g_ptr_array_unref(confirmation->states);
    g_ptr_array_unref(confirmation->records);
    g_ptr_array_unref(confirmation->written);
    g_free(confirmation->given);
    g_free(confirmation);
}

bool confirmation_was_given(const Confirmation *confirmation)
{
    return confirmation && confirmation->given;
}

static bool is_unmarked(const char *token)
{
    return token && !g_str_has_suffix(token, MARK);
}

void confirmation_add_record(Confirmation *confirmation, const Work *record)
{
    g_assert(record->original);
    g_ptr_array_add(confirmation->records, g_strdup(original_digest(record->original)));
    if (is_unmarked(confirmation->given))
        g_ptr_array_add(confirmation->written,
                        database_ask(confirmation->database,
                                     "SELECT encode(sha256(convert_to(work_state($1)::text, 'UTF8')), 'hex')",
                                     PARAMETERS(NUMBER(record->id))));
}

void confirmation_add_state(Confirmation *confirmation, const char *state)
{
    g_ptr_array_add(confirmation->states, g_strdup(sha256_of(state, strlen(state)).hex));
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static Sha256 token_of(const GPtrArray *records, const GPtrArray *states, const GPtrArray *inputs,
                       const json_t *options)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_extend(parts, (GPtrArray *)records, NULL, NULL);
    g_ptr_array_extend(parts, (GPtrArray *)states, NULL, NULL);
    for (guint i = 0; i < inputs->len; i++) {
        const Input *input = inputs->pdata[i];
        g_ptr_array_add(parts, arena_printf(arena, "%s%s", input->sha256.hex, input_base_name(input)));
    }
    g_autoptr(json_t) binding = json_deep_copy(options);
    json_object_del(binding, "confirm_reload");
    json_object_del(binding, "dry_run");
    g_ptr_array_add(parts, arena_take(arena, json_dumps(binding, JSON_SORT_KEYS)));
    g_ptr_array_sort(parts, compare_texts);

    g_autoptr(Digest) digest = digest_new();
    for (guint i = 0; i < parts->len; i++)
        digest_update_text(digest, parts->pdata[i]);
    Sha256 token = digest_finish(digest);
    token.hex[TOKEN_LENGTH] = '\0';
    return token;
}

bool confirmation_check(const Confirmation *confirmation, const GPtrArray *inputs, const json_t *options, Sha256 *token,
                        GError **error)
{
    *token = (Sha256){0};
    if (confirmation->records->len + confirmation->states->len == 0)
        return true;
    g_autoptr(GPtrArray) written = g_ptr_array_new();
    for (guint i = 0; i < confirmation->written->len; i++) {
        const Rows *hash = database_answer(confirmation->database, confirmation->written->pdata[i], error);
        if (!hash)
            return false;
        g_ptr_array_add(written, (char *)rows_text(hash, 0, 0));
    }
    Sha256 needed = token_of(confirmation->records, confirmation->states, inputs, options);
    memcpy(needed.hex + TOKEN_LENGTH - strlen(MARK), MARK, sizeof MARK);
    const char *given = confirmation->given;
    if (g_strcmp0(given,
                  is_unmarked(given) ? token_of(written, confirmation->states, inputs, options).hex : needed.hex) != 0)
        *token = needed;
    return true;
}
