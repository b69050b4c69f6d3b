#include "catalogue/record/revision.h"

#include "base/digest.h"

struct Original {
    List rows;
    Sha256 digest; /* empty until it is asked for */
};

Original *original_of(Arena *arena, const Work *record)
{
    Original *original = ARENA_NEW(arena, Original);
    original->rows = record_rows(arena, record);
    LIST_EACH (StoredRow, row, &original->rows)
        row_detach(arena, row);
    return original;
}

const char *original_digest(Original *original)
{
    if (*original->digest.hex)
        return original->digest.hex;
    g_autoptr(Digest) digest = digest_new();
    g_autoptr(GString) bytes = g_string_new(NULL);
    LIST_EACH (const StoredRow, row, &original->rows) {
        row_to_bytes(row, g_string_truncate(bytes, 0));
        digest_update(digest, bytes->str, bytes->len);
    }
    original->digest = digest_finish(digest);
    return original->digest.hex;
}

const List *original_rows(const Original *original)
{
    return &original->rows;
}

const Work *original_root(const Original *original)
{
    return ((const StoredRow *)list_first(&original->rows))->object;
}

static void stamp_new(Stamps *stamps, Stamps now)
{
    *stamps = (Stamps){stamps->created_at ? stamps->created_at : now.created_at,
                       stamps->updated_at ? stamps->updated_at : now.updated_at, now.user};
}

void stamp_new_rows(const List *rows, Stamps now)
{
    LIST_EACH (const StoredRow, row, rows)
        if (row_stamps(row))
            stamp_new(row_stamps(row), now);
}

typedef struct {
    const List *old_rows;
    List new_rows;
    GHashTable *old_places; /* by id, the index of a row in old_rows */
    GHashTable *touched;    /* ids of works, as are the next two */
    GHashTable *moved;      /* to another holder, or with one */
    GHashTable *staying;
    Stamps now;
} RowComparison;

static bool has_stamps(const StoredRow *row)
{
    return row_stamps(row) != NULL;
}

static bool is_work(const StoredRow *row)
{
    return row->table == TABLE_WORK;
}

/* The rows from `first` up to the next one that `starts` a span. record_rows keeps a row's dependants behind it. */
static List span_at(const List *rows, size_t first, bool (*starts)(const StoredRow *))
{
    size_t end = first + 1;
    while (end < rows->count && !starts(rows->items[end]))
        end++;
    return (List){rows->items + first, end - first};
}

/* Empty if the row is new. */
static List old_span(const RowComparison *comparison, const StoredRow *row, bool (*starts)(const StoredRow *))
{
    void *place = NULL;
    if (!g_hash_table_lookup_extended(comparison->old_places, row_id(row), NULL, &place))
        return (List){0};
    return span_at(comparison->old_rows, GPOINTER_TO_SIZE(place), starts);
}

/* `rows` are one that has stamps, and those under it that have none. Returns whether they are as they were. */
static bool restamp(const RowComparison *comparison, const List *rows)
{
    Stamps *stamps = row_stamps(list_first(rows));
    List old = old_span(comparison, list_first(rows), has_stamps);
    if (old.count == 0) {
        stamp_new(stamps, comparison->now);
        return false;
    }
    bool alike = old.count == rows->count;
    for (size_t i = 0; alike && i < old.count; i++)
        alike = rows_are_alike(old.items[i], rows->items[i]);
    const Stamps *before = row_stamps(list_first(&old));
    *stamps = alike ? *before : (Stamps){before->created_at, comparison->now.updated_at, comparison->now.user};
    return alike;
}

static bool is_root(const StoredRow *work)
{
    return *row_id(work) == work->place.record_id;
}

/* A list of changes shows a work that has moved with all that it holds, so those count as touched. */
static void compare_work(const RowComparison *comparison, const List *rows)
{
    const StoredRow *work = list_first(rows);
    List old = old_span(comparison, work, is_work);
    bool alike = old.count == rows->count;
    for (size_t first = 0; first < rows->count;) {
        List stamped = span_at(rows, first, has_stamps);
        alike &= restamp(comparison, &stamped);
        first += stamped.count;
    }
    const StoredRow *before = list_first(&old);
    bool moved =
        before && !is_root(work) &&
        (before->place.owner != work->place.owner || g_hash_table_contains(comparison->moved, &work->place.owner));
    if (moved)
        g_hash_table_add(comparison->moved, row_id(work));
    if (moved || !alike)
        g_hash_table_add(comparison->touched, row_id(work));
    g_hash_table_add(comparison->staying, row_id(work));
}

static bool is_touched(const RowComparison *comparison, const StoredRow *work)
{
    return g_hash_table_contains(comparison->touched, row_id(work));
}

static void touch_holders(const RowComparison *comparison, const List *rows)
{
    for (size_t i = rows->count; i-- > 0;) {
        StoredRow *row = rows->items[i];
        if (is_work(row) && !is_root(row) && is_touched(comparison, row))
            g_hash_table_add(comparison->touched, &row->place.owner);
    }
}

static Revision compare(Arena *arena, const RowComparison *comparison)
{
    for (size_t first = 0; first < comparison->new_rows.count;) {
        List rows = span_at(&comparison->new_rows, first, is_work);
        compare_work(comparison, &rows);
        first += rows.count;
    }
    Revision revision = {.is_whole = true};
    LIST_EACH (const StoredRow, row, comparison->old_rows) {
        if (is_work(row) && !g_hash_table_contains(comparison->staying, row_id(row))) {
            g_hash_table_add(comparison->touched, row_id(row));
            list_append(arena, &revision.gone, arena_strdup(arena, NUMBER(*row_id(row))));
        }
    }
    touch_holders(comparison, &comparison->new_rows);
    touch_holders(comparison, comparison->old_rows);

    revision.works = list_copy(arena, &revision.gone);
    bool in_touched_work = false;
    LIST_EACH (const StoredRow, row, &comparison->new_rows) {
        in_touched_work = is_work(row) ? is_touched(comparison, row) : in_touched_work;
        revision.is_whole &= in_touched_work;
        if (in_touched_work && is_work(row))
            list_append(arena, &revision.works, arena_strdup(arena, NUMBER(*row_id(row))));
        if (in_touched_work)
            list_append(arena, &revision.rows, row);
    }
    return revision;
}

Revision revision_of(Arena *arena, Work *record, Stamps now)
{
    g_assert(record->original);
    g_autoptr(GHashTable) old_places = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autoptr(GHashTable) touched = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autoptr(GHashTable) moved = g_hash_table_new(g_int64_hash, g_int64_equal);
    g_autoptr(GHashTable) staying = g_hash_table_new(g_int64_hash, g_int64_equal);
    const List *old_rows = &record->original->rows;
    for (size_t i = 0; i < old_rows->count; i++)
        if (row_id(old_rows->items[i]))
            g_hash_table_insert(old_places, row_id(old_rows->items[i]), GSIZE_TO_POINTER(i));
    return compare(arena,
                   &(RowComparison){old_rows, record_rows(arena, record), old_places, touched, moved, staying, now});
}
