#include "tasks.h"

#include "memory.h"

#define RUN_NANOSECONDS 1e4 /* short tasks are taken in runs of this length, which bears only on speed */

void ew_tasks_init(ew_tasks *tasks, ew_task *task, void *context, size_t count, double nanoseconds_each)
{
    tasks->task = task;
    tasks->context = context;
    tasks->count = count;
    tasks->nanoseconds_each = EW_MAX(nanoseconds_each, 1);
    atomic_store(&tasks->next, 0);
}

/* Takes runs of the list's tasks and does them, until none is left or the deadline has passed. */
static void take_tasks(void *context, size_t seat, int worker)
{
    ew_tasks *tasks = context;
    size_t run = (size_t)(RUN_NANOSECONDS / tasks->nanoseconds_each) + 1;
    (void)seat;
    for (size_t first; (first = atomic_fetch_add(&tasks->next, run)) < tasks->count;) {
        for (size_t index = first; index < EW_MIN(first + run, tasks->count); index++)
            tasks->task(tasks->context, index, worker);
        if (ew_nanoseconds() > tasks->deadline)
            return;
    }
}

int ew_tasks_run(ew_tasks *tasks, ew_team *team, int threads, double nanoseconds)
{
    size_t done = atomic_load(&tasks->next);
    if (done >= tasks->count)
        return 1;
    size_t left = tasks->count - done;
    tasks->deadline = ew_nanoseconds() + nanoseconds;
    ew_parallel(team, take_tasks, tasks, EW_MIN((size_t)threads, left), threads,
                (double)left * tasks->nanoseconds_each);
    return atomic_load(&tasks->next) >= tasks->count;
}
