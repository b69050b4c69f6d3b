#include "base/system/bounded.h"

#include <pthread.h>

typedef struct {
    void (*call)(void *data);
    void *data;
} BoundedCall;

static void *run(void *data)
{
    g_autofree BoundedCall *call = data;
    call->call(call->data);
    return NULL;
}

bool bounded_call(void (*call)(void *data), void *data, gint64 milliseconds)
{
    BoundedCall *started = g_memdup2(&(BoundedCall){call, data}, sizeof(BoundedCall));
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, started) != 0) {
        run(started);
        return true;
    }
    gint64 end = g_get_real_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
    struct timespec until = {end / G_USEC_PER_SEC, end % G_USEC_PER_SEC * 1000};
    if (pthread_timedjoin_np(thread, NULL, &until) == 0)
        return true;
    pthread_detach(thread);
    return false;
}
