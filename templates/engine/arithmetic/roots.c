#include "roots.h"

/* poly(x) becomes poly(x + distance) */
static void shift(ew_poly *poly, unsigned long distance)
{
    for (size_t i = 0; i + 1 < poly->length; i++)
        for (size_t j = poly->length - 1; j > i; j--)
            mpz_addmul_ui(poly->c + j - 1, poly->c + j, distance);
}

/* Whether the constant term outweighs all terms of the other sign for x from 0 to `distance`. */
static int keeps_sign(const ew_poly *poly, unsigned long distance, mpz_ptr sum)
{
    mpz_set_ui(sum, 0);
    for (size_t i = poly->length; i--;) {
        mpz_mul_ui(sum, sum, distance);
        if (!i || mpz_sgn(poly->c + i) != mpz_sgn(poly->c))
            mpz_add(sum, sum, poly->c + i);
    }
    return mpz_sgn(sum) == mpz_sgn(poly->c);
}

/* Leaps over stretches in which the sign cannot change. They grow with the distance from the nearest root. */
long ew_next_root(const ew_poly *poly, long first, long last)
{
    ew_poly here = {0};
    mpz_t sum;
    mpz_init(sum);
    ew_poly_set(&here, poly);
    shift(&here, (unsigned long)first);
    while (first <= last && here.length && mpz_sgn(here.c)) {
        long leap = 1;
        while (leap <= last - first && keeps_sign(&here, 2 * (unsigned long)leap, sum))
            leap *= 2;
        shift(&here, (unsigned long)leap);
        first += leap;
    }
    ew_poly_clear(&here);
    mpz_clear(sum);
    return first;
}
