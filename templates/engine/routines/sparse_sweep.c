/* Stepping on polynomials that are held as their terms alone. It serves where several parameters have become powers
 * of alpha that lie far apart, so that nearly all the coefficients of a dense polynomial would be zero.
 *
 * A step and the making of results are the same work: list what each source adds to which target, sort that list by
 * target, and sum each target's part of it. Open falls are summed in a round of their own, at their highest levels, and
 * their running sums down the row are sources of the step. The caller bounds the numbers of terms; see ew_term_bounds.
 */
#include "sparse_costs.h"
#include "weights.h"

#include <limits.h>
#include <stdlib.h>

/* What one source adds to one state. */
typedef struct {
    ew_sparse_summand summand;
    long rank; /* the state's level, or for a named state a number below all levels */
    int layer;
} arrow;

typedef struct {
    int layer;
    long level;
    ew_sparse_poly value;
    size_t first, count; /* its arrows, while it is a target */
} state;

typedef struct {
    state *states;
    size_t count;
} row;

typedef struct {
    const ew_problem *problem;
    row sources, targets;
    row falls;           /* for each level that an open fall begins at, the sum of all that reach it */
    int has_falls;       /* whether those are summed for the step in hand */
    unsigned long steps; /* of the sources */
    arrow *arrows;       /* those beyond the count keep their factors' storage */
    size_t arrows_count, arrows_capacity;
    const ew_sparse_summand **sorted; /* the arrows, in the order of their targets */
    int summing;                      /* whether the targets are listed, and not yet all summed */
    size_t done;                      /* targets that are summed */
    ew_entry *results;                /* one for each target; NULL during a step */
    ew_entries shown;
} sparse_sweep;

static void *start(ew_run *run)
{
    const ew_model *model = run->problem->model;
    sparse_sweep *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    if (model->start_level <= run->problem->query.max_level) {
        self->sources.count = 1;
        *EW_NEW(self->sources.states, 1) = (state){.layer = model->start_layer, .level = model->start_level};
        ew_sparse_poly_one(&self->sources.states->value);
    }
    return self;
}

/* Lists an arrow, unless its factor is zero. */
static void add_arrow(sparse_sweep *self, const state *source, mpz_srcptr factor, size_t shift, int layer, long rank)
{
    if (!mpz_sgn(factor))
        return;
    if (self->arrows_count == self->arrows_capacity) {
        self->arrows = ew_resize(self->arrows, 2 * self->arrows_count + 1, sizeof *self->arrows);
        while (self->arrows_capacity <= 2 * self->arrows_count)
            mpz_init(self->arrows[self->arrows_capacity++].summand.factor);
    }
    arrow *made = self->arrows + self->arrows_count++;
    made->summand.poly = &source->value;
    mpz_set(made->summand.factor, factor);
    made->summand.shift = shift;
    made->layer = layer;
    made->rank = rank;
}

/* Returns steps * jump, or a distance beyond every level if that is more. */
static long reach(unsigned long steps, long jump)
{
    return jump && steps > (unsigned long)(LONG_MAX / 2 / jump) ? LONG_MAX / 2 : (long)steps * jump;
}

/* Sets the lowest and the highest level from which, after the next step, those asked for can still be reached. */
static void find_kept_levels(long *floor, long *ceiling, const sparse_sweep *self)
{
    const ew_problem *problem = self->problem;
    const ew_query *query = &problem->query;
    *floor = problem->model->integers ? LONG_MIN : 0;
    *ceiling = query->max_level;
    if (!query->rows && query->layer != EW_ALL) {
        *floor = EW_MAX(*floor, query->level - reach(query->last - self->steps - 1, problem->rise));
        *ceiling = EW_MIN(*ceiling, query->top + reach(query->last - self->steps - 1, problem->fall));
    }
}

/* Lists the arrows of an open fall of a higher order, whose highest level is `end`, to the levels that are kept. */
static void list_each_level(sparse_sweep *self, const state *source, const ew_move *move, const ew_poly *weight,
                            size_t shift, long end)
{
    long floor, ceiling;
    mpz_t times, factor;
    find_kept_levels(&floor, &ceiling, self);
    mpz_inits(times, factor, NULL);
    for (long level = floor; level <= EW_MIN(end, ceiling); level++) {
        mpz_bin_uiui(times, (unsigned long)(end - level + move->order), (unsigned long)move->order);
        for (size_t power = 0; power < weight->length; power++) {
            mpz_mul(factor, times, weight->c + power);
            add_arrow(self, source, factor, shift + power, move->layer, level);
        }
    }
    mpz_clears(times, factor, NULL);
}

/* Lists the arrows of the next step from one source: its open falls of the order 0 if those are still to be summed, or
 * else the rest. */
static void list_moves(sparse_sweep *self, const state *source, ew_poly *scratch)
{
    const ew_problem *problem = self->problem;
    const ew_model *model = problem->model;
    int wants_falls = problem->falls && !self->has_falls;
    long floor, ceiling;
    find_kept_levels(&floor, &ceiling, self);
    const ew_rule *rule = ew_rule_for(model, source->layer, source->level);
    for (size_t i = 0; rule && i < rule->moves_count; i++) {
        const ew_move *move = rule->moves + i;
        long level = move->reach == EW_TO ? move->jump : source->level + move->jump;
        if (wants_falls)
            level = EW_MIN(level, ceiling);
        int is_summed = move->reach == EW_BELOW && !move->order;
        if (is_summed != wants_falls || level < floor || (level > ceiling && !move->order))
            continue;
        const ew_poly *weight = problem->weights[rule - model->rules] + i;
        size_t shift = 0;
        if (!ew_move_is_plain(move)) {
            long k = rule->period ? (source->level - rule->level) / rule->period - move->k_origin : 0;
            shift = ew_weight_at(scratch, weight, move, k, model, &problem->scaling);
            weight = scratch;
        }
        if (move->order) {
            list_each_level(self, source, move, weight, shift, level);
            continue;
        }
        long rank = move->layer < model->named ? LONG_MIN : level;
        for (size_t power = 0; power < weight->length; power++)
            add_arrow(self, source, weight->c + power, shift + power, move->layer, rank);
    }
}

/* Lists an arrow from each running sum of open falls to its level, and to those down to the layer's next one. */
static void list_running_sums(sparse_sweep *self)
{
    long floor, ceiling, *served; /* by layer, the number of levels from the floor up that have had their arrow */
    mpz_t one;
    find_kept_levels(&floor, &ceiling, self);
    EW_NEW(served, (size_t)self->problem->model->layers);
    mpz_init_set_ui(one, 1);
    for (const state *fall = self->falls.states; fall < self->falls.states + self->falls.count; fall++)
        for (; floor + served[fall->layer] <= fall->level; served[fall->layer]++)
            if (fall->value.length)
                add_arrow(self, fall, one, 0, fall->layer, floor + served[fall->layer]);
    mpz_clear(one);
    ew_release(served);
}

/* Lists the arrows from one source to the state that it is shown as, or to the query's sum. */
static void list_shares(sparse_sweep *self, const state *source, ew_poly *scratch)
{
    const ew_problem *problem = self->problem;
    const ew_query *query = &problem->query;
    int layer = ew_shown_layer(problem->model, source->layer);
    if (query->rows ? layer < 0 : !ew_is_summed(problem, layer, source->level))
        return;
    const ew_factor *factor = ew_state_factor(problem, source->layer, source->level);
    ew_poly_extend(scratch, 1);
    for (const ew_scaled_term *term = factor->terms; term < factor->terms + factor->count; term++) {
        if (query->rows) {
            long rank = layer < problem->model->shown_named ? LONG_MIN : source->level;
            add_arrow(self, source, term->number.c, term->power, layer, rank);
            continue;
        }
        mpz_set_si(scratch->c, source->level);
        mpz_pow_ui(scratch->c, scratch->c, (unsigned long)query->moment);
        mpz_mul(scratch->c, scratch->c, term->number.c);
        add_arrow(self, source, scratch->c, term->power, 0, 0);
    }
}

/* Compares the targets of two arrows, given by pointers to their summands, in the table's order. */
static int table_order(const void *left, const void *right)
{
    const arrow *a = (const arrow *)*(const ew_sparse_summand *const *)left;
    const arrow *b = (const arrow *)*(const ew_sparse_summand *const *)right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return a->layer - b->layer;
}

/* Lists the arrows from all the sources, and their targets as zeros. */
static void list_targets(sparse_sweep *self, void (*list)(sparse_sweep *, const state *, ew_poly *))
{
    ew_poly scratch = {0};
    self->arrows_count = 0;
    for (size_t i = 0; i < self->sources.count; i++)
        if (self->sources.states[i].value.length)
            list(self, self->sources.states + i, &scratch);
    if (self->has_falls)
        list_running_sums(self);
    ew_poly_clear(&scratch);
    size_t count = self->arrows_count, targets = 0;
    self->sorted = ew_resize(self->sorted, count + 1, sizeof *self->sorted);
    for (size_t i = 0; i < count; i++)
        self->sorted[i] = &self->arrows[i].summand;
    qsort(self->sorted, count, sizeof *self->sorted, table_order);
    for (size_t i = 0; i < count; i++)
        if (!i || table_order(self->sorted + i - 1, self->sorted + i))
            targets++;
    EW_NEW(self->targets.states, targets + 1);
    for (size_t i = 0; i < count; i++) {
        const arrow *one = (const arrow *)self->sorted[i];
        if (!i || table_order(self->sorted + i - 1, self->sorted + i))
            self->targets.states[self->targets.count++] =
                (state){.layer = one->layer, .level = one->rank == LONG_MIN ? 0 : one->rank, .first = i};
        self->targets.states[self->targets.count - 1].count++;
    }
    self->done = 0;
    self->summing = 1;
}

/* The task that adds up what arrives at one state, and makes that a result if the row is asked for. */
static void sum_target(void *context, size_t index, int worker)
{
    sparse_sweep *self = context;
    state *target = self->targets.states + self->done + index;
    (void)worker;
    ew_sparse_poly_sum(&target->value, self->sorted + target->first, target->count);
    if (!self->results)
        return;
    ew_entry *entry = self->results + self->done + index;
    entry->powers = ew_resize(entry->powers, target->value.length + 1, sizeof *entry->powers);
    ew_sparse_poly_spread(&entry->poly, entry->powers, &target->value);
    ew_sparse_poly_clear(&target->value);
}

/* Sums one slice of the targets. Returns whether all are summed. */
static int sum_targets(sparse_sweep *self)
{
    int threads = self->problem->query.threads;
    size_t count = 0;
    double nanoseconds = 0;
    while (self->done + count < self->targets.count &&
           (count < (size_t)threads || nanoseconds < EW_SLICE_NANOSECONDS)) {
        const state *target = self->targets.states + self->done + count++;
        for (size_t i = target->first; i < target->first + target->count; i++)
            nanoseconds += ew_sparse_cost_of_pass(self->sorted[i]->poly);
    }
    ew_parallel(self->problem->team, sum_target, self, count, threads, nanoseconds);
    self->done += count;
    self->summing = self->done < self->targets.count;
    return !self->summing;
}

static void clear_row(row *cleared)
{
    for (size_t i = 0; i < cleared->count; i++)
        ew_sparse_poly_clear(&cleared->states[i].value);
    ew_release(cleared->states);
    *cleared = (row){0};
}

/* Takes the summed targets as the falls, and adds to each the one above it in its layer. */
static void take_falls(sparse_sweep *self)
{
    const ew_sparse_poly **above; /* by layer */
    EW_NEW(above, (size_t)self->problem->model->layers);
    self->falls = self->targets;
    self->targets = (row){0};
    self->has_falls = 1;
    for (size_t i = self->falls.count; i--;) {
        state *fall = self->falls.states + i;
        if (above[fall->layer])
            ew_sparse_poly_add(&fall->value, above[fall->layer]);
        above[fall->layer] = &fall->value;
    }
    ew_release(above);
}

/* Does one slice of the next step. */
static void step(sparse_sweep *self)
{
    if (!self->summing)
        list_targets(self, list_moves);
    if (!sum_targets(self))
        return;
    if (self->problem->falls && !self->has_falls) {
        take_falls(self);
        return;
    }
    self->has_falls = 0;
    clear_row(&self->falls);
    clear_row(&self->sources);
    self->sources = self->targets;
    self->targets = (row){0};
    self->steps++;
}

/* Does one slice of the results. A sum's entry is appended to the run's only when it is whole. */
static int show(sparse_sweep *self, ew_run *run)
{
    if (!self->summing) {
        list_targets(self, list_shares);
        ew_entries_clear(&self->shown);
        for (const state *target = self->targets.states; self->shown.count < self->targets.count; target++)
            ew_entries_append(&self->shown, run->steps, target->layer, target->level);
        self->results = self->shown.entries;
    }
    if (!sum_targets(self))
        return EW_WORKING;
    clear_row(&self->targets);
    self->results = NULL;
    if (self->problem->query.rows) {
        ew_entries_drop_zeros(run->row = &self->shown);
        return EW_OK;
    }
    ew_entry *sum = ew_run_append(run);
    if (self->shown.count) {
        self->shown.entries->layer = sum->layer;
        self->shown.entries->level = sum->level;
        ew_entries_swap(sum, self->shown.entries);
    }
    return EW_OK;
}

static int advance(void *context, ew_run *run)
{
    sparse_sweep *self = context;
    if (!self->sources.count)
        self->steps = run->steps; /* an empty row stays empty */
    if (self->steps == run->steps)
        return show(self, run);
    step(self);
    return EW_WORKING;
}

static double progress(const void *context, const ew_run *run)
{
    const sparse_sweep *self = context;
    const ew_problem *problem = self->problem;
    double whole = ew_sparse_cost_until(problem, (double)problem->query.last, ew_problem_count(problem));
    return whole > 0 ? ew_sparse_cost_until(problem, (double)self->steps, ew_run_answered(run)) / whole : 0;
}

static void finish(void *context)
{
    sparse_sweep *self = context;
    clear_row(&self->sources);
    clear_row(&self->targets);
    clear_row(&self->falls);
    for (size_t i = 0; i < self->arrows_capacity; i++)
        mpz_clear(self->arrows[i].summand.factor);
    ew_release(self->arrows);
    ew_release(self->sorted);
    ew_entries_clear(&self->shown);
    ew_release(self);
}

const ew_routine ew_sparse_sweep = {0, ew_sparse_cost, start, advance, progress, finish};
