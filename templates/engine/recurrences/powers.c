#include "powers.h"

#include "memory.h"

#include <limits.h>

/* Sets the coefficient of the lowest term of C(m, k), and returns its power of alpha. That term comes from the paths
 * that never turn back, or else from those that never stay. */
static long lowest_of_trinomial(mpz_ptr out, const ew_trinomial *trinomial, long m, long k)
{
    ew_poly weights[3] = {{0}};
    const char *texts[3] = {trinomial->up, trinomial->down, trinomial->stay};
    long low[3], power = 0, spare = m - (k < 0 ? -k : k);
    for (int i = 0; i < 3; i++) {
        ew_poly_parse(weights + i, texts[i]);
        low[i] = (long)ew_poly_valuation(weights + i);
    }
    long turns = weights[1].length && (!weights[2].length || 2 * low[2] > low[0] + low[1]) ? spare / 2 : 0;
    long counts[3] = {turns + EW_MAX(k, 0), turns + EW_MAX(-k, 0), spare - 2 * turns};
    mpz_t factor;
    mpz_init(factor);
    mpz_set_ui(out, spare >= 0);
    for (int i = 0; i < 3 && mpz_sgn(out); m -= counts[i++]) {
        mpz_bin_uiui(factor, (unsigned long)m, (unsigned long)counts[i]);
        mpz_mul(out, out, factor);
        if (weights[i].length)
            mpz_pow_ui(factor, weights[i].c + low[i], (unsigned long)counts[i]);
        else
            mpz_set_ui(factor, !counts[i]);
        mpz_mul(out, out, factor);
        power += low[i] * counts[i];
    }
    for (int i = 0; i < 3; i++)
        ew_poly_clear(weights + i);
    mpz_clear(factor);
    return mpz_sgn(out) ? power : LONG_MAX / 2;
}

/* Moves each term one place on, and leaves a zero at the front. */
static void advance(ew_poly *latest)
{
    for (size_t i = latest->length - 1; i; i--)
        mpz_swap(latest->c + i, latest->c + i - 1);
    mpz_set_ui(latest->c, 0);
}

/* Sets the coefficient of x^(m - k) in lowest^m numerator / pole. The coefficients of the power come by Miller's
 * recurrence. */
static void lowest_over_pole(mpz_ptr out, const ew_power_series *series, long m, long k)
{
    ew_poly lowest = {0}, numerator = {0}, pole = {0}, power = {0}, quotient = {0}; /* the last two: newest first */
    ew_poly_parse(&lowest, series->lowest);
    ew_poly_parse(&numerator, series->numerator);
    ew_poly_parse(&pole, series->pole);
    size_t skipped = ew_poly_valuation(&lowest);
    mpz_srcptr c = lowest.c + skipped;
    ew_poly_extend(&power, lowest.length - skipped);
    ew_poly_extend(&quotient, pole.length + numerator.length);
    for (long n = 0; n <= m - k - (long)skipped * m; n++) {
        advance(&power);
        for (long i = 1; i < (long)power.length; i++) {
            mpz_mul_si(out, c + i, i * m - (n - i));
            mpz_addmul(power.c, out, power.c + i);
        }
        mpz_mul_si(out, c, n);
        if (n)
            mpz_divexact(power.c, power.c, out);
        else
            mpz_pow_ui(power.c, c, (unsigned long)m);
        advance(&quotient);
        mpz_set(quotient.c, power.c);
        for (size_t i = 1; i < pole.length; i++)
            mpz_submul(quotient.c, pole.c + i, quotient.c + i);
    }
    mpz_set_ui(out, 0);
    for (size_t i = 0; i < numerator.length; i++)
        mpz_addmul(out, numerator.c + i, quotient.c + i);
    ew_poly *all[] = {&lowest, &numerator, &pole, &power, &quotient};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        ew_poly_clear(all[i]);
}

void ew_powers_init(ew_unrolling *unrolling, const ew_closed_form *form, const ew_trinomial *trinomial, long m, long k,
                    mpz_srcptr factor, long ahead, int vector)
{
    ew_scaling plain = {0};
    mpz_t first;
    mpz_init(first);
    mpz_init_set_ui(plain.unit, 1);
    mpq_init(plain.alpha);
    ew_unrolling_init(unrolling, (int)form->powers_count);
    for (int i = 0; i < unrolling->count; i++) {
        const ew_power_series *series = form->powers + i;
        ew_window *window = unrolling->windows + i;
        long own_m = m - series->m_lag, own_k = k + series->k_offset;
        ew_equation_init(&window->equation, &series->recurrence, &plain, own_m, own_k, 0);
        if (series->kind == EW_VALUE)
            continue;
        window->depth = ahead;
        if (series->kind == EW_TRINOMIAL) {
            window->start = lowest_of_trinomial(first, trinomial, own_m, own_k);
        } else {
            window->start = series->start_m * own_m + series->start_k * own_k + series->delay;
            lowest_over_pole(first, series, own_m, own_k);
        }
        mpz_mul(first, first, factor);
        ew_poly_set_number(ew_window_give(window, window->start), first);
    }
    ew_unrolling_ready(unrolling, vector);
    unrolling->next = 0;
    mpz_clears(first, plain.unit, NULL);
    mpq_clear(plain.alpha);
}
