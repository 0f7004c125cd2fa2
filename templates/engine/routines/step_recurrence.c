/* A run of values for one sum, by unrolling its recurrences in the step count. */
#include "decimal_unrolling.h"
#include "lookup.h"
#include "routine.h"
#include "sequence.h"

/* These bear only on speed. */
#define SET_UP_NS 5e4
#define ADDEND_NS 20.0 /* to evaluate one multiplier */
/* Multipliers that fit words are applied all in one loop, which takes these shares of the time of a pass for each. */
#define WORD_PASS_SHARE 0.5
#define DECIMAL_PASS_SHARE 0.8
#define MOST_TERMS_PER_PRINTED 32 /* if fewer are printed, the decimal radix costs more than it saves */

/* For the bound on memory. */
#define SPARE_TERMS 4     /* beside those in the windows: the result, and scratch */
#define SPARE_STORAGE 1.5 /* numbers grow ahead of their contents, and are longer in decimal */

/* The work on one phase of the step counts. */
typedef struct {
    const ew_family *family;
    ew_unrolling unrolling;
    ew_decimal_unrolling *decimal;
} phase;

typedef struct {
    phase *phases; /* those that are asked for and are not zero */
    size_t count;
} step_recurrence;

/* Returns the sum's position in the sequence, or -1 if the query has no use for it. */
static long position_in(const ew_sequence *sequence, const ew_problem *problem)
{
    const ew_query *query = &problem->query;
    long position = sequence->series_count ? ew_family_position(&sequence->family, problem) : -1;
    unsigned long steps = query->first;
    for (long i = 0; position >= 0 && i < sequence->family.stride && steps <= query->last; i++, steps += query->every)
        if (ew_in_phase(&sequence->family, steps))
            return position;
    return -1;
}

/* Whether the terms are to be held in the decimal radix, if their multipliers allow it. */
static int wants_decimal(const ew_problem *problem)
{
    return ew_prints_from_decimal(problem) && !problem->query.digits && !ew_has_polynomials(problem) &&
           MOST_TERMS_PER_PRINTED * ew_problem_count(problem) > (double)problem->query.last;
}

static double cost_of_pass(const ew_problem *problem, double steps)
{
    return ADDEND_NS + ew_cost_pass(ew_result_size(problem, steps), (double)problem->weight_limbs);
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    int solvable = ew_plan_knows(problem);
    *cost = (ew_cost){.nanoseconds = SET_UP_NS, .decimal = wants_decimal(problem)};
    for (size_t i = 0; solvable && i < problem->plan->sequences_count; i++) {
        const ew_sequence *sequence = problem->plan->sequences + i;
        long position = position_in(sequence, problem), strides = (long)steps / sequence->family.stride;
        if (position < 0)
            continue;
        ew_unrolling unrolling;
        double passes = 0, terms = SPARE_TERMS;
        int in_words = !ew_has_polynomials(problem);
        solvable = ew_sequence_equations(&unrolling, sequence, &problem->scaling, position, strides);
        for (int series = 0; solvable && series < unrolling.count; series++) {
            const ew_equation *equation = &unrolling.windows[series].equation;
            passes += 1 + ew_equation_passes(equation, strides, EW_MAX(problem->weight_limbs, 1));
            in_words &= ew_equation_fits_words(equation, strides);
            terms += (double)ew_unrolling_most_lag(&unrolling, series) + 1;
            terms += (double)sequence->series[series].given_count;
        }
        ew_unrolling_clear(&unrolling);
        cost->decimal &= in_words;
        if (in_words)
            passes *= cost->decimal ? DECIMAL_PASS_SHARE : WORD_PASS_SHARE;
        double stride = (double)sequence->family.stride, first = (double)position * stride;
        cost->nanoseconds += passes * ew_cost_between(cost_of_pass, problem, first, (double)steps) / stride;
        cost->bytes += SPARE_STORAGE * terms * ew_bound_bytes(problem, (double)steps + 2 * terms);
    }
    return solvable;
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    const ew_query *query = &problem->query;
    step_recurrence *self;
    EW_NEW(self, 1);
    EW_NEW(self->phases, problem->plan->sequences_count);
    int decimal = wants_decimal(problem);
    for (size_t i = 0; i < problem->plan->sequences_count; i++) {
        const ew_sequence *sequence = problem->plan->sequences + i;
        long position = position_in(sequence, problem), last = (long)query->last / sequence->family.stride;
        if (position < 0)
            continue;
        phase *next = self->phases + self->count++;
        next->family = &sequence->family;
        ew_sequence_equations(&next->unrolling, sequence, &problem->scaling, position, last);
        ew_sequence_give(&next->unrolling, sequence, &problem->scaling, position);
        ew_unrolling_ready(&next->unrolling, problem->query.vector);
        last += ew_unrolling_last(&next->unrolling)->equation.delay;
        next->decimal = decimal ? ew_decimal_unrolling_new(&next->unrolling, last) : NULL;
    }
    return self;
}

/* Copies a term, or NULL for zero, into an entry's lanes. Returns a status. */
static int take_decimal(ew_decimal_poly *out, const ew_decimal_number *term, int vector)
{
    if (!term || !term->length)
        return EW_OK;
    if (!ew_decimal_poly_reserve(out, 0, 1, 2 * term->length))
        return EW_NO_MEMORY;
    ew_decimal_number_spread(out->digits, out->width, term, vector);
    return EW_OK;
}

/* Works toward the value that the run wants of this phase. Returns a status. */
static int advance_phase(phase *self, ew_run *run)
{
    const ew_problem *problem = run->problem;
    ew_unrolling *unrolling = &self->unrolling;
    const ew_window *answer = ew_unrolling_last(unrolling);
    long index = (long)run->steps / self->family->stride + answer->equation.delay;
    if (index < answer->start) {
        ew_run_append(run);
        return EW_OK;
    }
    unrolling->team = problem->team;
    unrolling->threads = problem->query.threads;
    if (self->decimal)
        ew_decimal_unrolling_step(self->decimal);
    else
        ew_unrolling_step(unrolling);
    if (unrolling->next <= index)
        return EW_WORKING;
    ew_entry *entry = ew_run_append(run);
    if (self->decimal)
        return take_decimal(&entry->decimal, ew_decimal_unrolling_newest(self->decimal), problem->query.vector);
    ew_poly_set(&entry->poly, ew_unrolling_term(unrolling, unrolling->count - 1, index));
    return EW_OK;
}

static int advance(void *state, ew_run *run)
{
    step_recurrence *self = state;
    for (size_t i = 0; i < self->count; i++)
        if (ew_in_phase(self->phases[i].family, run->steps))
            return advance_phase(self->phases + i, run);
    ew_run_append(run);
    return EW_OK;
}

static double progress(const void *state, const ew_run *run)
{
    const step_recurrence *self = state;
    double spent = 0, whole = 0;
    for (const phase *one = self->phases; one < self->phases + self->count; one++) {
        double stride = (double)one->family->stride, first = (double)one->unrolling.windows->start * stride;
        spent += ew_cost_between(cost_of_pass, run->problem, first, (double)one->unrolling.next * stride - 1);
        whole += ew_cost_between(cost_of_pass, run->problem, first, (double)run->problem->query.last);
    }
    return whole > 0 ? spent / whole : ew_run_answered(run) / ew_problem_count(run->problem);
}

static void finish(void *state)
{
    step_recurrence *self = state;
    for (size_t i = 0; i < self->count; i++) {
        ew_decimal_unrolling_free(self->phases[i].decimal);
        ew_unrolling_clear(&self->phases[i].unrolling);
    }
    ew_release(self->phases);
    ew_release(self);
}

const ew_routine ew_step_recurrence = {0, cost, start, advance, progress, finish};
