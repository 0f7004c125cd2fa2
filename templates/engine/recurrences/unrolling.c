#include "unrolling.h"

#include "memory.h"

void ew_system_ready(ew_system *system, long spare)
{
    system->next = system->strands[0].start;
    for (int series = 0; series < system->count; series++) {
        ew_strand *strand = system->strands + series;
        for (int reader = 0; reader < system->count; reader++)
            strand->depth = EW_MAX(strand->depth, ew_equation_most_lag(&system->strands[reader].equation, series));
        strand->depth += 1 + spare;
        EW_NEW(strand->terms, (size_t)strand->depth);
        system->next = EW_MIN(system->next, strand->start);
    }
}

void ew_system_solve(ew_poly *out, const ew_equation *equation, const ew_system *system, long n, ew_poly *scratch)
{
    out->length = 0;
    for (const ew_product *product = equation->products + 1; product < equation->products + equation->count;
         product++) {
        const ew_poly *term = ew_system_term(system, product->series, n - product->lag);
        if (term && term->length) {
            ew_product_multiplier(scratch, product, n);
            ew_poly_addmul(out, term, scratch);
        }
    }
    ew_product_multiplier(scratch, equation->products, n);
    ew_poly_divide(out, scratch);
}

void ew_system_step(ew_system *system)
{
    long n = system->next++;
    for (int series = 0; series < system->count; series++) {
        ew_strand *strand = system->strands + series;
        ew_poly *term = ew_system_term(system, series, n);
        if (strand->seeded && n == strand->start)
            ew_poly_swap(term, &strand->seed);
        else if (term)
            ew_system_solve(term, &strand->equation, system, n, &system->scratch);
    }
}

void ew_system_clear(ew_system *system)
{
    for (ew_strand *strand = system->strands; strand < system->strands + EW_MOST_SERIES; strand++) {
        ew_equation_clear(&strand->equation);
        ew_poly_clear(&strand->seed);
        ew_polys_free(strand->terms, (size_t)strand->depth);
    }
    ew_poly_clear(&system->scratch);
    *system = (ew_system){0};
}

void ew_system_seed_corner(ew_system *system, const ew_problem *problem, const ew_side *side, long position, int phase)
{
    ew_strand *strand = system->strands;
    ew_poly up = {0};
    ew_problem_weight(&up, problem, side->up, (unsigned long)problem->plan->stride);
    ew_poly_power(&strand->seed, &up, (unsigned long)position);
    if (phase)
        ew_poly_scale(&strand->seed, problem->unit);
    strand->seeded = 1;
    ew_poly_clear(&up);
}

static int reads(const ew_equation *equation, int series)
{
    for (size_t i = 0; i < equation->count; i++)
        if (equation->products[i].series == series)
            return 1;
    return 0;
}

void ew_system_along_steps(ew_system *system, const ew_problem *problem, const ew_place *place)
{
    const ew_recurrence *recurrences[] = {place->side->steps, place->side->steps + 1, &place->form->steps};
    system->count = 3;
    for (int series = 0; series < system->count; series++) {
        ew_strand *strand = system->strands + series;
        ew_equation_init(&strand->equation, recurrences[series], problem, 0, place->position,
                         (unsigned long)problem->plan->stride);
        strand->start = place->position;
    }
    /* If nothing reads C(n, k + 1), as in a walk that never moves down its tracks, let it be zero. */
    if (!reads(&system->strands[0].equation, 1) && !reads(&system->strands[2].equation, 1)) {
        mpz_t one;
        mpz_init_set_ui(one, 1);
        ew_equation_clear(&system->strands[1].equation);
        ew_equation_append(&system->strands[1].equation, 1, 0, one);
        mpz_clear(one);
    }
    ew_system_seed_corner(system, problem, place->side, place->position, place->form->phase);
}
