#include "unrolling.h"

#include "memory.h"

void ew_unrolling_ready(ew_unrolling *system, long spare)
{
    system->next = system->windows[0].start;
    for (int series = 0; series < system->count; series++) {
        ew_window *window = system->windows + series;
        for (int reader = 0; reader < system->count; reader++)
            window->depth = EW_MAX(window->depth, ew_equation_most_lag(&system->windows[reader].equation, series));
        window->depth += 1 + spare;
        EW_NEW(window->terms, (size_t)window->depth);
        system->next = EW_MIN(system->next, window->start);
    }
}

void ew_unrolling_solve(ew_poly *out, const ew_equation *equation, const ew_unrolling *system, long n, ew_poly *scratch)
{
    out->length = 0;
    for (const ew_product *product = equation->products + 1; product < equation->products + equation->count;
         product++) {
        const ew_poly *term = ew_unrolling_term(system, product->series, n - product->lag);
        if (term && term->length) {
            ew_product_multiplier(scratch, product, n);
            ew_poly_addmul(out, term, scratch);
        }
    }
    ew_product_multiplier(scratch, equation->products, n);
    ew_poly_divide(out, scratch);
}

void ew_unrolling_step(ew_unrolling *system)
{
    long n = system->next++;
    for (int series = 0; series < system->count; series++) {
        ew_window *window = system->windows + series;
        ew_poly *term = ew_unrolling_term(system, series, n);
        if (window->seeded && n == window->start)
            ew_poly_swap(term, &window->seed);
        else if (term)
            ew_unrolling_solve(term, &window->equation, system, n, &system->scratch);
    }
}

void ew_unrolling_clear(ew_unrolling *system)
{
    for (ew_window *window = system->windows; window < system->windows + EW_MOST_SERIES; window++) {
        ew_equation_clear(&window->equation);
        ew_poly_clear(&window->seed);
        ew_polys_free(window->terms, (size_t)window->depth);
    }
    ew_poly_clear(&system->scratch);
    *system = (ew_unrolling){0};
}

void ew_unrolling_seed_corner(ew_unrolling *system, const ew_problem *problem, const ew_side *side, long position,
                              int phase)
{
    ew_window *window = system->windows;
    ew_poly up = {0};
    ew_problem_weight(&up, problem, side->up, (unsigned long)problem->plan->stride);
    ew_poly_power(&window->seed, &up, (unsigned long)position);
    if (phase)
        ew_poly_scale(&window->seed, problem->unit);
    window->seeded = 1;
    ew_poly_clear(&up);
}

static int reads(const ew_equation *equation, int series)
{
    for (size_t i = 0; i < equation->count; i++)
        if (equation->products[i].series == series)
            return 1;
    return 0;
}

void ew_unrolling_along_steps(ew_unrolling *system, const ew_problem *problem, const ew_place *place)
{
    const ew_recurrence *recurrences[] = {place->side->steps, place->side->steps + 1, &place->form->steps};
    system->count = 3;
    for (int series = 0; series < system->count; series++) {
        ew_window *window = system->windows + series;
        ew_equation_init(&window->equation, recurrences[series], problem, 0, place->position,
                         (unsigned long)problem->plan->stride);
        window->start = place->position;
    }
    /* If nothing reads C(n, k + 1), as in a walk that never moves down its tracks, let it be zero. */
    if (!reads(&system->windows[0].equation, 1) && !reads(&system->windows[2].equation, 1)) {
        mpz_t one;
        mpz_init_set_ui(one, 1);
        ew_equation_clear(&system->windows[1].equation);
        ew_equation_append(&system->windows[1].equation, 1, 0, one);
        mpz_clear(one);
    }
    ew_unrolling_seed_corner(system, problem, place->side, place->position, place->form->phase);
}
