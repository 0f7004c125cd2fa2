/* The sum of some products of a long polynomial and a short one, over a short one, on several threads. */
#ifndef EW_PRODUCT_SUM_H
#define EW_PRODUCT_SUM_H

#include "parallel.h"
#include "poly.h"

typedef struct {
    const ew_poly *term;
    ew_poly multiplier; /* the short one */
} ew_multiple;

/* Sets `out`, which is none of the terms, to the sum over the divisor. That must be exact, and no term may be zero. */
void ew_product_sum(ew_poly *out, const ew_multiple *multiples, size_t count, const ew_poly *divisor, int vector,
                    ew_team *team, int threads);

#endif
