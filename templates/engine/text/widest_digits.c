/* A run of coefficients takes short passes, which overlap better in the processor than one long one would: their
 * groups are packed side by side, spelled all together, and then copied out without the zeros in front. */
#include "widest_digits.h"

#include <string.h>

#ifdef EW_AVX512

/* Returns a vector with this value in each 16 bits. It is hidden from the compiler, which would turn a multiplication
 * by it into a longer chain of shifts. */
EW_AVX512 EW_INLINED __m512i opaque(int halves)
{
    __m512i constant = _mm512_set1_epi16((short)halves);
    EW_HIDE_VECTOR(constant);
    return constant;
}

/* Returns the sixteen lanes below `top`, of which some may be a neighbour's or the margin's. */
EW_AVX512 EW_INLINED __m512i load(const int32_t *digits, long top)
{
    return _mm512_loadu_si512(digits + top - 16);
}

/* Returns the sixteen lanes below `top` as groups of the absolute value, the highest first. A loan runs up through
 * zeros as a carry does through ones, so one addition of masks finds all lanes that lend. */
EW_AVX512 EW_INLINED __m512i groups_below(const int32_t *digits, long top, int32_t sign)
{
    const __m512i zero = _mm512_setzero_si512();
    __m512i lanes = load(digits, top);
    lanes = _mm512_mask_sub_epi32(lanes, (__mmask16)(sign >> 1), zero, lanes);
    unsigned zeros = _mm512_testn_epi32_mask(lanes, lanes), loans = 2U * _mm512_movepi32_mask(lanes);
    if (top > 16)
        loans += (unsigned)ew_lends(digits, (size_t)top - 16, sign);
    else
        loans &= 0xFFFE0000 >> top; /* only the lanes above the number's lowest can lend */
    lanes = _mm512_mask_sub_epi32(lanes, (__mmask16)((loans + zeros) ^ zeros), lanes, _mm512_set1_epi32(1));
    lanes = _mm512_min_epu32(lanes, _mm512_add_epi32(lanes, _mm512_set1_epi32(EW_LANE_BASE)));
    return _mm512_permutexvar_epi32(_mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), lanes);
}

/* Returns the two characters of each 16-bit number below 100: tens + 256 (number - 10 tens). */
EW_AVX512 EW_INLINED __m512i two_digits(__m512i numbers)
{
    __m512i ones = _mm512_add_epi16(_mm512_slli_epi16(numbers, 8), _mm512_set1_epi8('0'));
    return _mm512_sub_epi16(
        ones, _mm512_mullo_epi16(_mm512_mulhi_epu16(numbers, _mm512_set1_epi16(EW_BY_10)), opaque(EW_TENS_TO_BYTES)));
}

enum { ODD_LANES = 0xAAAA }; /* a mask with a bit for each lane */

/* Writes the text of sixteen groups, which it splits into fours, twos and single digits. */
EW_AVX512 EW_INLINED void spell(char *text, __m512i groups)
{
    const __m512i by_10000 = _mm512_set1_epi64(EW_BY_10000);
    groups = _mm512_permutexvar_epi32(_mm512_setr_epi32(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15), groups);
    __m512i even = _mm512_srli_epi64(_mm512_mul_epu32(groups, by_10000), EW_BY_10000_SHIFT);
    __m512i odd = _mm512_mul_epu32(_mm512_shuffle_epi32(groups, _MM_PERM_DDBB), by_10000);
    __m512i high = _mm512_mask_srli_epi32(even, ODD_LANES, odd, EW_BY_10000_SHIFT - 32);
    __m512i low = _mm512_sub_epi32(groups, _mm512_madd_epi16(high, _mm512_set1_epi32(10000)));
    __m512i fours = _mm512_or_si512(high, _mm512_slli_epi32(low, 16));
    high = _mm512_srli_epi16(_mm512_mulhi_epu16(fours, _mm512_set1_epi16(EW_BY_100)), EW_BY_100_SHIFT - 16);
    low = two_digits(_mm512_sub_epi16(fours, _mm512_mullo_epi16(high, opaque(100))));
    high = two_digits(high);
    _mm512_storeu_si512(text, _mm512_unpacklo_epi16(high, low));
    _mm512_storeu_si512(text + 64, _mm512_unpackhi_epi16(high, low));
}

/* Returns the number of lanes up to the highest that is not zero. For the number zero it is not positive. */
EW_AVX512 EW_INLINED long used(const int32_t *digits, long top)
{
    for (; top > 0; top -= 16) {
        __m512i lanes = load(digits, top);
        unsigned filled = _mm512_test_epi32_mask(lanes, lanes);
        if (filled)
            return top + 16 - __builtin_clz(filled);
    }
    return 0;
}

/* A coefficient's number of groups, and its sign. */
typedef struct {
    int32_t groups, sign;
} shape;

/* Writes the groups of so many coefficients side by side, and their shapes. Returns the number of groups. */
EW_AVX512 static long pack(int32_t *groups, shape *shapes, const int32_t *digits, size_t width, size_t count)
{
    long total = 0;
    for (size_t i = 0; i < count; i++) {
        long top = used(digits + i * width, (long)width);
        shapes[i].groups = (int32_t)EW_MAX(top, 1);
    }
    for (size_t i = 0; i < count; i++, digits += width) {
        long top = shapes[i].groups;
        int32_t *out = groups + total, sign = shapes[i].sign = digits[top - 1] >> 31 | 1;
        total += top;
        do
            _mm512_storeu_si512(out, groups_below(digits, top, sign));
        while (out += 16, (top -= 16) > 0);
    }
    return total;
}

/* Writes the coefficients from their groups' text, each after the gap and its sign, and without its zeros in front. */
EW_AVX512 static char *copy_out(char *out, const char *text, const shape *shapes, size_t count, uint64_t gap,
                                size_t gap_length)
{
    for (const shape *next = shapes; next < shapes + count; next++) {
        const char *end = text + 8 * next->groups;
        uint64_t first;
        while (memcpy(&first, text, 8), !(first ^= EW_EIGHT_ZEROS) && text + 8 < end)
            text += 8;
        text += ew_zeros_in_front(first);
        memcpy(out, &gap, 8);
        out += gap_length;
        *out = '-'; /* always written, and kept only if it is due, which spares a branch */
        char *place = out + (next->sign < 0);
        out = place + (end - text);
        do {
            _mm512_storeu_si512(place, _mm512_loadu_si512(text));
            _mm512_storeu_si512(place + 64, _mm512_loadu_si512(text + 64));
        } while (place += 128, (text += 128) < end);
        text = end;
    }
    return out;
}

EW_AVX512 char *ew_put_coefficients_widest(char *out, const int32_t *digits, size_t width, size_t count,
                                           const char *separator)
{
    _Alignas(64) int32_t groups[EW_WIDEST_LANES + 16];
    _Alignas(64) char text[8 * (EW_WIDEST_LANES + 32)];
    shape shapes[EW_WIDEST_LANES];
    size_t gap_length = strlen(separator);
    uint64_t gap = 0;
    memcpy(&gap, separator, gap_length);
    for (size_t run; count; count -= run, digits += run * width) {
        run = EW_MIN(count, EW_WIDEST_LANES / width);
        for (long i = 0, total = pack(groups, shapes, digits, width, run); i < total; i += 16) {
            /* This pass leaves the memory idle, so it fetches what the next two will read and write. */
            for (size_t line = 8 * (size_t)i; line < 8 * (size_t)i + 128; line += 64) {
                ew_prefetch_near(digits + run * width, line);
                ew_prefetch_near(out, line);
            }
            spell(text + 8 * i, _mm512_loadu_si512(groups + i));
        }
        out = copy_out(out, text, shapes, run, gap, gap_length);
    }
    return out;
}

#endif
