/* Fork and join. No thread outlives the call, so a process may fork between calls. */
#ifndef EW_PARALLEL_H
#define EW_PARALLEL_H

#include <stddef.h>

enum { EW_MOST_THREADS = 256 };

/* `worker` is below the number of threads, and no two running tasks share it. */
typedef void ew_task(void *context, size_t index, int worker);

/* Runs the tasks 0 .. count - 1. `nanoseconds` is their rough total, and small work gets no threads. */
void ew_parallel(ew_task *task, void *context, size_t count, int threads, double nanoseconds);
/* The same for `rounds` tasks in each of up to EW_MOST_THREADS chains, where task i is in the chain i % chains.
 * It starts only when all up to task i - chains have ended. */
void ew_parallel_chains(ew_task *task, void *context, size_t chains, size_t rounds, int threads, double nanoseconds);

#endif
