#include "tiled_cost.h"

#include "cells.h"
#include "delays.h"
#include "tiles.h"

/* These bear only on which routine is chosen, as those of costs.c do. */
#define STEP_NS 150.0             /* for a step, however short its row */
#define STATE_NS 4.0              /* to look at a state, whether or not it is occupied */
#define VALUE_NS 14.0             /* to set up the sum of one that is, */
#define TERM_NS 5.0               /* and each of its terms */
#define PRODUCT_NS 0.45           /* for one vector of one term, or for its carry */
#define POLYNOMIAL_PRODUCT_NS 0.9 /* the same for polynomials, which outgrow the caches */
#define BINARY_SHARE 0.5          /* of ew_cost_pass with the longest weight, for a typical term in binary */
#define PORTABLE_SLOWDOWN 3.0     /* of a flat product, without the processor's wide vectors */
#define WAITING_NS 25.0           /* to hand on a value that only waits */
#define LINK_NS 80.0              /* to make a link */
#define VARYING_NS 350.0          /* to put the level into its weight */
#define SHARE_NS 20.0             /* to find a state's layer and level, for a sum or a row */
#define CONVERSION_NS 10.0        /* to turn a vector into binary */
#define COEFFICIENT_NS 40.0       /* and a coefficient, however short */

/* For the bound on memory. */
#define SPARE_STORAGE 1.25 /* a buffer is an eighth longer than it need be, and the allocator has gaps */
#define VALUE_BYTES 280.0  /* a cell, and its buffer's spare vectors */
#define LIST_BYTES 140.0   /* an empty list of links, with its first room */
#define LINK_BYTES 64.0    /* with the spare room in its list, and as a term */
#define WEIGHT_BYTES 300.0 /* a long weight that depends on the level, beside its limbs */
#define ENTRY_BYTES 400.0  /* beside its value, with the transition that shows it */

/* Returns the likely number of vectors in a value. */
static double likely_vectors(const ew_problem *problem, double steps)
{
    ew_radix radix = ew_cells_radix(problem);
    ew_size size = ew_state_size(problem, steps);
    if (ew_has_long_weights(problem))
        return size.nonzero * (size.limbs / EW_FLAT_LANES + 1);
    if (problem->degree)
        return size.length * (ew_bound_bits(problem, steps) / (radix.bits * EW_FLAT_LANES) + 1);
    return size.limbs * GMP_NUMB_BITS / (radix.bits * EW_FLAT_LANES) + 0.5;
}

double ew_tiled_work(const ew_problem *problem, double states, double values, double vectors)
{
    double terms = ew_likely_products(problem), each = vectors / EW_MAX(values, 1), arithmetic;
    if (ew_has_long_weights(problem)) {
        double limbs = each * EW_FLAT_LANES, weight_limbs = (double)problem->weight_limbs;
        arithmetic = terms * BINARY_SHARE * ew_cost_pass((ew_size){1, 1, limbs}, weight_limbs);
    } else {
        arithmetic = (terms + 1) * each * (problem->degree ? POLYNOMIAL_PRODUCT_NS : PRODUCT_NS);
        if (!problem->query.vector)
            arithmetic *= PORTABLE_SLOWDOWN;
    }
    return states * STATE_NS + values * (VALUE_NS + terms * TERM_NS + arithmetic);
}

/* Returns the time of a step, but for the states that are only looked at. Open falls add as many running sums. */
static double cost_of_values(const ew_problem *problem, double steps)
{
    double values = ew_likely_states(problem, steps) * (problem->falls ? 2 : 1);
    return STEP_NS + ew_tiled_work(problem, 0, values, values * likely_vectors(problem, steps));
}

static double kept_states(const ew_problem *problem, double steps)
{
    return ew_bound_kept_states(problem, steps, (double)problem->query.last - steps);
}

/* Returns the time to make the results for one step count from its row. */
static double cost_of_results(const ew_problem *problem, double steps)
{
    const ew_query *query = &problem->query;
    ew_size size = ew_state_size(problem, steps);
    double vectors = likely_vectors(problem, steps), taken = ew_likely_states(problem, steps);
    double conversion = vectors * CONVERSION_NS + size.length * COEFFICIENT_NS;
    if (query->rows)
        return taken * (SHARE_NS + conversion + (ew_rows_need_showing(problem->model) ? ew_cost_pass(size, 1) : 0));
    taken = EW_MIN(taken, ((double)query->top - (double)query->level + 1) * problem->model->layers);
    if (query->moment || problem->factors.most_terms > 1) /* most shares are added in binary */
        return taken * (SHARE_NS + conversion + 2 * ew_cost_pass(size, 1));
    return conversion + taken * (SHARE_NS + vectors * PRODUCT_NS);
}

/* Returns the share of the layers in which values only wait. The likely states do not count those. */
static double waiting_share(const ew_problem *problem)
{
    ew_delays delays;
    double layers = 0;
    ew_delays_find(&delays, problem);
    for (size_t i = 0; i < delays.count; i++)
        layers += (double)delays.chains[i].steps;
    ew_delays_clear(&delays);
    return layers / problem->model->layers;
}

double ew_tiled_nanoseconds(const ew_problem *problem, double steps, double answered)
{
    ew_grid grid;
    ew_grid_init(&grid, problem);
    double looked_at = ew_cost_between(kept_states, problem, 1, steps) / (double)grid.stride;
    double links = ew_bound_kept_states(problem, steps, (double)problem->query.last) * problem->terms;
    return links * (problem->plain ? LINK_NS : LINK_NS + VARYING_NS) +
           looked_at * (STATE_NS + waiting_share(problem) * WAITING_NS) +
           ew_cost_between(cost_of_values, problem, 1, steps) + ew_cost_of_asked(cost_of_results, problem, answered);
}

/* Returns a bound on the memory: the links, two rows of cells, and the results in binary. */
static double bound_bytes(const ew_problem *problem, const ew_grid *grid)
{
    const ew_query *query = &problem->query;
    ew_radix radix = ew_cells_radix(problem);
    double last = (double)query->last, states = (double)grid->states;
    double vectors =
        ew_bound_length(problem, last) * ((ew_bound_bits(problem, last) + 2) / (radix.bits * EW_FLAT_LANES) + 1);
    double cell = SPARE_STORAGE * vectors * EW_FLAT_VECTOR_BYTES + VALUE_BYTES, binary = ew_bound_bytes(problem, last);
    double band = states * (double)grid->stride * (LIST_BYTES + (problem->terms + 1) * LINK_BYTES);
    if (ew_has_long_weights(problem)) {
        cell = SPARE_STORAGE * binary + VALUE_BYTES;
        if (!problem->plain)
            band += states * (double)grid->stride * problem->terms * (8 * (double)problem->weight_limbs + WEIGHT_BYTES);
    }
    if (query->rows) {
        double shown = ew_rows_need_showing(problem->model) ? 2 : 1;
        return band + states * (2 * cell + shown * (binary + ENTRY_BYTES * (double)problem->factors.most_terms));
    }
    double totals = query->threads * (EW_MIN(ew_problem_count(problem), EW_MOST_DEPTH) + 1);
    return band + 2 * states * cell + totals * (cell + binary);
}

int ew_tiled_cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    ew_grid grid;
    if (problem->falls > 1 || !ew_grid_init(&grid, problem)) /* it has one running sum for each layer */
        return 0;
    *cost = (ew_cost){.nanoseconds = ew_tiled_nanoseconds(problem, (double)steps, ew_problem_count(problem)),
                      .bytes = bound_bytes(problem, &grid)};
    return 1;
}
