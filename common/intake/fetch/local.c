#include "intake/fetch/local.h"

#include "intake/file_name.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef int Descriptor;
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Descriptor, close, -1)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DIR, closedir)

typedef struct {
    IncomingFile *incoming;
    bool trusted;
} FolderWalk;

/* A file or folder, open for reading. */
typedef struct Opened {
    FolderWalk *walk;
    const char *name;
    const struct Opened *parent;
    int fd;
    struct stat status;
    gint64 bytes_read;
} Opened;

static bool is_in_roots(const FolderWalk *walk, const char *real_path)
{
    char **roots = walk->incoming->fetcher->policy->roots;
    for (char **root = roots; real_path && root && *root; root++)
        if (path_is_under(real_path, *root))
            return true;
    for (char **root = roots; real_path && root && *root; root++) {
        g_autofree char *real_root = realpath(*root, NULL);
        if (real_root && path_is_under(real_path, real_root))
            return true;
    }
    return false;
}

/* Where a path that cannot be opened would lead, so that the answer does not tell what exists outside the roots. */
static char *resolve_missing(const char *path)
{
    g_autofree char *head = g_strndup(path, PATH_MAX);
    for (char *slash; (slash = strrchr(head, '/'));) {
        *slash = '\0';
        g_autofree char *real_head = realpath(*head ? head : "/", NULL);
        const char *rest = path + (slash - head);
        if (real_head)
            return g_canonicalize_filename(rest + strspn(rest, "/"), real_head);
    }
    return NULL;
}

static void report_forbidden(const Opened *opened, const char *path)
{
    Problems *problems = opened->walk->incoming->problems;
    problems_error(problems, PROBLEM_FETCH_FORBIDDEN, (Place){.file = opened->name},
                   "The %s %s leads outside the allowed folders (fetch.roots)", opened->parent ? "link" : "path",
                   opened->parent ? opened->name : path);
}

static void report_unreadable(const Opened *opened, const char *path, const char *cause)
{
    problems_error(opened->walk->incoming->problems, PROBLEM_FETCH_FAILED, (Place){.file = opened->name},
                   "Cannot read %s: %s", opened->parent ? opened->name : path, cause);
}

/* macOS writes accents decomposed and keyboards compose them, so a ticket and a disk may spell one name two ways. */
static int pin(int folder, const char *path)
{
    static const GNormalizeMode forms[] = {G_NORMALIZE_NFC, G_NORMALIZE_NFD};
    int pinned = openat(folder, path, O_PATH | O_CLOEXEC);
    if (pinned >= 0 || errno != ENOENT || !g_utf8_validate(path, -1, NULL))
        return pinned;
    for (size_t i = 0; i < G_N_ELEMENTS(forms) && pinned < 0; i++) {
        g_autofree char *spelling = g_utf8_normalize(path, -1, forms[i]);
        pinned = openat(folder, spelling, O_PATH | O_CLOEXEC);
    }
    errno = ENOENT;
    return pinned;
}

/* The path is first only pinned, which opens no device and waits for no FIFO. The kernel then tells where the pinned
 * file really is, and that same file is opened: no link can be swapped between the check and the opening. */
static bool open_checked(Opened *opened, int folder, const char *path)
{
    const FolderWalk *walk = opened->walk;
    g_auto(Descriptor) pinned = pin(folder, path);
    if (pinned < 0 || fstat(pinned, &opened->status) < 0) {
        int cause = errno;
        g_autofree char *real_path = opened->parent ? NULL : resolve_missing(path);
        if (walk->trusted || opened->parent || is_in_roots(walk, real_path))
            report_unreadable(opened, path, g_strerror(cause));
        else
            report_forbidden(opened, path);
        return false;
    }
    char handle[sizeof "/proc/self/fd/2147483647"];
    g_snprintf(handle, sizeof handle, "/proc/self/fd/%d", pinned);
    g_autofree char *real_path = walk->trusted ? NULL : g_file_read_link(handle, NULL);
    if (!walk->trusted && !is_in_roots(walk, real_path)) {
        report_forbidden(opened, path);
        return false;
    }
    if (!S_ISREG(opened->status.st_mode) && !S_ISDIR(opened->status.st_mode)) {
        report_unreadable(opened, path, "it is a device, a pipe or a socket, not a file");
        return false;
    }
    opened->fd = open(handle, O_RDONLY | O_CLOEXEC);
    if (opened->fd < 0)
        report_unreadable(opened, path, g_strerror(errno));
    return opened->fd >= 0;
}

/* Opens an entry that is no link directly, since it must lie in the folder that was already checked. False is not an
 * error: the caller then tries open_checked. */
static bool open_plain_entry(Opened *opened, const struct dirent *entry)
{
    if (entry->d_type != DT_REG && entry->d_type != DT_DIR)
        return false;
    opened->fd = openat(opened->parent->fd, entry->d_name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (opened->fd < 0)
        return false;
    if (fstat(opened->fd, &opened->status) == 0 && IFTODT(opened->status.st_mode) == entry->d_type)
        return true;
    close(opened->fd);
    return false;
}

static gssize read_opened(void *source, char *buffer, size_t size)
{
    Opened *opened = source;
    ssize_t count = TEMP_FAILURE_RETRY(read(opened->fd, buffer, size));
    if (count < 0) {
        report_unreadable(opened, opened->name, g_strerror(errno));
        return -1;
    }
    opened->bytes_read += count;
    if (count == 0 && opened->bytes_read != opened->status.st_size) {
        report_unreadable(opened, opened->name, "it changed while it was being read");
        return -1;
    }
    return count;
}

static bool copy_file(Opened *opened, const Input **file, GError **error)
{
    IncomingFile *incoming = opened->walk->incoming;
    if (!incoming_file_allows_size(incoming, opened->name, opened->status.st_size, opened->status.st_size))
        return true;
    incoming->size = opened->parent ? 0 : opened->status.st_size;
    return incoming_file_copy(incoming, opened->name, opened->parent ? incoming->name : NULL, read_opened, opened, file,
                              error);
}

static bool copy_folder(const Opened *folder, GError **error);

static bool copy_entry(const Opened *folder, const struct dirent *entry, GError **error)
{
    IncomingFile *incoming = folder->walk->incoming;
    g_autofree char *decoded = file_name_decode(entry->d_name, "WINDOWS-1252");
    g_autofree char *name = folder->parent ? g_strconcat(folder->name, "/", decoded, NULL) : g_strdup(decoded);
    Opened opened = {.walk = folder->walk, .name = name, .parent = folder};
    if (!open_plain_entry(&opened, entry) && !open_checked(&opened, folder->fd, entry->d_name))
        return true;
    G_GNUC_UNUSED g_auto(Descriptor) closed_on_return = opened.fd;
    if (S_ISDIR(opened.status.st_mode))
        return !incoming_file_allows_skipping(incoming) || copy_folder(&opened, error);
    if (!incoming_file_allows_entry(incoming))
        return true;
    const Input *file = NULL;
    if (!copy_file(&opened, &file, error))
        return false;
    if (file)
        g_ptr_array_add(incoming->inputs, (gpointer)file);
    return true;
}

static bool copy_folder(const Opened *folder, GError **error)
{
    IncomingFile *incoming = folder->walk->incoming;
    gint64 depth = 0;
    for (const Opened *above = folder->parent; above; above = above->parent, depth++)
        if (above->status.st_dev == folder->status.st_dev && above->status.st_ino == folder->status.st_ino)
            return true; /* a link back up, to files that are taken anyway */
    if (!LIMIT_ALLOWS(incoming->fetcher->limits, nesting, depth, "The depth of the folders",
                      (Place){.file = folder->name}, incoming->problems))
        return true;

    g_autoptr(DIR) listing = fdopendir(fcntl(folder->fd, F_DUPFD_CLOEXEC, 0));
    while (!incoming->given_up) {
        errno = listing ? 0 : errno;
        const struct dirent *entry = listing ? readdir(listing) : NULL;
        if (!entry && errno != 0)
            report_unreadable(folder, folder->name, g_strerror(errno));
        if (!entry)
            break;
        if (g_str_equal(entry->d_name, ".") || g_str_equal(entry->d_name, "..") || file_name_is_junk(entry->d_name))
            continue;
        if (!deadline_check(incoming->fetcher->deadline, error) || !copy_entry(folder, entry, error))
            return false;
    }
    return true;
}

/* NULL unless the URL names an absolute path on this machine. A percent sign that starts no escape is itself. */
static char *path_of_url(const char *url)
{
    const char *path = url + strlen("file:");
    if (g_ascii_strncasecmp(path, "//localhost/", strlen("//localhost/")) == 0)
        path += strlen("//localhost");
    else if (g_str_has_prefix(path, "//"))
        path += strlen("//");
    if (path[0] != '/')
        return NULL;
    char *decoded = g_uri_unescape_string(path, NULL);
    return decoded ? decoded : g_strdup(path);
}

bool local_fetch(IncomingFile *incoming, const FileRequest *request, const Input **file, GError **error)
{
    g_autofree char *path = path_of_url(request->url);
    if (!path) {
        problems_error(incoming->problems, PROBLEM_FETCH_FORBIDDEN, (Place){.file = incoming->label},
                       "The file: URL names another machine or a relative path");
        problems_hint(incoming->problems, "Write the whole path, after three slashes: file:///srv/inbox/book.xml.");
        return true;
    }
    FolderWalk walk = {incoming, request->trusted};
    Opened opened = {.walk = &walk, .name = incoming->name};
    if (!open_checked(&opened, AT_FDCWD, path))
        return true;
    G_GNUC_UNUSED g_auto(Descriptor) closed_on_return = opened.fd;
    return S_ISDIR(opened.status.st_mode) ? copy_folder(&opened, error) : copy_file(&opened, file, error);
}

bool local_check_folder(Mounts *mounts, const char *folder, GError **error)
{
    g_autofree char *why = mounts_why_away(mounts, folder);
    if (!why)
        return true;
    mounts_await(mounts, folder);
    return error_set(error, ERROR_AWAY,
                     "%s is away (%s). Mount it where this program can see it, or take it out of fetch.roots", folder,
                     why);
}

bool local_check_mounted(const Fetcher *fetcher, const char *url, bool whole_path, GError **error)
{
    g_autofree char *written = path_of_url(url);
    if (!written || strlen(written) >= PATH_MAX)
        return true;
    g_autofree char *path = g_canonicalize_filename(written, NULL);
    for (char **root = fetcher->policy->roots; root && *root; root++) {
        if (!path_is_under(path, *root))
            continue;
        g_autofree char *inner = whole_path ? mounts_find_away(path) : NULL;
        if (!local_check_folder(fetcher->mounts, *root, error) ||
            (inner && !local_check_folder(fetcher->mounts, inner, error)))
            return false;
    }
    return true;
}
