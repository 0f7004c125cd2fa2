#include "fraction.h"

#include "memory.h"

enum { EXPONENT_GROWTH = 8 }; /* between two trials of how much cancels; it bears only on speed */

void ew_fraction_init(ew_fraction *fraction, const ew_divisor *divisor)
{
    *fraction = (ew_fraction){.divisor = divisor};
    mpz_init_set_ui(fraction->power, 1);
    mpz_inits(fraction->common, fraction->larger, fraction->numerator_space, fraction->denominator_space, NULL);
}

void ew_fraction_clear(ew_fraction *fraction)
{
    mpz_clears(fraction->power, fraction->common, fraction->larger, fraction->numerator_space,
               fraction->denominator_space, NULL);
}

/* Makes the fraction's power base^steps, from the one that it holds if that is lower. */
static void raise_power(ew_fraction *fraction, unsigned long steps)
{
    if (steps == fraction->steps)
        return;
    if (steps < fraction->steps) {
        mpz_set_ui(fraction->power, 1);
        fraction->steps = 0;
    }
    mpz_pow_ui(fraction->larger, fraction->divisor->base, steps - fraction->steps);
    mpz_mul(fraction->power, fraction->power, fraction->larger);
    fraction->steps = steps;
}

/* Sets the result to value / base^steps in lowest terms. Only primes of the base can cancel, and seldom many. So this
 * takes gcd(value, base^e) for growing e: once two of those are equal, no prime has more to give. */
static void divide_by_power(ew_fraction *fraction, mpz_srcptr value, unsigned long steps)
{
    raise_power(fraction, steps);
    mpz_set_ui(fraction->common, 1);
    for (unsigned long exponent = 0; exponent < steps;) {
        exponent = EW_MIN(EXPONENT_GROWTH * exponent + 1, steps);
        mpz_pow_ui(fraction->larger, fraction->divisor->base, exponent);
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

/* Divides the result by the divisor's constant. It is in lowest terms, so only that constant can cancel. */
static void divide_by_constant(ew_fraction *fraction)
{
    mpz_gcd(fraction->common, fraction->numerator, fraction->divisor->constant);
    mpz_divexact(fraction->numerator_space, fraction->numerator, fraction->common);
    mpz_divexact(fraction->common, fraction->divisor->constant, fraction->common);
    mpz_mul(fraction->denominator_space, fraction->denominator, fraction->common);
    fraction->numerator = fraction->numerator_space;
    fraction->denominator = fraction->denominator_space;
}

void ew_fraction_set(ew_fraction *fraction, mpz_srcptr value, unsigned long steps)
{
    fraction->numerator = value;
    fraction->denominator = fraction->power;
    if (ew_divisor_is_one(fraction->divisor))
        return;
    if (!mpz_sgn(value)) {
        mpz_set_ui(fraction->denominator_space, 1);
        fraction->denominator = fraction->denominator_space;
        return;
    }
    divide_by_power(fraction, value, steps);
    if (mpz_cmp_ui(fraction->divisor->constant, 1))
        divide_by_constant(fraction);
}
