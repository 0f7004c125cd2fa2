/* A term of a recurrence is a sum of multiples of earlier terms, over a lead that divides it. There are three ways to
 * add up the limbs: add_small, where each column's sum fits a word; add_large, where it takes two; and add_divided,
 * which divides by the lead in the same pass. The "load" is the sum of the multipliers' absolute values. */
#include "decimal_number.h"

#include "combination.h"

#include <stdlib.h>
#include <string.h>

#define BASE 10000000000000000UL
enum {
    LIMB_DIGITS = 16,
    BASE_SHIFT = 10, /* BASE has 54 bits, so this shift sets the top bit of its word */
    /* The load is at most 2^61, which is below BASE^2. So a sum has at most so many more limbs than its addends. */
    GAINED_LIMBS = 2,
    /* Up to this load, a column's sum is below 9 * 10^18 in size. It fits a signed word, and after SMALL * BASE is
     * added it fits an unsigned one, since 2^63 > 9.2 * 10^18. */
    SMALL = 900
};

/* In add_large a carry is at most about the load in size, and so below this. With BIAS * BASE added, a column's sum is
 * positive, and its quotient by BASE fits a word. BIAS is also below SMALL * BASE. */
#define BIAS (1UL << 62)

/* The bounds on which add_divided rests; its comment derives them. */
enum {
    FRACTION_BITS = 56, /* after the point, in a multiplier's ratio to the lead */
    MOST_RATIO = 100,   /* of the load to the lead; it is below 2^(63 - FRACTION_BITS), so a ratio fits a word */
    MOST_DIVIDED = 12,  /* addends */
    SPARE_BITS = 5,     /* the zeros above the shifted lead, so that 16 times it stays below 2^63 */
    MOST_LEAD_BITS = 63 - SPARE_BITS
};

/* A number that grows gets this share more room than it needs. It bears only on speed. */
enum { SPARE_ROOM_DIVISOR = 8 };

typedef ew_decimal_number number;

/* A multiple of a number, whose sign has gone into the multiplier. */
typedef struct {
    const int64_t *limbs;
    int64_t multiplier;
} addend;

/* A divisor of one word, ready to divide two words by its stored reciprocal (Moller and Granlund, 2011). */
typedef struct {
    uint64_t divisor;    /* shifted until its top bit is set */
    uint64_t reciprocal; /* the lower word of (2^128 - 1) / divisor, whose upper word is 1 */
    int shift;
} divider;

/* Returns the divider for a divisor that is not zero. */
static divider divider_for(uint64_t divisor)
{
    int shift = __builtin_clzl(divisor);
    divisor <<= shift;
    return (divider){divisor, (uint64_t)(~(ew_unsigned_wide)0 / divisor), shift};
}

/* Returns the quotient, which must fit a word, and sets the remainder. The dividend and the remainder are shifted like
 * the divisor. The first estimate is right, or often one too high, or rarely one too low. */
static inline uint64_t divide_shifted(uint64_t *remainder, ew_unsigned_wide dividend, divider by)
{
    ew_unsigned_wide estimate = (ew_unsigned_wide)by.reciprocal * (uint64_t)(dividend >> 64) + dividend;
    uint64_t quotient = (uint64_t)(estimate >> 64) + 1;
    uint64_t rest = (uint64_t)dividend - quotient * by.divisor;
    /* A branch here could not be predicted. So the mask is all ones, or -1, if the quotient is too high, and else 0. */
    uint64_t too_high = -(uint64_t)(rest > (uint64_t)estimate);
    quotient += too_high;
    rest += too_high & by.divisor;
    if (__builtin_expect(rest >= by.divisor, 0)) {
        quotient++;
        rest -= by.divisor;
    }
    *remainder = rest;
    return quotient;
}

/* Gives the number room for so many limbs. The new ones are zero. */
static void reserve(number *value, size_t capacity)
{
    if (capacity > value->capacity) {
        value->capacity = capacity + capacity / SPARE_ROOM_DIVISOR;
        value->limbs = ew_resize(value->limbs, value->capacity, sizeof *value->limbs);
    }
}

/* Drops the number's leading zero limbs. */
static void trim(number *value)
{
    while (value->length && !value->limbs[value->length - 1])
        value->length--;
}

/* Writes the limbs from `begin` to `end` - 1 of the addends' sum, from the carry into the first of them, and returns
 * the carry out of the last. Each column's sum must be below SMALL * BASE in size. So the carry is tiny beside BASE,
 * and adding it leaves a limb out of range only rarely, and by less than BASE. */
EW_INLINED int64_t add_some(int64_t *limbs, const addend *addends, size_t count, size_t begin, size_t end,
                            int64_t carry)
{
    /* Dividing before the carry is added lets successive limbs overlap in the processor. */
    for (size_t i = begin; i < end; i++) {
        uint64_t sum = SMALL * BASE;
        for (size_t j = 0; j < count; j++)
            sum += (uint64_t)(addends[j].limbs[i] * addends[j].multiplier);
        limbs[i] = (int64_t)(sum % BASE) + carry;
        carry = (int64_t)(sum / BASE) - SMALL;
        if (__builtin_expect((uint64_t)limbs[i] >= BASE, 0)) {
            int64_t over = limbs[i] < 0 ? -1 : 1;
            limbs[i] -= over * (int64_t)BASE;
            carry += over;
        }
    }
    return carry;
}

#ifdef EW_AVX512
/* Does the work of add_small, eight limbs at a time. The carries are estimated in floating point. Any carries give the
 * right sum, so it is enough to check that the limbs are in range; if one is not, add_some does those eight again. */
EW_AVX512 static int64_t add_widest(int64_t *limbs, const addend *addends, size_t count, size_t length)
{
    const __m512i base = _mm512_set1_epi64(BASE);
    __m512i below = _mm512_setzero_si512();
    for (size_t i = 0; i < length; i += 8) {
        __m512i sum = _mm512_setzero_si512();
        for (size_t j = 0; j < count && i + 8 <= length; j++)
            sum = _mm512_add_epi64(sum, _mm512_mullo_epi64(_mm512_loadu_si512(addends[j].limbs + i),
                                                           _mm512_set1_epi64(addends[j].multiplier)));
        __m512d ratio = _mm512_mul_pd(_mm512_cvtepi64_pd(sum), _mm512_set1_pd(1.0 / BASE));
        __m512i carries = _mm512_cvt_roundpd_epi64(ratio, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
        __m512i incoming = _mm512_alignr_epi64(carries, below, 7);
        sum = _mm512_add_epi64(_mm512_sub_epi64(sum, _mm512_mullo_epi64(carries, base)), incoming);
        if (i + 8 > length || _mm512_cmpge_epu64_mask(sum, base))
            carries = _mm512_set1_epi64(add_some(limbs, addends, count, i, EW_MIN(i + 8, length), incoming[0]));
        else
            _mm512_storeu_si512(limbs + i, sum);
        below = carries;
    }
    return below[7];
}

enum {
    /* Orders of a vector's four parts, two bits for each. */
    SWAP_HALVES = 0xB1, /* 1, 0, 3, 2: the halves of each word change places */
    ROTATE_UP = 0x93,   /* 3, 0, 1, 2: each word moves up, and the highest comes first */
    /* Masks. */
    FIRST_WORD = 0x3, /* a bit for each half word */
    ALL_WORDS = 0xF,  /* a bit for each word */
    /* This is the highest power of 2 whose quotient by BASE fits half a word. */
    RECIPROCAL_BITS = 85
};

/* Returns the words times a multiplier below 2^32, modulo 2^64. */
EW_AVX2 EW_INLINED __m256i times(__m256i words, __m256i multiplier)
{
    __m256i high = _mm256_mul_epu32(_mm256_shuffle_epi32(words, SWAP_HALVES), multiplier);
    return _mm256_add_epi64(_mm256_mul_epu32(words, multiplier), _mm256_slli_epi64(high, 32));
}

/* Does the work of add_widest, four limbs at a time. The carries are estimated from the upper halves of the sums, and
 * are held with SMALL added, so that none is negative. */
EW_AVX2 EW_INLINED int64_t add_fours(int64_t *limbs, const addend *given, size_t count, size_t length)
{
    const __m256i base = _mm256_set1_epi64x(BASE), bias = _mm256_set1_epi64x(SMALL);
    const __m256i reciprocal = _mm256_set1_epi64x((int64_t)(((ew_unsigned_wide)1 << RECIPROCAL_BITS) / BASE));
    addend addends[EW_MOST_ADDENDS];
    memcpy(addends, given, count * sizeof *given);
    __m256i below = bias;
    size_t i = 0;
    for (; i + 4 <= length; i += 4) {
        __m256i sum = _mm256_set1_epi64x(SMALL * BASE);
        for (size_t j = 0; j < count; j++) {
            __m256i term = _mm256_loadu_si256((const __m256i *)(addends[j].limbs + i));
            if (labs(addends[j].multiplier) > 1)
                term = times(term, _mm256_set1_epi64x(labs(addends[j].multiplier)));
            sum = addends[j].multiplier < 0 ? _mm256_sub_epi64(sum, term) : _mm256_add_epi64(sum, term);
        }
        __m256i upper = _mm256_shuffle_epi32(sum, SWAP_HALVES);
        __m256i carries = _mm256_srli_epi64(_mm256_mul_epu32(upper, reciprocal), RECIPROCAL_BITS - 32);
        __m256i moved = _mm256_permute4x64_epi64(carries, ROTATE_UP);
        __m256i incoming = _mm256_sub_epi64(_mm256_blend_epi32(moved, below, FIRST_WORD), bias);
        sum = _mm256_add_epi64(_mm256_sub_epi64(sum, times(base, carries)), incoming);
        /* A word's top bit is set if its limb is not negative, while the limb less BASE is. */
        __m256i in_range = _mm256_andnot_si256(sum, _mm256_sub_epi64(sum, base));
        if (_mm256_movemask_pd((__m256d)in_range) == ALL_WORDS)
            _mm256_storeu_si256((__m256i *)(limbs + i), sum);
        else
            moved = _mm256_set1_epi64x(SMALL + add_some(limbs, given, count, i, i + 4, incoming[0]));
        below = moved;
    }
    return add_some(limbs, given, count, i, length, below[0] - SMALL);
}

/* Calls add_fours, which gets loops of their own for the usual counts. */
EW_AVX2 static int64_t add_wide(int64_t *limbs, const addend *addends, size_t count, size_t length)
{
    if (count == 1)
        return add_fours(limbs, addends, 1, length);
    if (count == 2)
        return add_fours(limbs, addends, 2, length);
    return add_fours(limbs, addends, count, length);
}
#endif

/* Writes the limbs of the addends' sum, and returns the last carry. Each column's sum must be below SMALL * BASE in
 * size. */
EW_INLINED int64_t add_small(int64_t *limbs, const addend *addends, size_t count, size_t length, int vector)
{
#ifdef EW_AVX512
    if (vector && length > EW_SHORT_LIMBS)
        return (vector == EW_WIDEST ? add_widest : add_wide)(limbs, addends, count, length);
#else
    (void)vector;
#endif
    return add_some(limbs, addends, count, 0, length, 0);
}

/* Writes the limbs of the addends' sum for any load, and returns the last carry. */
EW_INLINED int64_t add_large(int64_t *restrict limbs, const addend *addends, size_t count, size_t length)
{
    const divider by = {BASE << BASE_SHIFT, (uint64_t)(~(ew_unsigned_wide)0 / (BASE << BASE_SHIFT)), BASE_SHIFT};
    int64_t carry = 0;
    for (size_t i = 0; i < length; i++) {
        ew_wide sum = (ew_wide)BIAS * BASE;
        for (size_t j = 0; j < count; j++)
            sum += (ew_wide)addends[j].limbs[i] * addends[j].multiplier;
        uint64_t rest, quotient = divide_shifted(&rest, (ew_unsigned_wide)sum << by.shift, by);
        limbs[i] = (int64_t)(rest >> by.shift) + carry;
        carry = (int64_t)(quotient - BIAS);
        if (__builtin_expect((uint64_t)limbs[i] >= BASE, 0)) {
            uint64_t lifted = (uint64_t)limbs[i] + SMALL * BASE;
            limbs[i] = (int64_t)(lifted % BASE);
            carry += (int64_t)(lifted / BASE) - SMALL;
        }
    }
    return carry;
}

/* Writes the addends' sum over the lead, in one pass from the top, as limbs that are still to be carried.
 *
 * A limb is an estimate from below of (rest * BASE + the column's sum) / lead, and the next rest is what that leaves.
 * Each addend's share is its limb times its ratio to the lead, and falls short by less than 1 + BASE / 2^FRACTION_BITS,
 * which is below 1.14. The rest's share falls short by less than 1.5. With MOST_DIVIDED addends that is below 16 in
 * all. So the rest stays below 16 times the lead, and can be found modulo 2^64. It is kept shifted like the lead, to
 * the top of its word, where its ratio needs no shift.
 *
 * A limb is thus below (MOST_RATIO + 16) * BASE in size, which add_small can carry. */
EW_INLINED void add_divided(int64_t *restrict limbs, const addend *addends, size_t count, size_t length, int64_t lead)
{
    const int shift = __builtin_clzl((uint64_t)lead) - SPARE_BITS;
    const uint64_t divisor = (uint64_t)lead << shift;
    const uint64_t base_ratio = (uint64_t)(((ew_unsigned_wide)BASE << (64 - shift)) / (uint64_t)lead);
    int64_t ratios[MOST_DIVIDED];
    uint64_t shifted[MOST_DIVIDED], rest = 0;
    for (size_t j = 0; j < count; j++) {
        ew_wide scaled = (ew_wide)addends[j].multiplier * (1L << FRACTION_BITS);
        ratios[j] = (int64_t)((scaled - (scaled < 0 ? lead - 1 : 0)) / lead); /* rounded down */
        shifted[j] = (uint64_t)addends[j].multiplier << shift;
    }
    for (size_t i = length; i--;) {
        uint64_t sum = 0;
        int64_t quotient = 0;
        for (size_t j = 0; j < count; j++) {
            int64_t limb = addends[j].limbs[i];
            quotient += (int64_t)((ew_wide)(int64_t)((uint64_t)limb << (64 - FRACTION_BITS)) * ratios[j] >> 64);
            sum += (uint64_t)limb * shifted[j];
        }
        quotient += (int64_t)((ew_unsigned_wide)rest * base_ratio >> 64);
        limbs[i] = quotient;
        rest = sum + rest * BASE - (uint64_t)quotient * divisor;
    }
    limbs[0] += (int64_t)(rest / divisor);
}

/* Writes the limbs of the addends' sum in the quickest way that applies, and returns the last carry. If that way also
 * divides by the lead, it sets the lead to 1. */
EW_INLINED int64_t add(int64_t *limbs, const addend *addends, size_t count, size_t length, int64_t *lead, int vector)
{
    long load = 0;
    for (size_t j = 0; j < count; j++)
        load += labs(addends[j].multiplier);
    if (*lead > 1 && *lead < 1L << MOST_LEAD_BITS && load / *lead < MOST_RATIO && count <= MOST_DIVIDED) {
        add_divided(limbs, addends, count, length, *lead);
        *lead = 1;
        return add_small(limbs, &(addend){limbs, 1}, 1, length, vector);
    }
    if (load <= SMALL)
        return add_small(limbs, addends, count, length, vector);
    return add_large(limbs, addends, count, length);
}

/* Sets the number to the addends' sum, or as `add` may, to that over the lead. The addends have `length` limbs, of
 * which the top GAINED_LIMBS are zero. So the last carry is -1 if the sum is negative, and otherwise 0. */
static void add_up(number *out, const addend *addends, size_t count, size_t length, int64_t *lead, int vector)
{
    reserve(out, length);
    /* The usual counts get loops of their own, with the multipliers in registers. */
    int64_t *limbs = out->limbs, carry;
    if (count == 1)
        carry = add(limbs, addends, 1, length, lead, vector);
    else if (count == 2)
        carry = add(limbs, addends, 2, length, lead, vector);
    else if (count == 3)
        carry = add(limbs, addends, 3, length, lead, vector);
    else if (count == 4)
        carry = add(limbs, addends, 4, length, lead, vector);
    else if (count == 5)
        carry = add(limbs, addends, 5, length, lead, vector);
    else
        carry = add(limbs, addends, count, length, lead, vector);
    out->negative = carry < 0;
    if (out->negative) { /* The limbs hold BASE^length less the absolute value. */
        int64_t borrow = 0;
        for (size_t i = 0; i < length; i++) {
            int64_t digit = -limbs[i] - borrow;
            borrow = digit < 0;
            limbs[i] = digit + (borrow ? (int64_t)BASE : 0);
        }
    }
    if (out->length > length)
        memset(limbs + length, 0, (out->length - length) * sizeof *limbs);
    out->length = length;
    trim(out);
}

/* Divides the number by one of its divisors, by long division from the top. Each quotient is below BASE, since the rest
 * is below the divisor. */
static void divide_exactly(number *value, uint64_t divisor)
{
    const divider by = divider_for(divisor);
    uint64_t rest = 0;
    for (size_t i = value->length; i--;) {
        ew_unsigned_wide dividend =
            (ew_unsigned_wide)rest * BASE + (ew_unsigned_wide)(uint64_t)value->limbs[i] * (1UL << by.shift);
        value->limbs[i] = (int64_t)divide_shifted(&rest, dividend, by);
    }
    trim(value);
}

/* The ew_combination of decimal numbers, with vectors up to this width. */
static int combine(void *out, long lead, size_t count, const ew_addend *addends, int vector)
{
    if (!lead)
        return 0;
    addend used[EW_MOST_ADDENDS];
    size_t length = 1, found = 0;
    long common = lead; /* is cancelled first: the lead if it divides all multipliers, and otherwise its sign */
    for (const ew_addend *next = addends; next < addends + count; next++) {
        if (next->term && next->multiplier)
            length = EW_MAX(length, ((const number *)next->term)->length + GAINED_LIMBS);
        if (next->multiplier % common)
            common = lead < 0 ? -1 : 1;
    }
    for (const ew_addend *next = addends; next < addends + count; next++) {
        number *term = next->term;
        if (term && next->multiplier && term->length) {
            reserve(term, length);
            used[found++] = (addend){term->limbs, (term->negative ? -1 : 1) * next->multiplier / common};
        }
    }
    int64_t divisor = lead / common;
    add_up(out, used, found, length, &divisor, vector);
    if (divisor > 1)
        divide_exactly(out, (uint64_t)divisor);
    return 1;
}

/* These are `combine` for each width of vectors. */

static int combine_plain(void *out, long lead, size_t count, const ew_addend *addends)
{
    return combine(out, lead, count, addends, EW_NO_VECTORS);
}

static int combine_wide(void *out, long lead, size_t count, const ew_addend *addends)
{
    return combine(out, lead, count, addends, EW_WIDE);
}

static int combine_widest(void *out, long lead, size_t count, const ew_addend *addends)
{
    return combine(out, lead, count, addends, EW_WIDEST);
}

ew_combination *ew_decimal_combiner(int vector)
{
    if (vector == EW_WIDEST)
        return combine_widest;
    return vector == EW_WIDE ? combine_wide : combine_plain;
}

void ew_decimal_number_set(number *out, const ew_poly *poly)
{
    while (out->length)
        out->limbs[--out->length] = 0;
    if (!poly->length)
        return;
    char *text = ew_resize(NULL, mpz_sizeinbase(poly->c, 10) + 2, 1); /* with a sign and the final zero byte */
    out->negative = mpz_sgn(poly->c) < 0;
    char *first = mpz_get_str(text, 10, poly->c) + out->negative; /* after the sign */
    size_t end = strlen(first);
    reserve(out, end / LIMB_DIGITS + 1);
    while (end) {
        first[end] = 0;
        end -= EW_MIN(end, LIMB_DIGITS);
        out->limbs[out->length++] = strtol(first + end, NULL, 10);
    }
    ew_release(text);
}

#ifdef EW_AVX512
/* A little below 1 / EW_LANE_BASE. Its shortfall of 10^-15 exceeds the four roundings, of 2^-53 each, in it and in a
 * limb's product with it. So that product is below the limb's quotient by EW_LANE_BASE, and by far less than 1. */
#define LANE_RECIPROCAL ((1 - 1e-15) / EW_LANE_BASE)

/* Splits limbs into two lanes each, eight at a time, and returns how many it has done. The upper lane, as it is found
 * in floating point, is right or one too low. */
EW_AVX512 static size_t spread_widest(int32_t *lanes, const int64_t *limbs, size_t count, int32_t sign)
{
    const __m512i base = _mm512_set1_epi64(EW_LANE_BASE);
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        __m512i limb = _mm512_loadu_si512(limbs + i);
        __m512i high = _mm512_cvttpd_epi64(_mm512_mul_pd(_mm512_cvtepi64_pd(limb), _mm512_set1_pd(LANE_RECIPROCAL)));
        __m512i low = _mm512_sub_epi64(limb, _mm512_mul_epu32(high, base));
        __mmask8 over = _mm512_cmpge_epi64_mask(low, base);
        high = _mm512_mask_add_epi64(high, over, high, _mm512_set1_epi64(1));
        __m512i pairs = _mm512_or_si512(_mm512_mask_sub_epi64(low, over, low, base), _mm512_slli_epi64(high, 32));
        _mm512_storeu_si512(lanes + 2 * i, _mm512_mullo_epi32(pairs, _mm512_set1_epi32(sign)));
    }
    return i;
}
#endif

void ew_decimal_number_spread(int32_t *lanes, size_t width, const number *value, int vector)
{
    size_t length = value ? value->length : 0, whole = EW_MIN(length, width / 2);
    int32_t sign = length && value->negative ? -1 : 1;
    size_t i = 0;
#ifdef EW_AVX512
    if (whole && vector == EW_WIDEST)
        i = spread_widest(lanes, value->limbs, whole, sign);
#else
    (void)vector;
#endif
    for (; i < whole; i++) {
        uint64_t limb = (uint64_t)value->limbs[i];
        lanes[2 * i] = sign * (int32_t)(limb % EW_LANE_BASE);
        lanes[2 * i + 1] = sign * (int32_t)(limb / EW_LANE_BASE);
    }
    memset(lanes + 2 * whole, 0, (width - 2 * whole) * sizeof *lanes);
    if (whole < length) /* The width is odd, and the top limb fits its last lane. */
        lanes[2 * whole] = sign * (int32_t)value->limbs[whole];
}
