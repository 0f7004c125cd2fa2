/* One polynomial, by the recurrences in the power of alpha, in time proportional to its size.
 *
 * The form's parts run side by side, a block of coefficients at a time, and are then combined.
 */
#include "lookup.h"
#include "parallel.h"
#include "routine.h"
#include "unrolling.h"

typedef struct {
    const ew_problem *problem;
    const ew_closed_form *form;
    ew_unrolling *unrollings; /* by part */
    ew_poly *weights;
    ew_poly result, divisor;
    long done, block, end;
} power_recurrence;

enum { CHUNK = 16 };

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    if (!problem->degree || !ew_plan_knows(problem) || !problem->plan->forms_count)
        return 0;
    long position, strides = (long)steps / problem->plan->forms->family.stride;
    const ew_closed_form *form = ew_find_closed_form(&position, problem, steps);
    if (form && (!form->parts_count || (position <= strides && strides < form->m_lag)))
        return 0;
    double parts = form ? (double)form->parts_count : 0;
    double pass = ew_cost_pass(problem, (double)steps) + 100 * ew_bound_length(problem, (double)steps);
    cost->nanoseconds = parts * (12 * pass + 1e5);
    cost->bytes = ew_bound_bytes(problem, (double)steps + 16) * 1.1 +
                  parts * 3 * (EW_BATCH_BYTES + 8 * ew_bound_bits(problem, (double)steps));
    return 1;
}

/* number *= (the weight's lowest coefficient)^exponent; returns the power of alpha that goes with it */
static long times_lowest(mpz_ptr number, const char *weight, long exponent)
{
    ew_poly poly = {0};
    ew_poly_parse(&poly, weight);
    size_t low = ew_poly_valuation(&poly);
    mpz_pow_ui(poly.c + low, poly.c + low, (unsigned long)exponent);
    mpz_mul(number, number, poly.c + low);
    ew_poly_clear(&poly);
    return (long)low * exponent;
}

/* The lowest term of C(m, k) comes from the paths that never turn back. A pole changes only higher terms,
 * and its series starts at alpha^0 because its equation is regular there. */
static void seed(ew_window *window, const ew_trinomial *trinomial, long m, long k, int pole)
{
    long distance = k < 0 ? -k : k;
    mpz_t number;
    mpz_init(number);
    if (distance <= m && !(pole && k)) {
        mpz_bin_uiui(number, (unsigned long)m, (unsigned long)distance);
        window->start = times_lowest(number, k < 0 ? trinomial->down : trinomial->up, distance);
        times_lowest(number, trinomial->stay, m - distance);
    } else if (!pole) {
        window->start = (long)(~0UL >> 2);
    }
    ew_poly_set_number(ew_window_give(window, window->start), number);
    mpz_clear(number);
}

static void set_up_part(ew_unrolling *unrolling, const ew_problem *problem, const ew_trinomial *trinomial,
                        const ew_basis *basis, long m, long k, long spare)
{
    ew_unrolling_init(unrolling, (int)basis->series_count);
    for (int i = 0; i < unrolling->count; i++) {
        const ew_power_series *series = basis->series + i;
        ew_window *window = unrolling->windows + i;
        long own_m = m - series->m_lag, own_k = k + series->k_offset;
        ew_equation_init(&window->equation, &series->recurrence, &problem->scaling, own_m, own_k, 0);
        ew_equation_simplify(&window->equation);
        seed(window, trinomial, own_m, own_k, series->over_pole);
    }
    ew_unrolling_ready(unrolling, spare);
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    power_recurrence *self;
    EW_NEW(self, 1);
    self->problem = problem;
    long position, strides = (long)run->steps / problem->plan->forms->family.stride;
    const ew_closed_form *form = ew_find_closed_form(&position, problem, run->steps);
    if (!form || strides < position)
        return self;
    const ew_trinomial *trinomial = problem->plan->trinomials + form->trinomial;
    self->form = form;
    ew_poly_parse(&self->divisor, form->divisor);
    self->end = (long)(problem->degree * run->steps + self->divisor.length);
    self->block =
        EW_MIN(self->end, (long)(EW_BATCH_BYTES / (ew_bound_bits(problem, (double)run->steps) / 8 + 400) / 4) + CHUNK);
    ew_poly_extend(&self->result, (size_t)self->end);
    EW_NEW(self->unrollings, form->parts_count);
    EW_NEW(self->weights, form->parts_count);
    for (size_t i = 0; i < form->parts_count; i++) {
        const ew_part *part = form->parts + i;
        ew_poly_parse(self->weights + i, part->weight);
        set_up_part(self->unrollings + i, problem, trinomial, trinomial->bases + part->basis, strides - form->m_lag,
                    position + part->k_offset, self->block + (long)self->weights[i].length);
    }
    return self;
}

static long block_end(const power_recurrence *self)
{
    return EW_MIN(self->done + self->block, self->end);
}

static void run_part(void *context, size_t index, int worker)
{
    power_recurrence *self = context;
    (void)worker;
    while (self->unrollings[index].next < block_end(self))
        ew_unrolling_step(self->unrollings + index);
}

static void combine(void *context, size_t index, int worker)
{
    power_recurrence *self = context;
    long begin = self->done + (long)index * CHUNK;
    mpz_t sum;
    (void)worker;
    mpz_init(sum);
    for (long n = begin; n < EW_MIN(begin + CHUNK, block_end(self)); n++) {
        mpz_set_ui(sum, 0);
        for (size_t i = 0; i < self->form->parts_count; i++)
            for (size_t j = 0; j < self->weights[i].length; j++) {
                const ew_poly *term =
                    ew_unrolling_term(self->unrollings + i, self->unrollings[i].count - 1, n - (long)j);
                if (term && term->length)
                    mpz_addmul(sum, term->c, self->weights[i].c + j);
            }
        mpz_set(self->result.c + n, sum);
    }
    mpz_clear(sum);
}

static int advance(void *state, ew_run *run)
{
    power_recurrence *self = state;
    const ew_problem *problem = self->problem;
    if (self->done < self->end) {
        size_t parts = self->form->parts_count, count = (size_t)(block_end(self) - self->done);
        double pass = (double)(count * parts) * (ew_bound_bits(problem, (double)run->steps) / 64 + 30);
        ew_parallel(run_part, self, parts, problem->query.threads, 12 * pass);
        ew_parallel(combine, self, (count + CHUNK - 1) / CHUNK, problem->query.threads, 3 * pass);
        self->done = block_end(self);
        run->progress = (double)self->done / (double)self->end;
        return EW_WORKING;
    }
    mpz_t scale;
    mpz_init(scale);
    mpz_pow_ui(scale, problem->scaling.unit, run->steps);
    ew_poly_trim(&self->result);
    ew_poly_divide(&self->result, &self->divisor);
    ew_poly_scale(&self->result, scale);
    ew_poly_swap(&ew_run_append(run)->poly, &self->result);
    mpz_clear(scale);
    return EW_OK;
}

static void finish(void *state)
{
    power_recurrence *self = state;
    size_t parts = self->form ? self->form->parts_count : 0;
    for (size_t i = 0; i < parts; i++)
        ew_unrolling_clear(self->unrollings + i);
    ew_release(self->unrollings);
    ew_polys_free(self->weights, parts);
    ew_poly_clear(&self->result);
    ew_poly_clear(&self->divisor);
    ew_release(self);
}

const ew_routine ew_power_recurrence = {1, cost, start, advance, finish};
