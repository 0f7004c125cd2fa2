/* How values become integers: after n steps a routine holds unit^n times the value, at alpha if it is given. */
#ifndef EW_SCALING_H
#define EW_SCALING_H

#include "poly.h"

typedef struct {
    int has_alpha;
    mpq_t alpha;
    mpz_t unit;      /* a multiple of the power of alpha's denominator that one step can bring */
    mpz_t last_unit; /* the power of alpha's denominator that a state's factor can bring, when the state is shown */
} ew_scaling;

/* out = unit^steps times the polynomial in the text, at alpha if there is one; `steps` covers its degree. */
void ew_scaling_apply(ew_poly *out, const ew_scaling *scaling, const char *text, unsigned long steps);

/* Does the work of ew_scaling_apply for a value that has a state's factor in it, and so is also multiplied by the last
 * unit. */
void ew_scaling_apply_shown(ew_poly *out, const ew_scaling *scaling, const char *text, unsigned long steps);

#endif
