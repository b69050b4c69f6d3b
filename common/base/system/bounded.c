#include "base/system/bounded.h"

#include <pthread.h>

typedef struct {
    void (*call)(void *data);
    void *data;
} Call;

static void *run(void *data)
{
    g_autofree Call *call = data;
    call->call(call->data);
    return NULL;
}

bool bounded_call(void (*call)(void *data), void *data, gint64 milliseconds)
{
    Call *started = g_memdup2(&(Call){call, data}, sizeof(Call));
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
