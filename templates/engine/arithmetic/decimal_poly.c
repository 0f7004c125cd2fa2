#include "decimal_poly.h"

#include <stdlib.h>
#include <string.h>

enum { BLOCK = 2048 };

int ew_has_vectors(void)
{
#ifdef EW_AVX2
    return __builtin_cpu_supports("avx2");
#else
    return 0;
#endif
}

/* With the number below a quarter of 10^(8 width), the top digit never carries. 26.575 < log2 10^8. */
size_t ew_decimal_poly_width(double bits)
{
    return (size_t)((bits + 2) / 26.575) + 1;
}

int ew_decimal_poly_reserve(ew_decimal_poly *decimal, size_t low, size_t length, size_t width)
{
    size_t size = (EW_LANE_MARGIN + (length - low) * width) * sizeof *decimal->digits;
    decimal->low = decimal->length = 0;
    if (!(decimal->digits = ew_buffer_reserve(&decimal->buffer, size)))
        return 0;
    memset(decimal->digits, 0, EW_LANE_MARGIN * sizeof *decimal->digits);
    decimal->digits += EW_LANE_MARGIN;
    decimal->low = low;
    decimal->length = length;
    decimal->width = width;
    return 1;
}

int ew_decimal_poly_set(ew_decimal_poly *decimal, const ew_poly *poly, size_t width)
{
    if (!ew_decimal_poly_reserve(decimal, ew_poly_valuation(poly), poly->length, width))
        return 0;
    char *text = ew_resize(NULL, 8 * width + 3, 1);
    for (size_t i = decimal->low; i < poly->length; i++) {
        const char *first = mpz_get_str(text, 10, poly->c + i) + (mpz_sgn(poly->c + i) < 0);
        int32_t *digit = decimal->digits + (i - decimal->low) * width;
        ew_block block = {digit, i, i + 1, width, 0, 0};
        memset(digit, 0, width * sizeof *digit);
        for (size_t end = strlen(first); end; digit++) {
            size_t begin = end - EW_MIN(end, 8);
            for (size_t j = begin; j < end; j++)
                *digit = 10 * *digit + mpz_sgn(poly->c + i) * (first[j] - '0');
            end = begin;
        }
        ew_block_carry(&block);
    }
    ew_release(text);
    return 1;
}

static int all_zero(const int32_t *digits, size_t count)
{
    while (count && !digits[count - 1])
        count--;
    return !count;
}

void ew_decimal_poly_trim(ew_decimal_poly *decimal)
{
    size_t width = decimal->width;
    while (decimal->length > decimal->low &&
           all_zero(decimal->digits + (decimal->length - 1 - decimal->low) * width, width))
        decimal->length--;
    for (; decimal->low < decimal->length && all_zero(decimal->digits, width); decimal->low++)
        decimal->digits += width;
    if (decimal->low == decimal->length)
        decimal->low = decimal->length = 0;
}

/* The two loops are compiled twice: for AVX2, and for whatever every processor of this kind has.
 * A row outgrows the caches, so each loop also fetches the same place of the next block. */

typedef int32_t eight __attribute__((vector_size(32), aligned(4), may_alias));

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

EW_INLINED void addmul_loop(int32_t *restrict out, const int32_t *restrict term, int32_t factor, size_t count)
{
    if (factor == 1)
        add_scaled(out, term, 1, count);
    else if (factor == -1)
        add_scaled(out, term, -1, count);
    else
        add_scaled(out, term, factor, count);
}

/* 43 / 2^32 is 10^-8 within 0.12%, so the carry is within 0.53 of digit / 10^8. */
#define CARRY(digit) ((((digit) >> 16) * 43 + 32768) >> 16)

/* From the top down, so that the lane below still holds what its carry comes from. */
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

/* The top lane of a coefficient as wide as the sum's is too small to carry. */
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

ew_block ew_block_open(const ew_decimal_poly *sum, size_t begin, int vector)
{
    size_t end = EW_MIN(begin + EW_MAX(BLOCK / sum->width, 1), sum->length);
    ew_block block = {sum->digits + (begin - sum->low) * sum->width, begin, end, sum->width, 0, vector};
    memset(block.digits, 0, (end - begin) * sum->width * sizeof *block.digits);
    return block;
}

void ew_block_addmul(ew_block *block, const ew_decimal_poly *term, int32_t factor, size_t shift)
{
    size_t begin = EW_MAX(block->begin, term->low + shift), end = EW_MIN(block->end, term->length + shift);
    if (!factor || begin >= end)
        return;
    int split = abs(factor) >= EW_LANE_LOAD, load = split ? 3 : abs(factor);
    if (block->load + load > EW_LANE_LOAD)
        ew_block_carry(block);
    block->load += load;
    size_t together = term->width == block->width ? end - begin : 1; /* coefficients that line up */
    for (size_t i = begin; i < end; i += together) {
        int32_t *out = block->digits + (i - block->begin) * block->width;
        const int32_t *digits = term->digits + (i - shift - term->low) * term->width;
        if (split)
            addmul_split(out, digits, factor, together * term->width);
        else if (block->vector)
            addmul_wide(out, digits, factor, together * term->width);
        else
            addmul_loop(out, digits, factor, together * term->width);
    }
}

void ew_block_carry(ew_block *block)
{
    size_t count = (block->end - block->begin) * block->width;
    if (block->vector)
        carry_wide(block->digits, count);
    else
        carry_loop(block->digits, count);
    block->load = 1;
}
