/* Powers of x modulo a monic polynomial, whose coefficients are polynomials in alpha. Each product is one
 * multiplication of integers (Kronecker). */
#ifndef EW_RESIDUE_H
#define EW_RESIDUE_H

#include "poly.h"

/* Does the work of ew_poly_multiply for two long polynomials. */
void ew_poly_multiply_long(ew_poly *poly, const ew_poly *factor);
/* residue = residue^2 x^shift, where x^degree = the sum of modulus[i] x^i. The residue has room for 2 degree
 * coefficients, and the shift is 0 or 1. */
void ew_residue_square(ew_poly *residue, const ew_poly *modulus, size_t degree, size_t shift);

#endif
