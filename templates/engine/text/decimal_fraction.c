#include "decimal_fraction.h"

#include "combination.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_MULTIPLICATIONS = 30 }; /* for a longer way to the next power, GMP's conversion is quicker */

/* Keeps the lanes that there are. */
static int32_t *reserve(ew_lanes *lanes, size_t length)
{
    if (length > lanes->capacity) {
        lanes->capacity = length + length / 4;
        lanes->space = ew_resize(lanes->space, EW_LANE_MARGIN + lanes->capacity, sizeof *lanes->space);
    }
    return lanes->space + EW_LANE_MARGIN;
}

/* Makes the fraction's power base^steps afresh, by way of binary. */
static void set_power(ew_decimal_fraction *fraction, unsigned long steps)
{
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, fraction->base, steps);
    char *text = mpz_get_str(ew_resize(NULL, mpz_sizeinbase(power, 10) + 2, 1), 10, power);
    size_t end = strlen(text);
    int32_t *lanes = reserve(&fraction->power, fraction->power.length = (end + 7) / 8);
    while (end) {
        text[end] = 0;
        end -= EW_MIN(end, 8);
        *lanes++ = (int32_t)strtol(text + end, NULL, 10);
    }
    fraction->steps = steps;
    ew_release(text);
    mpz_clear(power);
}

/* Makes the fraction's power base^steps: by multiplying the one that it holds, if that is a little lower. */
static void raise_power(ew_decimal_fraction *fraction, unsigned long steps)
{
    if (steps < fraction->steps || steps - fraction->steps > MOST_MULTIPLICATIONS * fraction->exponent)
        set_power(fraction, steps);
    while (fraction->steps < steps) {
        uint64_t factor = 1, carry = 0;
        for (unsigned i = 0; i < fraction->exponent && fraction->steps < steps; i++, fraction->steps++)
            factor *= fraction->base;
        int32_t *lanes = reserve(&fraction->power, fraction->power.length + 2);
        size_t i = 0;
        for (; i < fraction->power.length || carry; i++, carry /= EW_LANE_BASE) {
            carry += i < fraction->power.length ? factor * (uint64_t)lanes[i] : 0;
            lanes[i] = (int32_t)(carry % EW_LANE_BASE);
        }
        fraction->power.length = i;
    }
}

void ew_decimal_fraction_init(ew_decimal_fraction *fraction, uint32_t base, int vector)
{
    *fraction = (ew_decimal_fraction){.base = base, .modulus = base, .exponent = 1, .places = {1}, .vector = vector};
    for (; fraction->modulus <= INT32_MAX / base; fraction->exponent++)
        fraction->modulus *= base;
    for (int i = 0; i < EW_RESIDUE_RUN; i++)
        fraction->places[i + 1] = (int32_t)((int64_t)fraction->places[i] * EW_LANE_BASE % fraction->modulus);
    set_power(fraction, 0);
}

void ew_decimal_fraction_clear(ew_decimal_fraction *fraction)
{
    ew_release(fraction->power.space);
    ew_release(fraction->quotient.space);
    for (int i = 0; i < EW_KEPT_DENOMINATORS; i++)
        ew_release(fraction->denominators[i].text);
}

/* Returns the size of a number that is congruent to the numeral. */
static uint32_t residue(const ew_decimal_fraction *fraction, const ew_numeral *numeral)
{
    int64_t rest = 0;
    for (size_t end = numeral->lanes, begin; end; end = begin) {
        begin = (end - 1) / EW_RESIDUE_RUN * EW_RESIDUE_RUN;
        rest *= fraction->places[EW_RESIDUE_RUN];
        for (size_t i = begin; i < end; i++)
            rest += (int64_t)numeral->digits[i] * fraction->places[i - begin];
        rest %= fraction->modulus;
    }
    return (uint32_t)labs(rest);
}

static uint32_t gcd(uint32_t a, uint32_t b)
{
    return b ? gcd(b, a % b) : a;
}

/* Returns the numeral of the lanes over one of their divisors, by division from the top. Each quotient is rounded
 * toward zero, so that no lane reaches the base. */
static ew_numeral divided(ew_decimal_fraction *fraction, const int32_t *digits, size_t length, uint32_t divisor)
{
    if (divisor == 1)
        return ew_numeral_of(digits, length);
    int32_t *out = reserve(&fraction->quotient, length);
    const int shift = 31 - __builtin_clz(divisor - 1); /* the inverse is then below 2^63, and right to 62 bits */
    const int64_t inverse = (int64_t)(((ew_unsigned_wide)1 << (63 + shift)) / divisor) + 1;
    int64_t rest = 0;
    for (size_t i = length; i--;) {
        int64_t dividend = rest * EW_LANE_BASE + digits[i];
        int64_t quotient = ((int64_t)((ew_wide)(2 * dividend) * inverse >> 64) >> shift) - (dividend >> 63);
        rest = dividend - quotient * divisor;
        out[i] = (int32_t)quotient;
    }
    return ew_numeral_of(out, length);
}

const ew_denominator *ew_decimal_fraction_set(ew_decimal_fraction *fraction, ew_numeral *numeral, unsigned long steps)
{
    uint32_t rest = residue(fraction, numeral), common = 1;
    for (uint32_t round = 0, factor; round < steps && (factor = gcd(fraction->base, rest % fraction->base)) > 1;
         round++) {
        if (round + 1 == fraction->exponent && round + 1 < steps)
            return NULL;
        rest /= factor;
        common *= factor;
    }
    ew_denominator *kept = fraction->denominators + common % EW_KEPT_DENOMINATORS;
    if (kept->common != common || kept->steps != steps) {
        raise_power(fraction, steps);
        size_t length = fraction->power.length, size = 8 * length + EW_DIGITS_SLACK;
        ew_numeral bottom = divided(fraction, reserve(&fraction->power, length), length, common);
        if (size > kept->capacity)
            kept->text = ew_resize(kept->text, kept->capacity = size + size / 4, 1);
        kept->length = (size_t)(ew_put_numeral(kept->text, &bottom, fraction->vector) - kept->text);
        kept->common = common;
        kept->steps = steps;
    }
    if (common > 1)
        *numeral = divided(fraction, numeral->digits, numeral->lanes, common);
    return kept;
}
