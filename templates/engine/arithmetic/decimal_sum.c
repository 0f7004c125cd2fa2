#include "decimal_sum.h"

#include <stdlib.h>
#include <string.h>

/* These bear only on speed. */
enum {
    BLOCK = 2048,     /* lanes that stay in the fastest cache while all terms are added to them */
    SUM_AHEAD = 2048, /* bytes by which the sum is fetched ahead, */
    TERM_AHEAD = 1024 /* and a term */
};

/* A split product adds less than 10^8 and a carry below EW_LANE_FACTOR to a lane, which is less than so many carried
 * digits may. */
enum { SPLIT_LOAD = 3 };

/* The two loops are compiled twice: for AVX2, and for whatever every processor of this kind has.
 * A row outgrows the caches, so each loop also fetches the same place of the next block. */

typedef int32_t eight __attribute__((vector_size(32), aligned(4), may_alias));

/* Adds factor * term to out, lane by lane and without a carry. */
EW_INLINED void add_scaled(int32_t *out, const int32_t *term, int32_t factor, size_t count)
{
    size_t i = 0;
    for (; i + 16 <= count; i += 16) {
        ew_prefetch(term + i, count * sizeof *term);
        *(eight *)(out + i) += factor * *(const eight *)(term + i);
        *(eight *)(out + i + 8) += factor * *(const eight *)(term + i + 8);
    }
    for (; i < count; i++)
        out[i] += factor * term[i];
}

/* Calls add_scaled, which gets loops without a multiplication for the factors 1 and -1. */
EW_INLINED void addmul_loop(int32_t *restrict out, const int32_t *restrict term, int32_t factor, size_t count)
{
    if (factor == 1)
        add_scaled(out, term, 1, count);
    else if (factor == -1)
        add_scaled(out, term, -1, count);
    else
        add_scaled(out, term, factor, count);
}

/* A digit's carry is its upper half times CARRY_RECIPROCAL / 2^16, rounded to nearest. As 43 / 2^32 is 10^-8 within
 * 0.12%, that is within 0.53 of digit / 10^8. */
enum { CARRY_RECIPROCAL = 43, CARRY_HALF = 1 << 15 };
#define CARRY(digit) ((((digit) >> 16) * CARRY_RECIPROCAL + CARRY_HALF) >> 16)

/* Carries each lane into the next. It goes from the top down, so that the lane below still holds what its carry comes
 * from. */
EW_INLINED void carry_loop(int32_t *digits, size_t count)
{
    size_t i = count;
    for (; i > 8; i -= 8) {
        eight *lanes = (eight *)(digits + i - 8);
        ew_prefetch(lanes, count * sizeof *digits);
        *lanes += CARRY(*(const eight *)(digits + i - 9)) - CARRY(*lanes) * EW_LANE_BASE;
    }
    while (i--)
        digits[i] += (i ? CARRY(digits[i - 1]) : 0) - CARRY(digits[i]) * EW_LANE_BASE;
}

#ifndef EW_AVX2
#define EW_AVX2
#endif

EW_AVX2 static void addmul_wide(int32_t *out, const int32_t *term, int32_t factor, size_t count)
{
    addmul_loop(out, term, factor, count);
}

EW_AVX2 static void carry_wide(int32_t *digits, size_t count)
{
    carry_loop(digits, count);
}

/* Adds factor * term to out, with each product split between two lanes. The top lane of a coefficient as wide as the
 * sum's is too small to carry. */
static void addmul_split(int32_t *restrict out, const int32_t *restrict term, int32_t factor, size_t count)
{
    int32_t carry = 0;
    for (size_t i = 0; i < count; i++) {
        int64_t product = (int64_t)term[i] * factor;
        out[i] += (int32_t)(product % EW_LANE_BASE) + carry;
        carry = (int32_t)(product / EW_LANE_BASE);
    }
    if (carry)
        out[count] += carry;
}

void ew_lanes_carry(int32_t *digits, size_t count, int vector)
{
    if (vector)
        carry_wide(digits, count);
    else
        carry_loop(digits, count);
}

/* Returns the lanes that a term adds to the sum's coefficient of this power. */
static const int32_t *lanes_at(const ew_decimal_term *term, size_t power)
{
    return term->poly->digits + (power - term->shift - term->poly->low) * term->poly->width;
}

/* Adds up the coefficients from `first` to `stop` - 1, which are few enough to stay in the fastest cache through all
 * terms. */
static void add_block(ew_decimal_poly *sum, size_t first, size_t stop, const ew_decimal_term *terms, size_t count,
                      int vector)
{
    int32_t *block = sum->digits + (first - sum->low) * sum->width;
    size_t lanes = (stop - first) * sum->width;
    int load = 0; /* how many carried digits a lane may hold the sum of */
    memset(block, 0, lanes * sizeof *block);
    for (const ew_decimal_term *term = terms; term < terms + count; term++) {
        size_t begin = EW_MAX(first, term->poly->low + term->shift),
               end = EW_MIN(stop, term->poly->length + term->shift);
        int split = abs(term->factor) >= EW_LANE_LOAD, more = split ? SPLIT_LOAD : abs(term->factor);
        load += more;
        if (load > EW_LANE_LOAD) {
            ew_lanes_carry(block, lanes, vector);
            load = 1 + more;
        }
        size_t together = term->poly->width == sum->width ? end - begin : 1; /* coefficients that line up */
        for (size_t i = begin; i < end; i += together) {
            int32_t *out = block + (i - first) * sum->width;
            if (split)
                addmul_split(out, lanes_at(term, i), term->factor, together * term->poly->width);
            else if (vector)
                addmul_wide(out, lanes_at(term, i), term->factor, together * term->poly->width);
            else
                addmul_loop(out, lanes_at(term, i), term->factor, together * term->poly->width);
        }
    }
    ew_lanes_carry(block, lanes, vector);
}

#ifdef EW_AVX512
/* Adds up and carries the sixteen lanes from i on, or those of them that are inside. Returns their carries. */
EW_AVX512 EW_INLINED __m512i add_sixteen(int32_t *restrict out, const int32_t *const *lanes, const __m512i *factors,
                                         size_t count, size_t i, __mmask16 inside, __m512i below)
{
    __m512i total = _mm512_setzero_si512();
    ew_prefetch(out + i, SUM_AHEAD);
    for (size_t j = 0; j < count; j++) {
        ew_prefetch_near(lanes[j] + i, TERM_AHEAD);
        total = _mm512_add_epi32(total, _mm512_mullo_epi32(_mm512_maskz_loadu_epi32(inside, lanes[j] + i), factors[j]));
    }
    __m512i carry = _mm512_madd_epi16(total, _mm512_set1_epi32(CARRY_RECIPROCAL << 16)); /* as CARRY */
    carry = _mm512_srai_epi32(_mm512_add_epi32(carry, _mm512_set1_epi32(CARRY_HALF)), 16);
    total = _mm512_sub_epi32(total, _mm512_mullo_epi32(carry, _mm512_set1_epi32(EW_LANE_BASE)));
    _mm512_mask_storeu_epi32(out + i, inside, _mm512_add_epi32(total, _mm512_alignr_epi32(carry, below, 15)));
    return carry;
}

/* Adds up the lanes times their factors, and carries, sixteen at a time. */
EW_AVX512 EW_INLINED void add_lanes(int32_t *restrict out, const int32_t *const *lanes, const __m512i *factors,
                                    size_t count, size_t length)
{
    __m512i below = _mm512_setzero_si512();
    size_t i = 0;
    for (; i + 16 < length; i += 16)
        below = add_sixteen(out, lanes, factors, count, i, 0xFFFF, below);
    add_sixteen(out, lanes, factors, count, i, (__mmask16)((1U << (length - i)) - 1), below);
}

/* Calls add_lanes, with the factors as vectors. */
EW_AVX512 static void add_widest(int32_t *out, const int32_t *const *lanes, const int32_t *factors, size_t count,
                                 size_t length)
{
    __m512i wide[EW_LANE_LOAD];
    for (size_t j = 0; j < count; j++)
        wide[j] = _mm512_set1_epi32(factors[j]);
    switch (count) { /* the usual counts get loops of their own */
    case 2:
        add_lanes(out, lanes, wide, 2, length);
        break;
    case 3:
        add_lanes(out, lanes, wide, 3, length);
        break;
    case 4:
        add_lanes(out, lanes, wide, 4, length);
        break;
    default:
        add_lanes(out, lanes, wide, count, length);
    }
}

/* Adds up the lanes times their factors, and carries, eight at a time. With `units`, every factor is 1 or -1, which
 * spares the slow multiplication. */
EW_AVX2 EW_INLINED void add_eights(int32_t *restrict out, const int32_t *const *lanes, const int32_t *factors,
                                   size_t count, size_t length, int units)
{
    const __m256i upwards = _mm256_setr_epi32(7, 0, 1, 2, 3, 4, 5, 6);
    __m256i below = _mm256_setzero_si256();
    size_t i = 0;
    for (; i + 8 <= length; i += 8) {
        __m256i total = _mm256_setzero_si256();
        ew_prefetch(out + i, SUM_AHEAD);
        for (size_t j = 0; j < count; j++) {
            __m256i term = _mm256_loadu_si256((const __m256i *)(lanes[j] + i)), by = _mm256_set1_epi32(factors[j]);
            ew_prefetch_near(lanes[j] + i, TERM_AHEAD);
            total = _mm256_add_epi32(total, units ? _mm256_sign_epi32(term, by) : _mm256_mullo_epi32(term, by));
        }
        __m256i carry = _mm256_madd_epi16(total, _mm256_set1_epi32(CARRY_RECIPROCAL << 16)); /* as CARRY */
        carry = _mm256_srai_epi32(_mm256_add_epi32(carry, _mm256_set1_epi32(CARRY_HALF)), 16);
        total = _mm256_sub_epi32(total, _mm256_mullo_epi32(carry, _mm256_set1_epi32(EW_LANE_BASE)));
        carry = _mm256_permutevar8x32_epi32(carry, upwards);
        _mm256_storeu_si256((__m256i *)(out + i), _mm256_add_epi32(total, _mm256_blend_epi32(carry, below, 1)));
        below = carry;
    }
    for (int32_t carry = _mm256_cvtsi256_si32(below); i < length; i++) {
        int32_t total = 0;
        for (size_t j = 0; j < count; j++)
            total += factors[j] * lanes[j][i];
        out[i] = total - CARRY(total) * EW_LANE_BASE + carry;
        carry = CARRY(total);
    }
}

/* Calls add_eights, which gets loops of their own for the usual counts of factors 1 and -1. */
EW_AVX2 static void add_wide(int32_t *out, const int32_t *const *lanes, const int32_t *factors, size_t count,
                             size_t length)
{
    int units = 1;
    for (size_t j = 0; j < count; j++)
        units &= abs(factors[j]) == 1;
    if (!units)
        add_eights(out, lanes, factors, count, length, 0);
    else if (count == 2)
        add_eights(out, lanes, factors, 2, length, 1);
    else if (count == 3)
        add_eights(out, lanes, factors, 3, length, 1);
    else if (count == 4)
        add_eights(out, lanes, factors, 4, length, 1);
    else
        add_eights(out, lanes, factors, count, length, 1);
}

/* Adds up all terms and carries in one pass, over the coefficients from `first` on that have the same terms. Returns
 * where those end. */
static size_t add_run(ew_decimal_poly *sum, size_t first, const ew_decimal_term *terms, size_t count, int vector)
{
    const int32_t *lanes[EW_LANE_LOAD];
    int32_t factors[EW_LANE_LOAD];
    size_t stop = sum->length, used = 0;
    for (const ew_decimal_term *term = terms; term < terms + count; term++) {
        size_t begin = term->poly->low + term->shift, end = term->poly->length + term->shift;
        if (first < end)
            stop = EW_MIN(stop, first < begin ? begin : end);
        if (begin <= first && first < end) {
            lanes[used] = lanes_at(term, first);
            factors[used++] = term->factor;
        }
    }
    int32_t *out = sum->digits + (first - sum->low) * sum->width;
    (vector == EW_WIDEST ? add_widest : add_wide)(out, lanes, factors, used, (stop - first) * sum->width);
    return stop;
}
#else
#define add_run(sum, first, terms, count, vector) ((sum)->length) /* never chosen */
#endif

int ew_decimal_sum(ew_decimal_poly *sum, size_t width, const ew_decimal_term *terms, size_t count, int vector)
{
    size_t low = count ? SIZE_MAX : 0, length = 0, load = 0;
    for (const ew_decimal_term *term = terms; term < terms + count; term++) {
        low = EW_MIN(low, term->poly->low + term->shift);
        length = EW_MAX(length, term->poly->length + term->shift);
        load += term->poly->width == width ? (size_t)abs(term->factor) : EW_LANE_LOAD + 1;
    }
    if (!ew_decimal_poly_reserve(sum, low, length, width))
        return 0;
    while (vector && load <= EW_LANE_LOAD && low < length)
        low = add_run(sum, low, terms, count, vector);
    for (size_t block = EW_MAX(BLOCK / width, 1); low < length; low += block)
        add_block(sum, low, EW_MIN(low + block, length), terms, count, vector);
    ew_decimal_poly_trim(sum);
    return 1;
}
