/* The kbh table 0..N as CSV, by stepping FLINT's fmpz_poly rows. */
#include <flint/fmpz_poly.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *digits;

static void print(long steps, const char *layer, long level, const fmpz_poly_t poly)
{
    if (!poly->length)
        return;
    printf(level < 0 ? "%ld,%s," : "%ld,%s:%ld,", steps, layer, level);
    for (long i = 0; i < poly->length; i++) {
        size_t length = strlen(fmpz_get_str(digits, 10, poly->coeffs + i));
        digits[length] = i + 1 < poly->length ? ' ' : '\n';
        fwrite(digits, 1, length + 1, stdout);
    }
}

/* out = alpha a + beta b = b + alpha (a - b), in place and with additions only */
static void mix(fmpz_poly_t out, const fmpz_poly_t a, const fmpz_poly_t b)
{
    long length = FLINT_MAX(a->length, b->length);
    fmpz zero = 0;
    fmpz_poly_fit_length(out, length + 1);
    fmpz_set(out->coeffs, b->length ? b->coeffs : &zero);
    for (long i = 0; i < length; i++) {
        fmpz *c = out->coeffs + i + 1;
        fmpz_sub(c, i < a->length ? a->coeffs + i : &zero, i < b->length ? b->coeffs + i : &zero);
        if (i + 1 < b->length)
            fmpz_add(c, c, b->coeffs + i + 1);
    }
    _fmpz_poly_set_length(out, length + 1);
    _fmpz_poly_normalise(out);
}

int main(int count, char **arguments)
{
    long last = count > 1 ? atol(arguments[1]) : 10;
    /* A step reads the levels of one parity and writes those of the other, so one array serves a layer. */
    fmpz_poly_struct *upper = malloc((last + 3) * sizeof *upper), *lower = malloc((last + 3) * sizeof *lower);
    fmpz_poly_t p, q, zero, sum;
    for (long i = 0; i < last + 3; i++)
        fmpz_poly_init(upper + i), fmpz_poly_init(lower + i);
    fmpz_poly_init(p), fmpz_poly_init(q), fmpz_poly_init(zero), fmpz_poly_init(sum);
    fmpz_poly_one(upper);
    digits = malloc(last + 32);
    setvbuf(stdout, malloc(1 << 20), _IOFBF, 1 << 20);
    puts("steps,state,coefficients");
    for (long n = 0;; n++) {
        print(n, n % 2 ? "P" : "Q", -1, n % 2 ? p : q);
        for (long i = 0; i <= n; i++)
            print(n, (n + i) % 2 ? "lower" : "upper", i, (n + i) % 2 ? lower + i : upper + i);
        if (n == last)
            return 0;
        if (n % 2 == 0) {
            mix(p, zero, upper);
            fmpz_poly_add(sum, upper + 2, q);
            mix(upper + 1, upper, sum);
            mix(lower, q, lower + 1);
            for (long i = 2; i <= n + 1; i++) {
                fmpz_poly_struct *layer = i % 2 ? upper : lower;
                mix(layer + i, layer + i - 1, layer + i + 1);
            }
        } else {
            mix(q, lower, zero);
            mix(upper, upper + 1, p);
            fmpz_poly_add(sum, lower + 2, p);
            mix(lower + 1, sum, lower);
            for (long i = 2; i <= n + 1; i++) {
                fmpz_poly_struct *layer = i % 2 ? lower : upper;
                mix(layer + i, layer + i + 1, layer + i - 1);
            }
        }
    }
}
