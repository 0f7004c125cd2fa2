/* A "group" is eight digits of a number's absolute value. It is a lane of decimal_poly.h, times the number's sign,
 * after the loans that leave no lane negative. */
#include "digits.h"

#include "widest_digits.h"

#include <string.h>

enum {
    MOST_SEPARATOR_BYTES = 8,
    LONG_GROUPS = 3, /* a long has at most 19 digits */
    /* A pair M and s for dividing by 10, as in digits.h, whose products with n < 100 fit 16 bits; M d - 2^s = 6. */
    SHORT_BY_10 = 103,
    SHORT_BY_10_SHIFT = 10
};

/* How many bytes ahead the lanes and the text are fetched. These bear only on speed. */
enum { LANES_AHEAD = 8192, TEXT_AHEAD = 4096, CACHE_LINE = 64 };

char *ew_put_magnitude(char *out, mpz_srcptr number)
{
    mpz_t magnitude;
    mpz_get_str(out, 10, mpz_roinit_n(magnitude, mpz_limbs_read(number), (mp_size_t)mpz_size(number)));
    return out + strlen(out);
}

/* Returns the eight digits of a number below 10^8, one to a byte, the first in the lowest. The word is split into two
 * fields of four digits, then four of two, and then eight of one. One multiplication divides all fields at once, and a
 * mask keeps the bits that each quotient can have: 7 for one below 100, and 4 for one below 10. */
static inline uint64_t spread(uint32_t number)
{
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = (fours * EW_BY_100 >> EW_BY_100_SHIFT) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * SHORT_BY_10 >> SHORT_BY_10_SHIFT) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes the characters of eight digits, as spread() gives them. */
static inline void put_spread(char *out, uint64_t digits)
{
    digits += EW_EIGHT_ZEROS;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, 8);
}

char *ew_put_long(char *out, long number)
{
    char text[8 * LONG_GROUPS], *first = text + sizeof text;
    unsigned long rest = number < 0 ? -(unsigned long)number : (unsigned long)number;
    for (; rest >= EW_LANE_BASE; rest /= EW_LANE_BASE) {
        first -= 8;
        put_spread(first, spread((uint32_t)(rest % EW_LANE_BASE)));
    }
    uint64_t leading = spread((uint32_t)rest);
    put_spread(first - 8, leading);
    first -= 8 - ew_zeros_in_front(leading);
    if (number < 0)
        *out++ = '-';
    size_t length = (size_t)(text + sizeof text - first);
    return (char *)memcpy(out, first, length) + length;
}

/* Returns the numeral of so many lanes, of which the highest is not zero. Its leading group is left as a number, for
 * set_leading to replace. */
static inline ew_numeral numeral_of(const int32_t *digits, size_t used)
{
    if (!used)
        return (ew_numeral){.leading_length = 1};
    size_t lane = used - 1;
    int32_t sign = digits[lane] >> 31 | 1; /* -1 or 1, without a branch */
    int32_t group = sign * digits[lane] - ew_lends(digits, lane, sign);
    while (!group) { /* The lane has lent all that it had, so the one below leads. */
        lane--;
        group = EW_LANE_BASE + sign * digits[lane] - ew_lends(digits, lane, sign);
    }
    return (ew_numeral){digits, used, lane, (uint64_t)group, 0, sign};
}

/* Sets the numeral's leading digits from the eight of its leading group, as spread() gives them, without the zeros in
 * front. */
static inline void set_leading(ew_numeral *numeral, uint64_t digits)
{
    int zeros = ew_zeros_in_front(digits);
    numeral->leading = digits >> 8 * zeros;
    numeral->leading_length = 8 - zeros;
}

/* Writes the lowest `count` groups of a number with this sign, the highest first. */
static void put_groups(char *out, const int32_t *digits, size_t count, int32_t sign)
{
    int32_t borrow = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t group = sign * digits[i] + borrow;
        borrow = group >> 31; /* -1 if the group is negative and else 0, so it also serves as a mask */
        put_spread(out + 8 * (count - 1 - i), spread((uint32_t)(group + (borrow & EW_LANE_BASE))));
    }
}

/* A function that does the work of put_groups. */
typedef void group_writer(char *out, const int32_t *digits, size_t count, int32_t sign);

/* Writes the numerals, each after the separator, and with its sign if `signs` is 1 rather than 0. This is inlined once
 * for each writer, which is then inlined in turn. */
EW_INLINED char *put_list(char *out, const ew_numeral *numerals, size_t count, const char *separator, int signs,
                          group_writer *write)
{
    char gap[MOST_SEPARATOR_BYTES] = {0};
    size_t gap_length = strlen(separator);
    memcpy(gap, separator, gap_length);
    for (const ew_numeral *next = numerals; next < numerals + count; next++) {
        ew_numeral numeral = *next;
        ew_prefetch(numeral.digits, LANES_AHEAD);
        ew_prefetch(numeral.digits, LANES_AHEAD + CACHE_LINE);
        memcpy(out, gap, sizeof gap);
        out += gap_length;
        /* A branch on the sign could not be predicted. So a minus is always written, and kept only if it is due. */
        *out = '-';
        out += signs & (numeral.sign < 0);
        put_spread(out, numeral.leading);
        out += numeral.leading_length;
        write(out, numeral.digits, numeral.groups, numeral.sign);
        out += 8 * numeral.groups;
    }
    return out;
}

#ifdef EW_AVX2
/* The vectors that the wide functions use again and again. */
typedef struct {
    __m256i order, by_10000, ten_thousand, by_100, hundred, by_10, tens, zeros, base, eight, places;
} constants;

/* A vector with one value in all its words, its lanes of 32 bits, or its half lanes; and a word of two lanes. */
#define FOUR(word) {word, word, word, word}
#define LANES(value) FOUR((value) * 0x100000001)
#define HALVES(value) FOUR((value) * 0x1000100010001)
#define PAIR(low, high) ((long long)(uint32_t)(low) + (high) * 0x100000000)

enum { ODD_LANES = 0xAA }; /* a mask with a bit for each lane */

/* Returns the constants, through a pointer that the compiler cannot see through: it would rebuild them for every
 * number, and turn the multiplications into longer chains of shifts. */
static inline const constants *opaque_constants(void)
{
    static const constants values = {
        .order = {PAIR(7, 6), PAIR(3, 2), PAIR(5, 4), PAIR(1, 0)}, /* reversed, and as unpacking wants them */
        .by_10000 = FOUR(EW_BY_10000),
        .ten_thousand = LANES(10000),
        .by_100 = HALVES(EW_BY_100),
        .hundred = HALVES(100),
        .by_10 = HALVES(EW_BY_10),
        .tens = HALVES(EW_TENS_TO_BYTES),
        .zeros = FOUR(EW_EIGHT_ZEROS),
        .base = LANES(EW_LANE_BASE),
        .eight = LANES(8),
        .places = {PAIR(-8, -7), PAIR(-6, -5), PAIR(-4, -3), PAIR(-2, -1)}, /* of the eight lanes below a top */
    };
    const constants *pointer = &values;
    __asm__("" : "+r"(pointer));
    return pointer;
}

/* Returns the two characters of each 16-bit number below 100: tens + 256 (number - 10 tens). */
EW_AVX2 static inline __m256i two_digits(__m256i numbers, const constants *c)
{
    __m256i ones = _mm256_add_epi16(_mm256_slli_epi16(numbers, 8), c->zeros);
    return _mm256_sub_epi16(ones, _mm256_mullo_epi16(_mm256_mulhi_epu16(numbers, c->by_10), c->tens));
}

/* Writes the text of eight groups, that of the last lane first. It splits them as spread() does. */
EW_AVX2 static inline void put_eight(char *out, __m256i groups, const constants *c)
{
    groups = _mm256_permutevar8x32_epi32(groups, c->order);
    __m256i even = _mm256_srli_epi64(_mm256_mul_epu32(groups, c->by_10000), EW_BY_10000_SHIFT);
    __m256i odd =
        _mm256_srli_epi64(_mm256_mul_epu32(_mm256_srli_epi64(groups, 32), c->by_10000), EW_BY_10000_SHIFT - 32);
    __m256i high = _mm256_blend_epi32(even, odd, ODD_LANES);
    __m256i low = _mm256_sub_epi32(groups, _mm256_madd_epi16(high, c->ten_thousand));
    __m256i fours = _mm256_or_si256(high, _mm256_slli_epi32(low, 16));
    high = _mm256_srli_epi16(_mm256_mulhi_epu16(fours, c->by_100), EW_BY_100_SHIFT - 16);
    low = two_digits(_mm256_sub_epi16(fours, _mm256_mullo_epi16(high, c->hundred)), c);
    high = two_digits(high, c);
    _mm256_storeu_si256((__m256i *)out, _mm256_unpacklo_epi16(high, low));
    _mm256_storeu_si256((__m256i *)out + 1, _mm256_unpackhi_epi16(high, low));
}

/* Does the work of put_groups, eight groups at a time. It looks only one lane down for a loan, and lets put_groups do
 * all again if that lane was ever zero. The loads may reach below the number, by less than EW_LANE_MARGIN lanes. */
EW_AVX2 EW_INLINED void put_groups_wide(char *out, const int32_t *digits, size_t used, int32_t sign)
{
    const constants *c = opaque_constants();
    const __m256i signs = _mm256_set1_epi32(sign), zero = _mm256_setzero_si256();
    __m256i places = _mm256_add_epi32(_mm256_set1_epi32((int)used), c->places);
    __m256i gaps = zero;
    for (size_t done = 0; done < used; done += 8) {
        const int32_t *lowest = digits + used - done - 8;
        ew_prefetch(out + 8 * done, TEXT_AHEAD);
        __m256i inside = _mm256_cmpgt_epi32(places, zero); /* the lanes that have one of the number's below them */
        __m256i below = _mm256_sign_epi32(_mm256_loadu_si256((const __m256i *)(lowest - 1)), signs);
        __m256i groups = _mm256_sign_epi32(_mm256_loadu_si256((const __m256i *)lowest), signs);
        groups = _mm256_add_epi32(groups, _mm256_and_si256(inside, _mm256_srai_epi32(below, 31)));
        /* Read without a sign, a negative group is huge, so the minimum adds the base to just those. */
        put_eight(out + 8 * done, _mm256_min_epu32(groups, _mm256_add_epi32(groups, c->base)), c);
        gaps = _mm256_or_si256(gaps, _mm256_and_si256(inside, _mm256_cmpeq_epi32(below, zero)));
        places = _mm256_sub_epi32(places, c->eight);
    }
    if (_mm256_movemask_epi8(gaps))
        put_groups(out, digits, used, sign);
}

/* Returns the number of lanes up to the highest that is not zero. */
EW_AVX2 static inline size_t used_wide(const int32_t *digits, size_t width)
{
    for (long top = (long)width; top > 0; top -= 8) {
        __m256i zeros =
            _mm256_cmpeq_epi32(_mm256_loadu_si256((const __m256i *)(digits + top - 8)), _mm256_setzero_si256());
        unsigned filled = ~(unsigned)_mm256_movemask_epi8(zeros); /* four bits for each lane */
        if (filled)
            return (size_t)EW_MAX(top - __builtin_clz(filled) / 4, 0);
    }
    return 0;
}

/* Does the work of read_plain, and spells the leading groups eight at a time. */
EW_AVX2 static void read_wide(ew_numeral *numerals, const int32_t *digits, size_t width, size_t count)
{
    uint32_t groups[EW_NUMERALS_RUN] = {0};
    uint64_t text[EW_NUMERALS_RUN];
    for (size_t i = 0; i < count; i++, digits += width) {
        numerals[i] = numeral_of(digits, used_wide(digits, width));
        groups[i ^ 7] = (uint32_t)numerals[i].leading; /* each eight in reverse, which put_eight undoes */
    }
    for (size_t i = 0; i < count; i += 8)
        put_eight((char *)(text + i), _mm256_loadu_si256((const __m256i *)(groups + i)), opaque_constants());
    for (size_t i = 0; i < count; i++)
        set_leading(numerals + i, text[i] - EW_EIGHT_ZEROS);
}

/* Does the work of put_list with vectors. */
EW_AVX2 static char *put_list_wide(char *out, const ew_numeral *numerals, size_t count, const char *separator,
                                   int signs)
{
    return put_list(out, numerals, count, separator, signs, put_groups_wide);
}
#else
#define put_list_wide put_list_plain
#define read_wide read_plain
#endif

ew_numeral ew_numeral_of(const int32_t *digits, size_t width)
{
    while (width && !digits[width - 1])
        width--;
    ew_numeral numeral = numeral_of(digits, width);
    set_leading(&numeral, spread((uint32_t)numeral.leading));
    return numeral;
}

/* Sets the numerals of so many coefficients, which follow one another with `width` lanes each. */
static void read_plain(ew_numeral *numerals, const int32_t *digits, size_t width, size_t count)
{
    for (size_t i = 0; i < count; i++)
        numerals[i] = ew_numeral_of(digits + i * width, width);
}

void ew_numerals_read(ew_numeral *numerals, const ew_decimal_poly *decimal, size_t begin, size_t end, int vector)
{
    size_t first = EW_MAX(begin, decimal->low), stop = EW_MIN(end, decimal->length);
    if (first > begin || stop < end) /* Some of the coefficients are not stored, and those are zero. */
        for (size_t i = begin; i < end; i++)
            numerals[i - begin] = numeral_of(NULL, 0);
    if (first < stop)
        (vector ? read_wide : read_plain)(numerals + first - begin,
                                          decimal->digits + (first - decimal->low) * decimal->width, decimal->width,
                                          stop - first);
}

/* Does the work of put_list without vectors. */
static char *put_list_plain(char *out, const ew_numeral *numerals, size_t count, const char *separator, int signs)
{
    return put_list(out, numerals, count, separator, signs, put_groups);
}

char *ew_put_numeral(char *out, const ew_numeral *numeral, int vector)
{
    return (vector ? put_list_wide : put_list_plain)(out, numeral, 1, "", 0);
}

/* Writes so many zeros, each after the separator. */
static char *put_zeros(char *out, size_t count, const char *separator)
{
    char zero[2 * MOST_SEPARATOR_BYTES] = {0}; /* one entry, in a size that a single store copies */
    size_t length = strlen(separator);
    memcpy(zero, separator, length);
    zero[length++] = '0';
    for (; count--; out += length)
        memcpy(out, zero, sizeof zero);
    return out;
}

/* Does the work of ew_put_coefficients, a run of numerals at a time. */
static char *put_runs(char *out, const ew_decimal_poly *decimal, size_t begin, size_t end, const char *separator,
                      int vector)
{
    for (; begin < end; begin += EW_NUMERALS_RUN) {
        ew_numeral numerals[EW_NUMERALS_RUN];
        size_t count = EW_MIN(end - begin, EW_NUMERALS_RUN);
        ew_numerals_read(numerals, decimal, begin, begin + count, vector);
        out = (vector ? put_list_wide : put_list_plain)(out, numerals, count, separator, 1);
    }
    return out;
}

char *ew_put_coefficients(char *out, const ew_decimal_poly *decimal, size_t begin, size_t end, const char *separator,
                          int vector)
{
    size_t first = EW_MIN(EW_MAX(begin, decimal->low), end), stop = EW_MAX(EW_MIN(end, decimal->length), first);
    out = put_zeros(out, first - begin, separator);
#ifdef EW_AVX512
    if (vector == EW_WIDEST && decimal->width <= EW_WIDEST_LANES && first < stop)
        out = ew_put_coefficients_widest(out, decimal->digits + (first - decimal->low) * decimal->width, decimal->width,
                                         stop - first, separator);
    else
#endif
        out = put_runs(out, decimal, first, stop, separator, vector);
    return put_zeros(out, end - stop, separator);
}

void ew_numeral_value(mpz_ptr out, const ew_numeral *numeral)
{
    char *text = ew_resize(NULL, 8 * numeral->lanes + EW_DIGITS_SLACK, 1);
    *ew_put_numeral(text, numeral, 0) = 0;
    mpz_set_str(out, text, 10);
    ew_release(text);
}
