#include "parallel.h"

#include <pthread.h>
#include <stdatomic.h>

enum { STACK_BYTES = 2 << 20, NANOSECONDS_PER_THREAD = 100000 };

typedef struct {
    ew_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_int workers;
} team;

static void *work(void *argument)
{
    team *shared = argument;
    int worker = atomic_fetch_add(&shared->workers, 1);
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;)
        shared->task(shared->context, index, worker);
    return NULL;
}

void ew_parallel(ew_task *task, void *context, size_t count, int threads, double nanoseconds)
{
    team shared = {.task = task, .context = context, .count = count};
    pthread_t helpers[EW_MOST_THREADS];
    pthread_attr_t attributes;
    int started = 0;
    while (threads > 1 && ((size_t)threads > count || threads * (double)NANOSECONDS_PER_THREAD > nanoseconds))
        threads--;
    if (threads > 1 && !pthread_attr_init(&attributes)) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        /* If the system refuses a thread, the others do its share. */
        while (started < threads - 1 && !pthread_create(&helpers[started], &attributes, work, &shared))
            started++;
        pthread_attr_destroy(&attributes);
    }
    work(&shared);
    while (started)
        pthread_join(helpers[--started], NULL);
}
