#include "catalogue/store/owner.h"

#include "catalogue/store/file_store.h"
#include "catalogue/store/stored_file.h"

#include <errno.h>
#include <unistd.h>

#define OWNER_FILE "owner"
#define GROUP "owner"
#define DISPUTED "disputed"
#define OR_ADOPT "If it is the right store, run `accession migrate --adopt-store`"

/* The columns of store_owner.sql. */
enum {
    CATALOGUE,
    DATABASE,
    NAME,
};

/* NULL, with errno set, if there is none that can be read. */
static GKeyFile *read_owner(const char *store)
{
    g_autofree char *path = g_build_filename(store, OWNER_FILE, NULL);
    if (access(path, R_OK) != 0)
        return NULL;
    g_autoptr(GKeyFile) owner = g_key_file_new();
    if (g_key_file_load_from_file(owner, path, G_KEY_FILE_NONE, NULL) &&
        g_key_file_has_key(owner, GROUP, "catalogue", NULL))
        return g_steal_pointer(&owner);
    errno = ENOENT;
    return NULL;
}

static bool owner_has(GKeyFile *owner, const char *key, const char *value)
{
    g_autofree char *found = owner ? g_key_file_get_string(owner, GROUP, key, NULL) : NULL;
    return g_strcmp0(found ? g_strstrip(found) : NULL, value) == 0;
}

static bool write_owner(Database *database, const Rows *self, const char *store, const char *collector, GError **error)
{
    g_autoptr(GKeyFile) owner = g_key_file_new();
    g_key_file_set_string(owner, GROUP, "catalogue", rows_text(self, 0, CATALOGUE));
    g_key_file_set_string(owner, GROUP, "name", rows_text(self, 0, NAME));
    if (collector)
        g_key_file_set_string(owner, GROUP, "collector", collector);
    g_key_file_set_comment(owner, NULL, NULL, " Ties this store to its database: see accession(1).", NULL);

    g_autofree char *path = g_build_filename(store, OWNER_FILE, NULL);
    g_autoptr(GError) fault = NULL;
    if (!g_key_file_save_to_file(owner, path, &fault))
        return error_set(error, ERROR_DISK, "Cannot write to the store at %s: %s", store, fault->message);
    /* Never waits for another ticket that is doing the same. */
    return database_execute(database,
                            "UPDATE installation SET store_path = $1 WHERE only_row IN "
                            "(SELECT only_row FROM installation FOR UPDATE SKIP LOCKED)",
                            PARAMETERS(store), error);
}

static bool refuse_unmounted(const char *store, const char *sign, GError **error)
{
    return error_set(error, ERROR_AWAY,
                     "The store at %s is away (%s). Mount it, or correct the setting `store`. " OR_ADOPT, store, sign);
}

static bool refuse_foreign(const char *store, const char *name, GError **error)
{
    return error_set(error, ERROR_AWAY,
                     "The store at %s holds the files of another database%s%s. Correct the setting `store` or "
                     "database.url. " OR_ADOPT,
                     store, name ? ", " : "", name ? name : "");
}

/* A store with no owner is this database's if it has that database's files, or if neither of them has any. */
static bool weigh_evidence(Database *database, const char *store, Mounts *mounts, bool is_empty, GError **error)
{
    g_autoptr(Rows) rows = database_query(database, SQL(store_evidence), PARAMETERS(BOOLEAN(!is_empty)), error);
    if (!rows)
        return false;
    if (rows_text(rows, 0, 1)) {
        for (int row = 0; row < rows_count(rows); row++)
            if (!store_has(store, rows_text(rows, row, 1)))
                return refuse_unmounted(store, "files that the database refers to cannot be found there", error);
        return true;
    }
    if (!is_empty)
        return refuse_foreign(store, NULL, error);
    bool was_here = g_strcmp0(rows_text(rows, 0, 0), store) == 0;
    g_autofree char *outer = mounts_find_away(store);
    g_autofree char *why = was_here ? mounts_why_away(mounts, store) : outer ? mounts_why_away(NULL, outer) : NULL;
    return !why || refuse_unmounted(store, why, error);
}

/* A file that this database does not know, and that came after its last ticket, is the work of another copy. */
static bool knows_every_recent_file(Database *database, const char *store, bool *knows, GError **error)
{
    g_autoptr(Rows) last = database_query(
        database, "SELECT ceil(extract(epoch FROM finished_at)) FROM ticket_run ORDER BY id DESC LIMIT 1",
        NO_PARAMETERS, error);
    gint64 newest = 0;
    if (!last || !store_newest_unused(database, store, &newest, error))
        return false;
    *knows = newest <= (rows_count(last) > 0 ? rows_number(last, 0, 0) : 0);
    return true;
}

static bool mark(Database *database, const Rows *self, const char *store, Claim claim, bool is_empty, GError **error)
{
    if (claim == CLAIM_TO_WRITE && g_mkdir_with_parents(store, 0755) != 0)
        return error_set_disk(error, "Cannot write to the store at %s", store);
    if (claim == CLAIM_NOT || (claim != CLAIM_TO_WRITE && access(store, W_OK) != 0))
        return true;
    bool collects = is_empty;
    g_autoptr(GError) fault = NULL;
    if ((claim != CLAIM_THOROUGHLY || is_empty || knows_every_recent_file(database, store, &collects, &fault)) &&
        write_owner(database, self, store, collects ? rows_text(self, 0, DATABASE) : NULL, &fault))
        return true;
    if (claim != CLAIM_TO_WRITE && error_is(fault, ERROR_DISK))
        return true;
    g_propagate_error(error, g_steal_pointer(&fault));
    return false;
}

bool store_claim(Database *database, const char *store, Mounts *mounts, Claim claim, GError **error)
{
    const Rows *self = database_constant(database, SQL(store_owner), error);
    if (!self)
        return false;
    g_autoptr(GKeyFile) owner = read_owner(store);
    if (!owner && errno != ENOENT && errno != ENOTDIR && errno != EACCES)
        return refuse_unmounted(store, g_strerror(errno), error);
    if (!owner) {
        bool is_empty = store_is_empty(store);
        return weigh_evidence(database, store, mounts, is_empty, error) &&
               mark(database, self, store, claim, is_empty, error);
    }
    if (!owner_has(owner, "catalogue", rows_text(self, 0, CATALOGUE))) {
        g_autofree char *name = g_key_file_get_string(owner, GROUP, "name", NULL);
        return refuse_foreign(store, name, error);
    }
    /* The result is not needed. The call lets `mounts` remember the mount, so that it notices when that goes away. */
    if (mounts)
        g_free(mounts_why_away(mounts, store));
    if (owner_has(owner, "collector", NULL))
        return claim != CLAIM_THOROUGHLY || mark(database, self, store, claim, false, error);
    /* If another database is the collector, it would delete the files that this one adds as unused. Marking the store
     * as disputed stops both from deleting. */
    bool disputes = claim == CLAIM_TO_WRITE && !owner_has(owner, "collector", rows_text(self, 0, DATABASE)) &&
                    !owner_has(owner, "collector", DISPUTED);
    return !disputes || write_owner(database, self, store, DISPUTED, error);
}

bool store_check_collector(Database *database, const char *store, GError **error)
{
    const Rows *self = database_constant(database, SQL(store_owner), error);
    g_autoptr(GKeyFile) owner = read_owner(store);
    return self &&
           (owner_has(owner, "collector", rows_text(self, 0, DATABASE)) ||
            error_set(error, ERROR_AWAY,
                      "Nothing was removed: a copy of this database, or its original, may use the store at %s too. "
                      "If none does, as after a restore, run `accession migrate --adopt-store`",
                      store));
}

bool store_adopt(Database *database, const char *store, GError **error)
{
    const Rows *self = database_constant(database, SQL(store_owner), error);
    return self && write_owner(database, self, store, rows_text(self, 0, DATABASE), error);
}
