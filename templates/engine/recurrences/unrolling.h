/* Up to three series that advance together, each by its own equation. The same machinery runs along the
 * steps, along a row, and along the powers of alpha. */
#ifndef EW_UNROLLING_H
#define EW_UNROLLING_H

#include "equation.h"

enum { EW_MOST_SERIES = 3 };

/* A series is zero before `start`. If it is seeded, that term is given and the equation takes over after it. */
typedef struct {
    ew_equation equation;
    long start;
    int seeded;
    ew_poly seed;
    ew_poly *terms; /* the last `depth`, term n at n modulo depth */
    long depth;
} ew_window;

/* All zero bytes make an empty system. */
typedef struct {
    ew_window windows[EW_MOST_SERIES];
    int count;
    long next; /* the index that ew_unrolling_step computes */
    ew_poly scratch;
} ew_unrolling;

/* Call when the windows are filled in. Keeps what the equations need and `spare` more terms of each. */
void ew_unrolling_ready(ew_unrolling *system, long spare);
void ew_unrolling_step(ew_unrolling *system);
void ew_unrolling_clear(ew_unrolling *system);

/* NULL before the series starts. */
static inline ew_poly *ew_unrolling_term(const ew_unrolling *system, int series, long n)
{
    const ew_window *window = system->windows + series;
    return n < window->start ? NULL : window->terms + n % window->depth;
}

/* What an equation over the system's series gives at n. Threads may share the system. */
void ew_unrolling_solve(ew_poly *out, const ew_equation *equation, const ew_unrolling *system, long n,
                        ew_poly *scratch);

/* Seeds series 0 with C(position, position) = up^position, scaled for stride * position + phase steps. */
void ew_unrolling_seed_corner(ew_unrolling *system, const ew_problem *problem, const ew_side *side, long position,
                              int phase);

/* Fills in C(n, k), C(n, k + 1) and the place's own series, all scaled for stride * n + phase steps. */
void ew_unrolling_along_steps(ew_unrolling *system, const ew_problem *problem, const ew_place *place);

#endif
