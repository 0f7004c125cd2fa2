/* Powers of x modulo a monic polynomial. */
#ifndef EW_RESIDUE_H
#define EW_RESIDUE_H

#include "poly.h"

/* residue = residue^2 x^shift, modulo the modulus */
void ew_residue_square(ew_poly *residue, const ew_poly *modulus, size_t shift);

#endif
