/* Polynomials in a decimal radix, for results that will only be added and printed.
 *
 * A coefficient is `width` signed digits in base 10^8, lowest first, each in a 32-bit lane, and the
 * coefficients follow one another. Digits may differ in sign, so a carry need move only one place, and every
 * operation is one flat loop over the lanes. Since no digit reaches the base in size, the highest non-zero
 * digit has the sign of the coefficient.
 */
#ifndef EW_DECIMAL_POLY_H
#define EW_DECIMAL_POLY_H

#include "memory.h"
#include "poly.h"
#include "vectors.h"

#include <stdint.h>

#define EW_LANE_BITS 26.575 /* below log2 10^8, so that it turns a bound on bits into one on lanes */

enum {
    EW_LANE_BASE = 100000000,
    /* A carried digit is below 0.53 * 10^8 in size, so a lane holds the sum of this many. */
    EW_LANE_LOAD = 38,
    /* A factor below this can be applied, if more slowly, by splitting each product between two lanes. */
    EW_LANE_FACTOR = 10000000,
    /* 2 to this power is below EW_LANE_FACTOR. */
    EW_LANE_FACTOR_BITS = 23,
    /* Lanes that a vector load may touch before the first coefficient. */
    EW_LANE_MARGIN = 16
};

typedef struct {
    ew_buffer buffer;
    int32_t *digits;           /* those of the coefficient of alpha^low */
    size_t low, length, width; /* coefficients from low to length - 1 are stored; the last is not zero */
} ew_decimal_poly;

/* These fetch the memory so many bytes ahead of a place: into the second cache, and into the first. The address need
 * not be valid. */
EW_INLINED void ew_prefetch(const void *place, size_t ahead)
{
    __builtin_prefetch((const void *)((uintptr_t)place + ahead), 0, 2);
}

EW_INLINED void ew_prefetch_near(const void *place, size_t ahead)
{
    __builtin_prefetch((const void *)((uintptr_t)place + ahead));
}

/* Returns enough digits for a number of so many bits, with the room that a carry needs. */
size_t ew_decimal_poly_width(double bits);

/* These return 0 if there is no memory. After ew_decimal_poly_reserve, fill in the digits and then trim. */
int ew_decimal_poly_reserve(ew_decimal_poly *decimal, size_t low, size_t length, size_t width);
int ew_decimal_poly_set(ew_decimal_poly *decimal, const ew_poly *poly, size_t width);
void ew_decimal_poly_trim(ew_decimal_poly *decimal);

#endif
