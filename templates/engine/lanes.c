#include "lanes.h"

#include <string.h>

enum { BLOCK = 1024 };

int ew_has_vectors(void)
{
#ifdef EW_AVX2
    return __builtin_cpu_supports("avx2");
#else
    return 0;
#endif
}

/* With the number below a quarter of 10^(8 width), the top digit never carries. 26.575 < log2 10^8. */
size_t ew_lanes_width(double bits)
{
    return (size_t)((bits + 2) / 26.575) + 1;
}

int ew_lanes_zero(ew_lanes *lanes, size_t low, size_t length, size_t width)
{
    size_t size = (length - low) * width * sizeof *lanes->digits;
    lanes->low = lanes->length = 0;
    if (!(lanes->digits = ew_buffer_reserve(&lanes->buffer, size)))
        return 0;
    memset(lanes->digits, 0, size);
    lanes->low = low;
    lanes->length = length;
    lanes->width = width;
    return 1;
}

int ew_lanes_set(ew_lanes *lanes, const ew_poly *poly, size_t width)
{
    if (!ew_lanes_zero(lanes, ew_poly_valuation(poly), poly->length, width))
        return 0;
    char *text = ew_resize(NULL, 8 * width + 3, 1);
    for (size_t i = lanes->low; i < poly->length; i++) {
        const char *first = mpz_get_str(text, 10, poly->c + i) + (mpz_sgn(poly->c + i) < 0);
        int32_t *digit = lanes->digits + (i - lanes->low) * width;
        for (size_t end = strlen(first); end; digit++) {
            size_t begin = end - EW_MIN(end, 8);
            for (size_t j = begin; j < end; j++)
                *digit = 10 * *digit + mpz_sgn(poly->c + i) * (first[j] - '0');
            end = begin;
        }
    }
    ew_release(text);
    ew_lanes_carry(lanes, 0);
    return 1;
}

static int all_zero(const int32_t *digits, size_t count)
{
    while (count && !digits[count - 1])
        count--;
    return !count;
}

void ew_lanes_trim(ew_lanes *lanes)
{
    size_t width = lanes->width;
    while (lanes->length > lanes->low && all_zero(lanes->digits + (lanes->length - 1 - lanes->low) * width, width))
        lanes->length--;
    for (; lanes->low < lanes->length && all_zero(lanes->digits, width); lanes->low++)
        lanes->digits += width;
    if (lanes->low == lanes->length)
        lanes->low = lanes->length = 0;
}

/* The two loops are plain C. They are compiled twice, and the compiler vectorises each for its target. */

static inline void addmul_loop(int32_t *restrict out, const int32_t *restrict term, int32_t factor, size_t count)
{
    if (factor == 1)
        for (size_t i = 0; i < count; i++)
            out[i] += term[i];
    else if (factor == -1)
        for (size_t i = 0; i < count; i++)
            out[i] -= term[i];
    else
        for (size_t i = 0; i < count; i++)
            out[i] += factor * term[i];
}

/* 43 / 2^32 is 10^-8 within 0.12%, so the carry is within 0.53 of digit / 10^8. */
static inline void carry_loop(int32_t *digits, size_t count)
{
    int32_t carries[BLOCK + 1];
    carries[0] = 0;
    for (size_t size; count; count -= size, digits += size) {
        size = EW_MIN(count, BLOCK);
        for (size_t i = 0; i < size; i++)
            carries[i + 1] = ((digits[i] >> 16) * 43 + 32768) >> 16;
        for (size_t i = 0; i < size; i++)
            digits[i] += carries[i] - carries[i + 1] * EW_LANE_BASE;
        carries[0] = carries[size];
    }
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

void ew_lanes_addmul(ew_lanes *out, const ew_lanes *term, int32_t factor, size_t shift, int vector)
{
    size_t runs = term->length - term->low, run = term->width;
    if (term->width == out->width) {
        run *= runs;
        runs = 1;
    }
    int32_t *first = out->digits + (term->low + shift - out->low) * out->width;
    for (size_t i = 0; i < runs; i++)
        (vector ? addmul_wide : addmul_loop)(first + i * out->width, term->digits + i * run, factor, run);
}

void ew_lanes_carry(ew_lanes *lanes, int vector)
{
    (vector ? carry_wide : carry_loop)(lanes->digits, (lanes->length - lanes->low) * lanes->width);
}
