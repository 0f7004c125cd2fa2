#include "combination.h"

#include "memory.h"
#include "vectors.h"

#include <gmp.h>
#include <stdlib.h>

#define HALF (UINT64_C(1) << 32)
enum { GROWTH_LIMBS = 32 }; /* a number grows by so many at once, so that it seldom has to */

typedef struct {
    const mp_limb_t *limbs;
    size_t length;
    uint64_t multiplier, flip; /* a negative addend has its limbs complemented */
} operand;

typedef struct {
    uint64_t carry, borrow, odd, inverse;
} chain;

/* Each limb of the sum is divided as soon as it is known, from the lowest up (Jebelean's exact division). */
EW_INLINED void run(mp_limb_t *restrict out, chain *state, const operand *operands, size_t count, size_t begin,
                    size_t end, int padded)
{
    chain at = *state;
    for (size_t i = begin; i < end; i++) {
        ew_unsigned_wide sum = 0;
        for (const operand *next = operands; next < operands + count; next++)
            sum +=
                (ew_unsigned_wide)((padded && i >= next->length ? 0 : next->limbs[i]) ^ next->flip) * next->multiplier;
        sum += at.carry;
        at.carry = (uint64_t)(sum >> 64);
        uint64_t quotient = out[i] = ((uint64_t)sum - at.borrow) * at.inverse;
        at.borrow = (uint64_t)((ew_unsigned_wide)quotient * at.odd >> 64) + ((uint64_t)sum < at.borrow);
    }
    *state = at;
}

/* Shifts to the right, and complements by `flip`. */
EW_INLINED void shift(mp_limb_t *limbs, size_t length, int bits, uint64_t flip)
{
    for (size_t i = 0; i + 1 < length; i++)
        limbs[i] = (limbs[i] >> bits | limbs[i + 1] << 1 << (63 - bits)) ^ flip;
    limbs[length - 1] = (limbs[length - 1] ^ flip) >> bits;
}

#ifdef EW_AVX2
typedef uint64_t four __attribute__((vector_size(32), aligned(4), may_alias));

/* Adds or takes away the multiples of eight limbs' lower and upper halves. It reads half a limb more. */
EW_AVX2 EW_INLINED void add_halves(four *low, four *high, const char *limbs, four multiplier, int negative)
{
    __asm__("" : "+r"(limbs)); /* an address without an index is cheaper */
    for (int k = 0; k < 4; k++) {
        four halves = *(const four *)(limbs + 32 * (k / 2) + 4 * (k % 2)), *sum = (k % 2 ? high : low) + k / 2;
        four product = (four)_mm256_mul_epu32((__m256i)halves, (__m256i)multiplier);
        *sum = negative ? *sum - product : *sum + product;
    }
}

/* Two limbs of the quotient at once, which nearly halves the wait for the borrow. Returns the next one. */
EW_INLINED uint64_t divide_two(mp_limb_t *out, const uint64_t *sums, const uint64_t *loans, uint64_t borrow,
                               uint64_t odd, ew_unsigned_wide inverse)
{
    uint64_t low = sums[0], high = sums[1], loan = loans[1], top;
    __asm__("sub %3, %0; sbb %4, %1; adc $0, %2" /* high:low -= loans[0]:borrow, on loan */
            : "+&r"(low), "+&r"(high), "+r"(loan)
            : "r"(borrow), "m"(loans[0])
            : "cc");
    ew_unsigned_wide first = (ew_unsigned_wide)low * (uint64_t)inverse;
    out[0] = (uint64_t)first;
    top = low * (uint64_t)(inverse >> 64) + high * (uint64_t)inverse;
    __asm__("" : "+r"(top)); /* the slowest product is added last */
    out[1] = top += (uint64_t)(first >> 64);
    ew_unsigned_wide back = (ew_unsigned_wide)top * odd;
    __asm__("cmp %2, %1; adc %3, %0" /* loan += back's upper word + (high < its lower word) */
            : "+r"(loan)
            : "r"(high), "r"((uint64_t)back), "r"((uint64_t)(back >> 64))
            : "cc");
    return loan;
}

/* Does the work of `run` from limb 0, where the multipliers add up to less than HALF - 1: the sums of the limbs' halves
 * then fit in words, and vectors make them. Each limb is lent HALF, which the limb below takes from its carry, so that
 * carry and borrow become one number that is not negative. Returns how far it came. */
EW_AVX2 static size_t run_wide(mp_limb_t *restrict out, chain *state, const operand *operands, size_t count, size_t end)
{
    const char *limbs[EW_MOST_ADDENDS];
    four multipliers[EW_MOST_ADDENDS], complement = {0};
    size_t added = 0, taken = count, i = 0;
    for (const operand *next = operands; next < operands + count; next++) {
        size_t place = next->flip ? --taken : added++;
        limbs[place] = (const char *)next->limbs;
        multipliers[place] = (four){0} + next->multiplier;
        complement += (next->multiplier & next->flip) * (HALF - 1);
    }
    uint64_t borrow = HALF - state->carry, odd = state->odd;
    ew_unsigned_wide inverse = state->inverse * (2 - (ew_unsigned_wide)odd * state->inverse);
    for (; i + 8 < end; i += 8) {
        four low[2], high[2];
        for (int k = 0; k < 2; k++)
            low[k] = complement + HALF, high[k] = complement;
        for (size_t j = 0; j < added; j++)
            add_halves(low, high, limbs[j] + 8 * i, multipliers[j], 0);
        for (size_t j = added; j < count; j++)
            add_halves(low, high, limbs[j] + 8 * i, multipliers[j], 1);
        uint64_t sums[8], loans[8];
        for (int k = 0; k < 2; k++) {
            high[k] += low[k] >> 32;
            *(four *)(sums + 4 * k) = (four)_mm256_blend_epi32((__m256i)low[k], (__m256i)(high[k] << 32), 0xAA);
            *(four *)(loans + 4 * k) = HALF - (high[k] >> 32);
        }
        __asm__("" : "+m"(sums), "+m"(loans)); /* loads are cheaper than taking vectors apart */
        for (int k = 0; k < 8; k += 2)
            borrow = divide_two(out + i + k, sums + k, loans + k, borrow, odd, inverse);
    }
    state->carry = HALF;
    state->borrow = borrow;
    return i;
}

EW_AVX2 static void shift_wide(mp_limb_t *limbs, size_t length, int bits, uint64_t flip)
{
    shift(limbs, length, bits, flip);
}
#else
#define run_wide(out, state, operands, count, end) 0 /* never chosen */
#define shift_wide shift
#endif

/* Sets out to the addends' sum times the sign. With nothing to divide by, GMP's own loops are quicker. */
static void add_up(mpz_ptr out, long sign, size_t count, const ew_addend *addends)
{
    mpz_set_ui(out, 0);
    for (const ew_addend *next = addends; next < addends + count; next++)
        if (next->term)
            (sign * next->multiplier < 0 ? mpz_submul_ui : mpz_addmul_ui)(out, next->term,
                                                                          (unsigned long)labs(next->multiplier));
}

/* The ew_combination of mpz_t, with vectors up to this width. The room for `out` is a multiple of `granule` limbs,
 * which is a power of two. */
static int combine(void *out, long lead, size_t count, const ew_addend *addends, int vector, size_t granule)
{
    if (labs(lead) == 1)
        add_up(out, lead, count, addends);
    if (labs(lead) <= 1)
        return lead != 0;
    operand operands[EW_MOST_ADDENDS];
    int twos = __builtin_ctzl((unsigned long)lead);
    chain state = {.odd = (uint64_t)labs(lead) >> twos};
    state.inverse = 3 * state.odd ^ 2; /* right to 5 bits, and each round doubles those */
    for (int round = 0; round < 4; round++)
        state.inverse *= 2 - state.odd * state.inverse;
    size_t used = 0, shortest = SIZE_MAX, length = 1, done = 0;
    uint64_t load = 0;
    for (const ew_addend *next = addends; next < addends + count; next++) {
        mpz_srcptr term = next->term;
        if (!term || !next->multiplier || !mpz_sgn(term))
            continue;
        uint64_t size = (uint64_t)labs(next->multiplier);
        uint64_t flip = -(uint64_t)((next->multiplier < 0) ^ (mpz_sgn(term) < 0) ^ (lead < 0));
        operands[used++] = (operand){mpz_limbs_read(term), mpz_size(term), size, flip};
        state.carry += size & flip;
        load += size;
        shortest = EW_MIN(shortest, mpz_size(term));
        length = EW_MAX(length, mpz_size(term) + 1);
    }
    mp_limb_t *limbs = mpz_limbs_write(out, (mp_size_t)((length + granule - 1) & -granule));
    int wide = length > EW_SHORT_LIMBS && vector >= EW_WIDE;
    if (wide && load < HALF - 1)
        done = run_wide(limbs, &state, operands, used, shortest);
    switch (used) { /* the usual counts get loops of their own */
    case 0:
        shortest = 0;
        break;
    case 1:
        run(limbs, &state, operands, 1, done, shortest, 0);
        break;
    case 2:
        run(limbs, &state, operands, 2, done, shortest, 0);
        break;
    case 3:
        run(limbs, &state, operands, 3, done, shortest, 0);
        break;
    case 4:
        run(limbs, &state, operands, 4, done, shortest, 0);
        break;
    case 5:
        run(limbs, &state, operands, 5, done, shortest, 0);
        break;
    case 6:
        run(limbs, &state, operands, 6, done, shortest, 0);
        break;
    default:
        run(limbs, &state, operands, used, done, shortest, 0);
    }
    run(limbs, &state, operands, used, shortest, length, 1);
    int negative = (int)(limbs[length - 1] >> 63);
    if (negative) /* -x is the complement of x - 1 */
        mpn_sub_1(limbs, limbs, (mp_size_t)length, 1);
    if (negative || twos)
        (wide ? shift_wide : shift)(limbs, length, twos, -(uint64_t)negative);
    mpz_limbs_finish(out, negative ? -(mp_size_t)length : (mp_size_t)length);
    return 1;
}

static int combine_plain(void *out, long lead, size_t count, const ew_addend *addends)
{
    return combine(out, lead, count, addends, EW_NO_VECTORS, GROWTH_LIMBS);
}

static int combine_wide(void *out, long lead, size_t count, const ew_addend *addends)
{
    return combine(out, lead, count, addends, EW_WIDE, GROWTH_LIMBS);
}

ew_combination *ew_binary_combiner(int vector)
{
    return vector >= EW_WIDE ? combine_wide : combine_plain;
}

void ew_combine_coefficient(void *out, long lead, size_t count, const ew_addend *addends, int vector)
{
    combine(out, lead, count, addends, vector, 1);
}
