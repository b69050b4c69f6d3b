#include "base/bounded.h"

typedef struct {
    void (*call)(void *data);
    void *data;
    GAsyncQueue *ended;
} Call;

static void *run(void *data)
{
    g_autofree Call *call = data;
    g_autoptr(GAsyncQueue) ended = call->ended;
    call->call(call->data);
    g_async_queue_push(ended, GINT_TO_POINTER(true));
    return NULL;
}

bool bounded_call(void (*call)(void *data), void *data, gint64 milliseconds)
{
    g_autoptr(GAsyncQueue) ended = g_async_queue_new();
    Call *started = g_new(Call, 1);
    *started = (Call){call, data, g_async_queue_ref(ended)};
    GThread *thread = g_thread_new("bounded", run, started);
    if (!g_async_queue_timeout_pop(ended, (guint64)milliseconds * 1000)) {
        g_thread_unref(thread);
        return false;
    }
    g_thread_join(thread);
    return true;
}
