/* A team runs each task once, whether its threads are waiting, have ended, or were left behind by a fork. */
#define _POSIX_C_SOURCE 200809L
#include "parallel.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 5, TASKS = 12, CHAINS = 3 };

typedef struct {
    ew_team *team;
    int threads, nested, runs[TASKS];
    double nanoseconds;
    atomic_int occupied[THREADS];
} batch;

static atomic_int faults;

static void run(batch work);

static void pause_for(double nanoseconds)
{
    for (double end = ew_nanoseconds() + nanoseconds; ew_nanoseconds() < end;)
        continue;
}

static void task(void *context, size_t index, int worker)
{
    batch *work = context;
    faults += worker >= work->threads || atomic_exchange(work->occupied + worker, 1);
    if (work->nested && index == 1)
        run((batch){.team = work->team, .threads = work->threads, .nanoseconds = 1e4});
    pause_for(index == 2 ? work->nanoseconds : 1e3);
    work->runs[index]++;
    atomic_store(work->occupied + worker, 0);
}

static void run(batch work)
{
    ew_parallel(work.team, task, &work, TASKS, work.threads, 1e9);
    for (int i = 0; i < TASKS; i++)
        faults += work.runs[i] != 1;
}

/* It must start after all up to the one before it in its chain. */
static void link_of_chain(void *context, size_t index, int worker)
{
    atomic_int *ended = context;
    for (size_t before = 0; before + CHAINS <= index; before++)
        faults += !ended[before];
    pause_for(index == 20 ? 2e6 : 1e4 * worker); /* long enough for the others to give up */
    faults += ended[index]++;
}

static void run_chains(ew_team *team)
{
    atomic_int ended[CHAINS * TASKS] = {0};
    ew_parallel_chains(team, link_of_chain, ended, CHAINS, TASKS, THREADS, 1e6);
    for (int i = 0; i < CHAINS * TASKS; i++)
        faults += !ended[i];
}

int main(int count, char **arguments)
{
    static const double pauses[] = {0, 0, 0, 1e4, 6.9e5, 7e5, 7.1e5, 2e6};
    ew_team *team = ew_team_new(THREADS);
    (void)arguments;
    srand(1);
    for (int trial = 0; trial < 3000; trial++) {
        run((batch){.team = team,
                    .threads = 1 + rand() % THREADS,
                    .nested = rand() % 4 == 0,
                    .nanoseconds = pauses[rand() % 8]});
        if (trial % 10 == 0)
            run_chains(team);
        if (count > 1 && trial % 100 == 0) { /* with any argument */
            int status = 1;
            if (!fork()) {
                if (trial % 200)
                    run((batch){.team = team, .threads = THREADS, .nested = 1});
                ew_team_free(team);
                _exit(faults != 0);
            }
            faults += wait(&status) < 0 || status;
        }
        pause_for(pauses[rand() % 8]);
    }
    ew_team_free(team);
    puts(faults ? "some differ" : "all agree");
    return faults != 0;
}
