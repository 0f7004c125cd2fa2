/* A query made ready for the routines: integer weights, and bounds on what they can produce.
 *
 * Routines work on integers. After n steps they hold unit^n times the value of the model as given (whose
 * weights are integer polynomials), and the answer is that over base^n.
 */
#ifndef EW_PROBLEM_H
#define EW_PROBLEM_H

#include "poly.h"
#include "walk.h"

typedef struct {
    const ew_model *model;
    const ew_plan *plan;
    ew_query query; /* `last` is a step count that is asked for; alpha and scale are not kept */
    int has_alpha;
    mpq_t alpha;
    mpz_t unit, base;
    ew_poly **weights; /* by rule and move, at alpha and times the unit */
    size_t degree;     /* their highest degree: 0 at a rational alpha */
    double terms;      /* the most non-zero coefficients in a rule's weights */
    size_t weight_limbs;
    double growth, base_bits; /* bits gained per step, at most, by a value and by its denominator */
    long rise, fall;          /* the most that one step changes the level */
    long pattern_rise, pattern_fall, fixed_low, fixed_high; /* the same for patterns; where other moves lead */
} ew_problem;

/* The form that answers a query at some step count, and the position k in it. A NULL form is zero. */
typedef struct {
    const ew_form *form;
    const ew_side *side;
    long position;
} ew_place;

/* Returns a status; the problem must be cleared either way. */
int ew_problem_init(ew_problem *problem, const ew_model *model, const ew_plan *plan, const ew_query *query);
void ew_problem_clear(ew_problem *problem);

const ew_rule *ew_rule_for(const ew_model *model, int layer, long level);

/* Returns 0 if the plan cannot answer the problem's sum. */
int ew_place_find(ew_place *place, const ew_problem *problem, unsigned long steps);
int ew_plan_applies(const ew_problem *problem);

/* out = unit^steps times the polynomial in the text, at alpha if there is one; `steps` covers its degree. */
void ew_problem_weight(ew_poly *out, const ew_problem *problem, const char *text, unsigned long steps);

/* Upper bounds after a number of steps. */
double ew_bound_bits(const ew_problem *problem, double steps);
double ew_bound_length(const ew_problem *problem, double steps);
double ew_bound_bytes(const ew_problem *problem, double steps);
double ew_bound_levels(const ew_problem *problem, double steps);
double ew_bound_states(const ew_problem *problem, double steps);

/* The rough nanoseconds to add a small multiple of one value to another. */
double ew_cost_pass(const ew_problem *problem, double steps);
double ew_problem_count(const ew_problem *problem);

#endif
