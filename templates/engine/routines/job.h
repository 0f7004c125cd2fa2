/* A job's inside, for the printer and for the C library's interface. */
#ifndef EW_JOB_H
#define EW_JOB_H

#include "fraction.h"
#include "routine.h"

struct ew_job {
    ew_problem problem;
    ew_run run;
    const ew_routine *routine, *running; /* the one chosen, and the one that `state` belongs to */
    void *state;
    int spent, finished; /* the running routine has nothing more to give; nor has the job */
    double held;         /* bytes of terms that are not yet handed over */
    const ew_entries *ready;
    ew_fraction fraction;
};

#endif
