#include "digits.h"

#include <string.h>

#ifdef EW_AVX2
#include <immintrin.h>
#endif

char *ew_put_long(char *out, long number)
{
    char text[20], *first = text + sizeof text;
    unsigned long rest = number < 0 ? -(unsigned long)number : (unsigned long)number;
    do
        *--first = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0)
        *out++ = '-';
    size_t length = (size_t)(text + sizeof text - first);
    return (char *)memcpy(out, first, length) + length;
}

char *ew_put_magnitude(char *out, mpz_srcptr number)
{
    mpz_t magnitude;
    mpz_get_str(out, 10, mpz_roinit_n(magnitude, mpz_limbs_read(number), (mp_size_t)mpz_size(number)));
    return out + strlen(out);
}

/* The eight digits of a number below 10^8, one to a byte, the first in the lowest. Each line splits all the
 * fields of the word at once, dividing by a multiplication and a shift that are exact in the field's range. */
static inline uint64_t spread(uint32_t number)
{
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = (fours * 5243 >> 19) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

static inline void put_spread(char *out, uint64_t digits)
{
    digits += 0x3030303030303030;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, 8);
}

#ifdef EW_AVX2
/* spread(), four numbers at a time */
EW_AVX2 static void put_groups_wide(char *out, const uint32_t *groups, size_t count)
{
    for (size_t i = 0; i < count; i += 4) {
        __m256i number = _mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i *)(groups + i)));
        __m256i high = _mm256_srli_epi64(_mm256_mul_epu32(number, _mm256_set1_epi64x(3518437209)), 45);
        __m256i low = _mm256_sub_epi32(number, _mm256_mul_epu32(high, _mm256_set1_epi64x(10000)));
        __m256i fours = _mm256_or_si256(high, _mm256_slli_epi64(low, 32));
        high = _mm256_srli_epi16(_mm256_mulhi_epu16(fours, _mm256_set1_epi16(5243)), 3);
        low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, _mm256_set1_epi16(100)));
        __m256i twos = _mm256_or_si256(high, _mm256_slli_epi32(low, 16));
        high = _mm256_mulhi_epu16(twos, _mm256_set1_epi16(6554));
        low = _mm256_sub_epi16(twos, _mm256_mullo_epi16(high, _mm256_set1_epi16(10)));
        __m256i digits = _mm256_or_si256(high, _mm256_slli_epi16(low, 8));
        _mm256_storeu_si256((__m256i *)(out + 8 * i), _mm256_add_epi8(digits, _mm256_set1_epi8('0')));
    }
}
#endif

char *ew_put_lanes(char *out, const int32_t *digits, size_t used, uint32_t *space, int vector)
{
    /* Give all digits the sign of the highest, and put the highest first. */
    int32_t sign = digits[used - 1] < 0 ? -1 : 1, borrow = 0;
    for (size_t i = 0; i < used; i++) {
        int32_t digit = sign * digits[i] + borrow;
        borrow = digit >> 31;
        space[used - 1 - i] = (uint32_t)(digit + (borrow & EW_LANE_BASE));
    }
    for (; !*space; space++)
        used--;
    uint64_t first = spread(*space++);
    int zeros = __builtin_ctzl(first) / 8;
    put_spread(out, first >> 8 * zeros);
    out += 8 - zeros;
    used--;
#ifdef EW_AVX2
    if (vector) {
        put_groups_wide(out, space, used);
        return out + 8 * used;
    }
#endif
    (void)vector;
    for (size_t i = 0; i < used; i++)
        put_spread(out + 8 * i, spread(space[i]));
    return out + 8 * used;
}
