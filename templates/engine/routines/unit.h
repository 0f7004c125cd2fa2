/* The numbers by which a problem's weights and factors become integers, and the divisor that undoes them. */
#ifndef EW_UNIT_H
#define EW_UNIT_H

#include "problem.h"

/* Sets the unit and the divisor's base. Let q be alpha's denominator and d that of the ratios, and let `degree` and k
 * be their highest powers in any weight. With m a multiple of all divisors, c = q^degree d^k m makes every weight an
 * integer. With scale / (denominator c) = r / base in lowest terms, the unit is c r. Returns 0 if those numbers would
 * be far too long. */
int ew_choose_unit(ew_problem *problem, mpq_ptr scale);

/* Puts alpha into the factors, and their denominators into the divisor. Returns 0 if they would be far too long. */
int ew_fix_factors(ew_problem *problem);

/* Returns a bound on the size of the move's k at the levels that the job keeps. */
double ew_most_k(const ew_problem *problem, const ew_rule *rule, const ew_move *move);

#endif
