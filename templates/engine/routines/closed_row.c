/* One row, straight from the closed forms.
 *
 * For each trinomial, the recurrence in k runs from the corner C(m, m) down to k = 0 and divides by the forms'
 * common pole on the way. Each state is then a short combination of those terms.
 */
#include "lookup.h"
#include "parallel.h"
#include "routine.h"
#include "unrolling.h"

#include <stdlib.h>

/* These bear only on speed. The passes are over one value, for each term of a trinomial and for each state. */
#define SET_UP_NS 2e5
#define NUMBER_PASSES 4.0
#define POLYNOMIAL_PASSES 14.0
#define SLICED_PASSES 8.0
#define TRINOMIAL_SHARE 0.5 /* of the time; the rest is for the states */

#define WINDOW_TERMS 8 /* a bound on the values that are held beside the rows: the latest terms, and scratch */

/* How one state's value comes from a trinomial's row. */
typedef struct {
    int layer;
    long level, index; /* index = m - k */
    int named, trinomial;
    const ew_equation *equation;
} recipe;

typedef struct {
    const ew_problem *problem;
    long strides;
    ew_unrolling *unrollings; /* by trinomial */
    ew_equation *equations;   /* by form */
    recipe *recipes;          /* by entry */
    ew_entries row;
    size_t done;
} closed_row;

/* Whether the closed form is that of single states, in the row after so many steps. */
static int in_row(const ew_closed_form *form, unsigned long steps)
{
    return form->family.layer >= 0 && ew_in_phase(&form->family, steps);
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    const ew_plan *plan = problem->plan;
    const ew_scaling *scaling = &problem->scaling;
    if (!problem->query.rows || !ew_plan_applies(problem) || !plan->forms_count)
        return 0;
    for (const ew_trinomial *next = plan->trinomials; next < plan->trinomials + plan->trinomials_count; next++)
        if (!ew_equation_solvable(&next->row, scaling, 0) || !ew_equation_solvable(&next->row_over_pole, scaling, 0))
            return 0;
    for (const ew_closed_form *form = plan->forms; form < plan->forms + plan->forms_count; form++)
        if (in_row(form, steps) && !ew_equation_solvable(&form->row, scaling, form->row.terms[0].lag))
            return 0;
    double strides = (double)steps / (double)plan->forms->family.stride;
    double values = ew_bound_states(problem, (double)steps) + (double)plan->trinomials_count * strides;
    double pass = ew_cost_pass(ew_state_size(problem, (double)steps), (double)problem->weight_limbs);
    cost->nanoseconds = SET_UP_NS + values * (problem->degree ? POLYNOMIAL_PASSES : NUMBER_PASSES) * pass;
    cost->bytes = (values + WINDOW_TERMS) * ew_bound_bytes(problem, (double)steps);
    return 1;
}

static int table_order(const void *left, const void *right)
{
    const recipe *a = left, *b = right;
    if (a->named != b->named)
        return b->named - a->named;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    return a->layer - b->layer;
}

static void set_equation(ew_equation *equation, const ew_recurrence *recurrence, const closed_row *self)
{
    ew_equation_init(equation, recurrence, &self->problem->scaling, self->strides, 0, 0);
    ew_equation_simplify(equation);
}

/* Makes a recipe and an entry for each state of the row, in the table's order. */
static void list_entries(closed_row *self, unsigned long steps)
{
    const ew_plan *plan = self->problem->plan;
    size_t count = 0;
    EW_NEW(self->equations, plan->forms_count);
    EW_NEW(self->recipes, 0);
    for (size_t i = 0; i < plan->forms_count; i++) {
        const ew_closed_form *form = plan->forms + i;
        const ew_family *family = &form->family;
        if (!in_row(form, steps) || family->shift > self->strides)
            continue;
        set_equation(self->equations + i, &form->row, self);
        ew_unrolling_link(self->unrollings + form->trinomial, self->equations + i);
        long members = family->spacing ? (self->strides - family->shift) / family->k_step + 1 : 1;
        self->recipes = ew_resize(self->recipes, count + (size_t)members, sizeof *self->recipes);
        for (long j = 0; j < members; j++)
            self->recipes[count++] = (recipe){family->layer,
                                              family->level + j * family->spacing,
                                              self->strides - family->shift - j * family->k_step,
                                              family->layer < self->problem->model->named,
                                              form->trinomial,
                                              self->equations + i};
    }
    qsort(self->recipes, count, sizeof *self->recipes, table_order);
    for (size_t i = 0; i < count; i++)
        ew_entries_append(&self->row, steps, self->recipes[i].layer, self->recipes[i].level);
}

/* Sets up the unrolling along one trinomial's row, which begins with C(m, m) = up^m. */
static void start_row(ew_unrolling *unrolling, const ew_trinomial *trinomial, const closed_row *self, long phase)
{
    const ew_scaling *scaling = &self->problem->scaling;
    ew_unrolling_init(unrolling, 2);
    ew_window *plain = unrolling->windows, *over_pole = plain + 1;
    set_equation(&plain->equation, &trinomial->row, self);
    set_equation(&over_pole->equation, &trinomial->row_over_pole, self);
    ew_poly up = {0}, *corner = ew_window_give(plain, 0);
    ew_scaling_apply(&up, scaling, trinomial->up, (unsigned long)self->problem->plan->forms->family.stride);
    ew_poly_power(corner, &up, (unsigned long)self->strides);
    if (phase)
        ew_poly_scale(corner, scaling->unit);
    ew_poly_clear(&up);
    over_pole->depth = self->strides; /* the states need all of it */
    ew_unrolling_ready(unrolling, self->problem->query.vector);
}

static void *start(ew_run *run)
{
    const ew_plan *plan = run->problem->plan;
    long stride = plan->forms->family.stride;
    closed_row *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    self->strides = (long)run->steps / stride;
    EW_NEW(self->unrollings, plan->trinomials_count);
    for (size_t i = 0; i < plan->trinomials_count; i++)
        start_row(self->unrollings + i, plan->trinomials + i, self, (long)run->steps % stride);
    list_entries(self, run->steps);
    return self;
}

/* The task that makes one entry of the row from its recipe. */
static void combine(void *context, size_t index, int worker)
{
    closed_row *self = context;
    const recipe *how = self->recipes + self->done + index;
    ew_poly scratch = {0};
    (void)worker;
    ew_unrolling_solve(&self->row.entries[self->done + index].poly, how->equation, self->unrollings + how->trinomial,
                       how->index, &scratch);
    ew_poly_clear(&scratch);
}

static int advance(void *state, ew_run *run)
{
    closed_row *self = state;
    const ew_problem *problem = self->problem;
    if (self->unrollings->next <= self->strides) {
        for (size_t i = 0; i < problem->plan->trinomials_count; i++)
            ew_unrolling_step(self->unrollings + i);
        return EW_WORKING;
    }
    double each = SLICED_PASSES * ew_bound_pass(problem, (double)run->steps);
    size_t count = (size_t)(EW_SLICE_NANOSECONDS / each) + (size_t)problem->query.threads;
    count = EW_MIN(count, self->row.count - self->done);
    ew_parallel(problem->team, combine, self, count, problem->query.threads, each * (double)count);
    self->done += count;
    if (self->done < self->row.count)
        return EW_WORKING;
    ew_entries_drop_zeros(&self->row);
    run->row = &self->row;
    return EW_OK;
}

static double progress(const void *state, const ew_run *run)
{
    const closed_row *self = state;
    (void)run;
    double trinomials = (double)self->unrollings->next / (double)(self->strides + 1);
    double states = (double)self->done / (double)(self->row.count + 1);
    return TRINOMIAL_SHARE * trinomials + (1 - TRINOMIAL_SHARE) * states;
}

static void finish(void *state)
{
    closed_row *self = state;
    for (size_t i = 0; i < self->problem->plan->trinomials_count; i++)
        ew_unrolling_clear(self->unrollings + i);
    for (size_t i = 0; i < self->problem->plan->forms_count; i++)
        ew_equation_clear(self->equations + i);
    ew_release(self->unrollings);
    ew_release(self->equations);
    ew_release(self->recipes);
    ew_entries_clear(&self->row);
    ew_release(self);
}

const ew_routine ew_closed_row = {1, cost, start, advance, progress, finish};
