#include "sparse_costs.h"

/* These bear only on speed. */
#define TERM_NS 25.0       /* to add one term to a sum */
#define LIMB_NS 1.5        /* and for each of its limbs */
#define ARROW_NS 200.0     /* to list and to sort one arrow */
#define DELIVERED_NS 200.0 /* to print one term, */
#define COPIED_NS 2000.0   /* or for the caller to take it */
#define DELIVERED_LIMB_NS 60.0
#define SHARE_OF_BOUND 0.4 /* a row has about this share of the terms and the bits that it could have */

/* For the bound on memory. */
#define SPARE_STORAGE 1.5  /* a polynomial's space grows ahead of its terms */
#define TERM_BYTES 24.0    /* beside its coefficient's bits: its two words, and the rest of its last limb */
#define RESULT_BYTES 64.0  /* the same for a term of an entry, which has an mpz_t */
#define STATE_BYTES 400.0  /* beside its terms, in each row and in the results */
#define ARROW_BYTES 300.0  /* beside its factor's limbs, with the spare room in the list and with what sorting takes */

/* Returns the likely terms in a row. They grow as the monomials of degree up to `steps` in so many variables do. */
static double likely_terms(const ew_problem *problem, double steps)
{
    double terms = SHARE_OF_BOUND * problem->query.terms.row;
    for (int i = 1; i <= problem->query.terms.dimension; i++)
        terms *= (steps + i) / ((double)problem->query.last + i);
    return terms;
}

static double likely_limbs(const ew_problem *problem, double steps)
{
    return SHARE_OF_BOUND * ew_bound_bits(problem, steps) / 64;
}

/* Returns a bound on the arrows for each state in a step. A running sum of open falls is one more, but a fall of a
 * higher order has an arrow to each level. */
static double arrows_each(const ew_problem *problem)
{
    if (problem->falls > 1)
        return 1 + problem->terms * (ew_highest_level(problem, (double)problem->query.last) + 1);
    return problem->terms + problem->falls;
}

static double cost_of_step(const ew_problem *problem, double steps)
{
    double kept = ew_bound_kept_levels(problem, steps, (double)problem->query.last - steps);
    double terms = likely_terms(problem, steps) * kept / ew_bound_levels(problem, steps);
    double states = EW_MIN(terms, ew_likely_states(problem, steps));
    return arrows_each(problem) * (states * ARROW_NS + terms * (TERM_NS + LIMB_NS * likely_limbs(problem, steps)));
}

/* The time for one step count's results includes their delivery, since the usual estimates are for dense ones. */
static double cost_of_results(const ew_problem *problem, double steps)
{
    const ew_query *query = &problem->query;
    double terms = likely_terms(problem, steps);
    if (!query->rows)
        terms *= EW_MIN(query->terms.value / query->terms.row, 1);
    return terms * ((query->printed ? DELIVERED_NS : COPIED_NS) + DELIVERED_LIMB_NS * likely_limbs(problem, steps));
}

double ew_sparse_cost_until(const ew_problem *problem, double steps, double answered)
{
    return ew_cost_between(cost_of_step, problem, 1, steps) + ew_cost_of_asked(cost_of_results, problem, answered);
}

int ew_sparse_cost(ew_cost *cost, const ew_problem *problem, unsigned long steps)
{
    if (!ew_is_sparse(problem))
        return 0;
    const ew_query *query = &problem->query;
    double last = (double)steps, digits = ew_bound_bits(problem, last) / 8;
    double states = EW_MIN(ew_bound_states(problem, last), query->terms.row);
    double results = query->rows ? ew_bound_shown_terms(problem) : query->terms.value;
    double arrows = states * EW_MAX(arrows_each(problem), (double)problem->factors.most_terms);
    double factor_bytes = 8 * (double)problem->weight_limbs + problem->factor_bits / 8 + 8 * query->moment;
    cost->nanoseconds = ew_sparse_cost_until(problem, last, ew_problem_count(problem));
    double rows = problem->falls ? 3 : 2; /* the sources, the targets, and the running sums of falls */
    double kept = query->terms.kept > 0 ? query->terms.kept : query->terms.row;
    cost->bytes = rows * SPARE_STORAGE * EW_MAX(kept, results) * (digits + TERM_BYTES) +
                  results * (digits + RESULT_BYTES) + states * STATE_BYTES + arrows * (ARROW_BYTES + factor_bytes);
    return 1;
}

double ew_sparse_cost_of_pass(const ew_sparse_poly *poly)
{
    return TERM_NS * (double)poly->length + LIMB_NS * (double)poly->size;
}
