/* Decimal digits. Each function returns the end of what it wrote, and may scribble on EW_DIGITS_SLACK more. */
#ifndef EW_DIGITS_H
#define EW_DIGITS_H

#include "decimal_poly.h"

enum { EW_DIGITS_SLACK = 192, EW_NUMERALS_RUN = 64 };

char *ew_put_long(char *out, long number);

/* The absolute value. */
char *ew_put_magnitude(char *out, mpz_srcptr number);

/* A coefficient's lanes, sized up for printing. */
typedef struct {
    const int32_t *digits;
    size_t lanes;     /* up to the highest that is not zero */
    size_t groups;    /* full groups of eight digits */
    uint64_t leading; /* the digits before those, one to a byte; or the one digit of zero */
    int leading_length, sign;
} ew_numeral;

ew_numeral ew_numeral_of(const int32_t *digits, size_t width);

/* Its absolute value in binary. */
void ew_numeral_value(mpz_ptr out, const ew_numeral *numeral);

/* Sizes up the coefficients from `begin` to `end` - 1, at most EW_NUMERALS_RUN. Doing a run before writing
 * any keeps the position of each one's text from waiting on the arithmetic of the one before. */
void ew_numerals_read(ew_numeral *numerals, const ew_decimal_poly *decimal, size_t begin, size_t end, int vector);

/* The absolute value, which is not zero. */
char *ew_put_numeral(char *out, const ew_numeral *numeral, int vector);

/* The coefficients from `begin` to `end` - 1, each with its sign and after the separator, of at most eight bytes. */
char *ew_put_coefficients(char *out, const ew_decimal_poly *decimal, size_t begin, size_t end, const char *separator,
                          int vector);

/* Printing gives every lane the sign of the highest. A lane lends one if the nearest non-zero lane below it
 * has the other sign. */
static inline int32_t ew_lends(const int32_t *digits, size_t lane, int32_t sign)
{
    while (lane && !digits[lane - 1])
        lane--;
    return lane && sign * digits[lane - 1] < 0;
}

#endif
