#include "rounding.h"

#include "combination.h"

#include <stdlib.h>

/* A power's relative error is below 2^43 units of its last bit, for exponents below 2^40. With these bits more than
 * the digits take, a scaled value is then right to 2^-FRACTION_BITS, and one within DOUBT of those from a half is
 * decided exactly. */
enum { GUARD_BITS = 72, FRACTION_BITS = 24, DOUBT = 4 };
enum { MOST_WORD_DIGITS = 16 }; /* with five bits of fraction, so many digits fit the good bits of finish_in_words */
#define BITS_PER_DIGIT 3.322    /* above log2 10 */
#define LOG10_OF_2 0.30102999566398120
#define LOG_SLACK 1e-3   /* exceeds the error of a double's product with that, for up to 10^13 bits */
enum { LANE_BITS = 26 }; /* below log2 10^8, so that it turns a count of bits into enough lanes */

/* These bear only on speed. */
enum {
    MOST_TENS = 1024,         /* powers of 10 that are kept, */
    MOST_TENS_BITS = 1000000, /* and their length together */
    MOST_LANES = 40           /* that are turned into binary one by one, and not by GMP */
};

static long bit_length(mpz_srcptr number)
{
    return 64 * (long)mpz_size(number) - __builtin_clzl(mpz_getlimbn(number, (mp_size_t)mpz_size(number) - 1));
}

static void set_truncated(ew_float *out, mpz_srcptr number, long exponent, size_t bits)
{
    long extra = EW_MAX(bit_length(number) - (long)bits, 0);
    mpz_tdiv_q_2exp(out->mantissa, number, (unsigned long)extra);
    out->exponent = exponent + extra;
}

/* Sets the mantissa and the exponent to those of base^power. */
static void set_power(ew_float *out, mpz_srcptr base, unsigned long power, size_t bits)
{
    ew_float factor;
    mpz_init(factor.mantissa);
    set_truncated(&factor, base, 0, bits);
    mpz_set_ui(out->mantissa, 1);
    out->exponent = 0;
    for (int bit = 63 - __builtin_clzl(power | 1); bit >= 0; bit--) {
        long exponent = 2 * out->exponent;
        mpz_mul(out->mantissa, out->mantissa, out->mantissa);
        if (power >> bit & 1) {
            mpz_mul(out->mantissa, out->mantissa, factor.mantissa);
            exponent += factor.exponent;
        }
        set_truncated(out, out->mantissa, exponent, bits);
    }
    mpz_clear(factor.mantissa);
}

/* Replaces the number by its reciprocal, truncated to so many bits. */
static void invert(ew_float *number, size_t bits)
{
    long length = (long)bits + bit_length(number->mantissa);
    mpz_t top;
    mpz_init(top);
    mpz_setbit(top, (unsigned long)length);
    mpz_tdiv_q(number->mantissa, top, number->mantissa);
    set_truncated(number, number->mantissa, -length - number->exponent, bits);
    mpz_clear(top);
}

/* Sets out = number * 2^shift, rounded toward zero. */
static void shift_left(mpz_ptr out, mpz_srcptr number, long shift)
{
    if (shift < 0)
        mpz_tdiv_q_2exp(out, number, (unsigned long)-shift);
    else
        mpz_mul_2exp(out, number, (unsigned long)shift);
}

/* Completes a number that is kept for later under this key, by setting its leading word. */
static void keep(ew_float *number, long key)
{
    long extra = bit_length(number->mantissa) - 64;
    mpz_t word;
    mpz_init(word);
    shift_left(word, number->mantissa, -extra);
    number->word = mpz_get_ui(word);
    number->word_exponent = number->exponent + extra;
    number->key = key;
    mpz_clear(word);
}

void ew_rounder_init(ew_rounder *rounder, const ew_divisor *divisor, long digits)
{
    size_t bits = (size_t)(BITS_PER_DIGIT * (double)digits) + 1 + GUARD_BITS;
    *rounder = (ew_rounder){.digits = digits, .bits = bits, .divisor = divisor, .tens_count = MOST_TENS};
    while (rounder->tens_count > 2 && rounder->tens_count * bits > MOST_TENS_BITS)
        rounder->tens_count /= 2;
    EW_NEW(rounder->tens, rounder->tens_count);
    for (size_t i = 0; i < rounder->tens_count; i++)
        mpz_init(rounder->tens[i].mantissa);
    mpz_inits(rounder->inverse.mantissa, rounder->value.mantissa, rounder->limit, rounder->kept, NULL);
}

void ew_rounder_clear(ew_rounder *rounder)
{
    for (size_t i = 0; i < rounder->tens_count; i++)
        mpz_clear(rounder->tens[i].mantissa);
    ew_release(rounder->tens);
    mpz_clears(rounder->inverse.mantissa, rounder->value.mantissa, rounder->limit, rounder->kept, NULL);
}

/* Returns 10^power, which is kept for the next calls. */
static const ew_float *ten_to(ew_rounder *rounder, long power)
{
    ew_float *kept = rounder->tens + ((size_t)power & (rounder->tens_count - 1));
    mpz_t ten;
    if (kept->key != power || !mpz_sgn(kept->mantissa)) {
        set_power(kept, mpz_roinit_n(ten, &(mp_limb_t){10}, 1), (unsigned long)labs(power), rounder->bits);
        if (power < 0)
            invert(kept, rounder->bits);
        keep(kept, power);
    }
    return kept;
}

/* Returns 1 over the divisor after so many steps. */
static const ew_float *prepare(ew_rounder *rounder, unsigned long steps)
{
    if (!mpz_sgn(rounder->limit))
        mpz_ui_pow_ui(rounder->limit, 10, (unsigned long)rounder->digits);
    ew_float *inverse = &rounder->inverse;
    if (inverse->key != (long)steps || !mpz_sgn(inverse->mantissa)) {
        set_power(inverse, rounder->divisor->base, steps, rounder->bits);
        mpz_mul(inverse->mantissa, inverse->mantissa, rounder->divisor->constant);
        invert(inverse, rounder->bits);
        keep(inverse, (long)steps);
    }
    return inverse;
}

/* Returns a power of 10 that is not above the first digit's, for a number of at least 2^bits. */
static long least_exponent(long bits)
{
    double least = LOG10_OF_2 * (double)bits - LOG_SLACK;
    return least < 0 ? (long)least - 1 : (long)least;
}

enum { WORD_FRACTION_BITS = 5, WORD_ONE = 1 << WORD_FRACTION_BITS, WORD_HALF = WORD_ONE / 2 }; /* in a scaled word */

/* Does the work of `finish` in single words, for top * 10^tens. Its five truncations leave 59 good bits, so it gives up
 * within 1/32 of a half, and at the next power of 10. */
static int finish_in_words(long *exponent, ew_rounder *rounder, ew_unsigned_wide top, long tens, unsigned long steps)
{
    const ew_float *inverse = prepare(rounder, steps);
    int zeros = top >> 64 ? __builtin_clzl((uint64_t)(top >> 64)) : 64 + __builtin_clzl((uint64_t)top);
    uint64_t word = (uint64_t)((top << zeros >> 64) * inverse->word >> 64), limit = mpz_get_ui(rounder->limit);
    long twos = 128 - zeros + inverse->word_exponent;
    /* The word is the upper half of a product of two full words, so its highest bit is the 62nd or the 63rd. */
    for (*exponent = least_exponent(62 + (long)(word >> 63) + twos) + tens;; ++*exponent) {
        const ew_float *scale = ten_to(rounder, tens + rounder->digits - 1 - *exponent);
        uint64_t scaled =
            (uint64_t)((ew_unsigned_wide)word * scale->word >> -(twos + scale->word_exponent + WORD_FRACTION_BITS));
        uint64_t kept = (scaled + WORD_HALF) / WORD_ONE;
        if (scaled / WORD_ONE < limit) {
            mpz_set_ui(rounder->kept, kept);
            return scaled % WORD_ONE != WORD_HALF - 1 && scaled % WORD_ONE != WORD_HALF && kept < limit;
        }
    }
}

/* Whether value * 10^shift over the divisor, which is near kept + 1/2, rounds up. */
static int rounds_up(const ew_rounder *rounder, mpz_srcptr binary, const ew_numeral *numeral, unsigned long steps,
                     long shift)
{
    mpz_t value, half, factor;
    mpz_inits(value, half, factor, NULL);
    if (!binary)
        ew_numeral_value(value, numeral);
    mpz_mul_2exp(value, binary ? binary : value, 1);
    mpz_mul_2exp(half, rounder->kept, 1);
    mpz_add_ui(half, half, 1);
    mpz_pow_ui(factor, rounder->divisor->base, steps);
    mpz_mul(factor, factor, rounder->divisor->constant);
    mpz_mul(half, half, factor);
    mpz_ui_pow_ui(factor, 10, (unsigned long)labs(shift));
    mpz_mul(shift < 0 ? half : value, shift < 0 ? half : value, factor);
    int order = mpz_cmpabs(value, half);
    mpz_clears(value, half, factor, NULL);
    return order ? order > 0 : mpz_odd_p(rounder->kept);
}

/* Sets the digits, and returns the power of 10 of the first. The rounder's value times 10^tens is the binary number or
 * the numeral, to its precision. */
static long finish(ew_rounder *rounder, long tens, mpz_srcptr binary, const ew_numeral *numeral, unsigned long steps)
{
    ew_float *value = &rounder->value;
    const ew_float *inverse = prepare(rounder, steps);
    mpz_ptr kept = rounder->kept;
    mpz_mul(kept, value->mantissa, inverse->mantissa);
    mpz_abs(kept, kept);
    set_truncated(value, kept, value->exponent + inverse->exponent, rounder->bits);
    long exponent = least_exponent(bit_length(value->mantissa) - 1 + value->exponent) + tens - 1, fraction;
    do {
        const ew_float *scale = ten_to(rounder, tens + rounder->digits - 1 - ++exponent);
        long shift = value->exponent + scale->exponent + FRACTION_BITS;
        mpz_mul(kept, value->mantissa, scale->mantissa);
        shift_left(kept, kept, shift);
        fraction = (long)(mpz_getlimbn(kept, 0) % (1 << FRACTION_BITS)) - (1 << (FRACTION_BITS - 1));
        mpz_tdiv_q_2exp(kept, kept, FRACTION_BITS);
    } while (mpz_cmp(kept, rounder->limit) >= 0);
    int up = fraction > 0;
    if (labs(fraction) <= DOUBT)
        up = rounds_up(rounder, binary, numeral, steps, rounder->digits - 1 - exponent);
    if (up)
        mpz_add_ui(kept, kept, 1);
    if (mpz_cmp(kept, rounder->limit) < 0)
        return exponent;
    mpz_divexact_ui(kept, kept, 10);
    return exponent + 1;
}

long ew_round_binary(ew_rounder *rounder, mpz_srcptr value, unsigned long steps)
{
    set_truncated(&rounder->value, value, 0, rounder->bits);
    return finish(rounder, 0, value, NULL, steps);
}

long ew_round_numeral(ew_rounder *rounder, const ew_numeral *numeral, unsigned long steps)
{
    if (rounder->digits <= MOST_WORD_DIGITS) {
        size_t lowest = numeral->groups - EW_MIN(numeral->groups, 3);
        ew_wide lanes = 0;
        long exponent;
        for (size_t i = numeral->lanes; i-- > lowest;)
            lanes = lanes * EW_LANE_BASE + numeral->digits[i];
        if (finish_in_words(&exponent, rounder, (ew_unsigned_wide)(numeral->sign * lanes), 8 * (long)lowest, steps))
            return exponent;
    }
    mpz_ptr top = rounder->value.mantissa;
    size_t wanted = rounder->bits / LANE_BITS + 1, lowest = numeral->groups - EW_MIN(numeral->groups, wanted);
    if (wanted > MOST_LANES) {
        ew_numeral_value(top, numeral);
        lowest = 0;
    } else { /* two lanes at a time */
        mpz_set_ui(top, 0);
        for (size_t i = numeral->lanes; i > lowest;) {
            long pair = numeral->digits[--i], place = EW_LANE_BASE;
            if (i > lowest) {
                pair = pair * EW_LANE_BASE + numeral->digits[--i];
                place *= EW_LANE_BASE;
            }
            mpz_mul_ui(top, top, (unsigned long)place);
            (pair < 0 ? mpz_sub_ui : mpz_add_ui)(top, top, (unsigned long)labs(pair));
        }
    }
    rounder->value.exponent = 0;
    return finish(rounder, 8 * (long)lowest, NULL, numeral, steps);
}
