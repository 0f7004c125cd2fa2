#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
#include "parallel.h"

#include "memory.h"
#include "walk.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* A thread's stack holds GMP's scratch space for short numbers. The system's default may be far more, and counts
 * against a limit on the address space. */
enum { STACK_BYTES = 2 << 20 };

/* These bear only on speed. */
enum {
    NANOSECONDS_PER_THREAD = 100000, /* the least work that repays the calling of a thread */
    PATIENCE_NANOSECONDS = 700000    /* for which a thread waits for another before it gives up */
};

/* A control group's quota counts as one more core if it allows over a hundredth of that core's time. */
#define QUOTA_ROUNDING 0.99

/* The states of a helper. The caller moves it between WAITING and CALLED, and the helper moves on from CALLED to
 * WORKING and WAITING. Either may set LEAVING, after which the thread ends and must be joined. */
enum { ABSENT, WAITING, CALLED, WORKING, LEAVING };

/* One of a team's threads, other than the caller's. */
typedef struct {
    ew_team *team;
    pthread_t thread;
    atomic_int state;
#ifdef __GLIBC__
    cpu_set_t allowed; /* the processors that its creator may use */
#endif
} helper;

struct ew_team {
    ew_task *task;
    void *context;
    size_t count;       /* of the tasks */
    atomic_size_t next; /* the first task that no thread has taken */
    int busy;           /* whether a call of ew_parallel is under way */
    pid_t process;      /* that has the threads */
    ew_team *inner;     /* for calls from a task; only one task at a time makes those */
    helper *helpers;
    size_t size; /* the number of helpers */
};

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
    double quota = ew_group_limit("", 1); /* in cores */
    if (quota < (double)cores)
        cores = (long)(quota + QUOTA_ROUNDING);
    return (int)EW_MIN(EW_MAX(cores, 1), EW_MOST_THREADS);
}

int ew_processor(void)
{
#ifdef __GLIBC__
    return sched_getcpu();
#else
    return -1;
#endif
}

double ew_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* Takes the team's tasks one by one, and runs them, until none is left. */
static void work(ew_team *team, int worker)
{
    for (size_t index; (index = atomic_fetch_add(&team->next, 1)) < team->count;)
        team->task(team->context, index, worker);
}

/* Moves the helper from one state to another, if it is in the first. Returns whether it was. */
static int moves(helper *one, int from, int to)
{
    return atomic_compare_exchange_strong(&one->state, &from, to);
}

/* Waits until the helper has left the state, or until patience runs out. */
static void await(helper *one, int state)
{
    double end = ew_nanoseconds() + PATIENCE_NANOSECONDS;
    while (atomic_load(&one->state) == state && ew_nanoseconds() < end)
        sched_yield();
}

/* Runs a helper's thread, which works whenever it is called, and leaves when no call comes for a while. */
static void *help(void *argument)
{
    helper *self = argument;
#ifdef __GLIBC__
    sched_setaffinity(0, sizeof self->allowed, &self->allowed);
#endif
    while (atomic_load(&self->state) != LEAVING) {
        if (moves(self, CALLED, WORKING)) {
            work(self->team, (int)(self - self->team->helpers) + 1);
            moves(self, WORKING, WAITING);
        }
        await(self, WAITING);
        moves(self, WAITING, LEAVING);
    }
    return NULL;
}

/* Makes a helper start on another processor than the caller's; it then frees itself to move. Linux would often queue
 * it behind its busy creator, for longer than these tasks last. */
static void steer(pthread_attr_t *attributes, helper *one)
{
#ifdef __GLIBC__
    int here = ew_processor();
    if (sched_getaffinity(0, sizeof one->allowed, &one->allowed) || here < 0)
        return;
    cpu_set_t others = one->allowed;
    CPU_CLR((size_t)here, &others);
    if (CPU_COUNT(&others))
        pthread_attr_setaffinity_np(attributes, sizeof others, &others);
#else
    (void)attributes;
    (void)one;
#endif
}

/* Ends the helper's thread, if it has one, after that has finished its tasks. */
static void dismiss(helper *one)
{
    if (atomic_exchange(&one->state, LEAVING) != ABSENT)
        pthread_join(one->thread, NULL);
    atomic_store(&one->state, ABSENT);
}

/* Calls a helper to the team's tasks, and starts a thread for it if none is waiting. If the system refuses a thread,
 * the others do its share. */
static void call(helper *one, ew_team *team)
{
    pthread_attr_t attributes;
    if (moves(one, WAITING, CALLED))
        return;
    dismiss(one);
    if (pthread_attr_init(&attributes))
        return;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    steer(&attributes, one);
    one->team = team;
    atomic_store(&one->state, CALLED);
    if (pthread_create(&one->thread, &attributes, help, one))
        atomic_store(&one->state, ABSENT);
    pthread_attr_destroy(&attributes);
}

/* Returns when the helper is at none of the tasks. A call that it has not yet taken up is withdrawn. */
static void release(helper *one)
{
    if (moves(one, CALLED, WAITING))
        return;
    await(one, WORKING);
    if (atomic_load(&one->state) != WAITING)
        dismiss(one);
}

/* Makes the team that of this process. A forked child has none of its parent's threads, so its helpers are absent. */
static void adopt(ew_team *team)
{
    pid_t process = getpid();
    if (team->process == process)
        return;
    for (size_t i = 0; i < team->size; i++)
        atomic_store(&team->helpers[i].state, ABSENT);
    team->process = process;
}

ew_team *ew_team_new(int threads)
{
    ew_team *team;
    EW_NEW(team, 1);
    team->size = (size_t)EW_MIN(EW_MAX(threads, 1), EW_MOST_THREADS) - 1;
    EW_NEW(team->helpers, team->size);
    return team;
}

void ew_team_free(ew_team *team)
{
    adopt(team);
    for (size_t i = 0; i < team->size; i++)
        dismiss(team->helpers + i);
    if (team->inner)
        ew_team_free(team->inner);
    ew_release(team->helpers);
    ew_release(team);
}

void ew_parallel(ew_team *team, ew_task *task, void *context, size_t count, int threads, double nanoseconds)
{
    while (threads > 1 && ((size_t)threads > count || threads * (double)NANOSECONDS_PER_THREAD > nanoseconds))
        threads--;
    if (threads == 1) {
        for (size_t index = 0; index < count; index++)
            task(context, index, 0);
        return;
    }
    while (team->busy) { /* This call comes from one of the team's tasks. */
        if (!team->inner)
            team->inner = ew_team_new((int)team->size + 1);
        team = team->inner;
    }
    adopt(team);
    team->task = task;
    team->context = context;
    team->count = count;
    team->busy = 1;
    atomic_store(&team->next, 0);
    for (int i = 0; i < threads - 1; i++)
        call(team->helpers + i, team);
    work(team, 0);
    for (int i = 0; i < threads - 1; i++)
        release(team->helpers + i);
    team->busy = 0;
}

/* What the threads of ew_parallel_chains share. */
typedef struct {
    ew_task *task;
    void *context;
    size_t chains, count;                  /* the numbers of chains and of all their tasks */
    double patience;                       /* the nanoseconds for which a thread waits for a task to be due */
    atomic_size_t next;                    /* the first task that no thread has taken */
    atomic_size_t rounds[EW_MOST_THREADS]; /* how many tasks each chain has ended */
} chained;

/* Whether all tasks up to index - chains have ended. Those are as many rounds as come before the task's in the chains
 * up to its own, and one round fewer in the later chains. */
static int is_due(chained *shared, size_t index)
{
    size_t own = index % shared->chains, round = index / shared->chains;
    for (size_t chain = 0; chain < shared->chains; chain++) {
        size_t excused = chain > own ? 1 : 0;
        if (atomic_load(shared->rounds + chain) + excused < round)
            return 0;
    }
    return 1;
}

/* Takes the chains' tasks in their order, each only when it is due, and runs them. While the next is not due another
 * thread is at work, and will go on by itself if this one gives up: on a busy machine that is far quicker than waiting
 * for each other's turn on a processor. */
static void run_in_turn(void *context, size_t seat, int worker)
{
    chained *shared = context;
    double end = ew_nanoseconds() + shared->patience;
    (void)seat;
    for (size_t index; (index = atomic_load(&shared->next)) < shared->count;) {
        if (!is_due(shared, index)) {
            if (ew_nanoseconds() > end)
                return;
#ifdef __x86_64__
            __builtin_ia32_pause();
#endif
        } else if (atomic_compare_exchange_strong(&shared->next, &index, index + 1)) {
            shared->task(shared->context, index, worker);
            atomic_fetch_add(shared->rounds + index % shared->chains, 1);
            end = ew_nanoseconds() + shared->patience;
        }
    }
}

void ew_parallel_chains(ew_team *team, ew_task *task, void *context, size_t chains, size_t rounds, int threads,
                        double nanoseconds)
{
    /* A thread waits for as long as two rounds take, beyond its usual patience. */
    chained shared = {.task = task,
                      .context = context,
                      .chains = chains,
                      .count = chains * rounds,
                      .patience = PATIENCE_NANOSECONDS + 2 * nanoseconds / (double)rounds};
    ew_parallel(team, run_in_turn, &shared, EW_MIN((size_t)threads, chains), threads, nanoseconds);
}
