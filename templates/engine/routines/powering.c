/* Far numbers of a finite walk, as any walk under a ceiling is, from a power of x modulo the characteristic
 * polynomial of its matrix (Fiduccia). That polynomial is x^e Q(x^period), so the powers are taken modulo Q. */
#include "graph.h"
#include "parallel.h"
#include "residue.h"
#include "routine.h"
#include "transitions.h"

#define MOST_STATES 600
#define MOST_PACKED_BITS 2e10

typedef enum { GRAPH, TRACES, SQUARING, STEPPING, PRODUCTS } stage;

typedef struct {
    const ew_problem *problem;
    stage stage;
    size_t done; /* of the stage */
    ew_graph graph;
    ew_poly traces, modulus, residue, vector, scratch;
    /* The result is residue(x^period) at the row number `first`. For a sum it is the square, whose last product is
     * with the early values, and so needs only one long multiplication for each coefficient. */
    unsigned long first, period, exponent;
    ew_poly early, products;
    ew_entries row;
} powering;

static int cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    double states =
        ew_bound_levels(problem, 1e15) * (problem->model->layers - problem->model->named) + problem->model->named;
    double bits = ew_bound_bits(problem, (double)steps + 2 * states) + 42 * states, limbs = bits / 64, depth = 0;
    if (problem->degree || states > MOST_STATES || states * bits > MOST_PACKED_BITS)
        return 0;
    for (double size = states * limbs; size > 1; size /= 2)
        depth++;
    double links = states * (problem->falls ? states : problem->terms), small = 1 + states * problem->growth / 64;
    double share = problem->query.rows ? 1 : 0.5;
    cost->nanoseconds =
        1e5 + states * states * links * (10 + small) + share * states * limbs * (30 * depth + 3 * states * small);
    cost->bytes =
        (2 * share + 0.5) * states * bits + links * (100 + 8 * (double)problem->weight_limbs) + 1e3 * states * small;
    return 1;
}

static void *start(ew_run *run)
{
    powering *self;
    EW_NEW(self, 1);
    self->problem = run->problem;
    return self;
}

/* One state's share in the trace of each power of the matrix. */
static void add_traces(powering *self, size_t state)
{
    ew_graph_unit_vector(&self->vector, &self->graph, state);
    for (size_t power = 1; power < self->traces.length; power++) {
        ew_graph_step(&self->vector, &self->graph, &self->scratch);
        mpz_add(self->traces.c + power, self->traces.c + power, self->vector.c + state);
    }
}

/* Newton's identities give det(1 - x matrix), which is the characteristic polynomial backward. */
static void choose_modulus(powering *self, unsigned long steps)
{
    ew_poly *backward = &self->scratch;
    size_t size = self->graph.states.count;
    ew_poly_parse(backward, "1");
    ew_poly_extend(backward, size + 1);
    for (size_t k = 1; k <= size; k++) {
        for (size_t i = 1; i <= k; i++)
            mpz_submul(backward->c + k, backward->c + k - i, self->traces.c + i);
        mpz_divexact_ui(backward->c + k, backward->c + k, k);
        if (mpz_sgn(backward->c + k))
            self->period = self->period ? mpn_gcd_1(&(mp_limb_t){k}, 1, self->period) : k;
    }
    ew_poly_trim(backward);
    self->period = EW_MAX(self->period, 1);
    size_t degree = (backward->length - 1) / self->period, transient = size + 1 - backward->length;
    ew_poly_extend(&self->modulus, degree + 1);
    for (size_t i = 0; i <= degree; i++)
        mpz_set(self->modulus.c + degree - i, backward->c + i * self->period);
    unsigned long stride = self->period * (self->problem->query.rows ? 1 : 2);
    self->exponent = steps > transient ? (steps - transient) / stride : 0;
    self->first = steps - self->exponent * stride;
    ew_poly_parse(&self->residue, degree || steps < transient ? "1" : "0");
}

/* Uses the early row number `index`. */
static void take_row(powering *self, size_t index)
{
    mpz_t factor;
    mpz_init(factor);
    ew_poly_extend(&self->early, index + 1);
    for (size_t i = 0; i < self->vector.length; i++) {
        ew_entry *state = self->graph.states.entries + i;
        if (self->problem->query.rows) {
            ew_poly_extend(&state->poly, 1);
            mpz_addmul(state->poly.c, self->residue.c + index, self->vector.c + i);
            ew_poly_trim(&state->poly);
        } else {
            ew_state_factor(factor, self->problem, state->layer, state->level);
            mpz_addmul(self->early.c + index, factor, self->vector.c + i);
        }
    }
    mpz_clear(factor);
}

static void multiply(void *context, size_t index, int worker)
{
    powering *self = context;
    size_t i = self->done + index;
    mpz_ptr product = self->products.c + i;
    (void)worker;
    for (size_t j = 0; j < self->residue.length; j++)
        mpz_addmul(product, self->residue.c + j, self->early.c + i + j);
    mpz_mul(product, product, self->residue.c + i);
}

static int deliver_row(powering *self, ew_run *run)
{
    ew_transitions transitions = {0};
    int found = ew_transitions_show(&transitions, &self->row, &self->graph.states, self->problem->model, run->steps);
    for (size_t i = 0; found && i < self->row.count; i++)
        ew_transitions_add_up(&self->row.entries[i].poly, &transitions, i);
    ew_transitions_clear(&transitions);
    ew_entries_drop_zeros(run->row = &self->row);
    return found ? EW_OK : EW_NO_MEMORY;
}

static int deliver_sum(powering *self, ew_run *run)
{
    ew_poly *sum = &ew_run_append(run)->poly;
    ew_poly_extend(sum, 1);
    ew_poly_evaluate(sum->c, &self->products, 1);
    ew_poly_trim(sum);
    return EW_OK;
}

static int next_stage(powering *self, ew_run *run)
{
    run->progress = ++self->stage / (PRODUCTS + 1.0);
    self->done = 0;
    return EW_WORKING;
}

static int advance(void *state, ew_run *run)
{
    powering *self = state;
    const ew_query *query = &self->problem->query;
    size_t length = self->residue.length, bits = 64 - (size_t)__builtin_clzl(self->exponent | 1);
    switch (self->stage) {
    case GRAPH:
        if (!ew_graph_init(&self->graph, self->problem))
            return EW_NO_MEMORY;
        ew_poly_extend(&self->traces, self->graph.states.count + 1);
        return next_stage(self, run);
    case TRACES:
        if (self->done < self->graph.states.count) {
            add_traces(self, self->done++);
            return EW_WORKING;
        }
        choose_modulus(self, run->steps);
        ew_graph_unit_vector(&self->vector, &self->graph, 0);
        return next_stage(self, run);
    case SQUARING:
        if (!self->exponent || self->done == bits)
            return next_stage(self, run);
        ew_residue_square(&self->residue, &self->modulus, self->exponent >> (bits - ++self->done) & 1);
        return EW_WORKING;
    case STEPPING:
        if (self->early.length == (query->rows ? length : 2 * length))
            return query->rows ? deliver_row(self, run) : next_stage(self, run);
        if (self->done++ == self->first + self->early.length * self->period)
            take_row(self, self->early.length);
        ew_graph_step(&self->vector, &self->graph, &self->scratch);
        return EW_WORKING;
    default: {
        size_t count = EW_MIN(length - self->done, 2 * (size_t)query->threads);
        ew_poly_extend(&self->products, length);
        ew_parallel(multiply, self, count, query->threads,
                    100.0 * (double)(count * ew_poly_most_limbs(&self->residue)));
        return (self->done += count) < length ? EW_WORKING : deliver_sum(self, run);
    }
    }
}

static void finish(void *state)
{
    powering *self = state;
    ew_poly *all[] = {&self->traces,  &self->modulus, &self->residue, &self->vector,
                      &self->scratch, &self->early,   &self->products};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        ew_poly_clear(all[i]);
    ew_graph_clear(&self->graph);
    ew_entries_clear(&self->row);
    ew_release(self);
}

const ew_routine ew_powering = {1, cost, start, advance, finish};
