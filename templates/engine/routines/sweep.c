/* Stepping: each row from the one before. It answers every query on every model.
 *
 * A printed table with small integer weights is held in a decimal radix, since turning binary into decimal
 * would cost more than the steps. A table that starts late takes its first row from the closed form.
 */
#include "transitions.h"
#include "parallel.h"
#include "routine.h"

#include <stdatomic.h>

typedef struct {
    const ew_problem *problem;
    void *first_row; /* the closed form, until it has delivered */
    ew_entries row, next;
    ew_transitions transitions;
    unsigned long steps; /* of `row` */
    int decimal, converting, stepping;
    size_t done; /* entries of the conversion or step in hand */
    atomic_int failed;
} sweep;

static int in_decimal(const ew_problem *problem)
{
    if (!problem->query.rows || !problem->query.printed || mpz_cmp_ui(problem->base, 1))
        return 0;
    for (size_t r = 0; r < problem->model->rules_count; r++)
        for (size_t i = 0; i < problem->model->rules[r].moves_count; i++)
            for (size_t j = 0; j < problem->weights[r][i].length; j++)
                if (mpz_cmpabs_ui(problem->weights[r][i].c + j, EW_LANE_LOAD) >= 0)
                    return 0;
    return 1;
}

static double step_cost(const ew_problem *problem, double steps)
{
    double pass = ew_cost_pass(problem, steps) / (in_decimal(problem) ? 3 : 1);
    return ew_bound_states(problem, steps) * (problem->terms + 1) * pass + 100;
}

/* Whether the closed form is the cheaper way to the first row. */
static int starts_closed(ew_cost *closed, const ew_problem *problem)
{
    double first = (double)problem->query.first;
    return problem->query.routine != EW_SWEEP && problem->query.first < problem->query.last &&
           ew_closed_row.cost(closed, problem, problem->query.first) &&
           2 * closed->nanoseconds < first * step_cost(problem, 0.6 * first);
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    double first = 0, last = (double)steps;
    if (starts_closed(cost, problem))
        first = (double)problem->query.first;
    else
        *cost = (ew_cost){0};
    cost->nanoseconds += (last - first) * step_cost(problem, first + 0.6 * (last - first));
    double row = ew_bound_states(problem, last) * (1.4 * ew_bound_bytes(problem, last) + 100 * problem->terms);
    cost->bytes = EW_MAX(cost->bytes, row) + row + 9 * ew_bound_levels(problem, last) * problem->model->layers;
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
    if (starts_closed(&closed, problem)) {
        self->first_row = ew_closed_row.start(run);
        self->steps = run->steps;
    } else {
        ew_entry *origin = ew_entries_append(&self->row, 0, problem->model->start_layer, problem->model->start_level);
        ew_poly_parse(&origin->poly, origin->level <= problem->query.max_level ? "1" : "0");
        ew_entries_drop_zeros(&self->row);
    }
    return self;
}

static size_t width_at(const sweep *self, unsigned long steps)
{
    return ew_decimal_poly_width(ew_bound_bits(self->problem, (double)steps));
}

static void convert_entry(void *context, size_t index, int worker)
{
    sweep *self = context;
    ew_entry *entry = self->row.entries + self->done + index;
    (void)worker;
    if (!ew_decimal_poly_set(&entry->decimal, &entry->poly, width_at(self, self->steps)))
        self->failed = 1;
    ew_poly_clear(&entry->poly);
}

static int gather_decimal(ew_decimal_poly *out, const ew_transition *transitions, size_t first, size_t width,
                          int vector)
{
    size_t low = SIZE_MAX, length = 0;
    for (const ew_transition *transition = transitions + first; transition != transitions;
         transition = transitions + transition->next) {
        low = EW_MIN(low, transition->source->decimal.low + ew_poly_valuation(transition->weight));
        length = EW_MAX(length, transition->source->decimal.length + transition->weight->length - 1);
    }
    if (!ew_decimal_poly_reserve(out, low, length, width))
        return 0;
    for (size_t begin = low; begin < length;) {
        ew_block block = ew_block_open(out, begin, vector);
        for (const ew_transition *transition = transitions + first; transition != transitions;
             transition = transitions + transition->next)
            for (size_t power = 0; power < transition->weight->length; power++)
                ew_block_addmul(&block, &transition->source->decimal,
                                (int32_t)mpz_get_si(transition->weight->c + power), power);
        ew_block_carry(&block);
        begin = block.end;
    }
    ew_decimal_poly_trim(out);
    return 1;
}

/* Entries are handed out in runs, since one may be a single short number. */
typedef struct {
    sweep *self;
    size_t end, run;
} slice;

static void step_entries(void *context, size_t index, int worker)
{
    const slice *work = context;
    sweep *self = work->self;
    const ew_transition *transitions = self->transitions.transitions;
    size_t begin = self->done + index * work->run, width = width_at(self, self->steps + 1);
    (void)worker;
    for (size_t i = begin; i < EW_MIN(begin + work->run, work->end); i++) {
        ew_entry *entry = self->next.entries + i;
        if (!self->decimal)
            for (const ew_transition *transition = transitions + self->transitions.first[i]; transition != transitions;
                 transition = transitions + transition->next)
                ew_poly_addmul(&entry->poly, &transition->source->poly, transition->weight);
        else if (!gather_decimal(&entry->decimal, transitions, self->transitions.first[i], width,
                                 self->problem->query.vector))
            self->failed = 1;
    }
}

/* How many of the entries that are left make one slice. */
static size_t slice_count(const sweep *self, size_t left, double nanoseconds_each)
{
    size_t count = (size_t)(EW_SLICE_NANOSECONDS / nanoseconds_each) + (size_t)self->problem->query.threads;
    return EW_MIN(count, left);
}

static void convert(sweep *self)
{
    double each = 30 * ew_cost_pass(self->problem, (double)self->steps);
    size_t count = slice_count(self, self->row.count - self->done, each);
    ew_parallel(convert_entry, self, count, self->problem->query.threads, each * (double)count);
    self->done += count;
    self->converting = self->done < self->row.count;
}

static void step(sweep *self)
{
    const ew_problem *problem = self->problem;
    if (!self->stepping) {
        self->done = 0;
        if (!ew_transitions_find(&self->transitions, &self->next, &self->row, problem, self->steps + 1)) {
            self->failed = 1;
            return;
        }
    }
    double each = EW_MAX(problem->terms, 1) * ew_cost_pass(problem, (double)self->steps) / (self->decimal ? 3 : 1);
    size_t count = slice_count(self, self->next.count - self->done, each);
    slice work = {self, self->done + count, count / (8 * (size_t)problem->query.threads) + 1};
    ew_parallel(step_entries, &work, (count + work.run - 1) / work.run, problem->query.threads,
                each * (double)count / 2);
    self->done += count;
    if (!(self->stepping = self->done < self->next.count)) {
        ew_entries finished = self->next;
        self->next = self->row;
        self->row = finished;
        ew_entries_drop_zeros(&self->row);
        self->steps++;
    }
}

static void add_up(ew_poly *sum, const sweep *self)
{
    const ew_query *query = &self->problem->query;
    ew_poly factor = {0};
    for (size_t i = 0; i < self->row.count; i++) {
        const ew_entry *entry = self->row.entries + i;
        int in_layer =
            query->layer == EW_ANY ? entry->layer >= self->problem->model->named : entry->layer == query->layer;
        if (query->moment == EW_NO_MOMENT && (!in_layer || entry->level != query->level))
            continue;
        ew_poly_extend(&factor, 1);
        mpz_set_si(factor.c, entry->level);
        mpz_pow_ui(factor.c, factor.c, (unsigned long)EW_MAX(query->moment, 0));
        ew_poly_trim(&factor);
        ew_poly_addmul(sum, &entry->poly, &factor);
    }
    ew_poly_clear(&factor);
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
        run->progress = 0;
        return EW_WORKING;
    }
    if (self->converting)
        convert(self);
    else if (self->steps < run->steps && self->row.count)
        step(self);
    else
        self->steps = run->steps; /* an empty row stays empty */
    if (self->failed)
        return EW_NO_MEMORY;
    double steps = (double)self->steps, last = (double)self->problem->query.last;
    run->progress = (steps + 1) * ew_cost_pass(self->problem, steps) * ew_bound_levels(self->problem, steps) /
                    ((last + 1) * ew_cost_pass(self->problem, last) * ew_bound_levels(self->problem, last));
    if (self->converting || self->steps < run->steps)
        return EW_WORKING;
    if (self->problem->query.rows)
        run->row = &self->row;
    else
        add_up(&ew_run_append(run)->poly, self);
    return EW_OK;
}

static void finish(void *state)
{
    sweep *self = state;
    if (self->first_row)
        ew_closed_row.finish(self->first_row);
    ew_entries_clear(&self->row);
    ew_entries_clear(&self->next);
    ew_transitions_clear(&self->transitions);
    ew_release(self);
}

const ew_routine ew_sweep = {0, cost, start, advance, finish};
