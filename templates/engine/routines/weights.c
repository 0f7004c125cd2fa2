#include "weights.h"

#include <stdlib.h>

/* Multiplies the product by base^exponent, without cancelling. The exponent is not negative. */
static void multiply_by_power(mpq_ptr product, mpq_srcptr base, long exponent)
{
    mpz_t power;
    mpz_init(power);
    mpz_pow_ui(power, mpq_numref(base), (unsigned long)exponent);
    mpz_mul(mpq_numref(product), mpq_numref(product), power);
    mpz_pow_ui(power, mpq_denref(base), (unsigned long)exponent);
    mpz_mul(mpq_denref(product), mpq_denref(product), power);
    mpz_clear(power);
}

static void divisor_at(mpz_ptr out, const ew_poly *divisor, long k)
{
    mpz_set_ui(out, 0);
    for (size_t i = divisor->length; i--;) {
        mpz_mul_si(out, out, k);
        mpz_add(out, out, divisor->c + i);
    }
}

/* Divides by the move's divisor at k, or makes the product zero if that is zero. */
static void divide_by_divisor(mpq_ptr product, const ew_move *move, long k)
{
    ew_poly divisor = {0};
    mpz_t value;
    mpz_init(value);
    ew_poly_parse(&divisor, move->divisor);
    divisor_at(value, &divisor, k);
    mpz_mul_si(mpq_numref(product), mpq_numref(product), mpz_sgn(value));
    mpz_abs(value, value);
    if (mpz_sgn(value))
        mpz_mul(mpq_denref(product), mpq_denref(product), value);
    mpz_clear(value);
    ew_poly_clear(&divisor);
}

/* Sets the least common multiple of the values that are not zero. Halving the range keeps the operands balanced. */
static void common_multiple(mpz_ptr out, const ew_poly *divisor, long low, long high)
{
    if (low == high) {
        divisor_at(out, divisor, low);
        if (!mpz_sgn(out))
            mpz_set_ui(out, 1);
        return;
    }
    long middle = low + (high - low) / 2;
    mpz_t upper;
    mpz_init(upper);
    common_multiple(out, divisor, low, middle);
    common_multiple(upper, divisor, middle + 1, high);
    mpz_lcm(out, out, upper);
    mpz_clear(upper);
}

int ew_include_divisors(mpz_ptr multiple, double *room, const ew_move *move, long low, long high)
{
    if (low > high)
        return 1;
    ew_poly divisor = {0};
    mpz_t number;
    ew_poly_parse(&divisor, move->divisor);
    mpz_init_set_si(number, labs(low) > labs(high) ? low : high);
    double bits_each = (double)(divisor.length - 1) * (double)mpz_sizeinbase(number, 2);
    ew_poly_absolute_sum(number, &divisor);
    *room -= (bits_each + (double)mpz_sizeinbase(number, 2)) * ((double)high - (double)low + 1);
    if (*room >= 0) {
        common_multiple(number, &divisor, low, high);
        mpz_lcm(multiple, multiple, number);
    }
    mpz_clear(number);
    ew_poly_clear(&divisor);
    return *room >= 0;
}

/* Sets the number that multiplies the polynomial at k, not in lowest terms. For a `bound`, the divisor and powers of
 * numbers that are no larger than 1 in size are left out: the rest grows with k, and so bounds the multiplier at every
 * smaller k too. */
static void multiplier_at(mpq_ptr out, const ew_move *move, long k, const ew_model *model, const ew_scaling *scaling,
                          int bound)
{
    mpq_t ratio;
    mpq_init(ratio);
    mpq_set_si(out, k, 1);
    mpz_pow_ui(mpq_numref(out), mpq_numref(out), (unsigned long)move->k_power);
    if (move->ratio) {
        mpz_set_str(mpq_numref(ratio), move->ratio, 10);
        mpz_set_str(mpq_denref(ratio), model->ratio_denominator, 10);
        if (!bound || mpz_cmpabs(mpq_numref(ratio), mpq_denref(ratio)) > 0)
            multiply_by_power(out, ratio, k);
    }
    if (scaling->has_alpha && (!bound || mpz_cmpabs(mpq_numref(scaling->alpha), mpq_denref(scaling->alpha)) > 0))
        multiply_by_power(out, scaling->alpha, move->shift + move->k_rate * k);
    if (move->divisor && !bound)
        divide_by_divisor(out, move, k);
    mpq_clear(ratio);
}

static int is_divisible(const ew_poly *poly, mpz_srcptr number)
{
    for (size_t i = 0; i < poly->length; i++)
        if (!mpz_divisible_p(poly->c + i, number))
            return 0;
    return 1;
}

size_t ew_weight_at(ew_poly *out, const ew_poly *scaled, const ew_move *move, long k, const ew_model *model,
                    const ew_scaling *scaling)
{
    mpq_t multiplier;
    mpq_init(multiplier);
    multiplier_at(multiplier, move, k, model, scaling, 0);
    ew_poly_set(out, scaled);
    if (move->divisor && !is_divisible(out, mpq_denref(multiplier))) /* at a level that bears on no result */
        out->length = 0;
    ew_poly_divide_number(out, mpq_denref(multiplier)); /* the unit has it */
    ew_poly_scale(out, mpq_numref(multiplier));
    mpq_clear(multiplier);
    return scaling->has_alpha ? 0 : (size_t)(move->shift + move->k_rate * k);
}

void ew_poly_absolute_sum(mpz_ptr out, const ew_poly *poly)
{
    mpz_set_ui(out, 0);
    for (size_t i = 0; i < poly->length; i++)
        if (mpz_sgn(poly->c + i) < 0)
            mpz_sub(out, out, poly->c + i);
        else
            mpz_add(out, out, poly->c + i);
}

void ew_weight_bound(mpz_ptr out, const ew_poly *scaled, const ew_move *move, long k, const ew_model *model,
                     const ew_scaling *scaling)
{
    ew_poly_absolute_sum(out, scaled);
    if (ew_move_is_plain(move))
        return;
    mpq_t multiplier;
    mpq_init(multiplier);
    multiplier_at(multiplier, move, k, model, scaling, 1);
    mpz_mul(out, out, mpq_numref(multiplier));
    mpz_abs(out, out);
    mpz_cdiv_q(out, out, mpq_denref(multiplier));
    mpq_clear(multiplier);
}
