#include "loaders/books/stash.h"

#include <string.h>

enum {
    PAGE_BYTES = 1024 * 1024,
};

struct Stash {
    Spool *spool;
    GPtrArray *pages; /* Input */
    GString *open_page;
};

/* Each pack_ function writes a value if there is an `out`, and else reads it, so the two cannot differ. */
typedef struct {
    GString *out;
    GHashTable *term_numbers; /* of the pending terms, from 1 */
    const char *in;
    Arena *arena;
    const Version *version;
} Packer;

static void pack_bytes(Packer *packer, void *value, size_t size)
{
    if (packer->out) {
        g_string_append_len(packer->out, value, (gssize)size);
    } else {
        memcpy(value, packer->in, size);
        packer->in += size;
    }
}

/* For a number, or a pointer to what outlives the ticket's run. */
// NOLINTNEXTLINE(bugprone-sizeof-expression): a pointer is packed as it is
#define PACK(packer, value) pack_bytes((packer), (void *)&(value), sizeof(value))

/* One byte for most. */
static size_t pack_count(Packer *packer, size_t count)
{
    guint8 small = (guint8)MIN(count, G_MAXUINT8);
    if (packer->out)
        g_string_append_c(packer->out, (char)small);
    else
        small = (guint8)*packer->in++;
    if (small < G_MAXUINT8)
        return small;
    PACK(packer, count);
    return count;
}

static void pack_text(Packer *packer, const char **text)
{
    size_t size = pack_count(packer, packer->out && *text ? strlen(*text) + 1 : 0);
    if (size > 0 && packer->out) {
        g_string_append_len(packer->out, *text, (gssize)size);
    } else if (size > 0) {
        *text = packer->in;
        packer->in += size;
    }
}

/* Returns how many items the list has. When reading, they are new and of `size` bytes, or NULL if that is 0. */
static size_t pack_list(Packer *packer, List *list, size_t size)
{
    size_t count = pack_count(packer, list->count);
    for (size_t i = 0; !packer->out && i < count; i++)
        list_append(packer->arena, list, size > 0 ? arena_alloc(packer->arena, size) : NULL);
    return count;
}

static void pack_term_itself(Packer *packer, Term *term)
{
    pack_text(packer, &term->id);
    pack_text(packer, &term->written);
    term->kind = (TermKind)pack_count(packer, term->kind);
    term->match = (TermMatch)pack_count(packer, term->match);
    term->place = version_place(packer->version, (long)pack_count(packer, (size_t)term->place.line));
}

/* A term that waits to be resolved keeps its identity. */
static void pack_term(Packer *packer, const Term **term)
{
    if (!pack_count(packer, *term != NULL))
        return;
    size_t number =
        pack_count(packer, packer->out ? GPOINTER_TO_SIZE(g_hash_table_lookup(packer->term_numbers, *term)) : 0);
    if (!packer->out)
        *term = number > 0 ? packer->version->terms.items[number - 1] : ARENA_NEW(packer->arena, Term);
    if (number == 0)
        pack_term_itself(packer, (Term *)*term);
}

static void pack_column(Packer *packer, const StoredColumn *column, void *value)
{
    List *list = value;
    switch (column->type) {
    case COLUMN_TEXT:
    case COLUMN_TIME:
        pack_text(packer, value);
        break;
    case COLUMN_NUMBER:
    case COLUMN_COUNT:
        *(gint64 *)value = (gint64)pack_count(packer, (size_t) * (gint64 *)value);
        break;
    case COLUMN_DECIMAL:
        PACK(packer, *(double *)value);
        break;
    case COLUMN_BOOL:
        PACK(packer, *(bool *)value);
        break;
    case COLUMN_FLAG:
        PACK(packer, *(Flag *)value);
        break;
    case COLUMN_TERM:
        pack_term(packer, value);
        break;
    case COLUMN_TEXTS:
        for (size_t i = 0, count = pack_list(packer, list, 0); i < count; i++)
            pack_text(packer, (const char **)&list->items[i]);
        break;
    case COLUMN_PAIRS:
        for (size_t i = 0, count = pack_list(packer, list, sizeof(Pair)); i < count; i++) {
            pack_text(packer, &((Pair *)list->items[i])->key);
            pack_text(packer, &((Pair *)list->items[i])->text);
        }
        break;
    }
}

static void pack_row(Packer *packer, TableId table, void *object);

static void pack_rows(Packer *packer, TableId table, List *objects)
{
    bool are_terms = table == TABLE_WORK_TERM;
    for (size_t i = 0, count = pack_list(packer, objects, are_terms ? 0 : stored_tables[table].size); i < count; i++) {
        if (are_terms)
            pack_term(packer, (const Term **)&objects->items[i]);
        else
            pack_row(packer, table, objects->items[i]);
    }
}

/* With the rows that hang from it, but for expressions and components, which the version's parts hold. */
static void pack_row(Packer *packer, TableId table, void *object)
{
    for (const StoredColumn *column = stored_tables[table].columns; column->name; column++)
        if (column->traits & OF_BOOKS)
            pack_column(packer, column, G_STRUCT_MEMBER_P(object, column->offset));
    for (const StoredList *list = stored_tables[table].lists; list->name; list++)
        if ((list->traits & OF_BOOKS) && list->table != TABLE_WORK && list->table != TABLE_EXPRESSION)
            pack_rows(packer, list->table, list_of(list, object));
    if (table == TABLE_SUBJECT)
        pack_term(packer, &((Subject *)object)->term);
}

static void pack_part(Packer *packer, Part *part)
{
    pack_text(packer, &part->label);
    PACK(packer, part->line);
    PACK(packer, part->doi_line);
    part->level = pack_count(packer, part->level);
    part->completed = true;
    pack_row(packer, TABLE_WORK, part->work);
    pack_row(packer, TABLE_EXPRESSION, part->expression);
    LIST_EACH (Manifestation, manifestation, &part->expression->manifestations)
        manifestation->expression = part->expression;
}

static void pack_parts(Packer *packer, Version *version)
{
    g_autoptr(GPtrArray) holders = g_ptr_array_new();
    for (size_t i = 0, count = pack_count(packer, version->parts.count); i < count; i++) {
        Part *part = version_part(version, i);
        size_t depth = pack_count(packer, part ? part->depth : 0);
        if (!part) {
            part = version_add_part(packer->arena, version, depth > 0 ? holders->pdata[depth - 1] : NULL, "", NULL, 0);
            g_ptr_array_set_size(holders, (int)depth);
            g_ptr_array_add(holders, part);
        }
        pack_part(packer, part);
    }
}

static void pack_identifier(Packer *packer, Identifier *identifier)
{
    pack_text(packer, &identifier->value);
    PACK(packer, identifier->line);
}

static void pack_identifiers(Packer *packer, List *identifiers)
{
    for (size_t i = 0, count = pack_list(packer, identifiers, sizeof(Identifier)); i < count; i++)
        pack_identifier(packer, identifiers->items[i]);
}

static void pack_version(Packer *packer, Version *version)
{
    packer->version = version;
    PACK(packer, version->format);
    PACK(packer, version->type);
    PACK(packer, version->states);
    PACK(packer, version->place.file);
    PACK(packer, version->place.record);
    pack_text(packer, &version->place.product);
    PACK(packer, version->master);
    PACK(packer, version->identity_in_doubt);
    PACK(packer, version->outline_in_doubt);
    PACK(packer, version->refused);
    PACK(packer, version->has_some_components);
    PACK(packer, version->language_source);
    PACK(packer, version->status_hint);
    pack_identifier(packer, &version->master_id);
    pack_identifier(packer, &version->issn);
    pack_identifiers(packer, &version->isbns);
    pack_identifiers(packer, &version->originals);
    pack_identifiers(packer, &version->series);
    for (size_t i = 0, count = pack_list(packer, &version->terms, sizeof(Term)); i < count; i++)
        pack_term_itself(packer, version->terms.items[i]);
    pack_parts(packer, version);
    for (size_t i = 0, count = pack_list(packer, &version->entries, sizeof(ManifestationEntry)); i < count; i++) {
        ManifestationEntry *entry = version->entries.items[i];
        entry->manifestation = version_book(version)->expression->manifestations.items[i];
        PACK(packer, entry->line);
        PACK(packer, entry->isbn_line);
    }
}

Stash *stash_new(Spool *spool)
{
    Stash *stash = g_new(Stash, 1);
    *stash = (Stash){spool, g_ptr_array_new(), g_string_new(NULL)};
    return stash;
}

void stash_free(Stash *stash)
{
    if (!stash)
        return;
    g_ptr_array_unref(stash->pages);
    g_string_free(stash->open_page, true);
    g_free(stash);
}

bool stash_put(Stash *stash, Version *version, StashSlot *slot, GError **error)
{
    GString *out = stash->open_page;
    if (out->len >= PAGE_BYTES) {
        const Input *page = spool_add_bytes(stash->spool, "versions", out->str, out->len, error);
        if (!page)
            return false;
        g_ptr_array_add(stash->pages, (void *)page);
        g_string_truncate(out, 0);
    }
    g_autoptr(GHashTable) term_numbers = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < version->terms.count; i++)
        g_hash_table_insert(term_numbers, version->terms.items[i], GSIZE_TO_POINTER(i + 1));
    *slot = (StashSlot){stash->pages->len, (guint32)out->len};
    pack_version(&(Packer){.out = out, .term_numbers = term_numbers}, version);
    slot->size = out->len - slot->offset;
    return true;
}

Version *stash_get(const Stash *stash, Arena *arena, StashSlot slot, GError **error)
{
    char *bytes = arena_alloc(arena, slot.size);
    if (slot.page == stash->pages->len)
        memcpy(bytes, stash->open_page->str + slot.offset, slot.size);
    else if (input_read(stash->pages->pdata[slot.page], slot.offset, bytes, slot.size, error) < 0)
        return NULL;
    Version *version = ARENA_NEW(arena, Version);
    Packer packer = {.in = bytes, .arena = arena};
    pack_version(&packer, version);
    g_assert(packer.in == bytes + slot.size);
    return version;
}
