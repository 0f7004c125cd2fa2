#include "decimal_unrolling.h"

#include <stdlib.h>
#include <string.h>

__extension__ typedef __int128 wide;
__extension__ typedef unsigned __int128 unsigned_wide;

#define BASE 10000000000000000UL
#define BIAS (1UL << 62)
enum {
    MULTIPLIER_BITS = 61, /* for their absolute sum; then a carry stays below BIAS, and below SMALL * BASE */
    SMALL = 900           /* up to this absolute sum, a sum of limbs fits a word */
};

typedef struct {
    int64_t *limbs; /* lowest first, from 0 to BASE - 1; zero from the length to the capacity */
    size_t length, capacity;
    int negative;
} number;

typedef struct {
    const int64_t *limbs;
    int64_t multiplier;
} addend;

struct ew_decimal_unrolling {
    ew_unrolling *unrolling;
    number **terms; /* by series, like the windows */
    addend *addends;
};

/* Division of two words by one with a stored reciprocal (Moller and Granlund, 2011). */
typedef struct {
    uint64_t divisor, reciprocal; /* the divisor is shifted until its top bit is set */
    int shift;
} divider;

static divider divider_for(uint64_t divisor)
{
    int shift = __builtin_clzl(divisor);
    divisor <<= shift;
    return (divider){divisor, (uint64_t)(~(unsigned_wide)0 / divisor), shift};
}

/* The dividend and the remainder are shifted like the divisor. The quotient must fit a word. */
static inline uint64_t divide_shifted(uint64_t *remainder, unsigned_wide dividend, divider by)
{
    unsigned_wide estimate = (unsigned_wide)by.reciprocal * (uint64_t)(dividend >> 64) + dividend;
    uint64_t quotient = (uint64_t)(estimate >> 64) + 1;
    uint64_t rest = (uint64_t)dividend - quotient * by.divisor;
    uint64_t over = -(uint64_t)(rest > (uint64_t)estimate);
    quotient += over;
    rest += over & by.divisor;
    if (__builtin_expect(rest >= by.divisor, 0)) {
        quotient++;
        rest -= by.divisor;
    }
    *remainder = rest;
    return quotient;
}

static void reserve(number *value, size_t capacity)
{
    if (capacity > value->capacity) {
        value->capacity = capacity + capacity / 8;
        value->limbs = ew_resize(value->limbs, value->capacity, sizeof *value->limbs);
    }
}

static void trim(number *value)
{
    while (value->length && !value->limbs[value->length - 1])
        value->length--;
}

/* These two write the limbs of the addends' sum, and return the last carry. */

EW_INLINED int64_t add_small(int64_t *restrict limbs, const addend *addends, size_t count, size_t length)
{
    /* Dividing before the carry is added lets successive limbs overlap in the processor. */
    int64_t carry = 0;
    for (size_t i = 0; i < length; i++) {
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

EW_INLINED int64_t add_large(int64_t *restrict limbs, const addend *addends, size_t count, size_t length)
{
    const divider by = {BASE << 10, (uint64_t)(~(unsigned_wide)0 / (BASE << 10)), 10};
    int64_t carry = 0;
    for (size_t i = 0; i < length; i++) {
        wide sum = (wide)BIAS * BASE;
        for (size_t j = 0; j < count; j++)
            sum += (wide)addends[j].limbs[i] * addends[j].multiplier;
        uint64_t rest, quotient = divide_shifted(&rest, (unsigned_wide)sum << by.shift, by);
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

EW_INLINED int64_t add(int64_t *restrict limbs, const addend *addends, size_t count, size_t length)
{
    long load = 0;
    for (size_t j = 0; j < count; j++)
        load += labs(addends[j].multiplier);
    return load <= SMALL ? add_small(limbs, addends, count, length) : add_large(limbs, addends, count, length);
}

/* out = the sum of the addends, which have `length` limbs, the top two of them zero */
static void add_up(number *out, const addend *addends, size_t count, size_t length)
{
    reserve(out, length);
    /* The usual counts get loops of their own, with the multipliers in registers. */
    int64_t *limbs = out->limbs, carry = count == 2   ? add(limbs, addends, 2, length)
                                         : count == 4 ? add(limbs, addends, 4, length)
                                                      : add(limbs, addends, count, length);
    if ((out->negative = carry < 0)) { /* from ten's complement */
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

static void divide_exactly(number *value, uint64_t divisor)
{
    const divider by = divider_for(divisor);
    uint64_t rest = 0;
    for (size_t i = value->length; i--;) {
        unsigned_wide dividend =
            (unsigned_wide)rest * BASE + (unsigned_wide)(uint64_t)value->limbs[i] * (1UL << by.shift);
        value->limbs[i] = (int64_t)divide_shifted(&rest, dividend, by);
    }
    trim(value);
}

static void set(number *out, const ew_poly *poly)
{
    while (out->length)
        out->limbs[--out->length] = 0;
    if (!poly->length)
        return;
    char *text = ew_resize(NULL, mpz_sizeinbase(poly->c, 10) + 2, 1);
    out->negative = mpz_sgn(poly->c) < 0;
    char *first = mpz_get_str(text, 10, poly->c) + out->negative;
    size_t end = strlen(first);
    reserve(out, end / 16 + 1);
    while (end) {
        first[end] = 0;
        end -= EW_MIN(end, 16);
        out->limbs[out->length++] = strtol(first + end, NULL, 10);
    }
    ew_release(text);
}

/* Whether the absolute sum of the multipliers stays within its bits up to the index `last`. */
static int fits(const ew_equation *equation, long last)
{
    mpz_t sum, term;
    mpz_inits(sum, term, NULL);
    for (const ew_product *product = equation->products; product < equation->products + equation->count; product++)
        for (size_t i = 0; i < product->by_alpha->length; i++) {
            mpz_ui_pow_ui(term, (unsigned long)last + 1, i);
            mpz_mul(term, term, product->by_alpha->c + i);
            mpz_abs(term, term);
            mpz_add(sum, sum, term);
        }
    int small = mpz_sizeinbase(sum, 2) <= MULTIPLIER_BITS;
    mpz_clears(sum, term, NULL);
    return small;
}

static int64_t multiplier_at(const ew_product *product, long n)
{
    int64_t value = 0;
    for (size_t i = product->by_alpha->length; i--;)
        value = value * n + mpz_get_si(product->by_alpha->c + i);
    return value;
}

ew_decimal_unrolling *ew_decimal_unrolling_new(ew_unrolling *unrolling, long last)
{
    size_t most = 0;
    for (int series = 0; series < unrolling->count; series++) {
        if (!fits(&unrolling->windows[series].equation, last))
            return NULL;
        most = EW_MAX(most, unrolling->windows[series].equation.count);
    }
    ew_decimal_unrolling *decimals;
    EW_NEW(decimals, 1);
    decimals->unrolling = unrolling;
    EW_NEW(decimals->addends, most);
    EW_NEW(decimals->terms, (size_t)unrolling->count);
    for (int series = 0; series < unrolling->count; series++)
        EW_NEW(decimals->terms[series], (size_t)unrolling->windows[series].depth);
    return decimals;
}

void ew_decimal_unrolling_free(ew_decimal_unrolling *decimals)
{
    if (!decimals)
        return;
    for (int series = 0; series < decimals->unrolling->count; series++) {
        for (long i = 0; i < decimals->unrolling->windows[series].depth; i++)
            ew_release(decimals->terms[series][i].limbs);
        ew_release(decimals->terms[series]);
    }
    ew_release(decimals->terms);
    ew_release(decimals->addends);
    ew_release(decimals);
}

static number *term_at(const ew_decimal_unrolling *decimals, int series, long n)
{
    const ew_window *window = decimals->unrolling->windows + series;
    return n < window->start ? NULL : decimals->terms[series] + n % window->depth;
}

static void solve(number *out, ew_decimal_unrolling *decimals, const ew_equation *equation, long n)
{
    const ew_product *first = equation->products + 1, *end = equation->products + equation->count;
    size_t length = 0, count = 0;
    number *term;
    for (const ew_product *product = first; product < end; product++)
        if ((term = term_at(decimals, product->series, n - product->lag)))
            length = EW_MAX(length, term->length + 2);
    for (const ew_product *product = first; product < end; product++)
        if ((term = term_at(decimals, product->series, n - product->lag)))
            reserve(term, length); /* before any pointer to limbs is taken */
    for (const ew_product *product = first; product < end; product++)
        if ((term = term_at(decimals, product->series, n - product->lag)))
            decimals->addends[count++] = (addend){term->limbs, (term->negative ? -1 : 1) * multiplier_at(product, n)};
    add_up(out, decimals->addends, count, length);
    int64_t lead = multiplier_at(equation->products, n);
    out->negative ^= lead < 0;
    if (out->length && labs(lead) != 1)
        divide_exactly(out, (uint64_t)labs(lead));
}

void ew_decimal_unrolling_step(ew_decimal_unrolling *decimals)
{
    ew_unrolling *unrolling = decimals->unrolling;
    long n = unrolling->next++;
    for (int series = 0; series < unrolling->count; series++) {
        ew_window *window = unrolling->windows + series;
        const ew_poly *known = ew_window_take(window, n);
        number *term = term_at(decimals, series, n);
        if (known)
            set(term, known);
        else if (term)
            solve(term, decimals, &window->equation, n);
    }
}

int ew_decimal_unrolling_newest(ew_decimal_poly *out, const ew_decimal_unrolling *decimals)
{
    const number *term = term_at(decimals, decimals->unrolling->count - 1, decimals->unrolling->next - 1);
    if (!term || !term->length)
        return 1;
    if (!ew_decimal_poly_reserve(out, 0, 1, 2 * term->length))
        return 0;
    int32_t sign = term->negative ? -1 : 1;
    for (size_t i = 0; i < term->length; i++) {
        uint64_t limb = (uint64_t)term->limbs[i];
        out->digits[2 * i] = sign * (int32_t)(limb % EW_LANE_BASE);
        out->digits[2 * i + 1] = sign * (int32_t)(limb / EW_LANE_BASE);
    }
    return 1;
}
