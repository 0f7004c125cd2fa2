/* One far value, by binary splitting of the recurrence in the step count.
 *
 * One product of all the steps would be log(steps) times as long as the answer. So the steps are taken in
 * blocks whose product is about as long as the terms, and each block is applied with an exact division.
 */
#include "leap_product.h"
#include "lookup.h"
#include "output.h"
#include "parallel.h"
#include "routine.h"
#include "sequence.h"

/* These bear only on speed. */
enum { LEAST_BLOCK = 64, MOST_BLOCK_BITS = 1 << 26 }; /* the leaps in a block, and the length of its entries */
#define BLOCK_SHARE 4.5     /* over the matrix's size: the most length of a block's entries against the terms' */
#define CONSTANT_SHARE 2.0  /* the same for a constant matrix of any size */
#define APPLIED_BIT_NS 10.0 /* to apply a block, and */
#define BLOCK_STEP_NS 500.0 /* to make one; these tell whether that repays threads */
#define SET_UP_NS 2e5
#define STEP_ENTRY_NS 20.0      /* for one entry of one step's matrix */
#define FILLED_SHARE 0.5        /* of a matrix's entries, since the others are zero or short */
#define DIVISION_PRODUCTS 2.0   /* an exact division takes as long as so many products */
#define SQUARINGS 1.0           /* of the answer's length, for all the powers of a constant matrix */
#define EMPTY_BLOCK_NS 300.0    /* for a block however small its matrix, which may have no rows */
#define CONSTANT_BLOCK_NS 100.0 /* for each product of entries in a block of a constant matrix */

typedef struct {
    const ew_problem *problem;
    ew_unrolling unrolling;
    ew_equation output; /* empty if the last series is the answer itself */
    ew_companion companion;
    ew_leap leap; /* empty until the single steps have reached `begin` */
    ew_corners corners;
    long stride;
    long index; /* of the answer */
    long begin; /* single steps go this far: past the given terms, and until the vector is full */
    long stop;  /* single steps take over here, to fill the history that the output reads */
    ew_matrix blocks[EW_MOST_THREADS];
    int level; /* each block has 2^level leaps */
    size_t count, applied;
    ew_poly *vector;
} binary_splitting;

/* Sets up all but the given terms. Returns 0 if the sequence has no solution at this alpha. */
static int set_up(binary_splitting *self, const ew_sequence *sequence, long position, unsigned long steps)
{
    ew_unrolling *unrolling = &self->unrolling;
    self->stride = sequence->family.stride;
    self->index = (long)steps / self->stride;
    if (!ew_sequence_equations(unrolling, sequence, &self->problem->scaling, position, self->index))
        return 0;
    self->index += ew_unrolling_last(unrolling)->equation.delay;
    long history = 0;
    if (!sequence->series[unrolling->count - 1].given_count && ew_split_off_output(&self->output, unrolling))
        for (int series = 0; series < unrolling->count; series++)
            history = EW_MAX(history, ew_equation_most_lag(&self->output, series));
    for (int series = 0; series < unrolling->count; series++)
        unrolling->windows[series].depth = history;
    ew_unrolling_ready(unrolling, self->problem->query.vector);
    ew_companion_init(&self->companion, unrolling);
    self->begin = position;
    for (const ew_series *series = sequence->series; series < sequence->series + sequence->series_count; series++)
        if (series->given_count)
            self->begin = EW_MAX(self->begin, position + series->given[series->given_count - 1].index);
    self->begin += (long)self->companion.size + 1;
    self->stop = self->index - history;
    return 1;
}

static void clear(binary_splitting *self)
{
    ew_corners_clear(&self->corners);
    ew_leap_clear(&self->leap);
    ew_companion_clear(&self->companion);
    ew_equation_clear(&self->output);
    ew_unrolling_clear(&self->unrolling);
}

/* Returns the most leaps for a block that is applied to the terms at `index`. Its entries should have a share of their
 * length: multiplying blocks costs more than applying them, by a factor of the matrix's size, but a constant matrix is
 * only squared. The steady components together cost about as much as one other. */
static long block_length(const binary_splitting *self, long index)
{
    const ew_leap *leap = &self->leap;
    size_t size = leap->columns + (ew_leap_steady(leap) ? 1 : 0);
    double share = leap->constant ? CONSTANT_SHARE : BLOCK_SHARE / (double)EW_MAX(size, 2);
    double bits = EW_MIN(share * (self->problem->growth * (double)(index * self->stride)), MOST_BLOCK_BITS);
    return (long)(bits / (double)ew_leap_bits(leap, self->stop / leap->steps)) + LEAST_BLOCK;
}

/* Returns the estimated nanoseconds for a routine whose leaps are single steps, if its answer has so many limbs. */
static double time_of(const binary_splitting *self, double limbs)
{
    double rows = (double)self->leap.rows, columns = (double)self->leap.columns, steady = rows - columns;
    double strides = (double)self->index;
    double block_steps = EW_MIN((double)block_length(self, self->index / 2), strides + 1);
    double blocks = strides / block_steps;
    double overhead = SET_UP_NS + EMPTY_BLOCK_NS * blocks;
    if (self->leap.constant) /* only squarings, but in many blocks if the terms do not grow */
        return overhead + rows * rows * rows * (SQUARINGS * ew_cost_product(limbs) + CONSTANT_BLOCK_NS * blocks);
    /* A block is a tree of products of matrices, and is then applied to the vector with a division. */
    double block_limbs = block_steps * (double)ew_leap_bits(&self->leap, self->index) / 64, tree = 0;
    for (double count = 1, length = block_limbs / 2; length >= 1; count *= 2, length /= 2)
        tree += count * ew_cost_product(length);
    double applying = ew_cost_pass((ew_size){1, 1, limbs / 2}, block_limbs);
    double products = (rows * columns + steady * (steady + 1)) * columns + 1; /* in one join */
    double block = products * tree + (rows * (columns + DIVISION_PRODUCTS) + steady * steady) * applying;
    return overhead + rows * rows * STEP_ENTRY_NS * strides + FILLED_SHARE * blocks * block;
}

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    if (ew_has_polynomials(problem) || !ew_plan_knows(problem))
        return 0;
    long position;
    const ew_sequence *sequence = ew_find_sequence(&position, problem, steps);
    *cost = (ew_cost){0};
    if (!sequence)
        return 1;
    binary_splitting trial = {.problem = problem};
    int solvable = set_up(&trial, sequence, position, steps);
    if (solvable) {
        ew_leap_init(&trial.leap, &trial.companion, NULL, 0); /* the vector is not known yet, so this errs upward */
        double size = (double)trial.companion.size, bits = ew_bound_bits(problem, (double)steps + LEAST_BLOCK);
        double step_bits = (double)ew_leap_bits(&trial.leap, trial.index);
        cost->nanoseconds = time_of(&trial, ew_result_size(problem, (double)steps).limbs);
        /* The vector is held before and after a block, with products of twice the length. Each thread's tree holds
         * three matrices at a time. The 24 numbers beside those allow for GMP's scratch space in a long product or
         * division. */
        double entry_bytes = (EW_MIN(bits, MOST_BLOCK_BITS) + 2 * LEAST_BLOCK * step_bits) / 8 + 4096;
        cost->bytes = bits / 8 * (24 + 4 * size) + problem->query.threads * (3 * size * size + 24) * entry_bytes;
    }
    clear(&trial);
    return solvable;
}

static void *start(ew_run *run)
{
    binary_splitting *self;
    long position;
    EW_NEW(self, 1);
    self->problem = run->problem;
    const ew_sequence *sequence = ew_find_sequence(&position, run->problem, run->steps);
    if (sequence) {
        set_up(self, sequence, position, run->steps);
        ew_sequence_give(&self->unrolling, sequence, &run->problem->scaling, position);
        EW_NEW(self->vector, self->companion.size);
    }
    return self;
}

/* Returns the term that is the vector's component i, when the next index to compute is `next`. */
static ew_poly *vector_term(const binary_splitting *self, size_t i, long next)
{
    int series = 0;
    while (i >= self->companion.first[series + 1])
        series++;
    return ew_unrolling_term(&self->unrolling, series, next - 1 - (long)(i - self->companion.first[series]));
}

/* Makes the leaps that suit the present vector. */
static void find_leaps(binary_splitting *self)
{
    char *occupied;
    EW_NEW(occupied, self->companion.size + 1);
    for (size_t i = 0; i < self->companion.size; i++)
        occupied[i] = vector_term(self, i, self->unrolling.next)->length != 0;
    ew_leap_init(&self->leap, &self->companion, occupied, self->unrolling.next);
    ew_release(occupied);
}

/* Makes the product of the leaps in one of the next blocks. This is a thread's task. */
static void multiply_block(void *context, size_t index, int worker)
{
    binary_splitting *self = context;
    long first = self->unrolling.next / self->leap.steps + ((long)index << self->level);
    (void)worker;
    self->blocks[index] = ew_leap_product(&self->leap, &self->corners, first, self->level);
}

/* Makes a block for each thread, out of the leaps that are left. A thread's share of those is used up from its lowest
 * binary digit, so that the short blocks come while the terms are short. */
static void multiply_blocks(binary_splitting *self, long left)
{
    const ew_problem *problem = self->problem;
    int threads = problem->query.threads;
    self->count = (size_t)(left % threads);
    self->level = 0;
    if (!self->count) {
        self->count = (size_t)threads;
        long share = left / threads, most = block_length(self, self->unrolling.next);
        while (share % (2L << self->level) == 0 && 2L << self->level <= most)
            self->level++;
    }
    self->applied = 0;
    ew_corners_extend(&self->corners, &self->leap, self->level);
    ew_parallel(problem->team, multiply_block, self, self->count, threads,
                BLOCK_STEP_NS * (double)(self->count << self->level));
}

/* Adds the products of a row of integers with so many of the leap's components, from the first on. */
static void add_products(mpz_ptr sum, const binary_splitting *self, mpz_srcptr row, size_t first, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        const ew_poly *term = vector_term(self, self->leap.components[first + j], self->unrolling.next);
        if (term->length)
            mpz_addmul(sum, term->c, row + j);
    }
}

/* Makes one component of the vector after the next block. This is a thread's task. */
static void apply_row(void *context, size_t index, int worker)
{
    binary_splitting *self = context;
    const ew_leap *leap = &self->leap;
    size_t i = leap->rows - 1 - index; /* the fullest rows first */
    size_t columns = leap->columns, steady = ew_leap_steady(leap);
    ew_matrix block = self->blocks[self->applied];
    ew_poly *out = self->vector + leap->components[i];
    (void)worker;
    ew_poly_extend(out, 1);
    add_products(out->c, self, block.entries + i * columns, 0, columns);
    ew_poly_divide_number(out, ew_matrix_divisor(block)); /* exactly, since the rest is an integer */
    if (i >= columns)
        add_products(out->c, self, self->corners.at[self->level].entries + (i - columns) * steady, columns, steady);
    ew_poly_trim(out);
}

/* Takes the vector past the next block. */
static void apply_block(binary_splitting *self)
{
    const ew_problem *problem = self->problem;
    ew_unrolling *unrolling = &self->unrolling;
    double bits = problem->growth * (double)(unrolling->next * self->stride);
    for (size_t i = 0; i < self->companion.size; i++)
        self->vector[i].length = 0;
    ew_parallel(problem->team, apply_row, self, self->leap.rows, problem->query.threads, APPLIED_BIT_NS * bits);
    unrolling->next += self->leap.steps << self->level;
    for (size_t i = 0; i < self->companion.size; i++)
        ew_poly_swap(vector_term(self, i, unrolling->next), self->vector + i);
    ew_matrix_clear(self->blocks + self->applied++);
}

static int advance(void *state, ew_run *run)
{
    binary_splitting *self = state;
    ew_unrolling *unrolling = &self->unrolling;
    if (!unrolling->count || self->index < ew_unrolling_last(unrolling)->start) {
        ew_run_append(run);
        return EW_OK;
    }
    if (self->applied < self->count) {
        apply_block(self);
    } else if (!self->leap.steps && unrolling->next >= self->begin && unrolling->next < self->stop) {
        find_leaps(self);
    } else if (self->leap.steps && unrolling->next + self->leap.steps <= self->stop) {
        multiply_blocks(self, (self->stop - unrolling->next) / self->leap.steps);
    } else if (unrolling->next <= self->index) {
        ew_unrolling_step(unrolling);
    } else {
        ew_poly *answer = &ew_run_append(run)->poly;
        if (self->output.count)
            ew_unrolling_solve(answer, &self->output, unrolling, self->index, &unrolling->scratch);
        else
            ew_poly_swap(answer, ew_unrolling_term(unrolling, unrolling->count - 1, self->index));
        return EW_OK;
    }
    return EW_WORKING;
}

static double progress(const void *state, const ew_run *run)
{
    const binary_splitting *self = state;
    (void)run;
    return (double)self->unrolling.next / (double)(self->index + 1);
}

static void finish(void *state)
{
    binary_splitting *self = state;
    for (size_t i = 0; i < self->count; i++)
        ew_matrix_clear(self->blocks + i);
    ew_polys_free(self->vector, self->companion.size);
    clear(self);
    ew_release(self);
}

const ew_routine ew_binary_splitting = {1, cost, start, advance, progress, finish};
