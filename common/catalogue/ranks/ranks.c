#include "catalogue/ranks/ranks.h"

#include "base/text.h"
#include "catalogue/ranks/erased_addresses.h"
#include "catalogue/ranks/removals.h"
#include "catalogue/ranks/withdrawals.h"
#include "catalogue/record/revision.h"

enum {
    LONGEST_LIST = 300,
    RECORDS_A_BATCH = 500,
};

struct Ranks {
    Answer *ever;        /* the latest look ahead */
    GHashTable *parents; /* by a bepress record's id, whether it is withdrawn */
};

static Ranks *ranks_of(Catalogue *catalogue)
{
    if (!catalogue->ranks) {
        catalogue->ranks = g_new0(Ranks, 1);
        catalogue->ranks->parents = g_hash_table_new(NULL, NULL);
    }
    return catalogue->ranks;
}

void ranks_free(Ranks *ranks)
{
    answer_free(ranks->ever);
    g_hash_table_unref(ranks->parents);
    g_free(ranks);
}

void ranks_look_ahead(Catalogue *catalogue)
{
    Ranks *ranks = ranks_of(catalogue);
    answer_free(ranks->ever);
    ranks->ever = database_ask(catalogue->database,
                               "SELECT (SELECT min(run_id) FROM removal), (SELECT min(address) FROM erased_address)",
                               NO_PARAMETERS);
}

void ranks_uncover(Arena *arena, const Work *record)
{
    withdrawals_uncover(arena, record);
}

/* A serial's books are not withdrawn with it. */
static bool follows_parent(const Work *record)
{
    return record->parent_id != 0 && g_str_equal(record->origin, "bepress");
}

static bool note_parent(const Rows *row, void *parents)
{
    g_hash_table_insert(parents, GSIZE_TO_POINTER(rows_number(row, 0, 0)), GINT_TO_POINTER(rows_flag(row, 0, 1)));
    return true;
}

/* An import saves parents first, and so has none to look up. */
static bool look_up_parents(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    GHashTable *parents = ranks_of(catalogue)->parents;
    List ids = {0};
    LIST_EACH (const Work, record, records)
        if (follows_parent(record) && !g_hash_table_contains(parents, GSIZE_TO_POINTER(record->parent_id)))
            list_append(arena, &ids, arena_strdup(arena, NUMBER(record->parent_id)));
    return ids.count == 0 ||
           database_each(catalogue->database, "SELECT id, withdrawals IS NOT NULL FROM work WHERE id = ANY ($1)",
                         PARAMETERS(database_array_in(arena, &ids)), note_parent, parents, error);
}

void ranks_warn_of_withdrawals(Problems *problems, Arena *arena, const Work *record, const char *outcome)
{
    List names = withdrawal_names(arena, record);
    g_autofree char *all = list_join(&names, "; ");
    g_autofree char *listed = text_excerpt(all, LONGEST_LIST);
    const char *reference = work_reference(arena, record);
    problems_warning(problems, PROBLEM_WITHDRAWAL_KEPT, record->place, "A withdrawal stands on %s (%s), so %s.",
                     reference, listed, outcome);
    problems_detail(problems, json_pack("{ss}", "record", reference));
}

static void keep_withdrawals(Catalogue *catalogue, Arena *arena, Work *record)
{
    GHashTable *parents = ranks_of(catalogue)->parents;
    bool moved = !record->original || original_root(record->original)->parent_id != record->parent_id;
    if (follows_parent(record))
        withdrawals_follow_parent(arena, record, g_hash_table_lookup(parents, GSIZE_TO_POINTER(record->parent_id)),
                                  moved);
    if (withdrawals_cover(arena, record) > 0 && !record->by_staff)
        ranks_warn_of_withdrawals(catalogue->problems, arena, record, "the file's availability is not taken there");
    if (record->expressions.count == 0)
        g_hash_table_insert(parents, GSIZE_TO_POINTER(record->id), GINT_TO_POINTER(record->withdrawals.count > 0));
}

bool ranks_apply(Catalogue *catalogue, Arena *arena, const List *records, GError **error)
{
    if (records->count == 0)
        return true;
    if (!ranks_of(catalogue)->ever)
        ranks_look_ahead(catalogue);
    const Rows *ever = database_answer(catalogue->database, catalogue->ranks->ever, error);
    if (!ever || !look_up_parents(catalogue, arena, records, error))
        return false;
    LIST_EACH (Work, record, records)
        if (record->original && !record->by_staff)
            record->withdrawals = original_root(record->original)->withdrawals;
    if ((rows_text(ever, 0, 0) && !removals_heed(catalogue, arena, records, error)) ||
        (rows_text(ever, 0, 1) && !erased_addresses_leave_out(catalogue, arena, records, error)))
        return false;
    LIST_EACH (Work, record, records)
        keep_withdrawals(catalogue, arena, record);
    return true;
}

static bool save_again(Catalogue *catalogue, const List *ids, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(RecordSet) fetched = catalogue_fetch(catalogue, arena, &(Wanted){.ids = *ids}, LOCK_TO_CHANGE, error);
    if (!fetched)
        return false;
    LIST_EACH (Work, record, &fetched->records)
        record->by_staff = record->incidental = true;
    return catalogue_save(catalogue, arena, &fetched->records, error);
}

/* Issues follow their journal, and then articles their issue. */
bool ranks_settle_members(Catalogue *catalogue, GError **error)
{
    bool saved = false;
    for (int articles = 0; articles <= 1; articles++) {
        g_autoptr(Arena) arena = arena_new();
        g_autoptr(Rows) rows =
            database_query(catalogue->database, SQL(members_out_of_step), PARAMETERS(BOOLEAN(articles)), error);
        if (!rows)
            return false;
        List ids = rows_column(arena, rows, 0);
        saved |= ids.count > 0;
        for (size_t done = 0; done < ids.count; done += RECORDS_A_BATCH) {
            List batch = list_page(&ids, done, RECORDS_A_BATCH);
            if (!save_again(catalogue, &batch, error))
                return false;
        }
    }
    return !saved || database_execute(catalogue->database, SQL(drop_second_entries),
                                      PARAMETERS(NUMBER(catalogue->run_id)), error);
}
