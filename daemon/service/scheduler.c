#include "service/scheduler.h"

#include <string.h>

/* The unfinished tasks of a partition, in the order of their offsets. */
typedef struct {
    GQueue tasks;
    size_t bytes;
    gint64 next;
} Window;

/* It exists while it has a task, running or waiting. If none runs, it is in one of the Scheduler's queues. */
typedef struct {
    GBytes *name;
    GQueue waiting;
    bool busy;
    bool urgent;
    bool was_postponed;
    char *awaited; /* the transaction, while it is blocked */
} Lane;

struct Task {
    Message message;
    Flight *flight;
    size_t bytes;
    Lane *lane;
    Window *window; /* NULL once its offset means nothing */
    GList in_window;
    gint64 added_at;
    gint64 started_at;
    Isolation isolation; /* while it runs */
    Told told;
    Waits waits;
    bool revoked;
};

struct Scheduler {
    GMutex mutex;
    GCond changed;
    GCond urged;
    GCond ended;         /* a task has stopped running */
    GHashTable *windows; /* by partition */
    GHashTable *lanes;   /* by name */
    GQueue ready;        /* Lane */
    GQueue unblocked;    /* Lane: they take turns with the ready ones, since many may be blocked again */
    GQueue urgent;       /* Lane */
    GQueue urgent_again; /* Lane: after a postponement, so behind the others */
    GQueue postponed;    /* Lane */
    GQueue blocked;      /* Lane, the oldest first */
    GQueue running;      /* Task, the oldest first */
    guint waiting;
    guint64 urgent_count; /* how many there have been */
    bool clearing;        /* for a task in total isolation */
    bool took_unblocked;  /* last time */
    bool held;
    bool closed;
};

#define LOCK(scheduler) G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&(scheduler)->mutex)

static void drop_attempt(Task *task)
{
    g_clear_pointer(&task->waits.attempt, attempt_free);
    g_clear_pointer(&task->waits.settings, settings_unref);
}

static void task_free(void *data)
{
    Task *task = data;
    drop_attempt(task);
    g_free((void *)task->message.value);
    g_free((void *)task->message.key);
    flight_end(task->flight);
    g_free(task);
}

static void lane_free(void *data)
{
    Lane *lane = data;
    g_queue_clear_full(&lane->waiting, task_free);
    g_bytes_unref(lane->name);
    g_free(lane->awaited);
    g_free(lane);
}

static void window_release_tasks(Window *window)
{
    for (GList *link = NULL; (link = g_queue_pop_head_link(&window->tasks));)
        ((Task *)link->data)->window = NULL;
    window->bytes = 0;
}

static void window_free(void *window)
{
    window_release_tasks(window);
    g_free(window);
}

Scheduler *scheduler_new(void)
{
    Scheduler *scheduler = g_new0(Scheduler, 1);
    g_mutex_init(&scheduler->mutex);
    g_cond_init(&scheduler->changed);
    g_cond_init(&scheduler->urged);
    g_cond_init(&scheduler->ended);
    scheduler->windows = g_hash_table_new_full(NULL, NULL, NULL, window_free);
    scheduler->lanes = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, NULL, lane_free);
    return scheduler;
}

void scheduler_free(Scheduler *scheduler)
{
    if (!scheduler)
        return;
    g_hash_table_unref(scheduler->windows);
    g_hash_table_unref(scheduler->lanes);
    g_queue_clear(&scheduler->ready);
    g_queue_clear(&scheduler->unblocked);
    g_queue_clear(&scheduler->urgent);
    g_queue_clear(&scheduler->urgent_again);
    g_queue_clear(&scheduler->postponed);
    g_queue_clear(&scheduler->blocked);
    g_cond_clear(&scheduler->changed);
    g_cond_clear(&scheduler->urged);
    g_cond_clear(&scheduler->ended);
    g_mutex_clear(&scheduler->mutex);
    g_free(scheduler);
}

static Window *find_window(const Scheduler *scheduler, int partition)
{
    return g_hash_table_lookup(scheduler->windows, GINT_TO_POINTER(partition));
}

bool scheduler_has_room(Scheduler *scheduler, int partition)
{
    LOCK(scheduler);
    const Window *window = find_window(scheduler, partition);
    return !window || (window->tasks.length < WINDOW_TASKS && window->bytes < WINDOW_BYTES);
}

static Window *need_window(Scheduler *scheduler, int partition)
{
    Window *window = find_window(scheduler, partition);
    if (!window) {
        window = g_new0(Window, 1);
        g_hash_table_insert(scheduler->windows, GINT_TO_POINTER(partition), window);
    }
    return window;
}

void scheduler_skip_to(Scheduler *scheduler, int partition, gint64 offset)
{
    LOCK(scheduler);
    need_window(scheduler, partition)->next = offset;
}

void scheduler_start_over(Scheduler *scheduler, int partition)
{
    LOCK(scheduler);
    g_hash_table_remove(scheduler->windows, GINT_TO_POINTER(partition));
}

static void enter_window(Scheduler *scheduler, Task *task)
{
    Window *window = need_window(scheduler, task->message.partition);
    /* An offset that goes back means that the log was truncated or recreated. The old tasks leave the window, since
     * storing their offsets would skip new messages. */
    if (task->message.offset < window->next)
        window_release_tasks(window);

    task->window = window;
    task->in_window.data = task;
    g_queue_push_tail_link(&window->tasks, &task->in_window);
    window->bytes += task->bytes;
    window->next = task->message.offset + 1;
}

/* The prefix "k" or "p" keeps a message key from colliding with a partition number. */
static GBytes *lane_name(const Message *message)
{
    GString *name = g_string_new(message->key ? "k" : "p");
    if (message->key)
        g_string_append_len(name, message->key, (gssize)message->key_size);
    else
        g_string_append_printf(name, "%d", message->partition);
    return g_string_free_to_bytes(name);
}

static void *copy_bytes(const void *bytes, size_t size)
{
    return size > 0 ? g_memdup2(bytes, size) : g_strdup("");
}

static void make_ready(Scheduler *scheduler, Lane *lane)
{
    GQueue *urgent = lane->was_postponed ? &scheduler->urgent_again : &scheduler->urgent;
    g_queue_push_tail(lane->urgent ? urgent : lane->awaited ? &scheduler->unblocked : &scheduler->ready, lane);
    g_cond_signal(&scheduler->changed);
    if (lane->urgent)
        g_cond_signal(&scheduler->urged);
}

static void enter_lane(Scheduler *scheduler, Task *task, bool urgent)
{
    g_autofree char *own = urgent ? g_strdup_printf("u%" G_GUINT64_FORMAT, ++scheduler->urgent_count) : NULL;
    g_autoptr(GBytes) name = own ? g_bytes_new(own, strlen(own)) : lane_name(&task->message);
    task->lane = g_hash_table_lookup(scheduler->lanes, name);
    if (!task->lane) {
        task->lane = g_new(Lane, 1);
        *task->lane = (Lane){.name = g_bytes_ref(name), .urgent = urgent};
        g_hash_table_insert(scheduler->lanes, name, task->lane);
        make_ready(scheduler, task->lane);
    }
    g_queue_push_tail(&task->lane->waiting, task);
}

void scheduler_add(Scheduler *scheduler, const Message *message, Flight *flight)
{
    Task *task = g_new0(Task, 1);
    task->message = *message;
    task->message.value = copy_bytes(message->value, message->size);
    task->message.key = message->key ? copy_bytes(message->key, message->key_size) : NULL;
    task->flight = flight;
    task->bytes = message->size + message->key_size;
    task->added_at = g_get_monotonic_time();

    LOCK(scheduler);
    enter_window(scheduler, task);
    enter_lane(scheduler, task, flight_overtakes(flight));
    scheduler->waiting++;
}

static void unblock(Scheduler *scheduler, GList *link)
{
    Lane *lane = link->data;
    g_queue_delete_link(&scheduler->blocked, link);
    make_ready(scheduler, lane);
    g_clear_pointer(&lane->awaited, g_free);
}

static void hurry_cancelled_of(Scheduler *scheduler, Lane *lane)
{
    /* If the blocked task at the head is cancelled, the rest of its lane no longer has to wait for the lock. */
    if (lane->awaited && flight_is_cancelled(((Task *)g_queue_peek_head(&lane->waiting))->flight))
        unblock(scheduler, g_queue_find(&scheduler->blocked, lane));
    for (GList *each = lane->waiting.head, *next = NULL; each; each = next) {
        next = each->next;
        Task *task = each->data;
        if (flight_is_cancelled(task->flight)) {
            g_queue_delete_link(&lane->waiting, each);
            enter_lane(scheduler, task, true);
        }
    }
    if (lane->busy || !g_queue_is_empty(&lane->waiting))
        return;
    g_queue_remove(&scheduler->ready, lane);
    g_queue_remove(&scheduler->unblocked, lane);
    g_queue_remove(&scheduler->postponed, lane);
    g_hash_table_remove(scheduler->lanes, lane->name);
}

void scheduler_hurry_cancelled(Scheduler *scheduler)
{
    LOCK(scheduler);
    g_autoptr(GList) lanes = g_hash_table_get_values(scheduler->lanes);
    for (const GList *each = lanes; each; each = each->next)
        if (!((Lane *)each->data)->urgent)
            hurry_cancelled_of(scheduler, each->data);
}

static gboolean empty_lane(G_GNUC_UNUSED void *name, void *value, G_GNUC_UNUSED void *unused)
{
    Lane *lane = value;
    g_queue_clear_full(&lane->waiting, task_free);
    return !lane->busy;
}

void scheduler_revoke(Scheduler *scheduler)
{
    LOCK(scheduler);
    g_hash_table_remove_all(scheduler->windows);
    g_queue_clear(&scheduler->ready);
    g_queue_clear(&scheduler->unblocked);
    g_queue_clear(&scheduler->urgent);
    g_queue_clear(&scheduler->urgent_again);
    g_queue_clear(&scheduler->postponed);
    g_queue_clear(&scheduler->blocked);
    for (const GList *each = scheduler->running.head; each; each = each->next)
        ((Task *)each->data)->revoked = true;
    g_hash_table_foreach_remove(scheduler->lanes, empty_lane, NULL);
    scheduler->waiting = 0;
}

static Task *take_from(Scheduler *scheduler, GQueue *lanes)
{
    Lane *lane = g_queue_pop_head(lanes);
    Task *task = g_queue_pop_head(&lane->waiting);
    lane->busy = true;
    task->started_at = g_get_monotonic_time();
    g_queue_push_tail(&scheduler->running, task);
    scheduler->waiting--;
    return task;
}

/* NULL if no urgent task waits. */
static GQueue *urgent_lanes(Scheduler *scheduler)
{
    return scheduler->urgent.length > 0         ? &scheduler->urgent
           : scheduler->urgent_again.length > 0 ? &scheduler->urgent_again
                                                : NULL;
}

/* NULL if no other task may start. */
static GQueue *ordinary_lanes(Scheduler *scheduler)
{
    if (scheduler->held)
        return NULL;
    if (scheduler->unblocked.length > 0 && (scheduler->ready.length == 0 || !scheduler->took_unblocked))
        return &scheduler->unblocked;
    return scheduler->ready.length > 0 ? &scheduler->ready : NULL;
}

Task *scheduler_take(Scheduler *scheduler)
{
    LOCK(scheduler);
    while (!scheduler->closed && (scheduler->clearing || !(urgent_lanes(scheduler) || ordinary_lanes(scheduler))))
        g_cond_wait(&scheduler->changed, &scheduler->mutex);
    if (scheduler->closed)
        return NULL;
    GQueue *lanes = urgent_lanes(scheduler) ? urgent_lanes(scheduler) : ordinary_lanes(scheduler);
    scheduler->took_unblocked = lanes == &scheduler->unblocked;
    return take_from(scheduler, lanes);
}

Task *scheduler_take_urgent(Scheduler *scheduler)
{
    LOCK(scheduler);
    while (!scheduler->closed && !urgent_lanes(scheduler))
        g_cond_wait(&scheduler->urged, &scheduler->mutex);
    return scheduler->closed ? NULL : take_from(scheduler, urgent_lanes(scheduler));
}

void scheduler_hold(Scheduler *scheduler)
{
    LOCK(scheduler);
    scheduler->held = true;
}

void scheduler_release(Scheduler *scheduler)
{
    LOCK(scheduler);
    if (scheduler->held && scheduler->ready.length + scheduler->unblocked.length > 0)
        g_cond_broadcast(&scheduler->changed);
    scheduler->held = false;
}

Flight *task_flight(const Task *task)
{
    return task->flight;
}

const Message *task_message(const Task *task)
{
    return &task->message;
}

double task_seconds_queued(const Task *task)
{
    return (double)(task->started_at - task->added_at) / G_USEC_PER_SEC;
}

Told *task_told(Task *task)
{
    return &task->told;
}

Waits *task_waits(Task *task)
{
    return &task->waits;
}

static Isolation strictest_isolation(const Scheduler *scheduler, const Task *but)
{
    Isolation strictest = ISOLATION_NONE;
    for (const GList *each = scheduler->running.head; each; each = each->next)
        if (each->data != but)
            strictest = MAX(strictest, ((const Task *)each->data)->isolation);
    return strictest;
}

bool scheduler_isolate(Scheduler *scheduler, Task *task, Isolation isolation)
{
    LOCK(scheduler);
    Isolation other = strictest_isolation(scheduler, task);
    if (MIN(isolation, other) > ISOLATION_NONE && MAX(isolation, other) > ISOLATION_SUSPECT)
        return false;
    task->isolation = isolation;
    scheduler->clearing |= isolation == ISOLATION_TOTAL;
    while (isolation == ISOLATION_TOTAL && scheduler->running.length > 1 && !scheduler->closed)
        g_cond_wait(&scheduler->ended, &scheduler->mutex);
    return true;
}

static void stop_running(Scheduler *scheduler, Task *task)
{
    g_queue_remove(&scheduler->running, task);
    task->lane->busy = false;
    if (task->isolation == ISOLATION_TOTAL) {
        scheduler->clearing = false;
        g_cond_broadcast(&scheduler->changed);
    }
    task->isolation = ISOLATION_NONE;
    g_cond_signal(&scheduler->ended);
}

static void drop(Scheduler *scheduler, Task *task)
{
    stop_running(scheduler, task);
    if (task->window) {
        g_queue_unlink(&task->window->tasks, &task->in_window);
        task->window->bytes -= task->bytes;
    }
    if (g_queue_is_empty(&task->lane->waiting))
        g_hash_table_remove(scheduler->lanes, task->lane->name);
    else
        make_ready(scheduler, task->lane);
    task_free(task);
}

static void put_back(Scheduler *scheduler, Task *task)
{
    stop_running(scheduler, task);
    g_queue_push_head(&task->lane->waiting, task);
    scheduler->waiting++;
}

/* Says whether the task is still there. If it was revoked, whoever has its partition now reads it again. */
static bool set_aside(Scheduler *scheduler, Task *task, GQueue *lanes)
{
    if (task->revoked) {
        drop(scheduler, task);
        return false;
    }
    put_back(scheduler, task);
    task->lane->was_postponed = true;
    g_queue_push_tail(lanes, task->lane);
    return true;
}

void scheduler_postpone(Scheduler *scheduler, Task *task)
{
    LOCK(scheduler);
    set_aside(scheduler, task, &scheduler->postponed);
}

static const Task *task_of_blocked(const GList *link)
{
    return ((Lane *)link->data)->waiting.head->data;
}

static guint count_kept_attempts(const Scheduler *scheduler)
{
    guint count = 0;
    for (const GList *each = scheduler->blocked.head; each; each = each->next)
        count += task_of_blocked(each)->waits.attempt != NULL;
    return count;
}

void scheduler_block(Scheduler *scheduler, Task *task, const char *transaction, guint most_kept)
{
    LOCK(scheduler);
    if (task->waits.attempt && count_kept_attempts(scheduler) >= most_kept)
        drop_attempt(task);
    if (set_aside(scheduler, task, &scheduler->blocked))
        task->lane->awaited = g_strdup(transaction);
}

List scheduler_list_awaited(Scheduler *scheduler, Arena *arena)
{
    List transactions = {0};
    LOCK(scheduler);
    for (const GList *each = scheduler->blocked.head; each; each = each->next)
        if (!list_has_text(&transactions, ((Lane *)each->data)->awaited))
            list_append(arena, &transactions, arena_strdup(arena, ((Lane *)each->data)->awaited));
    return transactions;
}

void scheduler_unblock(Scheduler *scheduler, const char *transaction)
{
    LOCK(scheduler);
    for (GList *each = scheduler->blocked.head, *next = NULL; each; each = next) {
        next = each->next;
        if (g_str_equal(((Lane *)each->data)->awaited, transaction))
            unblock(scheduler, each);
    }
}

void scheduler_resume(Scheduler *scheduler)
{
    LOCK(scheduler);
    for (Lane *lane = NULL; (lane = g_queue_pop_head(&scheduler->postponed));)
        make_ready(scheduler, lane);
}

void scheduler_finish(Scheduler *scheduler, Task *task)
{
    LOCK(scheduler);
    drop(scheduler, task);
}

void scheduler_abandon(Scheduler *scheduler, Task *task)
{
    scheduler_close(scheduler);
    LOCK(scheduler);
    put_back(scheduler, task);
}

void scheduler_close(Scheduler *scheduler)
{
    LOCK(scheduler);
    scheduler->closed = true;
    g_cond_broadcast(&scheduler->ended);
    g_cond_broadcast(&scheduler->urged);
    g_cond_broadcast(&scheduler->changed);
}

PartitionProgress scheduler_progress(Scheduler *scheduler, int partition)
{
    LOCK(scheduler);
    Window *window = find_window(scheduler, partition);
    if (!window)
        return (PartitionProgress){.storable = -1};
    const Task *first = g_queue_peek_head(&window->tasks);
    return (PartitionProgress){
        .storable = first ? first->message.offset : window->next,
        .unfinished = window->tasks.length,
    };
}

Workload scheduler_workload(Scheduler *scheduler)
{
    LOCK(scheduler);
    const Task *oldest = g_queue_peek_head(&scheduler->running);
    const Task *blocked = scheduler->blocked.head ? task_of_blocked(scheduler->blocked.head) : NULL;
    oldest = blocked && (!oldest || blocked->started_at < oldest->started_at) ? blocked : oldest;
    return (Workload){
        .waiting = scheduler->waiting,
        .urgent = scheduler->urgent.length,
        .running = scheduler->running.length,
        .longest_seconds = oldest ? (double)(g_get_monotonic_time() - oldest->started_at) / G_USEC_PER_SEC : 0,
        .isolation = strictest_isolation(scheduler, NULL),
    };
}
