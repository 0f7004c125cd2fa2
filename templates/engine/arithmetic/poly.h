/* Polynomials with integer coefficients. A number is a polynomial of length 0 or 1. */
#ifndef EW_POLY_H
#define EW_POLY_H

#include <gmp.h>
#include <stddef.h>

/* All zero bytes make the zero polynomial. Every function leaves the top coefficient non-zero. */
typedef struct {
    mpz_ptr c;
    size_t length, capacity;
} ew_poly;

void ew_poly_clear(ew_poly *poly);
void ew_polys_free(ew_poly *polys, size_t count);
void ew_poly_swap(ew_poly *a, ew_poly *b);

/* Lengthens with zeros, to be filled and then trimmed. */
void ew_poly_extend(ew_poly *poly, size_t length);
void ew_poly_trim(ew_poly *poly);

void ew_poly_set(ew_poly *out, const ew_poly *poly);
void ew_poly_set_number(ew_poly *out, mpz_srcptr number);
void ew_poly_parse(ew_poly *out, const char *text);

void ew_poly_add(ew_poly *out, const ew_poly *poly);
/* out += a * b; cheapest when b is the small one. `out` is neither of them. */
void ew_poly_addmul(ew_poly *out, const ew_poly *a, const ew_poly *b);
/* Adds a * b * alpha^shift to out. */
void ew_poly_addmul_shifted(ew_poly *out, const ew_poly *a, const ew_poly *b, size_t shift);

/* multiplier * value * alpha^shift, where neither is zero */
typedef struct {
    const ew_poly *value;
    mpz_srcptr multiplier;
    size_t shift;
} ew_poly_term;

/* Sets `out`, which is not among them, to the sum of the terms. */
void ew_poly_sum(ew_poly *out, const ew_poly_term *terms, size_t count);

void ew_poly_multiply(ew_poly *poly, const ew_poly *factor);
void ew_poly_scale(ew_poly *poly, mpz_srcptr factor);
void ew_poly_negate(ew_poly *poly);
void ew_poly_power(ew_poly *out, const ew_poly *base, unsigned long exponent);

/* These divide in place. The division must be exact. */
void ew_poly_divide(ew_poly *poly, const ew_poly *divisor);
void ew_poly_divide_number(ew_poly *poly, mpz_srcptr divisor);

/* content = gcd(content, the coefficients) */
void ew_poly_gather_content(mpz_ptr content, const ew_poly *poly);
void ew_poly_evaluate(mpz_ptr out, const ew_poly *poly, unsigned long point);

/* out = q^degree poly(p / q), for a degree no less than the polynomial's */
void ew_poly_evaluate_ratio(mpz_ptr out, const ew_poly *poly, mpz_srcptr p, mpz_srcptr q, size_t degree);

/* Returns the lowest power with a non-zero coefficient, and 0 for the zero polynomial. */
size_t ew_poly_valuation(const ew_poly *poly);
/* Returns the limbs of the longest coefficient. */
size_t ew_poly_most_limbs(const ew_poly *poly);

#endif
