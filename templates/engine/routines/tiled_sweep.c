/* Stepping for rows in which a good part of the states are occupied: links that serve every step (band.h), flat values
 * (cells.h), and several rows in each round (tiles.h).
 *
 * A round goes through the stages below. Each is a list of tasks, which the threads take until their slice of time is
 * over. After a round that ends on a row that is asked for, two more stages turn that row into entries.
 */
#include "cell_sums.h"
#include "row_totals.h"
#include "tasks.h"
#include "tiled_cost.h"
#include "tiles.h"
#include "transitions.h"

#include <stdatomic.h>

#define SLICE_NANOSECONDS (EW_SLICE_NANOSECONDS / 2) /* a job goes on until its own slice is over */

typedef enum { RESTING, WIDENING, TILING, FILLING_GAPS, CONVERTING, SHOWING, ROW_READY } stage;

/* One row of a round. */
typedef struct {
    long phase;
    ew_span kept,
        summed; /* the numbers of its states, and of those among them that may be in a sum that is asked for */
} row_plan;

typedef struct sweep sweep;

/* What belongs to one thread. */
typedef struct {
    sweep *sweep;
    ew_maker maker;
    ew_row_total spare, totals[EW_MOST_DEPTH + 1]; /* by row */
} worker;

struct sweep {
    const ew_problem *problem;
    ew_cells cells;
    worker *workers;
    size_t workers_count;
    stage stage;
    ew_tasks tasks;
    unsigned long steps, round_steps; /* of the newest whole row, and of the row 0 of the latest round */
    row_plan plans[EW_MOST_DEPTH + 1];
    ew_tiles tiles;
    size_t next_width;
    double state_bytes, state_nanoseconds; /* the means in the round before */
    int ended;                             /* whether every later row is empty */
    ew_entries row, shown;
    ew_transitions transitions;
    atomic_int failed;
};

static ew_span overlap(ew_span a, ew_span b)
{
    return (ew_span){EW_MAX(a.low, b.low), EW_MIN(a.end, b.end)};
}

/* Returns the plan of the row after so many steps. */
static row_plan plan_row(const sweep *self, unsigned long steps)
{
    const ew_query *query = &self->problem->query;
    const ew_band *band = &self->cells.band;
    ew_span levels = ew_kept_levels(self->problem, steps);
    row_plan plan = {.phase = ew_band_phase(band, steps)};
    plan.kept = ew_band_states(band, levels, plan.phase);
    if (!query->rows && steps >= query->first && (steps - query->first) % query->every == 0)
        plan.summed = ew_band_states(band, overlap(levels, (ew_span){query->level, query->top + 1}), plan.phase);
    return plan;
}

/* Adds those of a row's states that the target sums to this thread's total. */
static void add_shares(worker *one, long row, ew_span states)
{
    sweep *self = one->sweep;
    states = overlap(states, self->plans[row].summed);
    if (states.low < states.end &&
        !ew_row_total_add(one->totals + row, &one->spare, &self->cells, self->round_steps + (unsigned long)row,
                          self->plans[row].phase, states))
        self->failed = 1;
}

/* Makes some states of a round's row, and adds them to its total. This is an ew_states_maker. */
static void make_states(void *context, long row, ew_span states)
{
    worker *one = context;
    sweep *self = one->sweep;
    const row_plan *plan = self->plans + row;
    if (!ew_cells_make(&self->cells, &one->maker, self->round_steps + (unsigned long)row, plan->phase,
                       overlap(states, plan->kept)))
        self->failed = 1;
    add_shares(one, row, states);
}

/* Gives one state's coefficients the width of the next round. This is a thread's task. */
static void widen_state(void *context, size_t index, int thread)
{
    sweep *self = context;
    ew_cell *cell = ew_cell_at(&self->cells, self->steps, self->plans[0].kept.low + (long)index);
    (void)thread;
    if (cell && !ew_flat_widen(&cell->flat, self->cells.width, self->next_width))
        self->failed = 1;
}

/* Values tend to be longest at the lowest levels, and threads end together if the longest tasks come first. But running
 * sums need the order from the top. */
static size_t in_order(const sweep *self, size_t index)
{
    return self->problem->falls ? index : self->tasks.count - 1 - index;
}

static void make_tile(void *context, size_t index, int thread)
{
    sweep *self = context;
    ew_make_tile(&self->tiles, in_order(self, index), make_states, self->workers + thread);
}

static void make_gap(void *context, size_t index, int thread)
{
    sweep *self = context;
    ew_make_gap(&self->tiles, in_order(self, index), make_states, self->workers + thread);
}

/* Turns one entry of the newest row into binary. This is a thread's task. */
static void convert_entry(void *context, size_t index, int thread)
{
    sweep *self = context;
    ew_entry *entry = self->row.entries + index;
    long state = ew_band_number(&self->cells.band, entry->layer, entry->level);
    (void)thread;
    ew_cell_get(&entry->poly, ew_cell_at(&self->cells, self->steps, state), &self->cells);
}

static void show_entry(void *context, size_t index, int thread)
{
    sweep *self = context;
    (void)thread;
    ew_transitions_add_up(&self->shown.entries[index].poly, &self->transitions, index);
}

/* Each task takes about as long as making so many states. */
static void begin_stage(sweep *self, stage next, ew_task *task, size_t count, double states_each)
{
    self->stage = next;
    ew_tasks_init(&self->tasks, task, self, count, states_each * self->state_nanoseconds);
}

static void *start(ew_run *run)
{
    sweep *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    self->workers_count = (size_t)run->problem->query.threads + 1; /* a printer may have borrowed one */
    EW_NEW(self->workers, self->workers_count);
    for (size_t i = 0; i < self->workers_count; i++)
        self->workers[i].sweep = self;
    self->failed = !ew_cells_init(&self->cells, run->problem);
    self->plans[0] = plan_row(self, 0);
    if (!self->failed)
        add_shares(self->workers, 0, self->plans[0].kept);
    return self;
}

/* Returns the most rows that the next round may have. Values grow quickly at first, and a round's work is judged by the
 * one before. Running sums pass through all tiles in turn. */
static long most_depth(const sweep *self, const ew_run *run)
{
    const ew_query *query = &self->problem->query;
    unsigned long left = (query->rows ? run->steps : query->last) - self->steps;
    return self->problem->falls ? 1 : (long)EW_MIN(EW_MIN(left, self->steps / 2 + 1), EW_MOST_DEPTH);
}

/* Links the levels of the round's rows for one slice. Returns whether they are all linked. */
static int link_levels(sweep *self, long depth)
{
    ew_span levels = {0, 0};
    for (long row = 0; row <= depth; row++)
        levels = ew_span_hull(levels, ew_kept_levels(self->problem, self->steps + (unsigned long)row));
    for (double end = ew_nanoseconds() + SLICE_NANOSECONDS; ew_band_link_more(&self->cells.band, levels);)
        if (ew_nanoseconds() > end)
            return 0;
    return 1;
}

/* Plans a round of at most so many rows, and frees the states that it does not keep. */
static void begin_round(sweep *self, long depth)
{
    ew_span states = {0, 0}, before = self->tiles.states;
    self->round_steps = self->steps;
    for (long row = 0; row <= depth; row++) {
        self->plans[row] = plan_row(self, self->steps + (unsigned long)row);
        states = ew_span_hull(states, self->plans[row].kept);
    }
    ew_cells_forget(&self->cells, (ew_span){before.low, EW_MIN(before.end, states.low)});
    ew_cells_forget(&self->cells, (ew_span){EW_MAX(before.low, states.end), before.end});
    self->tiles = ew_tiles_for(states, self->cells.band.slope, depth, self->state_bytes + sizeof(ew_cell),
                               self->state_nanoseconds + 1, self->problem->query.threads);
    self->next_width =
        ew_cells_width(self->problem, &self->cells.radix, self->steps + (unsigned long)self->tiles.depth);
    ew_span widened = self->next_width > self->cells.width ? self->plans[0].kept : (ew_span){0, 0};
    begin_stage(self, WIDENING, widen_state, (size_t)(widened.end - widened.low), 1);
}

/* Moves on to the round's last row, and keeps its mean costs for the next round's tiles. */
static void end_round(sweep *self)
{
    double states = 1, values = 0, vectors = 0;
    for (long row = 1; row <= self->tiles.depth; row++)
        states += (double)(self->plans[row].kept.end - self->plans[row].kept.low);
    for (worker *one = self->workers; one < self->workers + self->workers_count; one++) {
        values += (double)one->maker.values;
        vectors += (double)one->maker.vectors;
        one->maker = (ew_maker){.terms = one->maker.terms};
    }
    self->state_bytes = vectors * EW_FLAT_VECTOR_BYTES / states;
    self->state_nanoseconds = ew_tiled_work(self->problem, states, values, vectors) / states;
    self->ended = values == 0;
    self->steps += (unsigned long)self->tiles.depth;
    self->stage = RESTING;
}

/* Lists the newest row's states that are not zero, in the table's order: the named ones come first. */
static void list_entries(sweep *self)
{
    row_plan plan = plan_row(self, self->steps);
    int layer;
    long level;
    self->row.count = 0;
    for (int named = 1; named >= 0; named--)
        for (long state = plan.kept.low; state < plan.kept.end; state++)
            if (ew_cell_at(&self->cells, self->steps, state) &&
                ew_band_state(&layer, &level, &self->cells.band, state, plan.phase) &&
                (layer < self->problem->model->named) == named)
                ew_entries_append(&self->row, self->steps, layer, level);
}

/* Goes on from a stage whose tasks are done. */
static void next_stage(sweep *self, const ew_run *run)
{
    const double conversion_steps = 8; /* turning a value into binary takes about as long as so many steps of it */
    double tile = (double)(self->tiles.width * self->tiles.depth);
    switch (self->stage) {
    case RESTING:
        if (self->steps < run->steps) {
            if (link_levels(self, most_depth(self, run)))
                begin_round(self, most_depth(self, run));
        } else {
            list_entries(self);
            begin_stage(self, CONVERTING, convert_entry, self->row.count, conversion_steps);
        }
        break;
    case WIDENING:
        self->cells.width = self->next_width;
        begin_stage(self, TILING, make_tile, self->tiles.count, tile);
        break;
    case TILING:
        begin_stage(self, FILLING_GAPS, make_gap, self->tiles.depth > 1 ? self->tiles.count - 1 : 0,
                    (double)(self->tiles.slope * self->tiles.depth * self->tiles.depth));
        break;
    case FILLING_GAPS:
        end_round(self);
        break;
    case CONVERTING:
        ew_entries_drop_zeros(&self->row);
        self->stage = ROW_READY;
        if (!ew_rows_need_showing(self->problem->model))
            break;
        if (!ew_transitions_show(&self->transitions, &self->shown, &self->row, self->problem, self->steps))
            self->failed = 1;
        begin_stage(self, SHOWING, show_entry, self->shown.count, conversion_steps);
        break;
    default:
        ew_entries_drop_zeros(&self->shown);
        self->stage = ROW_READY;
    }
}

/* Hands over the target's value after the run's steps, which is the sum of the threads' totals. */
static void deliver_sum(sweep *self, ew_run *run)
{
    ew_poly *sum = &ew_run_append(run)->poly;
    unsigned long row = run->steps - self->round_steps;
    for (size_t i = 0; row <= (unsigned long)self->tiles.depth && i < self->workers_count; i++)
        ew_row_total_take(sum, self->workers[i].totals + row, &self->cells);
}

static int advance(void *state, ew_run *run)
{
    sweep *self = state;
    const ew_problem *problem = self->problem;
    if (self->failed)
        return EW_NO_MEMORY;
    if (self->ended)
        self->steps = EW_MAX(self->steps, run->steps);
    if (!problem->query.rows && self->steps >= run->steps) {
        deliver_sum(self, run);
        return EW_OK;
    }
    if (self->stage == ROW_READY) {
        run->row = ew_rows_need_showing(problem->model) ? &self->shown : &self->row;
        self->stage = RESTING;
        return EW_OK;
    }
    int threads =
        self->stage == TILING && problem->falls ? 1 : EW_MIN(problem->query.threads, (int)self->workers_count);
    if (ew_tasks_run(&self->tasks, problem->team, threads, SLICE_NANOSECONDS) && !self->failed)
        next_stage(self, run);
    return EW_WORKING;
}

static double progress(const void *state, const ew_run *run)
{
    const sweep *self = state;
    const ew_problem *problem = self->problem;
    double whole = ew_tiled_nanoseconds(problem, (double)problem->query.last, ew_problem_count(problem));
    return ew_tiled_nanoseconds(problem, (double)self->steps, ew_run_answered(run)) / (whole + 1);
}

static void finish(void *state)
{
    sweep *self = state;
    for (worker *one = self->workers; one < self->workers + self->workers_count; one++) {
        ew_buffer_clear(&one->maker.terms);
        ew_row_total_clear(&one->spare);
        for (int row = 0; row <= EW_MOST_DEPTH; row++)
            ew_row_total_clear(one->totals + row);
    }
    ew_release(self->workers);
    ew_cells_clear(&self->cells);
    ew_entries_clear(&self->row);
    ew_entries_clear(&self->shown);
    ew_transitions_clear(&self->transitions);
    ew_release(self);
}

const ew_routine ew_tiled_sweep = {0, ew_tiled_cost, start, advance, progress, finish};
