/* Tasks on several threads. All have ended when a call returns, so a process may fork between calls. */
#ifndef EW_PARALLEL_H
#define EW_PARALLEL_H

#include <stddef.h>

enum { EW_MOST_THREADS = 256 };

/* The threads of one job. Starting a thread can cost a tenth of the work that it is given. So a team's threads wait a
 * moment for more, and then end by themselves. */
typedef struct ew_team ew_team;

/* Returns a team of up to so many threads, counting the caller's. None is started before it is needed. */
ew_team *ew_team_new(int threads);
void ew_team_free(ew_team *team);

/* Runs the task with this index. `worker` is below the number of threads, and no two running tasks share it. */
typedef void ew_task(void *context, size_t index, int worker);

/* Runs the tasks 0 .. count - 1, of which one may call this too. `nanoseconds` is their rough total, and small work
 * gets no threads. */
void ew_parallel(ew_team *team, ew_task *task, void *context, size_t count, int threads, double nanoseconds);
/* Runs `rounds` tasks in each of up to EW_MOST_THREADS chains, where task i is in the chain i % chains.
 * It starts only when all up to task i - chains have ended. */
void ew_parallel_chains(ew_team *team, ew_task *task, void *context, size_t chains, size_t rounds, int threads,
                        double nanoseconds);

/* Returns the time on a clock that never goes back. */
double ew_nanoseconds(void);

#endif
