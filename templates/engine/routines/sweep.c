/* Stepping: each row from the one before. It answers every query on every model, and looks only at the states that
 * are occupied. Where those are many, tiled_sweep.c is quicker.
 *
 * A printed table with weights below EW_LANE_FACTOR is held in a decimal radix, since turning binary into decimal
 * would cost more than the steps. A table that starts late takes its first row from the closed form.
 */
#include "transitions.h"
#include "decimal_sum.h"
#include "parallel.h"
#include "routine.h"

#include <stdatomic.h>

/* These bear only on speed. Slices are sized by ew_bound_pass, which is for binary. */
#define DECIMAL_SPEEDUP 3.0    /* of a pass in the decimal radix */
#define CONVERSION_PASSES 30.0 /* to turn a value from binary into decimal */
#define CLOSED_ADVANTAGE 2.0   /* the closed form gives the first row if it is so many times quicker than stepping */
enum { RUNS_PER_THREAD = 8 };  /* in a slice, so that the threads end at about the same time */

/* For the bound on memory. */
#define SPARE_STORAGE 1.4      /* buffers and lists grow ahead of their contents */
#define TRANSITION_BYTES 200.0 /* with the spare room in their list, and with what sorting them takes */
#define OWN_WEIGHT_BYTES 100.0 /* beside its limbs */
#define CELL_BYTES 18.0        /* in the grid that groups the transitions, whose layers open falls double */

typedef struct {
    const ew_problem *problem;
    void *first_row; /* the closed form, until it has delivered */
    ew_entries row, next;
    ew_transitions transitions;
    ew_delays delays;
    unsigned long steps;       /* of `row` */
    unsigned long first_steps; /* of the first row */
    double first_nanoseconds;  /* the estimate for that row */
    int decimal, converting, gathering;
    size_t done; /* entries of the conversion or step in hand */
    atomic_int failed;
} sweep;

/* Whether the rows are held in the decimal radix, in which every multiplier must be below EW_LANE_FACTOR. */
static int in_decimal(const ew_problem *problem)
{
    if (!problem->query.rows || !problem->plain || !ew_prints_from_decimal(problem))
        return 0;
    for (size_t r = 0; r < problem->model->rules_count; r++)
        for (size_t i = 0; i < problem->model->rules[r].moves_count; i++)
            for (size_t j = 0; j < problem->weights[r][i].length; j++)
                if (mpz_cmpabs_ui(problem->weights[r][i].c + j, EW_LANE_FACTOR) >= 0)
                    return 0;
    ew_delays delays;
    ew_delays_find(&delays, problem);
    int short_waits = delays.weight_bits <= EW_LANE_FACTOR_BITS;
    ew_delays_clear(&delays);
    return short_waits && mpz_cmp_ui(problem->factors.largest, EW_LANE_FACTOR) < 0;
}

/* Returns the time to make the results for one step count from its row. */
static double cost_of_results(const ew_problem *problem, double steps)
{
    const ew_query *query = &problem->query;
    const double look_ns = 5, moment_ns = 100; /* to see whether a state is summed; for the power of its level */
    if (query->rows && !ew_rows_need_showing(problem->model))
        return 0;
    double states = ew_likely_states(problem, steps), taken = states;
    if (!query->rows)
        taken = EW_MIN(states, ((double)query->top - (double)query->level + 1) * problem->model->layers);
    return states * look_ns +
           taken * (ew_cost_pass(ew_state_size(problem, steps), 1) + (query->moment ? moment_ns : 0));
}

/* Returns the time to step from one row to a later one, and to make the results for the first so many step counts. */
static double cost_of_steps(const ew_problem *problem, int decimal, double from, double to, double answered)
{
    ew_step_cost *step = decimal ? ew_cost_decimal_step : ew_cost_binary_step;
    return ew_cost_between(step, problem, from + 1, to) + ew_cost_of_asked(cost_of_results, problem, answered);
}

/* Whether the closed form is the cheaper way to the first row. If so, `closed` is its cost. */
static int starts_closed(ew_cost *closed, const ew_problem *problem, int decimal)
{
    const ew_query *query = &problem->query;
    if (query->routine == EW_SWEEP || query->first == query->last || !ew_closed_row.cost(closed, problem, query->first))
        return 0;
    if (decimal)
        closed->nanoseconds += ew_cost_binary_delivery(problem, (double)query->first);
    return CLOSED_ADVANTAGE * closed->nanoseconds < cost_of_steps(problem, decimal, 0, (double)query->first, 0);
}

/* Returns a bound on the bytes of one row and of the transitions to it. The values that wait count as its states. */
static double row_bytes(const ew_problem *problem, double last)
{
    double states = EW_MIN(ew_bound_kept_states(problem, last, last), ew_bound_states(problem, last));
    double terms = EW_MAX(problem->terms, (double)problem->factors.most_terms);
    if (problem->falls) /* each level under a fall takes a transition more */
        terms *= 2;
    /* The falls of each order have entries of their own. */
    double each = SPARE_STORAGE * ew_bound_bytes(problem, last) * (1 + problem->falls) + TRANSITION_BYTES * terms;
    if (!problem->plain)
        each += problem->terms * (8 * (double)problem->weight_limbs + OWN_WEIGHT_BYTES);
    return states * each;
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    double first = 0, last = (double)steps;
    int decimal = in_decimal(problem);
    if (starts_closed(cost, problem, decimal))
        first = (double)problem->query.first;
    else
        *cost = (ew_cost){0};
    cost->decimal = decimal;
    cost->nanoseconds += cost_of_steps(problem, decimal, first, last, ew_problem_count(problem));
    double row = row_bytes(problem, last), cells = ew_bound_kept_levels(problem, last, last) * problem->model->layers;
    cost->bytes = EW_MAX(cost->bytes, row) + row + CELL_BYTES * cells * EW_MAX(problem->falls, 1);
    return 1;
}

static void *start(ew_run *run)
{
    const ew_problem *problem = run->problem;
    sweep *self;
    ew_cost closed;
    EW_NEW(self, 1);
    self->problem = problem;
    self->converting = self->decimal = in_decimal(problem);
    ew_delays_find(&self->delays, problem);
    ew_delays_open(&self->delays, problem);
    if (starts_closed(&closed, problem, self->decimal)) {
        self->first_row = ew_closed_row.start(run);
        self->steps = self->first_steps = run->steps;
        self->first_nanoseconds = closed.nanoseconds;
    } else {
        ew_start_row(&self->row, problem);
    }
    return self;
}

/* Returns the lanes that any coefficient needs after so many steps. */
static size_t width_at(const sweep *self, unsigned long steps)
{
    return ew_decimal_poly_width(ew_bound_bits(self->problem, (double)steps));
}

/* The task that turns one entry of the row from binary into decimal. */
static void convert_entry(void *context, size_t index, int worker)
{
    sweep *self = context;
    ew_entry *entry = self->row.entries + self->done + index;
    (void)worker;
    if (!ew_decimal_poly_set(&entry->decimal, &entry->poly, width_at(self, self->steps)))
        self->failed = 1;
    ew_poly_clear(&entry->poly);
}

/* Sums one target in the decimal radix. The buffer is for the list of terms. Returns 0 if there is no memory. */
static int gather_decimal(const sweep *self, size_t target, ew_buffer *buffer)
{
    const ew_transition *all = self->transitions.transitions, *first = all + self->transitions.first[target];
    size_t count = 0;
    for (const ew_transition *one = first; one != all; one = all + one->next)
        count += ew_transition_weight(one)->length;
    ew_decimal_term *terms = ew_buffer_reserve(buffer, count * sizeof *terms);
    if (!terms)
        return 0;
    count = 0;
    for (const ew_transition *one = first; one != all; one = all + one->next) {
        const ew_poly *weight = ew_transition_weight(one);
        for (size_t power = 0; power < weight->length; power++)
            if (mpz_sgn(weight->c + power))
                terms[count++] = (ew_decimal_term){&one->source->decimal, (int32_t)mpz_get_si(weight->c + power),
                                                   one->shift + power};
    }
    ew_entry *entry = self->next.entries + target;
    return ew_decimal_sum(&entry->decimal, width_at(self, entry->steps), terms, count, self->problem->query.vector);
}

/* Entries are handed out in runs, since one may be a single short number. */
typedef struct {
    sweep *self;
    size_t end, run;
} slice;

/* The task that makes one run of the next row's entries, each from the transitions into it. */
static void gather_entries(void *context, size_t index, int worker)
{
    const slice *work = context;
    sweep *self = work->self;
    size_t begin = self->done + index * work->run;
    ew_buffer terms = {0};
    (void)worker;
    for (size_t i = begin; i < EW_MIN(begin + work->run, work->end); i++)
        if (!self->decimal)
            ew_transitions_add_up(&self->next.entries[i].poly, &self->transitions, i);
        else if (!gather_decimal(self, i, &terms))
            self->failed = 1;
    ew_buffer_clear(&terms);
}

/* Returns how many of the entries that are left make one slice. */
static size_t slice_count(const sweep *self, size_t left, double nanoseconds_each)
{
    size_t count = (size_t)(EW_SLICE_NANOSECONDS / nanoseconds_each) + (size_t)self->problem->query.threads;
    return EW_MIN(count, left);
}

/* Turns one slice of the first row from binary into decimal. */
static void convert(sweep *self)
{
    double each = CONVERSION_PASSES * ew_bound_pass(self->problem, (double)self->steps);
    size_t count = slice_count(self, self->row.count - self->done, each);
    ew_parallel(self->problem->team, convert_entry, self, count, self->problem->query.threads, each * (double)count);
    self->done += count;
    self->converting = self->done < self->row.count;
}

/* Sums one slice of the transitions into `next`. Returns whether that is complete. */
static int gather(sweep *self)
{
    const ew_problem *problem = self->problem;
    double each = EW_MAX(problem->terms, 1) * ew_bound_pass(problem, (double)self->steps);
    if (self->decimal)
        each /= DECIMAL_SPEEDUP;
    size_t count = slice_count(self, self->next.count - self->done, each);
    slice work = {self, self->done + count, count / (RUNS_PER_THREAD * (size_t)problem->query.threads) + 1};
    ew_parallel(problem->team, gather_entries, &work, (count + work.run - 1) / work.run, problem->query.threads,
                each * (double)count / 2);
    self->done += count;
    self->gathering = self->done < self->next.count;
    return !self->gathering;
}

/* Does one slice of the next step. */
static void step(sweep *self)
{
    if (!self->gathering) {
        self->done = 0;
        ew_delays_take(&self->delays, &self->row, self->steps);
        self->failed |= !ew_transitions_find(&self->transitions, &self->next, &self->row, &self->delays, self->problem,
                                             self->steps + 1);
    }
    if (self->failed || !gather(self))
        return;
    ew_finish_step(&self->row, &self->next, self->problem);
    self->steps++;
    ew_delays_drop_arrivals(&self->delays, self->steps);
}

/* Puts the row as it is shown, with its factors and without its hidden layers, into `next`. */
static int show(sweep *self, ew_run *run)
{
    if (!self->gathering) {
        self->done = 0;
        self->failed |= !ew_transitions_show(&self->transitions, &self->next, &self->row, self->problem, self->steps);
    }
    if (self->failed || !gather(self))
        return self->failed ? EW_NO_MEMORY : EW_WORKING;
    ew_entries_drop_zeros(run->row = &self->next);
    return self->failed ? EW_NO_MEMORY : EW_OK;
}

static void add_up(ew_poly *sum, const sweep *self)
{
    for (const ew_entry *entry = self->row.entries; entry < self->row.entries + self->row.count; entry++)
        ew_add_share(sum, &entry->poly, self->problem, entry->layer, entry->level);
}

static int advance(void *state, ew_run *run)
{
    sweep *self = state;
    if (self->first_row) {
        if (ew_closed_row.advance(self->first_row, run) == EW_OK) {
            self->row = *run->row;
            *run->row = (ew_entries){0};
            ew_closed_row.finish(self->first_row);
            self->first_row = NULL;
        }
        return EW_WORKING;
    }
    if (self->converting)
        convert(self);
    else if (self->steps < run->steps && (self->row.count || self->delays.waiting))
        step(self);
    else
        self->steps = run->steps; /* an empty row stays empty */
    if (self->failed)
        return EW_NO_MEMORY;
    if (self->converting || self->steps < run->steps)
        return EW_WORKING;
    if (self->problem->query.rows && ew_rows_need_showing(self->problem->model))
        return show(self, run);
    if (self->problem->query.rows)
        run->row = &self->row;
    else
        add_up(&ew_run_append(run)->poly, self);
    return EW_OK;
}

static double progress(const void *state, const ew_run *run)
{
    const sweep *self = state;
    const ew_problem *problem = self->problem;
    double first = (double)self->first_steps, spent = self->first_nanoseconds;
    double whole =
        spent + cost_of_steps(problem, self->decimal, first, (double)problem->query.last, ew_problem_count(problem));
    if (self->first_row)
        spent *= ew_closed_row.progress(self->first_row, run);
    else
        spent += cost_of_steps(problem, self->decimal, first, (double)self->steps, ew_run_answered(run));
    return whole > 0 ? spent / whole : 0;
}

static void finish(void *state)
{
    sweep *self = state;
    if (self->first_row)
        ew_closed_row.finish(self->first_row);
    ew_entries_clear(&self->row);
    ew_entries_clear(&self->next);
    ew_transitions_clear(&self->transitions);
    ew_delays_clear(&self->delays);
    ew_release(self);
}

const ew_routine ew_sweep = {0, cost, start, advance, progress, finish};
