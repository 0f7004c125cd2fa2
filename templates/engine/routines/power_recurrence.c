/* One polynomial, by the recurrences in the power of alpha, in time proportional to its size.
 *
 * In binary the series run side by side as chains of blocks, each kind one block ahead of the next.
 */
#include "decimal_unrolling.h"
#include "lookup.h"
#include "parallel.h"
#include "powers.h"
#include "routine.h"

/* These bear only on speed. */
#define TERM_SET_UP_NS 5e3   /* for each term of the recurrences */
#define DECIMAL_SLOWNESS 2.0 /* against binary */
#define PASS_SHARE 0.5       /* of a pass over the result, for each of those, since one loop applies them all */
#define BLOCK_BYTES 3e4      /* so that the few that each series holds stay in a core's own cache */
#define HOLDER_BYTES 400     /* that a term is reckoned to take in a block, beside its digits */

/* These are allowances in the estimate of memory, on which no result depends. */
#define RESULT_SLACK 1.4 /* times the bound on the result's bytes in binary */
#define SPARE_STEPS 16   /* beyond the last, at which that bound is taken */
#define TERM_BYTES 2e3   /* for each term of the recurrences, beside its values */

enum { BLOCKS_IN_SLICE = 100, BLOCKS_ALONE = 8 }; /* in one call to `advance`, with a pipeline and without */

/* In a pipeline, a chain reads terms up to EW_VALUE blocks behind the first chain, which may be a round ahead. */
enum { BLOCKS_HELD = EW_VALUE + 2 };

typedef struct {
    ew_unrolling unrolling;
    ew_decimal_unrolling *decimal;
    ew_entry result;
    long delay, length; /* the unrolling's index n gives the power n - delay */
    long block;
    int pipelined, chains;
    int firsts[EW_MOST_THREADS + 1],
        lags[EW_MOST_THREADS]; /* of each chain: its first series, and the blocks that it is behind */
} power_recurrence;

static int in_decimal(const ew_problem *problem)
{
    return ew_prints_from_decimal(problem) && !problem->query.digits;
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    if (!problem->degree || !ew_plan_knows(problem) || !problem->plan->forms_count)
        return 0;
    long position, strides = (long)steps / problem->plan->forms->family.stride;
    const ew_closed_form *form = ew_find_closed_form(&position, problem, steps);
    if (form && !form->powers_count)
        return 0;
    double terms = 0;
    for (size_t i = 0; form && position <= strides && i < form->powers_count; i++) {
        if (strides < form->powers[i].m_lag)
            return 0;
        terms += (double)form->powers[i].recurrence.terms_count + 3;
    }
    ew_size size = ew_result_size(problem, (double)steps);
    size.length = size.nonzero = ew_bound_length(problem, (double)steps); /* every power is computed */
    cost->decimal = in_decimal(problem);
    cost->nanoseconds = terms * (TERM_SET_UP_NS + PASS_SHARE * ew_cost_pass(size, 1));
    if (cost->decimal)
        cost->nanoseconds *= DECIMAL_SLOWNESS;
    cost->bytes = ew_bound_bytes(problem, (double)steps + SPARE_STEPS) * RESULT_SLACK +
                  terms * (ew_bound_bits(problem, (double)steps) + TERM_BYTES + BLOCK_BYTES);
    return 1;
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    power_recurrence *self;
    EW_NEW(self, 1);
    long position, strides = (long)run->steps / problem->plan->forms->family.stride;
    const ew_closed_form *form = ew_find_closed_form(&position, problem, run->steps);
    if (!form || strides < position)
        return self;
    mpz_t scale;
    mpz_init(scale);
    mpz_pow_ui(scale, problem->scaling.unit, run->steps);
    int decimal = in_decimal(problem);
    self->pipelined = !decimal && problem->query.threads > 1;
    self->block = (long)(BLOCK_BYTES / (ew_bound_bits(problem, (double)run->steps) / 8 + HOLDER_BYTES)) + 1;
    ew_powers_init(&self->unrolling, form, problem->plan->trinomials + form->trinomial, strides, position, scale,
                   self->pipelined ? BLOCKS_HELD * self->block : 0, problem->query.vector);
    for (int i = 0; i < self->unrolling.count; i++) { /* series over a pole read each other, and so share a chain */
        int kind = form->powers[i].kind;
        if (kind != EW_OVER_POLE || !i || form->powers[i - 1].kind != kind)
            self->lags[self->chains++] = kind;
        self->firsts[self->chains] = i + 1;
    }
    mpz_clear(scale);
    self->delay = form->powers[form->powers_count - 1].delay;
    self->length = (long)(problem->degree * run->steps + 1);
    if (decimal)
        self->decimal = ew_decimal_unrolling_new(&self->unrolling, self->length + self->delay);
    return self;
}

/* Reserves the result's coefficients. Returns 0 if there is no memory. */
static int make_room(power_recurrence *self, const ew_run *run)
{
    size_t width = ew_decimal_poly_width(ew_bound_bits(run->problem, (double)run->steps));
    if (self->decimal)
        return ew_decimal_poly_reserve(&self->result.decimal, 0, (size_t)self->length, width);
    ew_poly_extend(&self->result.poly, (size_t)self->length);
    /* A block stays in the heap of the thread that made it, where the caller's copies can then reuse its pages. */
    for (long i = 0; self->pipelined && i < self->length; i++)
        mpz_realloc2(self->result.poly.c + i, 1);
    return 1;
}

static void keep_binary(power_recurrence *self, long n)
{
    const ew_poly *term = ew_unrolling_term(&self->unrolling, self->unrolling.count - 1, n);
    if (n >= self->delay && term && term->length)
        mpz_set(self->result.poly.c + n - self->delay, term->c);
}

/* Unrolls all series by one term, and keeps the coefficient that this gives. */
static void step(power_recurrence *self)
{
    long n = self->unrolling.next;
    const ew_decimal_poly *decimal = &self->result.decimal;
    if (!self->decimal) {
        ew_unrolling_step(&self->unrolling);
        keep_binary(self, n);
        return;
    }
    ew_decimal_unrolling_step(self->decimal);
    if (n >= self->delay)
        ew_decimal_number_spread(decimal->digits + (size_t)(n - self->delay) * decimal->width, decimal->width,
                                 ew_decimal_unrolling_newest(self->decimal), self->unrolling.vector);
}

/* The task that unrolls the series of one chain through one block of terms. */
static void run_block(void *context, size_t task, int worker)
{
    power_recurrence *self = context;
    int chain = (int)task % self->chains, first = self->firsts[chain], end = self->firsts[chain + 1];
    long begin = self->unrolling.next + ((long)task / self->chains - self->lags[chain]) * self->block;
    ew_poly scratch = {0};
    (void)worker;
    for (long n = EW_MAX(begin, 0); n < EW_MIN(begin + self->block, self->length + self->delay); n++) {
        for (int series = first; series < end; series++)
            ew_unrolling_step_series(&self->unrolling, series, n, &scratch);
        if (end == self->unrolling.count)
            keep_binary(self, n);
    }
    ew_poly_clear(&scratch);
}

/* Returns the index at which the unrolling is complete. In a pipeline the last chain is EW_VALUE blocks behind it. */
static long end_of(const power_recurrence *self)
{
    long end = self->length + self->delay;
    return self->pipelined ? end + EW_VALUE * self->block : end;
}

static int advance(void *state, ew_run *run)
{
    power_recurrence *self = state;
    long end = end_of(self);
    if (self->length && !self->unrolling.next && !make_room(self, run))
        return EW_NO_MEMORY;
    if (self->pipelined) {
        long rounds = EW_MIN((end - self->unrolling.next - 1) / self->block + 1, BLOCKS_IN_SLICE);
        double work = (double)(EW_MIN(rounds * self->block, self->length) * self->unrolling.count) *
                      ew_bound_bits(run->problem, (double)run->steps) / 10;
        ew_parallel_chains(run->problem->team, run_block, self, (size_t)self->chains, (size_t)rounds,
                           run->problem->query.threads, work);
        self->unrolling.next += rounds * self->block;
    }
    for (long i = 0; !self->pipelined && i < BLOCKS_ALONE * self->block && self->unrolling.next < end; i++)
        step(self);
    if (self->unrolling.next < end)
        return EW_WORKING;
    ew_poly_trim(&self->result.poly);
    ew_decimal_poly_trim(&self->result.decimal);
    ew_entry *entry = ew_run_append(run);
    ew_decimal_poly spare = entry->decimal;
    entry->decimal = self->result.decimal;
    self->result.decimal = spare;
    ew_poly_swap(&entry->poly, &self->result.poly);
    return EW_OK;
}

static double progress(const void *state, const ew_run *run)
{
    const power_recurrence *self = state;
    (void)run;
    return (double)self->unrolling.next / (double)(end_of(self) + 1);
}

static void finish(void *state)
{
    power_recurrence *self = state;
    ew_decimal_unrolling_free(self->decimal);
    ew_unrolling_clear(&self->unrolling);
    ew_poly_clear(&self->result.poly);
    ew_buffer_clear(&self->result.decimal.buffer);
    ew_release(self);
}

const ew_routine ew_power_recurrence = {1, cost, start, advance, progress, finish};
