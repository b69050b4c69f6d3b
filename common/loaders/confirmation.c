#include "loaders/confirmation.h"

#include "catalogue/record/revision.h"
#include "intake/input.h"

#include <string.h>

#define FORMAT_MARK "0002" /* ends every token; a change would void the open questions in the ledger */

enum {
    TOKEN_LENGTH = 32,
};

struct Confirmation {
    char *given;
    GPtrArray *hashes; /* of what would be replaced */
};

Confirmation *confirmation_new(const char *given)
{
    Confirmation *confirmation = g_new(Confirmation, 1);
    *confirmation = (Confirmation){g_strdup(given), g_ptr_array_new_with_free_func(g_free)};
    return confirmation;
}

void confirmation_free(Confirmation *confirmation)
{
    if (!confirmation)
        return;
    g_ptr_array_unref(confirmation->hashes);
    g_free(confirmation->given);
    g_free(confirmation);
}

bool confirmation_was_given(const Confirmation *confirmation)
{
    return confirmation && confirmation->given;
}

void confirmation_add_record(Confirmation *confirmation, const Work *record)
{
    g_assert(record->original);
    g_ptr_array_add(confirmation->hashes, g_strdup(original_digest(record->original)));
}

void confirmation_add_state(Confirmation *confirmation, const char *state)
{
    g_ptr_array_add(confirmation->hashes, g_strdup(sha256_of(state, strlen(state)).hex));
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static Sha256 token_of(const GPtrArray *hashes, const GPtrArray *inputs, const json_t *options)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_extend(parts, (GPtrArray *)hashes, NULL, NULL);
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
    memcpy(token.hex + TOKEN_LENGTH - strlen(FORMAT_MARK), FORMAT_MARK, sizeof FORMAT_MARK);
    return token;
}

Sha256 confirmation_needed(const Confirmation *confirmation, const GPtrArray *inputs, const json_t *options)
{
    if (confirmation->hashes->len == 0)
        return (Sha256){0};
    Sha256 needed = token_of(confirmation->hashes, inputs, options);
    return g_strcmp0(confirmation->given, needed.hex) == 0 ? (Sha256){0} : needed;
}
