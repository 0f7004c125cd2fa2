/* Prints the seconds of one call of the exported kbh library, and a checksum of its result. */
#define _POSIX_C_SOURCE 200809L
#include <kbh.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

/* library STEPS [ALPHA] */
int main(int count, char **arguments)
{
    unsigned long steps = strtoul(arguments[1], NULL, 10);
    kbh_polynomial polynomial;
    mpq_t alpha, value;
    kbh_polynomial_init(&polynomial);
    mpq_inits(alpha, value, NULL);
    mpq_set_str(alpha, count > 2 ? arguments[2] : "0", 10);
    int status = 0;
    double seconds = 0;
    for (int round = 0; round < 2 && !status; round++) { /* the second is warm */
        kbh_polynomial_clear(&polynomial);
        double start = now();
        status = count > 2 ? kbh_probability(value, steps, KBH_UPPER, 0, alpha)
                           : kbh_coefficients(&polynomial, steps, KBH_UPPER, 0, NULL);
        seconds = now() - start;
    }
    unsigned long residue = mpz_fdiv_ui(mpq_numref(value), 1000000007);
    for (size_t i = 0; i < polynomial.length; i++)
        residue = (3 * residue + mpz_fdiv_ui(mpq_numref(polynomial.coefficients[i]), 1000000007)) % 1000000007;
    printf("%f %lu\n", seconds, residue);
    return status;
}
