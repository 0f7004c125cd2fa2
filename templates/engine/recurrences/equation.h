/* A plan's recurrence with numbers in place of m, k and (if it is given) alpha. */
#ifndef EW_EQUATION_H
#define EW_EQUATION_H

#include "problem.h"

typedef struct {
    int series;
    long lag;
    ew_poly *by_alpha; /* the multiplier: for each power of alpha, a polynomial in n */
    size_t length;
} ew_product;

/* first multiplier * own series[n] = the sum of the other products, where multipliers are GMP integers
 * and so cannot overflow. */
typedef struct {
    ew_product *products;
    size_t count;
    /* Where a leading multiplier vanishes at alpha, the next one leads: what the equation gives at n is then
     * the term n - delay of its series. */
    long delay;
} ew_equation;

/* For series that are scaled by unit^(unit_steps * n). Returns 0 if no term of its own series is left.
 * The equation must be cleared either way. */
int ew_equation_init(ew_equation *equation, const ew_recurrence *recurrence, const ew_problem *problem, long m, long k,
                     unsigned long unit_steps);
void ew_equation_clear(ew_equation *equation);

/* Appends a product whose multiplier is a number, unless that is zero. */
void ew_equation_append(ew_equation *equation, int series, long lag, mpz_srcptr multiplier);

/* Whether the recurrence can be solved at the problem's alpha, and with a delay no more than `delay`. */
int ew_equation_solvable(const ew_recurrence *recurrence, const ew_problem *problem, long delay);

long ew_equation_most_lag(const ew_equation *equation, int series);
void ew_product_multiplier(ew_poly *out, const ew_product *product, long n);

#endif
