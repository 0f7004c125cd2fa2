/* A query made ready for the routines: integer weights, and the facts from which bounds.h follows.
 *
 * Routines work on integers. After n steps they hold unit^n times the value of the model as given (whose
 * weights are integer polynomials). What they show is a sum of those times the states' factors, which have also been
 * made integers, and the answer is that over the divisor.
 */
#ifndef EW_PROBLEM_H
#define EW_PROBLEM_H

#include "divisor.h"
#include "factors.h"
#include "parallel.h"
#include "scaling.h"
#include "sizes.h"
#include "walk.h"

#define EW_FAR 4000000000000000000L   /* the open end of a range of levels */
#define EW_MOST_STEPS 1000000000000UL /* times the longest jump, this fits a long; it is below 2^40 */

/* After n steps, the values' absolute sum has at most per_step * n + constant bits. */
typedef struct {
    double per_step, constant;
} ew_bits_bound;

typedef struct {
    const ew_model *model;
    const ew_plan *plan;
    ew_query query; /* `last` is a step count that is asked for; alpha and scale are not kept */
    ew_team *team;
    ew_scaling scaling;
    ew_divisor divisor;
    ew_factors factors;
    double factor_bits;      /* the most bits that a factor adds to a value */
    ew_poly **weights;       /* by rule and move, at alpha and times the unit */
    size_t degree;           /* their highest degree: 0 at a rational alpha */
    double terms;            /* the most non-zero coefficients in a rule's weights */
    size_t weight_limbs;     /* of the largest absolute sum of a rule's weights */
    int plain;               /* whether each weight is its polynomial alone, and each move has one target */
    int falls;               /* the running sums that open falls take in a layer: 0, or 1 + their highest order */
    double growth;           /* the most bits that a value gains in a step */
    ew_bits_bound for_falls; /* what open falls add to a bound that counts each as one move; `growth` has it */
    ew_bits_bound far_bound; /* a second bound, which may be far lower after many steps; see growth.h */
    long rise, fall;         /* the most that one step changes the level */
    long periodic_rise, periodic_fall; /* the same for only the jumps of rules with a period */
    long fixed_low, fixed_high;        /* the start, and the targets of all other moves, lie between these levels */
    ew_sizes sizes;
} ew_problem;

/* Returns a status; the problem must be cleared either way. */
int ew_problem_init(ew_problem *problem, const ew_model *model, const ew_plan *plan, const ew_query *query);
void ew_problem_clear(ew_problem *problem);

/* Returns the layer that one counts as in the results, or -1 for none. */
static inline int ew_shown_layer(const ew_model *model, int layer)
{
    return model->shown_count ? model->shown[layer] : layer;
}

/* Returns the rule that applies to a state, or NULL if none does. */
const ew_rule *ew_rule_for(const ew_model *model, int layer, long level);

/* Returns the factor of a state, which may be in a hidden layer. */
const ew_factor *ew_state_factor(const ew_problem *problem, int layer, long level);

/* Whether a row differs from the weights of the model's own states, through hidden layers or factors. */
static inline int ew_rows_need_showing(const ew_model *model)
{
    return model->shown_count || ew_model_has_factors(model);
}

/* Whether the results can be polynomials of positive degree, and not only numbers. */
static inline int ew_has_polynomials(const ew_problem *problem)
{
    return problem->degree || problem->factors.degree;
}

/* Whether polynomials are held as their terms alone, whose number the query bounds. */
static inline int ew_is_sparse(const ew_problem *problem)
{
    return problem->query.routine == EW_SPARSE_SWEEP && problem->query.terms.row > 0;
}

/* Whether the plan holds for this query: it knows no ceiling, and closed forms know no factors. */
int ew_plan_applies(const ew_problem *problem);

/* Whether the results go to a printer that is quicker from a decimal radix. For fractions it is if little will
 * cancel, as with single states whose weights have no factor of the base. */
int ew_prints_from_decimal(const ew_problem *problem);

/* Whether the query's sum takes the states of a shown layer, or of -1 for those that count as nothing, at a level. */
int ew_is_summed(const ew_problem *problem, int shown, long level);

/* Adds a state's share to the query's sum: weight * factor * level^moment, if the sum takes that state. */
void ew_add_share(ew_poly *sum, const ew_poly *weight, const ew_problem *problem, int layer, long level);

/* Returns an upper bound on log2 |number|, within 1/256 where that matters. */
double ew_log2_bound(mpz_srcptr number);

/* Sets a bound on the absolute sum of the coefficients of a rule's move, at the levels that the job keeps. */
void ew_bound_weight(mpz_ptr out, const ew_problem *problem, size_t rule, size_t move);

/* Returns the number of step counts that the query asks for. */
double ew_problem_count(const ew_problem *problem);

#endif
