/* One far value, by binary splitting of the recurrence in the step count.
 *
 * One product of all the steps would be log(steps) times as long as the answer. So the steps are taken in
 * blocks whose product is about as long as the terms, and each block is applied with an exact division.
 */
#include "parallel.h"
#include "routine.h"
#include "companion.h"

#include <limits.h>
#include <string.h>

enum { LEAST_BLOCK = 64, MOST_BLOCK_BITS = 1 << 26 };

typedef struct {
    const ew_problem *problem;
    ew_unrolling system;
    ew_equation output;
    ew_companion companion;
    long index; /* at which the output gives the answer */
    long stop;  /* single steps take over here, to fill the history that the output reads */
    ew_matrix blocks[EW_MOST_THREADS];
    long block_steps;
    size_t count, applied;
    ew_poly *vector;
} binary_splitting;

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    ew_place place;
    if (problem->degree || !ew_place_find(&place, problem, steps))
        return 0;
    *cost = (ew_cost){0};
    if (!place.form)
        return 1;
    if (!ew_equation_solvable(&place.form->steps, problem, LONG_MAX))
        return 0;
    double order = 0, strides = (double)steps / problem->plan->stride, levels = 1;
    for (size_t i = 1; i < place.form->steps.terms_count; i++)
        order += place.form->steps.terms[i].series == 2;
    double size = order + 2 * EW_MAX(order - 1, 1), bits = ew_bound_bits(problem, (double)steps + 64);
    for (double rest = bits; rest > 1000; rest /= 2)
        levels++;
    double limbs = (bits + strides * (place.position ? 40 : 20)) / 64;
    if (!strcmp(place.side->stay, "0") && !strcmp(place.side->down, "0")) /* a finite walk: only squarings */
        cost->nanoseconds = 2e5 + (order + 3) * (order + 3) * (order + 3) * bits / 64 * levels * levels;
    else
        cost->nanoseconds = 2e5 + size * size * (50 * strides + size * limbs * levels * levels);
    cost->bytes = bits / 8 * (24 + 4 * size) +
                  problem->query.threads * (3 * size * size + 24) * (EW_MIN(bits, MOST_BLOCK_BITS) / 8 + 4096);
    return 1;
}

/* The multipliers of one series, as a polynomial in the lag operator z. */
static void gather(ew_poly *out, const ew_equation *equation, int series)
{
    for (const ew_product *product = equation->products; product < equation->products + equation->count; product++)
        if (product->series == series) {
            ew_poly_extend(out, (size_t)product->lag + 1);
            mpz_set(out->c + product->lag, product->by_alpha->c);
        }
}

/* The form's equation is c q(z) A = g0(z) X + g1(z) Y, with constant multipliers and q primitive. Its long
 * lags would swell the matrix, so divide: f g = P q + R, where f is a power of q's top coefficient. Then only
 * W, with q W = R0 X + R1 Y, has to be carried along, and the output is c f A = W + P0 X + P1 Y. */
static void split_off_output(ew_equation *output, ew_equation *equation)
{
    ew_poly q = {0}, g[2] = {{0}};
    mpz_t content, factor, quotient;
    mpz_inits(content, factor, quotient, NULL);
    gather(&q, equation, 2);
    ew_poly_negate(&q);
    mpz_neg(q.c, q.c); /* only the first product is on the left */
    for (int series = 0; series < 2; series++)
        gather(g + series, equation, series);
    ew_equation_clear(equation);
    ew_poly_gather_content(content, &q);
    ew_poly_divide_number(&q, content);
    size_t order = q.length - 1, longest = EW_MAX(g[0].length, g[1].length);
    mpz_pow_ui(factor, q.c + order, longest > order ? longest - order : 0);
    mpz_mul(content, content, factor);
    ew_equation_append(output, 3, 0, content);
    mpz_set_ui(quotient, 1);
    ew_equation_append(output, 2, 0, quotient);
    for (size_t lag = 0; lag <= order; lag++) {
        (lag ? mpz_neg : mpz_set)(quotient, q.c + lag);
        ew_equation_append(equation, 2, (long)lag, quotient);
    }
    for (int series = 0; series < 2; series++) {
        ew_poly *rest = g + series;
        ew_poly_scale(rest, factor);
        for (size_t top = rest->length; top-- > order;) {
            mpz_divexact(quotient, rest->c + top, q.c + order);
            ew_equation_append(output, series, (long)(top - order), quotient);
            for (size_t j = 0; j <= order; j++)
                mpz_submul(rest->c + top - order + j, quotient, q.c + j);
        }
        for (size_t lag = 0; lag < rest->length; lag++)
            ew_equation_append(equation, series, (long)lag, rest->c + lag);
        ew_poly_clear(rest);
    }
    ew_poly_clear(&q);
    mpz_clears(content, factor, quotient, NULL);
}

static void *start(ew_run *run)
{
    binary_splitting *self;
    ew_place place;
    EW_NEW(self, 1);
    self->problem = run->problem;
    ew_place_find(&place, run->problem, run->steps);
    if (!place.form)
        return self;
    ew_unrolling *system = &self->system;
    ew_unrolling_along_steps(system, run->problem, &place);
    self->index = (long)run->steps / run->problem->plan->stride + system->windows[2].equation.delay;
    split_off_output(&self->output, &system->windows[2].equation);
    long history = EW_MAX(ew_equation_most_lag(&self->output, 0), ew_equation_most_lag(&self->output, 1));
    self->stop = self->index - history;
    ew_unrolling_ready(system, history);
    ew_companion_init(&self->companion, system);
    EW_NEW(self->vector, self->companion.size);
    /* Past the seed, and until every term of the vector has its place. */
    for (size_t i = 0; i <= self->companion.size && system->next <= self->index; i++)
        ew_unrolling_step(system);
    return self;
}

static ew_poly *vector_term(const binary_splitting *self, size_t i, long next)
{
    int series = 0;
    while (i >= self->companion.first[series + 1])
        series++;
    return ew_unrolling_term(&self->system, series, next - 1 - (long)(i - self->companion.first[series]));
}

static long block_end(const binary_splitting *self, long begin)
{
    return EW_MIN(begin + self->block_steps, self->stop);
}

static void multiply_block(void *context, size_t index, int worker)
{
    binary_splitting *self = context;
    long begin = self->system.next + (long)index * self->block_steps;
    (void)worker;
    self->blocks[index] = ew_companion_product(&self->companion, begin, block_end(self, begin));
}

static void apply_row(void *context, size_t index, int worker)
{
    binary_splitting *self = context;
    size_t size = self->companion.size, i = size - 1 - index; /* the fullest rows first */
    mpz_srcptr entries = self->blocks[self->applied].entries;
    ew_poly *out = self->vector + i;
    (void)worker;
    out->length = 0;
    ew_poly_extend(out, 1);
    for (size_t j = 0; j < size; j++) {
        const ew_poly *term = vector_term(self, j, self->system.next);
        if (term->length)
            mpz_addmul(out->c, term->c, entries + i * size + j);
    }
    ew_poly_divide_number(out, entries + size * size);
    ew_poly_trim(out);
}

static int advance(void *state, ew_run *run)
{
    binary_splitting *self = state;
    const ew_problem *problem = self->problem;
    ew_unrolling *system = &self->system;
    if (!system->count) {
        ew_run_append(run);
        return EW_OK;
    }
    int threads = problem->query.threads;
    double bits = problem->growth * (double)(system->next * problem->plan->stride);
    if (self->applied < self->count) {
        long end = block_end(self, system->next);
        ew_parallel(apply_row, self, self->companion.size, threads, 10 * bits);
        for (size_t i = 0; i < self->companion.size; i++)
            ew_poly_swap(vector_term(self, i, end), self->vector + i);
        system->next = end;
        ew_matrix_clear(self->blocks + self->applied++);
    } else if (system->next < self->stop) {
        long left = self->stop - system->next, share = (left + threads - 1) / threads;
        double steps = EW_MIN(2 * bits, MOST_BLOCK_BITS) / (double)ew_companion_bits(&self->companion, self->stop);
        self->block_steps = EW_MIN((long)steps + LEAST_BLOCK, share);
        self->count = (size_t)EW_MIN((left + self->block_steps - 1) / self->block_steps, threads);
        self->applied = 0;
        ew_parallel(multiply_block, self, self->count, threads,
                    500.0 * (double)self->block_steps * (double)self->count);
    } else if (system->next <= self->index) {
        ew_unrolling_step(system);
    } else {
        ew_unrolling_solve(&ew_run_append(run)->poly, &self->output, system, self->index, &system->scratch);
        return EW_OK;
    }
    run->progress = (double)system->next / (double)(self->index + 1);
    return EW_WORKING;
}

static void finish(void *state)
{
    binary_splitting *self = state;
    for (size_t i = 0; i < self->count; i++)
        ew_matrix_clear(self->blocks + i);
    ew_polys_free(self->vector, self->companion.size);
    ew_companion_clear(&self->companion);
    ew_equation_clear(&self->output);
    ew_unrolling_clear(&self->system);
    ew_release(self);
}

const ew_routine ew_binary_splitting = {1, cost, start, advance, finish};
