/* Decimal digits. Each ew_put_ function returns the end of what it wrote, and may scribble on EW_DIGITS_SLACK more. */
#ifndef EW_DIGITS_H
#define EW_DIGITS_H

#include "decimal_poly.h"

enum {
    EW_DIGITS_SLACK = 192, /* bytes; whole vectors are stored, up to 128 bytes at a time */
    EW_NUMERALS_RUN = 64   /* numerals that are sized up together; a multiple of 8, whose size bears only on speed */
};

/* Digits come from divisions by multiplying. With M = 2^s / d rounded up, n M >> s is the quotient n / d, rounded down,
 * whenever n (M d - 2^s) < 2^s: the excess is then below 1 / d. Each pair below is such an M and its s. */
#define EW_BY_10000 3518437209 /* M d - 2^s = 1168, so it serves any n of 32 bits */
#define EW_BY_10000_SHIFT 45
#define EW_BY_100 5243 /* M d - 2^s = 12, so it serves n < 10^4 */
#define EW_BY_100_SHIFT 19
#define EW_BY_10 6554 /* with s = 16, which takes the upper half of a product; M d - 2^s = 4, so it serves n < 100 */

/* 256 n, less this times the tens of n, has the tens in its lower byte and the ones in its upper. */
#define EW_TENS_TO_BYTES (10 * 256 - 1)

#define EW_EIGHT_ZEROS 0x3030303030303030 /* the character '0' in each byte */

/* Returns how many of eight digits, one to a byte and the first in the lowest, are zeros in front. The last digit never
 * counts, so that the number zero keeps one. */
static inline int ew_zeros_in_front(uint64_t digits)
{
    return __builtin_ctzl(digits | 1UL << 56) / 8;
}

/* Writes the number with its sign. */
char *ew_put_long(char *out, long number);

/* Writes the number's absolute value. */
char *ew_put_magnitude(char *out, mpz_srcptr number);

/* A coefficient's lanes, sized up for printing. */
typedef struct {
    const int32_t *digits;
    size_t lanes;     /* up to the highest that is not zero */
    size_t groups;    /* full groups of eight digits */
    uint64_t leading; /* the digits before those, one to a byte; or the one digit of zero */
    int leading_length, sign;
} ew_numeral;

/* Returns the numeral of the coefficient with these lanes. */
ew_numeral ew_numeral_of(const int32_t *digits, size_t width);

/* Sets a binary number to the numeral's absolute value. */
void ew_numeral_value(mpz_ptr out, const ew_numeral *numeral);

/* Sizes up the coefficients from `begin` to `end` - 1, at most EW_NUMERALS_RUN. Doing a run before writing
 * any keeps the position of each one's text from waiting on the arithmetic of the one before. */
void ew_numerals_read(ew_numeral *numerals, const ew_decimal_poly *decimal, size_t begin, size_t end, int vector);

/* Writes the numeral's absolute value, which is not zero. */
char *ew_put_numeral(char *out, const ew_numeral *numeral, int vector);

/* Writes the coefficients from `begin` to `end` - 1, each with its sign and after the separator, which has at most
 * eight bytes. */
char *ew_put_coefficients(char *out, const ew_decimal_poly *decimal, size_t begin, size_t end, const char *separator,
                          int vector);

/* Returns what a lane lends to those below it, when printing gives every lane the sign of the highest. That is 1 if the
 * nearest non-zero lane below it has the other sign, and otherwise 0. */
static inline int32_t ew_lends(const int32_t *digits, size_t lane, int32_t sign)
{
    while (lane && !digits[lane - 1])
        lane--;
    return lane && sign * digits[lane - 1] < 0;
}

#endif
