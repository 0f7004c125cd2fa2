#include "problem.h"

#include "memory.h"
#include "parallel.h"

#include <limits.h>

_Static_assert(sizeof(long) == 8 && GMP_NUMB_BITS == 64, "the engine needs 64-bit longs and limbs");

#define MOST_STEPS 1000000000000UL /* times the longest jump, this fits a long */
#define FAR 4000000000000000000L

/* An upper bound on log2 |number|, within 1/256 where that matters. */
static double log2_bound(mpz_srcptr number)
{
    if (mpz_cmpabs_ui(number, 1) <= 0)
        return 0;
    unsigned long exponent = mpz_size(number) > 4 ? 1 : 256;
    mpz_t power;
    mpz_init(power);
    mpz_pow_ui(power, number, exponent);
    double bits = (double)mpz_sizeinbase(power, 2) / (double)exponent;
    mpz_clear(power);
    return bits;
}

static int parse_ratio(mpq_ptr out, const char *text)
{
    if (mpq_set_str(out, text, 0) || !mpz_sgn(mpq_denref(out)))
        return 0;
    mpq_canonicalize(out);
    return 1;
}

static int valid(const ew_model *model, const ew_query *query)
{
    int target = query->rows || query->moment >= 0 ||
                 (query->moment == EW_NO_MOMENT && query->layer >= EW_ANY && query->layer < model->layers &&
                  query->level > -FAR && query->level < FAR);
    return target && query->first <= query->last && query->last <= MOST_STEPS && query->every && query->threads >= 0 &&
           query->threads <= EW_MOST_THREADS;
}

static void note_move(ew_problem *problem, const ew_rule *rule, const ew_move *move)
{
    int named = move->layer < problem->model->named;
    long jump = named ? -rule->level : move->jump;
    if (named && rule->period) { /* from any level at all */
        problem->fall = FAR;
        problem->rise = problem->model->integers ? FAR : problem->rise;
    }
    problem->rise = EW_MAX(problem->rise, jump);
    problem->fall = EW_MAX(problem->fall, -jump);
    if (rule->period && !named) {
        problem->pattern_rise = EW_MAX(problem->pattern_rise, jump);
        problem->pattern_fall = EW_MAX(problem->pattern_fall, -jump);
    } else {
        problem->fixed_low = EW_MIN(problem->fixed_low, rule->level + jump);
        problem->fixed_high = EW_MAX(problem->fixed_high, rule->level + jump);
    }
}

/* Puts alpha and the unit into the weights. A row's absolute sum grows by at most its largest rule's. */
static void fix_weights(ew_problem *problem)
{
    const ew_model *model = problem->model;
    mpz_t sum, most;
    mpz_inits(sum, most, NULL);
    problem->fixed_low = problem->fixed_high = model->start_level;
    for (size_t r = 0; r < model->rules_count; r++) {
        const ew_rule *rule = model->rules + r;
        double terms = 0;
        mpz_set_ui(sum, 0);
        for (size_t i = 0; i < rule->moves_count; i++) {
            ew_poly *weight = problem->weights[r] + i;
            ew_scaling_apply(weight, &problem->scaling, rule->moves[i].weight, 1);
            for (size_t j = 0; j < weight->length; j++) {
                (mpz_sgn(weight->c + j) < 0 ? mpz_sub : mpz_add)(sum, sum, weight->c + j);
                terms += mpz_sgn(weight->c + j) != 0;
            }
            if (weight->length) {
                problem->degree = EW_MAX(problem->degree, weight->length - 1);
                note_move(problem, rule, rule->moves + i);
            }
        }
        problem->terms = EW_MAX(problem->terms, terms);
        if (mpz_cmp(sum, most) > 0)
            mpz_set(most, sum);
    }
    problem->growth = log2_bound(most);
    problem->weight_limbs = mpz_size(most);
    mpz_clears(sum, most, NULL);
}

int ew_problem_init(ew_problem *problem, const ew_model *model, const ew_plan *plan, const ew_query *query)
{
    *problem = (ew_problem){.model = model, .plan = plan, .query = *query, .scaling.has_alpha = query->alpha != NULL};
    problem->query.alpha = problem->query.scale = NULL;
    problem->query.threads = query->threads ? query->threads : ew_cores();
    mpq_init(problem->scaling.alpha);
    mpz_inits(problem->scaling.unit, problem->base, NULL);
    size_t degree = 0;
    EW_NEW(problem->weights, model->rules_count);
    for (size_t r = 0; r < model->rules_count; r++) {
        EW_NEW(problem->weights[r], model->rules[r].moves_count);
        for (size_t i = 0; i < model->rules[r].moves_count; i++) {
            ew_poly_parse(problem->weights[r] + i, model->rules[r].moves[i].weight);
            degree = EW_MAX(degree, problem->weights[r][i].length - 1);
        }
    }

    mpq_t ratio;
    mpq_init(ratio);
    int good = valid(model, query) && parse_ratio(problem->scaling.alpha, query->alpha ? query->alpha : "0") &&
               parse_ratio(ratio, query->scale ? query->scale : "1");
    if (good) {
        problem->query.last -= (query->last - query->first) % query->every;
        /* scale / (denominator q^degree) = r / base in lowest terms, and unit = q^degree r */
        mpz_pow_ui(problem->scaling.unit, mpq_denref(problem->scaling.alpha), degree);
        mpz_set_str(problem->base, model->denominator, 10);
        mpz_mul(problem->base, problem->base, problem->scaling.unit);
        mpz_mul(mpq_denref(ratio), mpq_denref(ratio), problem->base);
        mpq_canonicalize(ratio);
        mpz_mul(problem->scaling.unit, problem->scaling.unit, mpq_numref(ratio));
        mpz_set(problem->base, mpq_denref(ratio));
        problem->base_bits = log2_bound(problem->base);
        fix_weights(problem);
    }
    mpq_clear(ratio);
    return good ? EW_OK : EW_BAD_QUERY;
}

void ew_problem_clear(ew_problem *problem)
{
    for (size_t r = 0; r < problem->model->rules_count; r++)
        ew_polys_free(problem->weights[r], problem->model->rules[r].moves_count);
    ew_release(problem->weights);
    mpq_clear(problem->scaling.alpha);
    mpz_clears(problem->scaling.unit, problem->base, NULL);
}

/* The first rule that is not before (layer, period, level), or NULL if that is in another layer. */
static const ew_rule *rule_from(const ew_model *model, int layer, long period, long level)
{
    size_t low = 0, high = model->rules_count;
    while (low < high) {
        const ew_rule *rule = model->rules + (low + high) / 2;
        int before = rule->layer != layer     ? rule->layer < layer
                     : rule->period != period ? rule->period < period
                                              : rule->level < level;
        if (before)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low < model->rules_count && model->rules[low].layer == layer ? model->rules + low : NULL;
}

const ew_rule *ew_rule_for(const ew_model *model, int layer, long level)
{
    for (long period = 0;;) {
        long residue = period ? (level % period + period) % period : level;
        const ew_rule *rule = rule_from(model, layer, period, residue);
        if (!rule || (rule->period == period && rule->level == residue))
            return rule;
        period = EW_MAX(period + 1, rule->period);
    }
}

static double highest_level(const ew_problem *problem, double steps)
{
    double by_patterns = (double)problem->fixed_high + steps * (double)problem->pattern_rise;
    double by_all = (double)problem->model->start_level + steps * (double)problem->rise;
    return EW_MIN(EW_MIN(by_patterns, by_all), (double)problem->model->highest);
}

int ew_plan_applies(const ew_problem *problem)
{
    return problem->plan && mpz_sgn(problem->scaling.unit) &&
           (double)problem->query.max_level >= highest_level(problem, (double)problem->query.last);
}

double ew_bound_bits(const ew_problem *problem, double steps)
{
    return problem->growth * steps + 1 + (problem->query.rows ? 0 : 64.0 * EW_MAX(problem->query.moment, 0));
}

double ew_bound_length(const ew_problem *problem, double steps)
{
    return (double)problem->degree * steps + 1;
}

double ew_bound_bytes(const ew_problem *problem, double steps)
{
    return ew_bound_length(problem, steps) * (ew_bound_bits(problem, steps) / 8 + 56) + 128;
}

double ew_bound_levels(const ew_problem *problem, double steps)
{
    double by_patterns = (double)problem->fixed_low - steps * (double)problem->pattern_fall;
    double by_all = (double)problem->model->start_level - steps * (double)problem->fall;
    double low = EW_MAX(EW_MAX(by_patterns, by_all), (double)problem->model->lowest);
    double high = EW_MIN(highest_level(problem, steps), (double)problem->query.max_level);
    return EW_MAX(high - low, 0) + 1;
}

double ew_bound_states(const ew_problem *problem, double steps)
{
    const ew_model *model = problem->model;
    const ew_plan *plan = problem->plan;
    double states = ew_bound_levels(problem, steps) * (model->layers - model->named) + model->named;
    if (!ew_plan_applies(problem) || !plan->forms_count)
        return states;
    double counts[2] = {0, 0}; /* the kernel method's stride is 1 or 2 */
    for (size_t i = 0; i < plan->forms_count; i++) {
        const ew_family *family = &plan->forms[i].family;
        if (family->layer != EW_ANY)
            counts[family->phase] += 1 + (family->spacing ? steps / (double)(family->stride * family->k_step) : 0);
    }
    return EW_MIN(states, EW_MAX(counts[0], counts[1]));
}

double ew_cost_pass(const ew_problem *problem, double steps)
{
    double limbs = ew_bound_bits(problem, steps) / 64;
    return 30 + ew_bound_length(problem, steps) * (15 + limbs * (double)EW_MAX(problem->weight_limbs, 1));
}

double ew_problem_count(const ew_problem *problem)
{
    return (double)((problem->query.last - problem->query.first) / problem->query.every + 1);
}
