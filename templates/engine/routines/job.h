/* A job's inside, for the printer and for the C library's interface. */
#ifndef EW_JOB_H
#define EW_JOB_H

#include "fraction.h"
#include "runner.h"

struct ew_job {
    ew_problem problem;
    ew_runner runner;
    int finished;
    double held; /* bytes of terms that are not yet handed over */
    const ew_entries *ready;
    ew_fraction fraction;
};

#endif
