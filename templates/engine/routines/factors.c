#include "factors.h"

#include "memory.h"

long ew_model_factor_degree(const ew_model *model)
{
    long degree = 0;
    for (const ew_rule *rule = model->rules; rule < model->rules + model->rules_count; rule++)
        for (size_t i = 0; i < rule->factor_count; i++)
            degree = EW_MAX(degree, rule->factor[i].power);
    return degree;
}

/* Adds number * alpha^power to a factor whose terms have no higher power, and which has room for one more. */
static void add_term(ew_factor *factor, mpz_srcptr number, size_t power)
{
    if (!factor->count || factor->terms[factor->count - 1].power != power)
        factor->terms[factor->count++].power = power;
    ew_poly *sum = &factor->terms[factor->count - 1].number;
    ew_poly_extend(sum, 1);
    mpz_add(sum->c, sum->c, number);
    if (!mpz_sgn(sum->c)) {
        ew_poly_clear(sum);
        factor->count--;
    }
}

/* Sets the rule's factor as integers. At alpha = p / q, the term c alpha^i becomes the number c p^i last_unit / q^i. */
static void scale_factor(ew_factor *factor, const ew_rule *rule, const ew_scaling *scaling)
{
    mpz_t number, power;
    mpz_inits(number, power, NULL);
    EW_NEW(factor->terms, rule->factor_count);
    for (const ew_factor_term *term = rule->factor; term < rule->factor + rule->factor_count; term++) {
        mpz_set_str(number, term->coefficient, 10);
        if (!scaling->has_alpha) {
            add_term(factor, number, (size_t)term->power);
            continue;
        }
        mpz_mul(number, number, scaling->last_unit);
        mpz_pow_ui(power, mpq_denref(scaling->alpha), (unsigned long)term->power);
        mpz_divexact(number, number, power);
        mpz_pow_ui(power, mpq_numref(scaling->alpha), (unsigned long)term->power);
        mpz_mul(number, number, power);
        add_term(factor, number, 0);
    }
    mpz_clears(number, power, NULL);
}

/* Raises the sizes that the set records to those of one factor. */
static void note_size(ew_factors *factors, const ew_factor *factor)
{
    mpz_t sum;
    mpz_init(sum);
    for (const ew_scaled_term *term = factor->terms; term < factor->terms + factor->count; term++) {
        if (mpz_sgn(term->number.c) < 0)
            mpz_sub(sum, sum, term->number.c);
        else
            mpz_add(sum, sum, term->number.c);
        factors->degree = EW_MAX(factors->degree, term->power);
    }
    factors->most_terms = EW_MAX(factors->most_terms, factor->count);
    if (mpz_cmp(sum, factors->largest) > 0)
        mpz_swap(sum, factors->largest);
    mpz_clear(sum);
}

void ew_factors_init(ew_factors *factors, mpz_ptr constant, const ew_model *model, const ew_scaling *scaling)
{
    size_t rules = 0;
    mpz_set_ui(constant, 1);
    if (ew_model_has_factors(model)) {
        rules = model->rules_count;
        mpz_set_str(constant, model->factor_denominator, 10);
        mpz_mul(constant, constant, scaling->last_unit);
    }
    *factors = (ew_factors){.count = rules + 1};
    mpz_init(factors->largest);
    EW_NEW(factors->by_rule, factors->count);
    for (size_t r = 0; r < factors->count; r++) {
        ew_factor *factor = factors->by_rule + r;
        if (r < rules && model->rules[r].factor_count) {
            scale_factor(factor, model->rules + r, scaling);
        } else {
            EW_NEW(factor->terms, 1);
            add_term(factor, constant, 0);
        }
        note_size(factors, factor);
    }
}

void ew_factors_clear(ew_factors *factors)
{
    if (!factors->by_rule)
        return;
    for (ew_factor *factor = factors->by_rule; factor < factors->by_rule + factors->count; factor++) {
        for (size_t i = 0; i < factor->count; i++)
            ew_poly_clear(&factor->terms[i].number);
        ew_release(factor->terms);
    }
    ew_release(factors->by_rule);
    mpz_clear(factors->largest);
}
