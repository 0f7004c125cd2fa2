/* Linear combinations of polynomials in a decimal radix. */
#ifndef EW_DECIMAL_SUM_H
#define EW_DECIMAL_SUM_H

#include "decimal_poly.h"

/* factor alpha^shift poly, where the factor is not zero, and below EW_LANE_FACTOR in size */
typedef struct {
    const ew_decimal_poly *poly;
    int32_t factor;
    size_t shift;
} ew_decimal_term;

/* No term is wider than the sum. Returns 0 if there is no memory. */
int ew_decimal_sum(ew_decimal_poly *sum, size_t width, const ew_decimal_term *terms, size_t count, int vector);
void ew_lanes_carry(int32_t *digits, size_t count, int vector);

#endif
