#include "runner.h"

/* A direct routine is tried at the last two step counts, which cover both phases. */
int ew_whole_cost(ew_cost *cost, const ew_routine *routine, const ew_problem *problem)
{
    const ew_query *query = &problem->query;
    ew_cost other;
    if (!routine->cost(cost, problem, query->last))
        return 0;
    if (!routine->direct || query->last == query->first)
        return 1;
    if (!routine->cost(&other, problem, query->last - query->every))
        return 0;
    double typical = 0.4 * (double)query->first + 0.6 * (double)query->last;
    double shrink = ew_cost_pass(problem, typical) / ew_cost_pass(problem, (double)query->last);
    cost->nanoseconds = (cost->nanoseconds + other.nanoseconds) / 2 * ew_problem_count(problem) * EW_MAX(shrink, 0.7);
    cost->bytes = EW_MAX(cost->bytes, other.bytes);
    return 1;
}

static void stop(ew_runner *runner)
{
    if (runner->state)
        runner->running->finish(runner->state);
    runner->state = NULL;
    runner->spent = 0;
}

int ew_runner_work(ew_runner *runner)
{
    ew_run *run = &runner->run;
    ew_cost cost;
    if (runner->spent)
        stop(runner);
    if (!runner->state) {
        /* A closed form may hold only from the first strides on; before those, a few steps will do. */
        int applies = !runner->routine->direct || runner->routine->cost(&cost, run->problem, run->steps);
        runner->running = applies ? runner->routine : &ew_sweep;
        run->progress = 0;
        runner->state = runner->running->start(run);
    }
    int status = runner->running->advance(runner->state, run);
    runner->spent = status == EW_OK && runner->routine->direct;
    return status;
}

void ew_runner_clear(ew_runner *runner)
{
    stop(runner);
    ew_entries_clear(&runner->run.terms);
}
