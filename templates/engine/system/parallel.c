#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
#include "parallel.h"

#include "walk.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

enum { STACK_BYTES = 2 << 20, NANOSECONDS_PER_THREAD = 100000 };

typedef struct {
    ew_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
    atomic_int workers;
#ifdef __GLIBC__
    cpu_set_t allowed;
    int steered;
#endif
} team;

int ew_cores(void)
{
    long cores = 0;
#ifdef __linux__
    cpu_set_t allowed;
    if (!sched_getaffinity(0, sizeof allowed, &allowed))
        cores = CPU_COUNT(&allowed);
#endif
    if (!cores)
        cores = sysconf(_SC_NPROCESSORS_ONLN);
    double quota = ew_group_limit("", 1);
    if (quota < (double)cores)
        cores = (long)(quota + 0.99);
    return cores < 1 ? 1 : cores > EW_MOST_THREADS ? EW_MOST_THREADS : (int)cores;
}

int ew_processor(void)
{
#ifdef __GLIBC__
    return sched_getcpu();
#else
    return -1;
#endif
}

static void *work(void *argument)
{
    team *shared = argument;
    int worker = atomic_fetch_add(&shared->workers, 1);
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;)
        shared->task(shared->context, index, worker);
    return NULL;
}

/* Linux often queues a new thread behind its busy creator, for longer than these tasks last. So helpers are
 * started on the other processors, and are then free to move. */
static void steer(pthread_attr_t *attributes, team *shared)
{
#ifdef __GLIBC__
    int here = ew_processor();
    if (here < 0 || sched_getaffinity(0, sizeof shared->allowed, &shared->allowed))
        return;
    cpu_set_t others = shared->allowed;
    CPU_CLR((size_t)here, &others);
    shared->steered = CPU_COUNT(&others) && !pthread_attr_setaffinity_np(attributes, sizeof others, &others);
#else
    (void)attributes, (void)shared;
#endif
}

static void *help(void *argument)
{
#ifdef __GLIBC__
    team *shared = argument;
    if (shared->steered)
        sched_setaffinity(0, sizeof shared->allowed, &shared->allowed);
#endif
    return work(argument);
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
        steer(&attributes, &shared);
        /* If the system refuses a thread, the others do its share. */
        while (started < threads - 1 && !pthread_create(&helpers[started], &attributes, help, &shared))
            started++;
        pthread_attr_destroy(&attributes);
    }
    work(&shared);
    while (started)
        pthread_join(helpers[--started], NULL);
}

typedef struct {
    ew_task *task;
    void *context;
    size_t chains;
    atomic_size_t rounds[EW_MOST_THREADS]; /* that each chain has ended */
} chained;

/* Tasks are handed out in order, so whatever this waits for is running. */
static void run_in_turn(void *context, size_t index, int worker)
{
    chained *shared = context;
    size_t own = index % shared->chains, round = index / shared->chains;
    for (size_t chain = 0; chain < shared->chains; chain++)
        while (atomic_load(shared->rounds + chain) + (chain > own) < round)
            sched_yield();
    shared->task(shared->context, index, worker);
    atomic_fetch_add(shared->rounds + own, 1);
}

void ew_parallel_chains(ew_task *task, void *context, size_t chains, size_t rounds, int threads, double nanoseconds)
{
    chained shared = {.task = task, .context = context, .chains = chains};
    ew_parallel(run_in_turn, &shared, chains * rounds, (size_t)threads < chains ? threads : (int)chains, nanoseconds);
}
