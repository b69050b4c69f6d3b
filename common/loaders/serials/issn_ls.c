#include "loaders/serials/issn_ls.h"

typedef struct {
    gint64 serial; /* its id; below 0 for one that the ticket makes */
    const char *title;
    bool is_link;
    const SerialRow *row; /* NULL for a use in the catalogue */
    gint64 expression_id;
} Use;

struct IssnUses {
    Arena *arena;
    GHashTable *by_number; /* List of Use */
    GHashTable *relinked;  /* the ids of the stored expressions whose ISSN-L the ticket sets anew */
    List own;              /* Use: one for each row */
    gint64 new_serials;
};

/* The columns of find_issn_uses.sql. */
enum {
    ISSN,
    IS_LINK,
    EXPRESSION_ID,
    SERIAL_ID,
    TITLE
};

static const Use *add_use(IssnUses *uses, const char *number, Use use)
{
    List *list = g_hash_table_lookup(uses->by_number, number);
    if (!list) {
        list = ARENA_NEW(uses->arena, List);
        g_hash_table_insert(uses->by_number, arena_strdup(uses->arena, number), list);
    }
    Use *kept = ARENA_NEW(uses->arena, Use);
    *kept = use;
    list_append(uses->arena, list, kept);
    return kept;
}

static bool add_stored_use(const Rows *row, void *data)
{
    IssnUses *uses = data;
    add_use(uses, rows_text(row, 0, ISSN),
            (Use){rows_number(row, 0, SERIAL_ID), arena_strdup(uses->arena, rows_text(row, 0, TITLE)),
                  rows_flag(row, 0, IS_LINK), .expression_id = rows_number(row, 0, EXPRESSION_ID)});
    return true;
}

IssnUses *issn_uses_find(const List *rows, Database *database, GError **error)
{
    g_autoptr(IssnUses) uses = g_new0(IssnUses, 1);
    *uses = (IssnUses){arena_new(), g_hash_table_new(g_str_hash, g_str_equal), g_hash_table_new(NULL, NULL)};
    if (!database)
        return g_steal_pointer(&uses);
    List numbers = {0};
    LIST_EACH (const SerialRow, row, rows) {
        list_append(uses->arena, &numbers, row->issn);
        if (row->issn_l)
            list_append(uses->arena, &numbers, row->issn_l);
    }
    g_autofree char *array = database_array(&numbers);
    bool found = database_each(database, SQL(find_issn_uses), PARAMETERS(array), add_stored_use, uses, error);
    return found ? g_steal_pointer(&uses) : NULL;
}

void issn_uses_free(IssnUses *uses)
{
    if (!uses)
        return;
    g_hash_table_unref(uses->by_number);
    g_hash_table_unref(uses->relinked);
    arena_free(uses->arena);
    g_free(uses);
}

void issn_uses_add(IssnUses *uses, const List *versions)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new(NULL, NULL); /* Use, by Work */
    LIST_EACH (const SerialVersion, version, versions) {
        const Work *work = version->expression->work;
        const Use *first = g_hash_table_lookup(firsts, work);
        Use use =
            first ? *first : (Use){work->id ? work->id : -++uses->new_serials, arena_strdup(uses->arena, work->title)};
        if (version->lead)
            g_hash_table_add(uses->relinked, GSIZE_TO_POINTER(version->expression->id));
        LIST_EACH (const SerialRow, row, &version->rows) {
            const Use *own = add_use(uses, row->issn, (Use){use.serial, use.title, false, row});
            list_append(uses->arena, &uses->own, own);
            g_hash_table_insert(firsts, (Work *)work, (Use *)own);
            if (row->issn_l)
                add_use(uses, row->issn_l, (Use){use.serial, use.title, true, row});
        }
    }
}

/* Whose the number is: the serial that has it as an ISSN, else the first to link to it. */
static const Use *owner_of(const IssnUses *uses, const char *number)
{
    const Use *owner = NULL;
    LIST_EACH (const Use, use, (const List *)g_hash_table_lookup(uses->by_number, number)) {
        if (!use->is_link)
            return use;
        if (!owner && (use->row || !g_hash_table_contains(uses->relinked, GSIZE_TO_POINTER(use->expression_id))))
            owner = use;
    }
    return owner;
}

static const Use *stored_link_to(const IssnUses *uses, const Use *own)
{
    LIST_EACH (const Use, use, (const List *)g_hash_table_lookup(uses->by_number, own->row->issn))
        if (use->is_link && !use->row && use->serial != own->serial &&
            !g_hash_table_contains(uses->relinked, GSIZE_TO_POINTER(use->expression_id)))
            return use;
    return NULL;
}

void issn_uses_report(const IssnUses *uses, Problems *problems)
{
    LIST_EACH (const Use, own, &uses->own) {
        const SerialRow *row = own->row;
        const Use *owner = row->issn_l ? owner_of(uses, row->issn_l) : NULL;
        const Use *linker = stored_link_to(uses, own);
        if (owner && owner->serial != own->serial)
            problems_warning(problems, PROBLEM_DUPLICATE_IDENTIFIER, serial_row_place(row, SERIAL_ISSN_L),
                             "The ISSN-L %s is %s of another serial, \"%s\".", row->issn_l,
                             owner->is_link ? "also that" : "an ISSN", owner->title);
        else if (linker)
            problems_warning(problems, PROBLEM_DUPLICATE_IDENTIFIER, serial_row_place(row, SERIAL_ISSN),
                             "The ISSN %s is the ISSN-L of another serial, \"%s\".", row->issn, linker->title);
        else
            continue;
        problems_hint(problems, "Correct the ISSN-L; or, if both are one serial, link them with \"Other media\".");
    }
}
