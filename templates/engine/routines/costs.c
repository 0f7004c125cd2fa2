#include "costs.h"

#include "decimal_poly.h"

enum { SAMPLES = 12 }; /* of a cost, for its sum over the step counts */

/* Without a survey, a typical size is taken to be this share of its bound. */
#define SHARE_OF_BOUND 0.6

#define VALUE_NS 20.0       /* for a pass over a value, however short */
#define ZERO_NS 3.0         /* for a coefficient that is zero */
#define COEFFICIENT_NS 30.0 /* for one that is not */
#define LIMB_NS 1.3         /* for a product of two limbs */
#define PRODUCT_NS 2.0      /* a long product takes this times limbs * log2(limbs)^2 */

#define STEP_NS 200.0        /* for a step of the sweep, however short its row */
#define STATE_NS 40.0        /* to list a state, and to find its rule */
#define TRANSITION_NS 25.0   /* to find a move's target, and to group it */
#define LEVEL_NS 4.0         /* to pass a level, whether or not it is occupied */
#define SORTED_NS 150.0      /* or else to sort a transition */
#define VARYING_NS 350.0     /* to put the level into a weight */
#define DECIMAL_SUM_NS 150.0 /* to set up one state's sum in the decimal radix */
#define LANE_NS 0.3          /* for one of its lanes in one of its terms */

#define COPIED_ENTRY_NS 5000.0    /* for the caller to take an entry */
#define COPIED_INTEGER_NS 400.0   /* and a coefficient of it, if that is known to be an integer */
#define COPIED_FRACTION_NS 3000.0 /* or if it is not */
#define COPIED_LIMB_NS 4.0
#define REDUCED_LIMB_NS 20.0 /* to bring a fraction to lowest terms, if little cancels */
#define GCD_LIMB_NS 400.0    /* if much cancels, the greatest common divisor takes this for each limb, */
#define GCD_PRODUCTS 12.0    /* and as long as so many products */
#define PRINTED_ENTRY_NS 150.0
#define PRINTED_NUMBER_NS 15.0
#define ROUNDED_NUMBER_NS 150.0   /* to round a number in the decimal radix, */
#define ROUNDED_BINARY_NS 230.0   /* and one in binary */
#define PRINTED_LIMB_NS 12.0      /* for the digits of one limb, from the decimal radix */
#define CONVERTED_NUMBER_NS 100.0 /* for GMP's conversion of a number to decimal, */
#define CONVERTED_LIMB_NS 0.5     /* which takes this times limbs * log2(limbs)^3 more, */
#define CONVERTED_LEAST_NS 40.0   /* but no less than this for each limb */

double ew_rough_log2(double x)
{
    double halvings = 0;
    for (; x >= 2 && halvings < 1024; x /= 2)
        halvings++;
    return halvings + EW_MAX(x - 1, 0);
}

/* Returns a size after so many steps: that of a + b steps^degree, through the trend's two measured sizes. */
static double trend_at(const ew_trend *trend, double steps)
{
    double power = 1, power_earlier = 1;
    for (int i = 0; i < trend->degree; i++) {
        power *= steps / trend->steps;
        power_earlier /= 2;
    }
    if (!trend->degree)
        return trend->later;
    double rise = (trend->later - trend->earlier) * (power - power_earlier) / (1 - power_earlier);
    return EW_MAX(trend->earlier + rise, trend->earlier * power);
}

/* Returns a value's likely size: by the trends if those were measured, and otherwise a share of its bound. */
static ew_size size_by(const ew_value_trends *trends, const ew_problem *problem, double steps)
{
    double length = ew_bound_length(problem, steps), bits = ew_bound_bits(problem, steps);
    if (!problem->sizes.known) {
        length = 1 + SHARE_OF_BOUND * (length - 1);
        return (ew_size){length, length, SHARE_OF_BOUND * bits / 64 + 0.5};
    }
    length = EW_MIN(length, EW_MAX(trend_at(&trends->length, steps), 1));
    double nonzero = EW_MIN(length, EW_MAX(trend_at(&trends->nonzero, steps), 1));
    return (ew_size){length, nonzero, EW_MIN(bits, trend_at(&trends->bits, steps)) / 64 + 0.5};
}

ew_size ew_state_size(const ew_problem *problem, double steps)
{
    return size_by(&problem->sizes.mean, problem, steps);
}

ew_size ew_result_size(const ew_problem *problem, double steps)
{
    ew_size size = size_by(problem->query.rows ? &problem->sizes.mean : &problem->sizes.largest, problem, steps);
    size.length += (double)problem->factors.degree;
    size.nonzero = EW_MIN(size.length, size.nonzero * (double)EW_MAX(problem->factors.most_terms, 1));
    size.limbs += problem->factor_bits / 64;
    return size;
}

double ew_likely_states(const ew_problem *problem, double steps)
{
    double kept = ew_bound_kept_states(problem, steps, (double)problem->query.last - steps);
    double share = problem->sizes.known ? trend_at(&problem->sizes.occupied, steps) : SHARE_OF_BOUND;
    return EW_MIN(kept * EW_MIN(share, 1), ew_bound_states(problem, steps));
}

double ew_cost_product(double limbs)
{
    double depth = ew_rough_log2(limbs);
    return EW_MIN(LIMB_NS * limbs * limbs, PRODUCT_NS * limbs * EW_MAX(depth * depth, 1));
}

double ew_cost_pass(ew_size size, double multiplier_limbs)
{
    double shorter = EW_MAX(EW_MIN(size.limbs, multiplier_limbs), 1), longer = EW_MAX(size.limbs, multiplier_limbs);
    double product = longer / shorter * ew_cost_product(shorter);
    return VALUE_NS + size.length * ZERO_NS + size.nonzero * (COEFFICIENT_NS + product);
}

static double transitions_each(const ew_problem *problem)
{
    return problem->sizes.known ? problem->sizes.transitions : problem->terms;
}

double ew_likely_products(const ew_problem *problem)
{
    return problem->sizes.known ? problem->sizes.products : problem->terms;
}

/* Returns the time of a step in which the arithmetic for each state takes so long. */
static double cost_of_step(const ew_problem *problem, double steps, double arithmetic)
{
    double states = ew_likely_states(problem, steps), transitions = states * transitions_each(problem);
    double levels = ew_bound_kept_levels(problem, steps, (double)problem->query.last - steps);
    double grouping = EW_MIN(levels * LEVEL_NS, transitions * SORTED_NS);
    return STEP_NS + grouping + transitions * TRANSITION_NS + states * (STATE_NS + arithmetic);
}

double ew_cost_binary_step(const ew_problem *problem, double steps)
{
    ew_size size = ew_state_size(problem, steps);
    double weight_limbs = (double)problem->weight_limbs, arithmetic = 0;
    if (!problem->plain) {
        arithmetic += transitions_each(problem) * (VARYING_NS + REDUCED_LIMB_NS * weight_limbs);
        weight_limbs *= SHARE_OF_BOUND; /* which is for the highest level */
    }
    arithmetic += ew_likely_products(problem) * ew_cost_pass(size, weight_limbs);
    arithmetic += problem->falls * ew_cost_pass(size, 1); /* the running sums are added at each state */
    return cost_of_step(problem, steps, arithmetic);
}

double ew_cost_decimal_step(const ew_problem *problem, double steps)
{
    double lanes = ew_state_size(problem, steps).length * (ew_bound_bits(problem, steps) / EW_LANE_BITS + 1);
    return cost_of_step(problem, steps, DECIMAL_SUM_NS + (ew_likely_products(problem) + 1) * lanes * LANE_NS);
}

/* Returns the likely number of results for one step count. */
static double likely_results(const ew_problem *problem, double steps)
{
    if (!problem->query.rows)
        return 1;
    return EW_MIN(ew_likely_states(problem, steps), ew_bound_levels(problem, steps) * problem->model->shown_layers);
}

double ew_cost_results_pass(const ew_problem *problem, double steps)
{
    return EW_MAX(likely_results(problem, steps), 1) * ew_cost_pass(ew_result_size(problem, steps), 1);
}

static double cost_of_conversion(double limbs)
{
    double depth = ew_rough_log2(limbs);
    return CONVERTED_NUMBER_NS + limbs * EW_MAX(CONVERTED_LIMB_NS * depth * depth * depth, CONVERTED_LEAST_NS);
}

double ew_cost_binary_delivery(const ew_problem *problem, double steps)
{
    const ew_query *query = &problem->query;
    ew_size size = ew_result_size(problem, steps);
    double divisor_limbs = ew_divisor_bits(&problem->divisor, steps) / 64, each;
    int integral = ew_divisor_is_one(&problem->divisor);
    double reduction = integral ? 0 : REDUCED_LIMB_NS * (size.limbs + divisor_limbs);
    if (problem->sizes.much_cancels)
        reduction += GCD_LIMB_NS * size.limbs + GCD_PRODUCTS * ew_cost_product(size.limbs);
    if (!query->printed) {
        each = COPIED_ENTRY_NS + size.length * (integral ? COPIED_INTEGER_NS : COPIED_FRACTION_NS);
        each += size.nonzero * (reduction + COPIED_LIMB_NS * (size.limbs + divisor_limbs));
    } else if (query->digits) {
        each =
            PRINTED_ENTRY_NS + ROUNDED_BINARY_NS + cost_of_conversion((double)query->digits / EW_DIGITS_PER_BIT / 64);
    } else {
        double number = reduction + cost_of_conversion(size.limbs);
        if (!integral)
            number += cost_of_conversion(divisor_limbs);
        each = PRINTED_ENTRY_NS + size.length * PRINTED_NUMBER_NS + size.nonzero * number;
    }
    return likely_results(problem, steps) * each;
}

double ew_cost_decimal_delivery(const ew_problem *problem, double steps)
{
    if (problem->query.digits) { /* the leading limbs are decimal already */
        double digit_limbs = (double)problem->query.digits / EW_DIGITS_PER_BIT / 64;
        return likely_results(problem, steps) * (PRINTED_ENTRY_NS + ROUNDED_NUMBER_NS + PRINTED_LIMB_NS * digit_limbs);
    }
    ew_size size = ew_result_size(problem, steps);
    double number = PRINTED_LIMB_NS * size.limbs;
    if (!ew_divisor_is_one(&problem->divisor))
        number += REDUCED_LIMB_NS * size.limbs + PRINTED_LIMB_NS * ew_divisor_bits(&problem->divisor, steps) / 64;
    return likely_results(problem, steps) *
           (PRINTED_ENTRY_NS + size.length * PRINTED_NUMBER_NS + size.nonzero * number);
}

/* Returns the sum of the cost at `count` step counts, `every` apart from the first, by the midpoint rule. */
static double sum_of_cost(ew_step_cost *cost, const ew_problem *problem, double first, double every, double count)
{
    int samples = (int)EW_MIN(count, SAMPLES);
    double sum = 0;
    for (int i = 0; i < samples; i++)
        sum += cost(problem, first + every * ((i + 0.5) * count / samples - 0.5)) * count / samples;
    return sum;
}

double ew_cost_between(ew_step_cost *cost, const ew_problem *problem, double first, double last)
{
    return sum_of_cost(cost, problem, first, 1, EW_MAX(last - first + 1, 0));
}

double ew_cost_of_asked(ew_step_cost *cost, const ew_problem *problem, double count)
{
    return sum_of_cost(cost, problem, (double)problem->query.first, (double)problem->query.every, count);
}
