/* Linked into a ThreadSanitizer build only. The sanitizer knows POSIX threads, but librdkafka uses C11's and GLib uses
 * bare futexes. These definitions take the place of both, in the libraries too, so that it sees every thread and lock.
 */
#include <dlfcn.h>
#include <errno.h>
#include <glib.h>
#include <pthread.h>
#include <sanitizer/tsan_interface.h>
#include <stdlib.h>
#include <threads.h>
#include <time.h>

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, performance-no-int-to-ptr)

typedef struct {
    thrd_start_t function;
    void *argument;
} Start;

static int thread_result(int code)
{
    if (code == ETIMEDOUT)
        return thrd_timedout;
    return code == 0 ? thrd_success : thrd_error;
}

static void *run_thread(void *data)
{
    Start start = *(Start *)data;
    g_free(data);
    return (void *)(intptr_t)start.function(start.argument);
}

int thrd_create(thrd_t *thread, thrd_start_t function, void *argument)
{
    return thread_result(
        pthread_create(thread, NULL, run_thread, g_memdup2(&(Start){function, argument}, sizeof(Start))));
}

int thrd_join(thrd_t thread, int *result)
{
    void *value = NULL;
    int code = pthread_join(thread, &value);
    if (result)
        *result = (int)(intptr_t)value;
    return thread_result(code);
}

int thrd_detach(thrd_t thread)
{
    return thread_result(pthread_detach(thread));
}

/* The real lock does the work, and the sanitizer is told of the order that it makes. */
#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
#define CALL_REAL(name, ...)                                       \
    (__extension__({                                               \
        static __typeof__(&(name)) real;                           \
        if (!__atomic_load_n(&real, __ATOMIC_RELAXED))             \
            __atomic_store_n(&real, REAL(name), __ATOMIC_RELAXED); \
        __atomic_load_n(&real, __ATOMIC_RELAXED)(__VA_ARGS__);     \
    }))

int mtx_lock(mtx_t *mutex)
{
    int result = CALL_REAL(mtx_lock, mutex);
    __tsan_acquire(mutex);
    return result;
}

int mtx_unlock(mtx_t *mutex)
{
    __tsan_release(mutex);
    return CALL_REAL(mtx_unlock, mutex);
}

int cnd_wait(cnd_t *condition, mtx_t *mutex)
{
    __tsan_release(mutex);
    int result = CALL_REAL(cnd_wait, condition, mutex);
    __tsan_acquire(mutex);
    return result;
}

int cnd_timedwait(cnd_t *condition, mtx_t *mutex, const struct timespec *until)
{
    __tsan_release(mutex);
    int result = CALL_REAL(cnd_timedwait, condition, mutex, until);
    __tsan_acquire(mutex);
    return result;
}

void g_mutex_lock(GMutex *mutex)
{
    CALL_REAL(g_mutex_lock, mutex);
    __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex *mutex)
{
    __tsan_release(mutex);
    CALL_REAL(g_mutex_unlock, mutex);
}

void g_cond_wait(GCond *condition, GMutex *mutex)
{
    __tsan_release(mutex);
    CALL_REAL(g_cond_wait, condition, mutex);
    __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond *condition, GMutex *mutex, gint64 until)
{
    __tsan_release(mutex);
    gboolean signalled = CALL_REAL(g_cond_wait_until, condition, mutex, until);
    __tsan_acquire(mutex);
    return signalled;
}

gboolean(g_once_init_enter)(volatile void *location)
{
    gboolean first = CALL_REAL(g_once_init_enter, location);
    __tsan_acquire((void *)location);
    return first;
}

void(g_once_init_leave)(volatile void *location, gsize result)
{
    __tsan_release((void *)location);
    CALL_REAL(g_once_init_leave, location, result);
}

typedef struct {
    GOnce *once;
    GThreadFunc function;
    void *argument;
} OnceCall;

static void *run_once(void *data)
{
    const OnceCall *call = data;
    void *result = call->function(call->argument);
    __tsan_release((void *)&call->once->status);
    return result;
}

void *g_once_impl(GOnce *once, GThreadFunc function, void *argument)
{
    OnceCall call = {once, function, argument};
    void *result = CALL_REAL(g_once_impl, once, run_once, &call);
    __tsan_acquire((void *)&once->status);
    return result;
}

/* glibc guards the time zone with a private lock, for which this one stands in. */
static pthread_mutex_t zone = PTHREAD_MUTEX_INITIALIZER;

/* libarchive calls it for each member. */
time_t mktime(struct tm *moment)
{
    pthread_mutex_lock(&zone);
    time_t result = CALL_REAL(mktime, moment);
    pthread_mutex_unlock(&zone);
    return result;
}

struct tm *gmtime_r(const time_t *seconds, struct tm *parts)
{
    pthread_mutex_lock(&zone);
    struct tm *result = CALL_REAL(gmtime_r, seconds, parts);
    pthread_mutex_unlock(&zone);
    return result;
}

/* GLib takes the lock of its interned strings by an inner call, which the definitions above do not replace. */
const char *g_intern_string(const char *text)
{
    static pthread_mutex_t table = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&table);
    const char *interned = CALL_REAL(g_intern_string, text);
    pthread_mutex_unlock(&table);
    return interned;
}

/* GLib makes the lock of its error domains on first use, and publishes it in a way that the sanitizer misses. */
__attribute__((constructor)) static void make_error_lock_before_threads(void)
{
    g_error_free(g_error_new_literal(G_FILE_ERROR, 0, ""));
}

/* The libraries' atomic counters stay invisible, so only what the project's own code touches is judged. */
const char *__tsan_default_suppressions(void); // NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
const char *__tsan_default_suppressions(void)  // NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
{
    return "called_from_lib:librdkafka.so\n";
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name, performance-no-int-to-ptr)
