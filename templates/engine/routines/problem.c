#include "problem.h"

#include "bounds.h"
#include "memory.h"
#include "parallel.h"
#include "unit.h"
#include "weights.h"

_Static_assert(sizeof(long) == 8 && GMP_NUMB_BITS == 64, "the engine needs 64-bit longs and limbs");

/* The bits of number^e, over e, exceed log2 |number| by at most 1 / e. For a number of more than a few limbs, e = 1 is
 * close enough. These bear only on how close the bound is. */
enum { SHARPENING_POWER = 256, MOST_SHARPENED_LIMBS = 4 };

double ew_log2_bound(mpz_srcptr number)
{
    if (mpz_cmpabs_ui(number, 1) <= 0)
        return 0;
    unsigned long exponent = mpz_size(number) > MOST_SHARPENED_LIMBS ? 1 : SHARPENING_POWER;
    mpz_t power;
    mpz_init(power);
    mpz_pow_ui(power, number, exponent);
    double bits = (double)mpz_sizeinbase(power, 2) / (double)exponent;
    mpz_clear(power);
    return bits;
}

/* Returns 0 if the text is not a fraction. */
static int parse_ratio(mpq_ptr out, const char *text)
{
    if (mpq_set_str(out, text, 0) || !mpz_sgn(mpq_denref(out)))
        return 0;
    mpq_canonicalize(out);
    return 1;
}

static int is_valid(const ew_model *model, const ew_query *query)
{
    int target = query->rows || (query->moment >= 0 && query->layer >= EW_ALL && query->layer < model->shown_layers &&
                                 -EW_FAR <= query->level && query->level <= query->top && query->top <= EW_FAR);
    return target && query->first <= query->last && query->last <= EW_MOST_STEPS && query->every &&
           query->threads >= 0 && query->threads <= EW_MOST_THREADS && query->digits >= 0;
}

/* Widens the problem's bounds on rises, falls and fixed levels to take in one move. */
static void note_move(ew_problem *problem, const ew_rule *rule, const ew_move *move)
{
    long jump = move->reach == EW_TO ? move->jump - rule->level : move->jump;
    if (move->reach == EW_TO && rule->period) { /* from any level at all */
        problem->fall = EW_FAR;
        problem->rise = problem->model->integers ? EW_FAR : EW_MAX(problem->rise, move->jump);
    }
    problem->rise = EW_MAX(problem->rise, jump);
    problem->fall = EW_MAX(problem->fall, -jump);
    if (rule->period && move->reach != EW_TO) {
        problem->periodic_rise = EW_MAX(problem->periodic_rise, jump);
        problem->periodic_fall = EW_MAX(problem->periodic_fall, -jump);
    } else {
        problem->fixed_low = EW_MIN(problem->fixed_low, rule->level + jump);
        problem->fixed_high = EW_MAX(problem->fixed_high, rule->level + jump);
    }
    if (move->reach == EW_BELOW) {
        problem->fall = problem->periodic_fall = EW_FAR;
        problem->falls = EW_MAX(problem->falls, 1 + move->order);
    }
    problem->plain &= move->reach != EW_BELOW && ew_move_is_plain(move);
}

/* Records how far the moves lead and of what kinds they are. It leaves out those whose weight is zero. */
static void note_moves(ew_problem *problem)
{
    const ew_model *model = problem->model;
    problem->rise = problem->fall = problem->periodic_rise = problem->periodic_fall = problem->falls = 0;
    problem->fixed_low = problem->fixed_high = model->start_level;
    problem->plain = 1;
    for (size_t r = 0; r < model->rules_count; r++)
        for (size_t i = 0; i < model->rules[r].moves_count; i++)
            if (problem->weights[r][i].length)
                note_move(problem, model->rules + r, model->rules[r].moves + i);
}

void ew_bound_weight(mpz_ptr out, const ew_problem *problem, size_t rule, size_t move)
{
    const ew_rule *source = problem->model->rules + rule;
    long k = ew_move_is_plain(source->moves + move) ? 0 : (long)ew_most_k(problem, source, source->moves + move);
    ew_weight_bound(out, problem->weights[rule] + move, source->moves + move, k, problem->model, &problem->scaling);
}

/* Puts alpha and the unit into the weights. In a step, the absolute sum of a row's coefficients is multiplied by at
 * most the largest absolute sum of the coefficients in one rule's weights; that gives the growth. */
static void fix_weights(ew_problem *problem)
{
    const ew_model *model = problem->model;
    mpz_t sum, most, size;
    mpz_inits(sum, most, size, NULL);
    for (size_t r = 0; r < model->rules_count; r++) {
        const ew_rule *rule = model->rules + r;
        double terms = 0;
        mpz_set_ui(sum, 0);
        for (size_t i = 0; i < rule->moves_count; i++) {
            const ew_move *move = rule->moves + i;
            ew_poly *weight = problem->weights[r] + i;
            long k = ew_move_is_plain(move) ? 0 : (long)ew_most_k(problem, rule, move);
            ew_scaling_apply(weight, &problem->scaling, move->weight, 1);
            ew_bound_weight(size, problem, r, i);
            mpz_add(sum, sum, size);
            for (size_t j = 0; j < weight->length; j++)
                if (mpz_sgn(weight->c + j))
                    terms++;
            if (weight->length && !problem->scaling.has_alpha)
                problem->degree =
                    EW_MAX(problem->degree, weight->length - 1 + (size_t)(move->shift + move->k_rate * k));
        }
        problem->terms = EW_MAX(problem->terms, terms);
        if (mpz_cmp(sum, most) > 0)
            mpz_set(most, sum);
    }
    problem->growth = ew_log2_bound(most);
    problem->weight_limbs = mpz_size(most);
    mpz_clears(sum, most, size, NULL);
}

/* Raises the growth, which so far counts an open fall as one move. There are two ways, and this takes the lower. A fall
 * multiplies a row's absolute sum by at most its number of levels. Or else take the sum of 2^level * |weight|, which is
 * no less and begins at 2^start: a move multiplies that by at most 2^rise, and a fall by at most twice as much.
 * Each further running sum, for a fall of a higher order, multiplies by the number of levels or by 2 again. */
static void allow_for_falls(ew_problem *problem)
{
    double last = (double)problem->query.last, by_levels = 1, by_rise = (double)problem->rise + problem->falls;
    for (double levels = ew_highest_level(problem, last) + 1; levels > 2; levels /= 2)
        by_levels++;
    by_levels *= problem->falls;
    if (by_rise < by_levels)
        problem->for_falls = (ew_bits_bound){by_rise, (double)problem->model->start_level};
    else
        problem->for_falls = (ew_bits_bound){by_levels, 0};
    problem->growth += problem->for_falls.per_step;
}

int ew_problem_init(ew_problem *problem, const ew_model *model, const ew_plan *plan, const ew_query *query)
{
    *problem = (ew_problem){.model = model, .plan = plan, .query = *query, .scaling.has_alpha = query->alpha != NULL};
    problem->query.alpha = problem->query.scale = NULL;
    problem->query.threads = query->threads ? query->threads : ew_cores();
    problem->team = ew_team_new(problem->query.threads);
    if (query->layer == EW_ALL) {
        problem->query.level = -EW_FAR;
        problem->query.top = EW_FAR;
    }
    mpq_init(problem->scaling.alpha);
    mpz_inits(problem->scaling.unit, problem->scaling.last_unit, problem->divisor.constant, problem->divisor.base,
              NULL);
    EW_NEW(problem->weights, model->rules_count);
    for (size_t r = 0; r < model->rules_count; r++) {
        EW_NEW(problem->weights[r], model->rules[r].moves_count);
        for (size_t i = 0; i < model->rules[r].moves_count; i++)
            ew_poly_parse(problem->weights[r] + i, model->rules[r].moves[i].weight);
    }

    mpq_t scale;
    mpq_init(scale);
    int status = EW_BAD_QUERY;
    if (is_valid(model, &problem->query) && parse_ratio(problem->scaling.alpha, query->alpha ? query->alpha : "0") &&
        parse_ratio(scale, query->scale ? query->scale : "1")) {
        problem->query.last -= (query->last - query->first) % query->every;
        note_moves(problem);
        status = ew_choose_unit(problem, scale) && ew_fix_factors(problem) ? EW_OK : EW_TOO_LARGE;
    }
    if (status == EW_OK) {
        fix_weights(problem);
        if (problem->plain) /* some weights may be zero at this alpha */
            note_moves(problem);
        if (problem->falls)
            allow_for_falls(problem);
        problem->far_bound = (ew_bits_bound){problem->growth, problem->for_falls.constant};
    }
    mpq_clear(scale);
    return status;
}

void ew_problem_clear(ew_problem *problem)
{
    for (size_t r = 0; r < problem->model->rules_count; r++)
        ew_polys_free(problem->weights[r], problem->model->rules[r].moves_count);
    ew_release(problem->weights);
    ew_team_free(problem->team);
    mpq_clear(problem->scaling.alpha);
    mpz_clears(problem->scaling.unit, problem->scaling.last_unit, problem->divisor.constant, problem->divisor.base,
               NULL);
    ew_factors_clear(&problem->factors);
}

static int comes_before(const ew_rule *rule, int layer, long period, long level)
{
    if (rule->layer != layer)
        return rule->layer < layer;
    if (rule->period != period)
        return rule->period < period;
    return rule->level < level;
}

/* Returns the first rule that is not before (layer, period, level), or NULL if that is in another layer. */
static const ew_rule *rule_from(const ew_model *model, int layer, long period, long level)
{
    size_t low = 0, high = model->rules_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (comes_before(model->rules + middle, layer, period, level))
            low = middle + 1;
        else
            high = middle;
    }
    return low < model->rules_count && model->rules[low].layer == layer ? model->rules + low : NULL;
}

/* Tries the layer's periods from the least up. A search that fails ends on a rule that shows which period is next. */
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

const ew_factor *ew_state_factor(const ew_problem *problem, int layer, long level)
{
    const ew_model *model = problem->model;
    const ew_factors *factors = &problem->factors;
    const ew_rule *rule = ew_model_has_factors(model) ? ew_rule_for(model, layer, level) : NULL;
    return rule ? factors->by_rule + (rule - model->rules) : factors->by_rule + factors->count - 1;
}

int ew_plan_applies(const ew_problem *problem)
{
    if (!problem->plan || (problem->plan->forms_count && ew_model_has_factors(problem->model)))
        return 0;
    return mpz_sgn(problem->scaling.unit) &&
           (double)problem->query.max_level >= ew_highest_level(problem, (double)problem->query.last);
}

int ew_prints_from_decimal(const ew_problem *problem)
{
    const ew_query *query = &problem->query;
    if (!query->printed || query->digits || ew_divisor_is_one(&problem->divisor))
        return query->printed;
    if (ew_divisor_is_constant(&problem->divisor))
        return ew_divisor_small_base(&problem->divisor) != 0;
    int coprime = ew_divisor_small_base(&problem->divisor) && (query->rows || query->level == query->top);
    for (size_t r = 0; r < problem->model->rules_count; r++)
        for (size_t i = 0; i < problem->model->rules[r].moves_count; i++)
            for (size_t j = 0; coprime && j < problem->weights[r][i].length; j++) {
                mpz_srcptr c = problem->weights[r][i].c + j;
                coprime = !mpz_sgn(c) || mpz_gcd_ui(NULL, c, mpz_get_ui(problem->divisor.base)) == 1;
            }
    return coprime;
}

int ew_is_summed(const ew_problem *problem, int shown, long level)
{
    const ew_query *query = &problem->query;
    if (shown < 0 || level < query->level || level > query->top)
        return 0;
    if (query->layer == EW_ANY)
        return shown >= problem->model->shown_named;
    return query->layer == EW_ALL || query->layer == shown;
}

void ew_add_share(ew_poly *sum, const ew_poly *weight, const ew_problem *problem, int layer, long level)
{
    if (!ew_is_summed(problem, ew_shown_layer(problem->model, layer), level))
        return;
    const ew_factor *factor = ew_state_factor(problem, layer, level);
    for (const ew_scaled_term *term = factor->terms; term < factor->terms + factor->count; term++) {
        if (!problem->query.moment) {
            ew_poly_addmul_shifted(sum, weight, &term->number, term->power);
            continue;
        }
        if (!level)
            continue;
        mpz_t multiplier;
        mpz_init_set_si(multiplier, level);
        mpz_pow_ui(multiplier, multiplier, (unsigned long)problem->query.moment);
        mpz_mul(multiplier, multiplier, term->number.c);
        ew_poly_addmul_shifted(sum, weight, &(ew_poly){.c = multiplier, .length = 1}, term->power);
        mpz_clear(multiplier);
    }
}

double ew_problem_count(const ew_problem *problem)
{
    return (double)((problem->query.last - problem->query.first) / problem->query.every + 1);
}
