/* Far values of a finite walk, as any walk under a ceiling is, from a power of x modulo the characteristic
 * polynomial of its matrix (Fiduccia). That polynomial is x^e Q(x^period), so the powers are taken modulo Q. */
#include "characteristic.h"
#include "parallel.h"
#include "residue.h"

/* A packed residue and its square must stay below the longest number that GMP can hold. */
#define MOST_PACKED_BITS 2e10

#define STATE_BITS 42   /* that each state adds to a coefficient of the residue; `cost` says why */
#define HOLDER_BITS 400 /* for the structure that holds a coefficient */

/* These bear only on speed. */
#define SET_UP_NS 1e5
#define DEGREE_SHARE 0.9   /* of the states, for the degree of Q, which is not known before the traces are */
#define PACKED_WIDTH 1.6   /* A packed coefficient is as wide as the widest, which is so many times the mean. */
#define TASK_LIMB_NS 100.0 /* for each limb of a last product, to tell whether those repay threads */

enum { LISTS = 3 }; /* of polynomials in one array: the residue, the early values and the products */

typedef enum { TRACES, SQUARING, STEPPING, PRODUCTS, STAGES } stage;

typedef struct {
    const ew_problem *problem;
    stage stage;
    size_t done; /* of the stage */
    ew_characteristic matrix;
    size_t degree; /* of Q, or more */
    ew_poly *residue;
    /* The result is residue(x^period) at the row number `first`. For a sum it is the square, whose last product is
     * with the early values, and so needs only one long multiplication for each coefficient. */
    unsigned long first, exponent;
    size_t taken; /* early rows */
    ew_poly *early, *products;
} powering;

/* Sets the estimated nanoseconds of each stage, for so many states and this degree of Q. */
static void time_stages(double *times, const ew_problem *problem, double steps, double states, double degree)
{
    ew_size early = ew_state_size(problem, states / 2),
            residue = ew_state_size(problem, problem->query.rows ? steps : steps / 2);
    double limbs = residue.length * residue.limbs * (residue.length > 1 ? PACKED_WIDTH : 1);
    double step = ew_cost_of_early_step(problem, states);
    double times_early = early.nonzero * ew_cost_pass(residue, early.limbs); /* a long value times a short one */
    times[TRACES] = SET_UP_NS + states * degree * step / 2;
    /* The last squaring is of half the final length, with a reduction by Q; those before it take as long together. */
    times[SQUARING] = ew_cost_product(degree * limbs) + degree * degree * times_early;
    times[STEPPING] = 2 * states * step;
    times[PRODUCTS] = 0;
    if (problem->query.rows)
        times[STEPPING] += degree * degree * times_early;
    else
        times[PRODUCTS] = degree * (degree * times_early + ew_cost_product(limbs));
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    double states = ew_bound_states_ever(problem), longest = (double)steps + 2 * states;
    /* The residue's coefficients interpolate x^n at the roots of Q, whose size is within the values' growth. Repeated
     * roots add a factor of n < 2^40 for each state, and the binomials of the interpolation one of 4. */
    double bits =
        ew_bound_length(problem, longest) * (ew_bound_bits(problem, longest) + STATE_BITS * states + HOLDER_BITS);
    if (states > EW_MOST_FINITE_STATES || states * bits > MOST_PACKED_BITS)
        return 0;
    double times[STAGES];
    time_stages(times, problem, (double)steps, states, EW_MAX(DEGREE_SHARE * states, 1));
    cost->nanoseconds = 0;
    for (stage i = TRACES; i < STAGES; i++)
        cost->nanoseconds += times[i];
    /* The residue, packed and squared with GMP's scratch, is within so many bytes for each of its bits. */
    double bytes_per_bit = problem->query.rows ? 2.5 : 1.5;
    cost->bytes = bytes_per_bit * states * bits + ew_characteristic_bytes(problem, states);
    return 1;
}

static void *start(ew_run *run)
{
    powering *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    return self;
}

static size_t list_length(const powering *self)
{
    return 2 * self->matrix.graph.states.count + 1;
}

/* Makes the lists, and chooses the power of x. */
static void prepare(powering *self, unsigned long steps)
{
    EW_NEW(self->residue, LISTS * list_length(self));
    self->early = self->residue + list_length(self);
    self->products = self->early + list_length(self);
    unsigned long transient = self->matrix.transient;
    unsigned long stride = self->matrix.period * (self->problem->query.rows ? 1 : 2);
    self->exponent = steps > transient ? (steps - transient) / stride : 0;
    self->first = steps - self->exponent * stride;
    ew_poly_parse(self->residue, "1");
    self->degree = self->matrix.degree;
    if (!self->degree && steps < transient) /* every walk ends, but the early row `first` is still wanted */
        self->degree = 1;
}

/* Uses the next early row. */
static void take_row(powering *self)
{
    for (size_t i = 0; i < self->matrix.graph.states.count; i++) {
        ew_entry *state = self->matrix.graph.states.entries + i;
        if (self->problem->query.rows)
            ew_poly_addmul(&state->poly, self->residue + self->taken, self->matrix.vector + i);
        else
            ew_add_share(self->early + self->taken, self->matrix.vector + i, self->problem, state->layer, state->level);
    }
    self->taken++;
}

/* Sets one of the products whose sum is the result: residue[i] times the sum of residue[j] early[i + j]. */
static void multiply(void *context, size_t index, int worker)
{
    powering *self = context;
    size_t i = self->done + index;
    (void)worker;
    for (size_t j = 0; j < self->degree; j++)
        ew_poly_addmul(self->products + i, self->residue + j, self->early + i + j);
    ew_poly_multiply_long(self->products + i, self->residue + i);
}

static int deliver_sum(powering *self, ew_run *run)
{
    ew_poly *sum = &ew_run_append(run)->poly;
    for (size_t i = 0; i < self->degree; i++)
        ew_poly_add(sum, self->products + i);
    return EW_OK;
}

static int exponent_bits(const powering *self)
{
    return 64 - __builtin_clzl(self->exponent | 1);
}

static int next_stage(powering *self)
{
    self->stage++;
    self->done = 0;
    return EW_WORKING;
}

static int advance(void *state, ew_run *run)
{
    powering *self = state;
    const ew_query *query = &self->problem->query;
    size_t length = self->degree, bits = (size_t)exponent_bits(self);
    switch (self->stage) {
    case TRACES: {
        int status = ew_characteristic_advance(&self->matrix, self->problem);
        if (status != EW_OK)
            return status;
        prepare(self, run->steps);
        return next_stage(self);
    }
    case SQUARING:
        if (!self->exponent || self->done == bits)
            return next_stage(self);
        self->done++;
        ew_residue_square(self->residue, self->matrix.modulus, length, self->exponent >> (bits - self->done) & 1);
        return EW_WORKING;
    case STEPPING:
        if (self->taken == (query->rows ? length : 2 * length))
            return query->rows ? ew_characteristic_deliver_row(&self->matrix, run) : next_stage(self);
        if (self->done++ == self->first + self->taken * self->matrix.period)
            take_row(self);
        ew_graph_step(self->matrix.vector, &self->matrix.graph);
        return EW_WORKING;
    default: {
        size_t count = EW_MIN(length - self->done, 2 * (size_t)query->threads);
        ew_parallel(run->problem->team, multiply, self, count, query->threads,
                    TASK_LIMB_NS * (double)(count * self->residue->length * ew_poly_most_limbs(self->residue)));
        self->done += count;
        return self->done < length ? EW_WORKING : deliver_sum(self, run);
    }
    }
}

/* Returns the share of the stage in hand that is done. */
static double stage_progress(const powering *self)
{
    double length = (double)self->degree + 1, share = 1;
    switch (self->stage) {
    case TRACES:
        return (double)self->matrix.traced / (double)(self->matrix.graph.states.count + 1);
    case SQUARING: /* each takes twice as long as the one before, or for polynomials four times */
        for (size_t i = self->done; i < (size_t)exponent_bits(self); i++)
            share /= self->problem->degree ? 4 : 2;
        return share;
    case STEPPING:
        return (double)self->taken / (self->problem->query.rows ? length : 2 * length);
    default:
        return (double)self->done / length;
    }
}

static double progress(const void *state, const ew_run *run)
{
    const powering *self = state;
    double states = (double)self->matrix.graph.states.count, times[STAGES], spent = 0, whole = 0;
    if (!self->matrix.traces)
        return 0;
    double degree = self->stage == TRACES ? DEGREE_SHARE * states : (double)self->degree;
    time_stages(times, self->problem, (double)run->steps, states, degree);
    for (stage i = TRACES; i < STAGES; i++) {
        whole += times[i];
        if (i < self->stage)
            spent += times[i];
    }
    return (spent + stage_progress(self) * times[self->stage]) / whole;
}

static void finish(void *state)
{
    powering *self = state;
    ew_polys_free(self->residue, LISTS * list_length(self));
    ew_characteristic_clear(&self->matrix);
    ew_release(self);
}

const ew_routine ew_powering = {1, cost, start, advance, progress, finish};
