/* One row, straight from the closed forms.
 *
 * For each side, the recurrence in k runs from the corner C(m, m) down to k = 0 and divides by the forms'
 * common pole on the way. Each state is then a short combination of those terms.
 */
#include "parallel.h"
#include "routine.h"
#include "unrolling.h"

#include <stdlib.h>

typedef struct {
    int layer;
    long level, index; /* index = m - k */
    int named, side;
    const ew_equation *equation;
} recipe;

typedef struct {
    const ew_problem *problem;
    long strides;
    ew_unrolling *sides;
    ew_equation *equations; /* by form */
    recipe *recipes;        /* by entry */
    ew_entries row;
    size_t done;
} closed_row;

static int in_row(const ew_form *form, const ew_plan *plan, unsigned long steps)
{
    return form->layer != EW_ANY && form->phase == (int)(steps % (unsigned long)plan->stride);
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    const ew_plan *plan = problem->plan;
    if (!problem->query.rows || !ew_plan_applies(problem))
        return 0;
    for (const ew_side *side = plan->sides; side < plan->sides + plan->sides_count; side++)
        if (!ew_equation_solvable(side->row, problem, 0) || !ew_equation_solvable(side->row + 1, problem, 0))
            return 0;
    for (const ew_form *form = plan->forms; form < plan->forms + plan->forms_count; form++)
        if (in_row(form, plan, steps) && !ew_equation_solvable(&form->row, problem, form->row.terms[0].lag))
            return 0;
    double values = ew_bound_states(problem, (double)steps) + (double)plan->sides_count * (double)steps / plan->stride;
    cost->nanoseconds = values * (problem->degree ? 14 : 8) * ew_cost_pass(problem, (double)steps) + 2e5;
    cost->bytes = (values + 8) * ew_bound_bytes(problem, (double)steps);
    return 1;
}

static int table_order(const void *left, const void *right)
{
    const recipe *a = left, *b = right;
    if (a->named != b->named)
        return b->named - a->named;
    return a->level != b->level ? (a->level > b->level) - (a->level < b->level) : a->layer - b->layer;
}

static void list_entries(closed_row *self, unsigned long steps)
{
    const ew_problem *problem = self->problem;
    const ew_plan *plan = problem->plan;
    size_t count = 0;
    EW_NEW(self->equations, plan->forms_count);
    EW_NEW(self->recipes, 0);
    for (size_t i = 0; i < plan->forms_count; i++) {
        const ew_form *form = plan->forms + i;
        if (!in_row(form, plan, steps) || form->shift > self->strides)
            continue;
        ew_equation_init(self->equations + i, &form->row, problem, self->strides, 0, 0);
        long members = form->spacing ? (self->strides - form->shift) / form->pace + 1 : 1;
        self->recipes = ew_resize(self->recipes, count + (size_t)members, sizeof *self->recipes);
        for (long j = 0; j < members; j++)
            self->recipes[count++] = (recipe){form->layer,
                                              form->level + j * form->spacing,
                                              self->strides - form->shift - j * form->pace,
                                              form->layer < problem->model->named,
                                              form->side,
                                              self->equations + i};
    }
    qsort(self->recipes, count, sizeof *self->recipes, table_order);
    for (size_t i = 0; i < count; i++)
        ew_entries_append(&self->row, steps, self->recipes[i].layer, self->recipes[i].level);
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    const ew_plan *plan = problem->plan;
    closed_row *self;
    EW_NEW(self, 1);
    self->problem = problem;
    self->strides = (long)run->steps / plan->stride;
    EW_NEW(self->sides, plan->sides_count);
    for (size_t i = 0; i < plan->sides_count; i++) {
        ew_unrolling *system = self->sides + i;
        system->count = 2;
        for (int series = 0; series < 2; series++)
            ew_equation_init(&system->windows[series].equation, plan->sides[i].row + series, problem, self->strides, 0,
                             0);
        ew_unrolling_seed_corner(system, problem, plan->sides + i, self->strides,
                                 (int)((long)run->steps % plan->stride));
        system->windows[1].depth = self->strides; /* the states need all of it */
        ew_unrolling_ready(system, 0);
    }
    list_entries(self, run->steps);
    return self;
}

static void combine(void *context, size_t index, int worker)
{
    closed_row *self = context;
    const recipe *how = self->recipes + self->done + index;
    ew_poly scratch = {0};
    (void)worker;
    ew_unrolling_solve(&self->row.entries[self->done + index].poly, how->equation, self->sides + how->side, how->index,
                       &scratch);
    ew_poly_clear(&scratch);
}

static int advance(void *state, ew_run *run)
{
    closed_row *self = state;
    const ew_problem *problem = self->problem;
    size_t sides = problem->plan->sides_count;
    if (sides && self->sides->next <= self->strides) {
        for (size_t i = 0; i < sides; i++)
            ew_unrolling_step(self->sides + i);
        run->progress = 0.5 * (double)self->sides->next / (double)(self->strides + 1);
        return EW_WORKING;
    }
    double each = 8 * ew_cost_pass(problem, (double)run->steps);
    size_t count = (size_t)(EW_SLICE_NANOSECONDS / each) + (size_t)problem->query.threads;
    count = EW_MIN(count, self->row.count - self->done);
    ew_parallel(combine, self, count, problem->query.threads, each * (double)count);
    self->done += count;
    run->progress = 0.5 + 0.5 * (double)self->done / (double)(self->row.count + 1);
    if (self->done < self->row.count)
        return EW_WORKING;
    ew_entries_drop_zeros(&self->row);
    run->row = &self->row;
    return EW_OK;
}

static void finish(void *state)
{
    closed_row *self = state;
    for (size_t i = 0; i < self->problem->plan->sides_count; i++)
        ew_unrolling_clear(self->sides + i);
    for (size_t i = 0; i < self->problem->plan->forms_count; i++)
        ew_equation_clear(self->equations + i);
    ew_release(self->sides);
    ew_release(self->equations);
    ew_release(self->recipes);
    ew_entries_clear(&self->row);
    ew_release(self);
}

const ew_routine ew_closed_row = {1, cost, start, advance, finish};
