/* A sequence for one state, by the recurrence in the step count. Each phase has a system of its own. */
#include "decimal_unrolling.h"
#include "routine.h"

#include <limits.h>

typedef struct {
    ew_unrolling systems[2]; /* empty where the value is zero */
    ew_decimal_unrolling *decimals[2];
} step_recurrence;

/* The first step count of the query with this phase, or one beyond its last. */
static unsigned long first_in_phase(const ew_problem *problem, int phase)
{
    unsigned long stride = (unsigned long)problem->plan->stride, steps = problem->query.first;
    if (steps % stride != (unsigned long)phase)
        steps = problem->query.every % stride && steps < problem->query.last ? steps + problem->query.every : ULONG_MAX;
    return steps;
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    if (problem->query.rows || !ew_plan_applies(problem))
        return 0;
    *cost = (ew_cost){5e4, 0};
    for (int phase = 0; phase < problem->plan->stride; phase++) {
        unsigned long first = first_in_phase(problem, phase);
        ew_place place;
        if (first > steps)
            continue;
        if (!ew_place_find(&place, problem, first))
            return 0;
        if (!place.form)
            continue;
        if (!ew_equation_solvable(&place.form->steps, problem, LONG_MAX))
            return 0;
        double terms = (double)place.form->steps.terms_count + 8, strides = (double)steps / problem->plan->stride;
        cost->nanoseconds += (strides - (double)place.position) * terms * (problem->degree ? 3 : 1) *
                             (ew_cost_pass(problem, 0.55 * (double)steps) + 50);
        cost->bytes += 1.5 * terms * ew_bound_bytes(problem, (double)steps + 2 * terms);
    }
    return 1;
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    const ew_query *query = &problem->query;
    step_recurrence *self;
    EW_NEW(self, 1);
    /* A decimal step costs about four binary ones, which pays only if a good share of the terms is printed. */
    int decimal = query->printed && !problem->degree && !mpz_cmp_ui(problem->base, 1) &&
                  32 * ew_problem_count(problem) > (double)query->last;
    for (int phase = 0; phase < problem->plan->stride; phase++) {
        ew_unrolling *system = self->systems + phase;
        unsigned long first = first_in_phase(problem, phase);
        ew_place place;
        if (first > query->last || !ew_place_find(&place, problem, first) || !place.form)
            continue;
        ew_unrolling_along_steps(system, problem, &place);
        ew_unrolling_ready(system, 0);
        if (decimal)
            self->decimals[phase] =
                ew_decimal_unrolling_new(system, (long)query->last + system->windows[2].equation.delay);
    }
    return self;
}

static int advance(void *state, ew_run *run)
{
    step_recurrence *self = state;
    const ew_problem *problem = run->problem;
    long stride = problem->plan->stride, phase = (long)run->steps % stride;
    ew_unrolling *system = self->systems + phase;
    ew_decimal_unrolling *decimals = self->decimals[phase];
    long index = (long)run->steps / stride + system->windows[2].equation.delay;
    if (!system->count || index < system->windows[2].start) {
        ew_run_append(run);
        return EW_OK;
    }
    if (decimals)
        ew_decimal_unrolling_step(decimals);
    else
        ew_unrolling_step(system);
    double steps = (double)(system->next * stride), last = (double)problem->query.last + 1;
    run->progress = steps * ew_cost_pass(problem, steps) / (last * ew_cost_pass(problem, last));
    if (system->next <= index)
        return EW_WORKING;
    ew_entry *entry = ew_run_append(run);
    if (decimals)
        return ew_decimal_unrolling_newest(&entry->decimal, decimals) ? EW_OK : EW_NO_MEMORY;
    ew_poly_set(&entry->poly, ew_unrolling_term(system, 2, index));
    return EW_OK;
}

static void finish(void *state)
{
    step_recurrence *self = state;
    for (int phase = 0; phase < 2; phase++) {
        ew_decimal_unrolling_free(self->decimals[phase]);
        ew_unrolling_clear(self->systems + phase);
    }
    ew_release(self);
}

const ew_routine ew_step_recurrence = {0, cost, start, advance, finish};
