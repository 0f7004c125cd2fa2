#include "unrolling.h"

#include "combination.h"
#include "memory.h"
#include "product_sum.h"

#include <string.h>

void ew_unrolling_init(ew_unrolling *unrolling, int count)
{
    *unrolling = (ew_unrolling){.count = count};
    EW_NEW(unrolling->windows, (size_t)count);
}

void ew_unrolling_clear(ew_unrolling *unrolling)
{
    for (int series = 0; series < unrolling->count; series++) {
        ew_window *window = unrolling->windows + series;
        ew_equation_clear(&window->equation);
        for (size_t i = 0; i < window->known_count; i++)
            ew_poly_clear(&window->known[i].value);
        ew_release(window->known);
        ew_polys_free(window->terms, (size_t)window->depth);
    }
    ew_release(unrolling->windows);
    ew_poly_clear(&unrolling->scratch);
    *unrolling = (ew_unrolling){0};
}

ew_poly *ew_window_give(ew_window *window, long index)
{
    window->known = ew_resize(window->known, window->known_count + 1, sizeof *window->known);
    window->known[window->known_count].index = index;
    return &window->known[window->known_count++].value;
}

void ew_unrolling_link(const ew_unrolling *unrolling, ew_equation *equation)
{
    for (ew_product *product = equation->products; product < equation->products + equation->count; product++) {
        product->series = unrolling->count - 1;
        while (product->series >= 0 &&
               strcmp(unrolling->windows[product->series].equation.products->name, product->name))
            product->series--;
    }
}

long ew_unrolling_most_lag(const ew_unrolling *unrolling, int series)
{
    long most = 0;
    for (int reader = 0; reader < unrolling->count; reader++)
        most = EW_MAX(most, ew_equation_most_lag(&unrolling->windows[reader].equation, series));
    return most;
}

void ew_unrolling_ready(ew_unrolling *unrolling, int vector)
{
    unrolling->vector = vector;
    for (int series = 0; series < unrolling->count; series++)
        ew_unrolling_link(unrolling, &unrolling->windows[series].equation);
    unrolling->next = unrolling->windows[0].start;
    for (int series = 0; series < unrolling->count; series++) {
        ew_window *window = unrolling->windows + series;
        window->depth += ew_unrolling_most_lag(unrolling, series) + 1;
        EW_NEW(window->terms, (size_t)window->depth);
        unrolling->next = EW_MIN(unrolling->next, window->start);
    }
}

static void *number_at(const void *unrolling, int series, long n)
{
    const ew_poly *term = ew_unrolling_term(unrolling, series, n);
    return term && term->length ? term->c : NULL;
}

/* Whether all the terms that the equation reads at n are numbers, and not polynomials. */
static int reads_numbers(const ew_equation *equation, const ew_unrolling *unrolling, long n)
{
    for (const ew_product *next = equation->products + 1; next < equation->products + equation->count; next++) {
        const ew_poly *term = ew_unrolling_term(unrolling, next->series, n - next->lag);
        if (term && term->length > 1)
            return 0;
    }
    return 1;
}

/* Adds the right side of the equation at n to `out`. */
static void sum_in_turn(ew_poly *out, const ew_equation *equation, const ew_unrolling *unrolling, long n,
                        ew_poly *scratch)
{
    for (const ew_product *next = equation->products + 1; next < equation->products + equation->count; next++) {
        const ew_poly *term = ew_unrolling_term(unrolling, next->series, n - next->lag);
        if (term && term->length) {
            ew_product_multiplier(scratch, next, n);
            ew_poly_addmul(out, term, scratch);
        }
    }
}

/* Sets `out` to that right side over the lead, where the terms are polynomials that are long enough to be shared out. */
static void solve_on_threads(ew_poly *out, const ew_equation *equation, const ew_unrolling *unrolling, long n,
                             const ew_poly *lead)
{
    ew_multiple *multiples;
    size_t count = 0;
    EW_NEW(multiples, equation->count);
    for (const ew_product *next = equation->products + 1; next < equation->products + equation->count; next++) {
        ew_multiple *multiple = multiples + count;
        multiple->term = ew_unrolling_term(unrolling, next->series, n - next->lag);
        if (multiple->term && multiple->term->length) {
            ew_product_multiplier(&multiple->multiplier, next, n);
            count++;
        }
    }
    ew_product_sum(out, multiples, count, lead, unrolling->vector, unrolling->team, unrolling->threads);
    for (size_t i = 0; i < count; i++)
        ew_poly_clear(&multiples[i].multiplier);
    ew_release(multiples);
}

void ew_unrolling_solve(ew_poly *out, const ew_equation *equation, const ew_unrolling *unrolling, long n,
                        ew_poly *scratch)
{
    out->length = 0;
    int on_numbers = reads_numbers(equation, unrolling, n);
    if (on_numbers) {
        ew_poly_extend(out, 1);
        const ew_radix radix = {ew_binary_combiner(unrolling->vector), number_at, unrolling};
        int solved = ew_equation_solve_in_words(out->c, equation, n, &radix);
        ew_poly_trim(out);
        if (solved)
            return;
    }
    if (unrolling->team && !on_numbers) {
        ew_product_multiplier(scratch, equation->products, n);
        if (scratch->length)
            solve_on_threads(out, equation, unrolling, n, scratch);
        return;
    }
    sum_in_turn(out, equation, unrolling, n, scratch);
    ew_product_multiplier(scratch, equation->products, n);
    if (scratch->length)
        ew_poly_divide(out, scratch);
    else
        out->length = 0;
}

void ew_unrolling_step_series(ew_unrolling *unrolling, int series, long n, ew_poly *scratch)
{
    ew_window *window = unrolling->windows + series;
    ew_poly *term = ew_unrolling_term(unrolling, series, n), *known = ew_window_take(window, n);
    if (known)
        ew_poly_swap(term, known);
    else if (term)
        ew_unrolling_solve(term, &window->equation, unrolling, n, scratch);
}

void ew_unrolling_step(ew_unrolling *unrolling)
{
    long n = unrolling->next++;
    for (int series = 0; series < unrolling->count; series++)
        ew_unrolling_step_series(unrolling, series, n, &unrolling->scratch);
}
