/* Integers in base 10^16, for recurrences whose terms will be printed. */
#ifndef EW_DECIMAL_NUMBER_H
#define EW_DECIMAL_NUMBER_H

#include "decimal_poly.h"
#include "walk.h"

/* An integer, as its sign and its absolute value. All zero bytes make zero. */
typedef struct {
    int64_t *limbs; /* lowest first, from 0 to 10^16 - 1; zero from the length to the capacity */
    size_t length, capacity;
    int negative;
} ew_decimal_number;

/* Sets the number from a polynomial of length 0 or 1. */
void ew_decimal_number_set(ew_decimal_number *out, const ew_poly *poly);

/* Writes the number as a coefficient of an ew_decimal_poly, which is wide enough. NULL is zero. */
void ew_decimal_number_spread(int32_t *lanes, size_t width, const ew_decimal_number *number, int vector);

/* Returns the combination of decimal numbers that uses no wider vectors than these. Its `out` is none of the terms,
 * whose capacity may grow. */
ew_combination *ew_decimal_combiner(int vector);

#endif
