/* Far polynomials of a finite walk. Every period-th row obeys the recurrence that the characteristic polynomial gives,
 * so far_terms.h finds a far one from a few early ones. It needs bounds on the result's degree and coefficients, which
 * norms.h gives. */
#include "characteristic.h"
#include "far_terms.h"
#include "norms.h"
#include "parallel.h"

#define MOST_LENGTH 1e8 /* The routine does not apply to longer polynomials; see ew_field_next. */

/* These bear only on speed. */
#define SET_UP_NS 1e5
#define PRIME_NS 3e4      /* to find a prime and its roots of unity */
#define PRODUCT_NS 0.8    /* to add the product of two residues to a sum */
#define REDUCTION_NS 4.0  /* to begin and to reduce such a sum */
#define LIMB_NS 0.8       /* for each limb of a number that is multiplied by a word */
#define CALL_NS 12.0      /* and for the call */
#define SLICE_OF_STEPS 64 /* on the bounds */
#define TASK_COEFFICIENTS 16

typedef enum { TRACES, STEPPING, BOUNDING, PRIMES, REMAINDERS, STAGES } stage;

typedef struct {
    const ew_problem *problem;
    stage stage;
    size_t done; /* of the stage */
    ew_characteristic matrix;
    unsigned long first; /* the step count of the first early row */
    ew_poly *early;      /* the sequences' first terms: of each state for a row, and otherwise of the sum */
    ew_norms norms;
    ew_far_terms terms;
    ew_poly sum;
} modular_powering;

/* The sizes that decide the time. */
typedef struct {
    double steps, states, order, sequences, length, bits;
} shape;

/* Returns the sizes on which the cost of so many steps depends. */
static shape likely_shape(const ew_problem *problem, double steps)
{
    double states = ew_bound_states_ever(problem);
    /* In a periodic walk, one row's states are enough for the recurrence. */
    double order = EW_MAX(EW_MIN(ew_likely_states(problem, steps / 2), states), 1);
    return (shape){.steps = steps,
                   .states = states,
                   .order = order,
                   .sequences = problem->query.rows ? states : 1,
                   .length = ew_state_size(problem, steps).length,
                   .bits = ew_bound_bits(problem, steps)};
}

/* Sets the estimated nanoseconds of each stage, and returns their sum. */
static double time_stages(double *times, const ew_problem *problem, shape of)
{
    double primes = of.bits / EW_PRIME_BITS + 1, limbs = of.bits / 64, step = ew_cost_of_early_step(problem, of.states);
    ew_size early = ew_state_size(problem, of.states / 2);
    double squarings = ew_rough_log2(EW_MAX(of.steps / of.states, 1));
    double powering = squarings * of.order * (1.5 * of.order * PRODUCT_NS + 2 * REDUCTION_NS);
    double evaluating = (of.sequences + 1) * of.order * (early.nonzero * PRODUCT_NS + REDUCTION_NS);
    double interpolating = of.sequences * ew_rough_log2(of.length + 1) * REDUCTION_NS / 2;
    times[TRACES] = SET_UP_NS + of.states * of.order * step / 2;
    times[STEPPING] = of.states * step;
    times[BOUNDING] = of.steps * of.states * problem->terms * (CALL_NS + LIMB_NS * limbs / 2);
    double for_a_point = early.length * REDUCTION_NS + evaluating + powering + interpolating;
    times[PRIMES] = primes * (PRIME_NS + of.length * for_a_point);
    times[REMAINDERS] = of.sequences * of.length * primes * (CALL_NS + LIMB_NS * limbs);
    double sum = 0;
    for (stage i = TRACES; i < STAGES; i++)
        sum += times[i];
    return sum;
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    double times[STAGES], length = ew_bound_length(problem, (double)steps);
    shape of = likely_shape(problem, (double)steps);
    if (!problem->degree || of.states > EW_MOST_FINITE_STATES || length > MOST_LENGTH)
        return 0;
    cost->nanoseconds = time_stages(times, problem, of);
    /* The primes' product has up to two words more than the bound, and each coefficient has room for all of it. */
    double primes = of.bits / EW_PRIME_BITS + 3, number_bytes = 8 * primes + 64;
    double early_bytes = of.sequences * of.states * ew_bound_bytes(problem, 2 * of.states);
    double for_a_prime = 16 * (of.sequences + 3) * length + early_bytes;
    /* The shares, the coefficients, and for a row their copies as they are shown. */
    double results = (problem->query.rows ? 3 : 2) * of.sequences * length * number_bytes;
    cost->bytes = ew_characteristic_bytes(problem, of.states) + early_bytes + (primes + 2 * of.states) * number_bytes +
                  EW_MIN(problem->query.threads, primes) * for_a_prime + results;
    return 1;
}

static void *start(ew_run *run)
{
    modular_powering *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    return self;
}

/* Sets out the sequences, and the bounds before the first step. */
static void prepare(modular_powering *self, unsigned long steps)
{
    const ew_characteristic *matrix = &self->matrix;
    const ew_graph *graph = &matrix->graph;
    ew_far_terms *terms = &self->terms;
    terms->order = EW_MAX(matrix->degree, 1); /* If every walk ends, each term after the first is zero. */
    terms->sequences = self->problem->query.rows ? graph->states.count : 1;
    terms->multipliers = matrix->modulus;
    terms->first = EW_NEW(self->early, terms->sequences * terms->order + 1);
    terms->index = steps > matrix->transient ? (steps - matrix->transient) / matrix->period : 0;
    self->first = steps - terms->index * matrix->period;
    ew_norms_init(&self->norms, graph);
}

/* Takes the row in hand as the sequences' term with this index. */
static void take_row(modular_powering *self, size_t index)
{
    const ew_entries *states = &self->matrix.graph.states;
    for (size_t i = 0; i < states->count; i++) {
        const ew_poly *value = self->matrix.vector + i;
        if (self->problem->query.rows)
            ew_poly_set(self->early + i * self->terms.order + index, value);
        else
            ew_add_share(self->early + index, value, self->problem, states->entries[i].layer, states->entries[i].level);
    }
}

static void reduce(void *context, size_t index, int worker)
{
    modular_powering *self = context;
    (void)worker;
    ew_far_terms_reduce(&self->terms, self->done + index);
}

static ew_poly *result(modular_powering *self, size_t sequence)
{
    return self->problem->query.rows ? &self->matrix.graph.states.entries[sequence].poly : &self->sum;
}

/* Sets a few coefficients of all the results. */
static void combine(void *context, size_t index, int worker)
{
    modular_powering *self = context;
    size_t first = (self->done + index) * TASK_COEFFICIENTS;
    (void)worker;
    for (size_t sequence = 0; sequence < self->terms.sequences; sequence++)
        for (size_t power = first; power < EW_MIN(first + TASK_COEFFICIENTS, self->terms.length); power++)
            ew_far_terms_coefficient(result(self, sequence)->c + power, &self->terms, sequence, power);
}

/* Returns the number of parts that the stage in hand has. */
static size_t parts(const modular_powering *self, unsigned long steps)
{
    switch (self->stage) {
    case TRACES:
        return self->matrix.graph.states.count + 1;
    case STEPPING:
        return self->first + (self->terms.order - 1) * self->matrix.period + 1;
    case BOUNDING:
        return steps;
    case PRIMES:
        return self->terms.primes;
    default:
        return (self->terms.length + TASK_COEFFICIENTS - 1) / TASK_COEFFICIENTS;
    }
}

/* Returns the shape as far as it is known by now. */
static shape known_shape(const modular_powering *self, unsigned long steps)
{
    shape of = likely_shape(self->problem, (double)steps);
    if (self->stage > TRACES)
        of.order = (double)self->terms.order;
    if (self->stage > BOUNDING) {
        of.length = (double)self->terms.length;
        of.bits = (double)self->terms.bits;
    }
    return of;
}

/* Does one slice of the stage's parts, on all threads. Returns whether all are done. */
static int work(modular_powering *self, ew_task *task, unsigned long steps)
{
    double times[STAGES];
    size_t all = parts(self, steps), threads = (size_t)self->problem->query.threads;
    time_stages(times, self->problem, known_shape(self, steps));
    double each = times[self->stage] / (double)all;
    size_t count = EW_MIN(all - self->done, threads * (size_t)(EW_SLICE_NANOSECONDS / (each + 1) + 1));
    ew_parallel(self->problem->team, task, self, count, (int)threads, each * (double)count);
    self->done += count;
    return self->done == all;
}

/* Hands the finished polynomials to the run, as a row or as one sum. Returns a status. */
static int deliver(modular_powering *self, ew_run *run)
{
    for (size_t sequence = 0; sequence < self->terms.sequences; sequence++)
        ew_poly_trim(result(self, sequence));
    if (self->problem->query.rows)
        return ew_characteristic_deliver_row(&self->matrix, run);
    ew_poly_swap(&ew_run_append(run)->poly, &self->sum);
    return EW_OK;
}

static int next_stage(modular_powering *self)
{
    self->stage++;
    self->done = 0;
    return EW_WORKING;
}

static int advance(void *state, ew_run *run)
{
    modular_powering *self = state;
    switch (self->stage) {
    case TRACES: {
        int status = ew_characteristic_advance(&self->matrix, self->problem);
        self->done = self->matrix.traced;
        if (status != EW_OK)
            return status;
        prepare(self, run->steps);
        return next_stage(self);
    }
    case STEPPING:
        if (self->done >= self->first && (self->done - self->first) % self->matrix.period == 0)
            take_row(self, (self->done - self->first) / self->matrix.period);
        ew_graph_step(self->matrix.vector, &self->matrix.graph);
        return ++self->done < parts(self, run->steps) ? EW_WORKING : next_stage(self);
    case BOUNDING:
        for (size_t end = EW_MIN(self->done + SLICE_OF_STEPS, run->steps); self->done < end; self->done++)
            ew_norms_step(&self->norms);
        if (self->done < run->steps)
            return EW_WORKING;
        ew_norms_of_results(&self->terms.length, &self->terms.bits, &self->norms, self->problem);
        return ew_far_terms_start(&self->terms) ? next_stage(self) : EW_NO_MEMORY;
    case PRIMES:
        if (!work(self, reduce, run->steps))
            return EW_WORKING;
        for (size_t sequence = 0; sequence < self->terms.sequences; sequence++)
            ew_poly_extend(result(self, sequence), self->terms.length);
        return next_stage(self);
    default:
        return work(self, combine, run->steps) ? deliver(self, run) : EW_WORKING;
    }
}

static double progress(const void *state, const ew_run *run)
{
    const modular_powering *self = state;
    double times[STAGES], whole = time_stages(times, self->problem, known_shape(self, run->steps));
    double spent = times[self->stage] * (double)self->done / (double)EW_MAX(parts(self, run->steps), 1);
    for (stage i = TRACES; i < self->stage; i++)
        spent += times[i];
    return spent / whole;
}

static void finish(void *state)
{
    modular_powering *self = state;
    ew_norms_clear(&self->norms);
    ew_polys_free(self->early, self->terms.sequences * self->terms.order);
    ew_poly_clear(&self->sum);
    ew_far_terms_clear(&self->terms);
    ew_characteristic_clear(&self->matrix);
    ew_release(self);
}

const ew_routine ew_modular_powering = {1, cost, start, advance, progress, finish};
