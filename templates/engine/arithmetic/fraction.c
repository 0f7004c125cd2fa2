#include "fraction.h"

#include "memory.h"

void ew_fraction_init(ew_fraction *fraction, mpz_srcptr base)
{
    *fraction = (ew_fraction){.base = base};
    mpz_init_set_ui(fraction->power, 1);
    mpz_inits(fraction->common, fraction->larger, fraction->numerator_space, fraction->denominator_space, NULL);
}

void ew_fraction_clear(ew_fraction *fraction)
{
    mpz_clears(fraction->power, fraction->common, fraction->larger, fraction->numerator_space,
               fraction->denominator_space, NULL);
}

void ew_fraction_set(ew_fraction *fraction, mpz_srcptr value, unsigned long steps)
{
    mpz_srcptr base = fraction->base;
    fraction->numerator = value;
    fraction->denominator = fraction->power;
    if (!mpz_cmp_ui(base, 1))
        return;
    if (!mpz_sgn(value)) {
        mpz_set_ui(fraction->denominator_space, 1);
        fraction->denominator = fraction->denominator_space;
        return;
    }
    if (steps != fraction->steps) {
        if (steps < fraction->steps) {
            mpz_set_ui(fraction->power, 1);
            fraction->steps = 0;
        }
        mpz_pow_ui(fraction->larger, base, steps - fraction->steps);
        mpz_mul(fraction->power, fraction->power, fraction->larger);
        fraction->steps = steps;
    }
    /* Only primes of the base can cancel, and seldom many: gcd(value, base^e) for growing e, until it settles. */
    mpz_set_ui(fraction->common, 1);
    for (unsigned long exponent = 0; exponent < steps;) {
        exponent = EW_MIN(8 * exponent + 1, steps);
        mpz_pow_ui(fraction->larger, base, exponent);
        mpz_gcd(fraction->larger, fraction->larger, value);
        if (!mpz_cmp(fraction->larger, fraction->common))
            break;
        mpz_swap(fraction->common, fraction->larger);
    }
    if (mpz_cmp_ui(fraction->common, 1)) {
        mpz_divexact(fraction->numerator_space, value, fraction->common);
        mpz_divexact(fraction->denominator_space, fraction->power, fraction->common);
        fraction->numerator = fraction->numerator_space;
        fraction->denominator = fraction->denominator_space;
    }
}
