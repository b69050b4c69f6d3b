#include "loaders/support/batches.h"

/* A key, in a forest whose trees are the groups. */
typedef struct BatchMember BatchMember;
struct BatchMember {
    BatchMember *parent; /* a root's is itself */
    size_t weight;       /* of a root: its group's */
    List items;          /* the same, once they are cut */
};

typedef struct {
    BatchMember *member;
    const void *item;
} BatchItem;

struct Groups {
    Arena *arena;
    GHashTable *members;
    List entries;
};

List *batches_make_room(Batches *batches, size_t weight)
{
    g_assert(batches->limit > 0);
    if (batches->all.count == 0 || batches->load + weight > batches->limit) {
        list_append(batches->arena, &batches->all, ARENA_NEW(batches->arena, List));
        batches->load = 0;
    }
    batches->load += weight;
    return batches->all.items[batches->all.count - 1];
}

Groups *groups_new(void)
{
    Groups *groups = g_new(Groups, 1);
    *groups = (Groups){arena_new(), g_hash_table_new(g_str_hash, g_str_equal)};
    return groups;
}

void groups_free(Groups *groups)
{
    if (!groups)
        return;
    g_hash_table_unref(groups->members);
    arena_free(groups->arena);
    g_free(groups);
}

static BatchMember *root_of(BatchMember *member)
{
    for (; member->parent != member; member = member->parent)
        member->parent = member->parent->parent;
    return member;
}

static BatchMember *group_of(Groups *groups, const char *key)
{
    g_assert(key);
    BatchMember *member = g_hash_table_lookup(groups->members, key);
    if (!member) {
        member = ARENA_NEW(groups->arena, BatchMember);
        member->parent = member;
        g_hash_table_insert(groups->members, arena_strdup(groups->arena, key), member);
    }
    return root_of(member);
}

bool groups_add(Groups *groups, const char *key, const void *item, size_t weight)
{
    bool is_new = !g_hash_table_contains(groups->members, key);
    BatchItem *entry = ARENA_NEW(groups->arena, BatchItem);
    *entry = (BatchItem){group_of(groups, key), item};
    entry->member->weight += weight;
    list_append(groups->arena, &groups->entries, entry);
    return is_new;
}

bool groups_join(Groups *groups, const char *key, const char *other, size_t weight)
{
    if (!other)
        return false;
    bool is_new = !g_hash_table_contains(groups->members, other);
    BatchMember *group = group_of(groups, key);
    BatchMember *joining = group_of(groups, other);
    if (joining != group) {
        joining->parent = group;
        group->weight += joining->weight;
    }
    group->weight += is_new ? weight : 0;
    return is_new;
}

void groups_cut(Groups *groups, Batches *batches)
{
    List roots = {0};
    LIST_EACH (const BatchItem, entry, &groups->entries) {
        BatchMember *root = root_of(entry->member);
        if (root->items.count == 0)
            list_append(groups->arena, &roots, root);
        list_append(groups->arena, &root->items, entry->item);
    }
    LIST_EACH (const BatchMember, root, &roots) {
        List *batch = batches_make_room(batches, root->weight);
        LIST_EACH (const void, item, &root->items)
            list_append(batches->arena, batch, item);
    }
}

SavedRecords *saved_records_new(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
}

bool saved_records_add(SavedRecords *saved, const Work *record, GError **error)
{
    return !record || record->id == 0 || g_hash_table_add(saved, g_memdup2(&record->id, sizeof record->id)) ||
           error_set(error, ERROR_CONFLICT, "Another ticket changed \"%s\" meanwhile", record->title);
}
