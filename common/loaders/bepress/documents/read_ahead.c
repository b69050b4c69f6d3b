#include "loaders/bepress/documents/read_ahead.h"

#include <sched.h>

enum {
    FEWEST_FILES = 200,
    LARGEST_FILE = 256 * 1024,
    BYTES_A_WARNING = 2 * 1024, /* about, with the list that holds it */
};

typedef struct {
    Document *document;
    Problems *warnings; /* or NULL */
} ReadDocument;

struct ReadAhead {
    const ReadingRules *rules;
    const GPtrArray *files;
    Arena *arena;
    size_t room;
    GThread *thread; /* NULL once it has ended */
    ReadDocument *findings;

    GMutex lock;  /* for the rest */
    guint front;  /* the files before it are the caller's */
    guint back;   /* those from it on are the thread's */
    size_t bytes; /* of the thread's findings */
    size_t own_bytes;
};

/* A fault is left for the caller to find again. */
static Document *read_file(const DocumentReader *reader, const Input *input)
{
    g_autoptr(xmlDoc) xml = NULL;
    g_autoptr(GError) fault = NULL;
    if (input->size > LARGEST_FILE ||
        !xml_read(input, IGNORE_DECLARATION, reader->rules->limits, reader->problems, &xml, &fault) || !xml)
        return NULL;
    List elements = document_elements(reader, input, xml);
    Document *document = elements.count == 1 ? document_read(reader, input, list_first(&elements)) : NULL;
    return problems_have_errors(reader->problems) ? NULL : document;
}

static bool claim_next(ReadAhead *ahead, size_t bytes, guint *index)
{
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&ahead->lock);
    ahead->bytes = bytes;
    if (ahead->back <= ahead->front || ahead->bytes + ahead->own_bytes >= ahead->room)
        return false;
    *index = --ahead->back;
    return true;
}

static void *read_backwards(void *data)
{
    ReadAhead *ahead = data;
    g_autoptr(Arena) scratch = arena_new();
    size_t warnings = 0;
    for (guint index = 0; claim_next(ahead, arena_size(ahead->arena) + warnings * BYTES_A_WARNING, &index);) {
        g_autoptr(Problems) problems = problems_new();
        ReadDocument *finding = &ahead->findings[index];
        finding->document = read_file(&(DocumentReader){ahead->rules, ahead->arena, ahead->arena, scratch, problems},
                                      ahead->files->pdata[index]);
        if (finding->document && problems_count(problems, SEVERITY_WARNING) > 0) {
            warnings += problems_count(problems, SEVERITY_WARNING);
            finding->warnings = g_steal_pointer(&problems);
        }
        arena_reset(scratch);
    }
    return NULL;
}

static bool has_second_core(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) != 0 || CPU_COUNT(&cores) > 1;
}

ReadAhead *read_ahead_start(const ReadingRules *rules, const GPtrArray *files, Arena *arena, size_t room)
{
    if (files->len < FEWEST_FILES || !has_second_core())
        return NULL;
    ReadAhead *ahead = g_new(ReadAhead, 1);
    *ahead = (ReadAhead){rules, files, arena, room, .findings = g_new0(ReadDocument, files->len), .back = files->len};
    g_mutex_init(&ahead->lock);
    ahead->thread = g_thread_try_new("read-ahead", read_backwards, ahead, NULL);
    return ahead;
}

/* Returns whether the thread had the file at `index`; it has then ended. */
static bool advance(ReadAhead *ahead, guint index, size_t own_bytes)
{
    g_mutex_lock(&ahead->lock);
    ahead->front = index + 1;
    ahead->own_bytes = own_bytes;
    bool have_met = index >= ahead->back;
    g_mutex_unlock(&ahead->lock);
    if (have_met && ahead->thread)
        g_thread_join(g_steal_pointer(&ahead->thread));
    return have_met;
}

void read_ahead_free(ReadAhead *ahead)
{
    if (!ahead)
        return;
    advance(ahead, ahead->files->len, 0);
    for (guint i = ahead->back; i < ahead->files->len; i++)
        problems_free(ahead->findings[i].warnings);
    g_mutex_clear(&ahead->lock);
    g_free(ahead->findings);
    g_free(ahead);
}

Document *read_ahead_take(ReadAhead *ahead, guint index, size_t own_bytes, Problems *problems)
{
    if (!ahead || !advance(ahead, index, own_bytes))
        return NULL;
    const ReadDocument *finding = &ahead->findings[index];
    if (finding->warnings)
        problems_move(problems, finding->warnings, false);
    return finding->document;
}

size_t read_ahead_bytes(ReadAhead *ahead)
{
    if (!ahead)
        return 0;
    G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&ahead->lock);
    return ahead->bytes;
}
