#include "catalogue/query/members.h"

#include "catalogue/query/records.h"

enum {
    MEMBERS_A_PAGE = 500,
};

typedef struct {
    gint64 id;
    gint64 parent_id;
    size_t depth;
} MemberRecord;

static void append_under(Arena *arena, GHashTable *by_parent, const MemberRecord *holder, List *members)
{
    const List *held = g_hash_table_lookup(by_parent, &holder->id);
    if (held)
        LIST_EACH (MemberRecord, member, held) {
            member->depth = holder->depth + 1;
            list_append(arena, members, member);
            append_under(arena, by_parent, member, members);
        }
}

/* Each is followed by those that belong to it. */
static List members_in_order(Arena *arena, const Rows *relatives, gint64 root_id)
{
    g_autoptr(GHashTable) by_parent = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (int row = 0; row < rows_count(relatives); row++) {
        if (!rows_flag(relatives, row, RELATIVE_IS_MEMBER))
            continue;
        MemberRecord *member = ARENA_NEW(arena, MemberRecord);
        *member =
            (MemberRecord){rows_number(relatives, row, RELATIVE_ID), rows_number(relatives, row, RELATIVE_PARENT_ID)};
        if (!g_hash_table_contains(by_parent, &member->parent_id))
            g_hash_table_insert(by_parent, &member->parent_id, ARENA_NEW(arena, List));
        list_append(arena, g_hash_table_lookup(by_parent, &member->parent_id), member);
    }
    List members = {0};
    append_under(arena, by_parent, &(MemberRecord){root_id}, &members);
    return members;
}

/* Puts the members that the query's audience sees into `by_id`, with their parents. Returns their labels. */
static json_t *read_page(const Query *query, const List *members, Arena *arena, GHashTable *by_id, GError **error)
{
    List ids = {0};
    LIST_EACH (const MemberRecord, member, members)
        list_append(arena, &ids, arena_strdup(arena, NUMBER(member->id)));
    List records = {0};
    if (!query_records(query, &(RecordFilter){.ids = &ids}, &(Page){ids.count}, arena, &records, error))
        return NULL;
    LIST_EACH (Work, record, &records)
        g_hash_table_insert(by_id, &record->id, record);
    return query_parents(query, &records, arena, by_id, error) ? query_labels_of_all(query, by_id, error) : NULL;
}

bool query_each_member(const Query *query, const Rows *relatives, gint64 root_id, PartVisitor visit, void *data,
                       GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    List members = members_in_order(arena, relatives, root_id);
    for (size_t first = 0; first < members.count; first += MEMBERS_A_PAGE) {
        List page = list_page(&members, first, MEMBERS_A_PAGE);
        g_autoptr(Arena) scratch = arena_new();
        g_autoptr(GHashTable) by_id = g_hash_table_new(g_int64_hash, g_int64_equal);
        g_autoptr(json_t) labels = read_page(query, &page, scratch, by_id, error);
        if (!labels)
            return false;
        const ViewOptions options = {query->with_private, .labels = labels};
        LIST_EACH (const MemberRecord, member, &page) {
            const Work *work = g_hash_table_lookup(by_id, &member->id);
            if (work &&
                !view_each_part(work, view_parent(work, by_id, &options), &options, member->depth, visit, data, error))
                return false;
        }
    }
    return true;
}
