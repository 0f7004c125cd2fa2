#include "unit.h"

#include "bounds.h"
#include "memory.h"
#include "weights.h"

#include <stdlib.h>
#include <string.h>

/* A job with longer weights, or with a higher power of alpha in one, is refused before those are computed. */
#define MOST_WEIGHT_BITS 1e8
#define MOST_DIVISOR_BITS 1e7 /* of a divisor at all levels together; their common multiple takes a second */
#define MOST_DEGREE 1e17      /* it fits a long */

#define BITS_PER_DIGIT 4.0 /* above log2 10 */

/* Returns a bound on the levels that the job keeps. */
static double highest_kept(const ew_problem *problem)
{
    const ew_query *query = &problem->query;
    double last = (double)query->last, high = EW_MIN(ew_highest_level(problem, last), (double)query->max_level);
    double rise = (double)problem->rise, fall = (double)problem->fall, start = (double)problem->model->start_level;
    if (!query->rows && rise > 0) {
        /* After n steps a kept level is at most start + n rise, and at most top + (last - n) fall. The lesser of those
         * is greatest where they meet. Two levels more allow for rounding. */
        double meeting = (fall * (start + last * rise) + rise * (double)query->top) / (rise + fall) + 2;
        high = EW_MIN(high, EW_MAX(start, meeting));
    }
    return high;
}

double ew_most_k(const ew_problem *problem, const ew_rule *rule, const ew_move *move)
{
    if (!rule->period)
        return 0;
    double level = EW_MAX(EW_MAX(highest_kept(problem), -ew_lowest_level(problem, (double)problem->query.last)), 0);
    return level / (double)rule->period + (double)labs(move->k_origin) + 1;
}

/* Whether an earlier move has the same divisor at the same values of k, as the copies of a layer do. */
static int repeats_divisor(const ew_model *model, const ew_rule *rule, const ew_move *move)
{
    for (const ew_rule *earlier = model->rules; earlier <= rule; earlier++)
        for (size_t i = 0; earlier->period == rule->period && i < earlier->moves_count; i++) {
            const ew_move *other = earlier->moves + i;
            if (other == move)
                return 0;
            if (other->divisor && other->k_origin == move->k_origin && !strcmp(other->divisor, move->divisor))
                return 1;
        }
    return 0;
}

/* Sets the least common multiple of all divisors at the levels that the job keeps. Returns 0 if it would be far too
 * long. Only a rule with a period has divisors. */
static int multiple_of_divisors(mpz_ptr out, const ew_problem *problem)
{
    const ew_model *model = problem->model;
    double low = ew_lowest_level(problem, (double)problem->query.last), high = highest_kept(problem);
    double room = MOST_DIVISOR_BITS;
    mpz_set_ui(out, 1);
    for (const ew_rule *rule = model->rules; rule < model->rules + model->rules_count; rule++)
        for (size_t i = 0; i < rule->moves_count; i++) {
            const ew_move *move = rule->moves + i;
            if (!move->divisor || repeats_divisor(model, rule, move))
                continue;
            /* C's division rounds towards zero, which is 1 too high for most negative levels. */
            long first = (long)low / rule->period - move->k_origin - (low < 0 ? 1 : 0);
            if (!ew_include_divisors(out, &room, move, first, (long)high / rule->period - move->k_origin))
                return 0;
        }
    return 1;
}

int ew_choose_unit(ew_problem *problem, mpq_ptr scale)
{
    const ew_model *model = problem->model;
    mpz_ptr unit = problem->scaling.unit, base = problem->divisor.base;
    mpq_srcptr alpha = problem->scaling.alpha;
    double degree = 0, ratio_power = 0, ratio_bits = 0;
    for (size_t r = 0; r < model->rules_count; r++)
        for (size_t i = 0; i < model->rules[r].moves_count; i++) {
            const ew_move *move = model->rules[r].moves + i;
            double k = ew_most_k(problem, model->rules + r, move), length = (double)problem->weights[r][i].length;
            degree = EW_MAX(degree, length - 1 + (double)move->shift + (double)move->k_rate * k);
            if (move->ratio) {
                ratio_power = EW_MAX(ratio_power, k);
                ratio_bits = EW_MAX(ratio_bits, k * BITS_PER_DIGIT * (double)strlen(move->ratio));
            }
        }
    mpz_set_str(base, model->ratio_denominator, 10);
    double alpha_bits = ew_log2_bound(mpq_numref(alpha)) + ew_log2_bound(mpq_denref(alpha));
    if (ratio_bits + ratio_power * ew_log2_bound(base) + degree * alpha_bits > MOST_WEIGHT_BITS || degree > MOST_DEGREE)
        return 0;
    mpz_pow_ui(base, base, (unsigned long)ratio_power);
    mpz_pow_ui(unit, mpq_denref(alpha), (unsigned long)degree);
    mpz_mul(unit, unit, base);
    if (!multiple_of_divisors(base, problem))
        return 0;
    mpz_mul(unit, unit, base);
    mpz_set_str(base, model->denominator, 10);
    mpz_mul(base, base, unit);
    mpz_mul(mpq_denref(scale), mpq_denref(scale), base);
    mpq_canonicalize(scale);
    mpz_mul(unit, unit, mpq_numref(scale));
    mpz_set(base, mpq_denref(scale));
    problem->divisor.base_bits = ew_log2_bound(base);
    return 1;
}

int ew_fix_factors(ew_problem *problem)
{
    ew_scaling *scaling = &problem->scaling;
    long degree = ew_model_factor_degree(problem->model);
    double alpha_bits = ew_log2_bound(mpq_numref(scaling->alpha)) + ew_log2_bound(mpq_denref(scaling->alpha));
    if ((double)degree * alpha_bits > MOST_WEIGHT_BITS)
        return 0;
    mpz_pow_ui(scaling->last_unit, mpq_denref(scaling->alpha), (unsigned long)degree);
    ew_factors_init(&problem->factors, problem->divisor.constant, problem->model, scaling);
    problem->divisor.constant_bits = ew_log2_bound(problem->divisor.constant);
    problem->factor_bits = ew_log2_bound(problem->factors.largest);
    return 1;
}
