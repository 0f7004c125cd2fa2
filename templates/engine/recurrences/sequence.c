#include "sequence.h"

#include "memory.h"
#include "roots.h"

/* Whether the lead vanishes only at given terms. A plan sees to that while alpha is free. */
static int gives_all(const ew_window *window, const ew_series *series, long last)
{
    const ew_product *lead = window->equation.products;
    long first = window->start;
    for (size_t i = 0; lead->length == 1 && i <= series->given_count; i++) {
        long stop = i < series->given_count ? EW_MIN(window->start + series->given[i].index, last + 1) : last + 1;
        if (first < stop && ew_next_root(lead->by_alpha, first, stop - 1) < stop)
            return 0;
        first = stop + 1;
    }
    return 1;
}

/* Gives the equation 1 x = 0 to each series that the last one does not depend on at this alpha, since it would only
 * cost time. */
static void silence_unread(ew_unrolling *unrolling)
{
    mpz_t one;
    mpz_init_set_ui(one, 1);
    char *read = ew_resize(NULL, (size_t)unrolling->count, 1);
    read[unrolling->count - 1] = 1;
    for (int round = 0; round < unrolling->count; round++)
        for (int reader = 0; reader < unrolling->count; reader++)
            for (size_t i = 0; read[reader] && i < unrolling->windows[reader].equation.count; i++)
                read[unrolling->windows[reader].equation.products[i].series] = 1;
    for (int series = 0; series < unrolling->count; series++)
        if (!read[series]) {
            ew_equation *equation = &unrolling->windows[series].equation;
            const char *name = equation->products->name;
            ew_equation_clear(equation);
            ew_equation_append(equation, name, 0, one);
            equation->products->series = series;
        }
    ew_release(read);
    mpz_clear(one);
}

int ew_sequence_equations(ew_unrolling *unrolling, const ew_sequence *sequence, const ew_scaling *scaling, long k,
                          long last)
{
    ew_unrolling_init(unrolling, (int)sequence->series_count);
    for (int i = unrolling->count; i--;) {
        const ew_series *series = sequence->series + i;
        ew_window *window = unrolling->windows + i;
        window->start = k;
        if (!ew_equation_init(&window->equation, &series->recurrence, scaling, 0, k,
                              (unsigned long)sequence->family.stride))
            return 0;
        /* A delay would misplace given terms, and what other series read. */
        if (window->equation.delay && (series->given_count || window != ew_unrolling_last(unrolling)))
            return 0;
        last += window->equation.delay;
        if (!gives_all(window, series, last))
            return 0;
        ew_equation_simplify(&window->equation);
    }
    for (int i = 0; i < unrolling->count; i++)
        ew_unrolling_link(unrolling, &unrolling->windows[i].equation);
    silence_unread(unrolling);
    return 1;
}

void ew_sequence_give(ew_unrolling *unrolling, const ew_sequence *sequence, const ew_scaling *scaling, long k)
{
    const ew_family *family = &sequence->family;
    ew_poly ratio = {0}, power = {0}, value = {0};
    ew_scaling_apply(&ratio, scaling, sequence->ratio, (unsigned long)family->stride);
    ew_poly_power(&power, &ratio, (unsigned long)k);
    for (int i = 0; i < unrolling->count; i++)
        for (size_t j = 0; j < sequence->series[i].given_count; j++) {
            const ew_given *given = sequence->series[i].given + j;
            ew_scaling_apply_shown(&value, scaling, given->value,
                                   (unsigned long)(family->stride * given->index + family->phase));
            ew_poly_addmul(ew_window_give(unrolling->windows + i, k + given->index), &power, &value);
        }
    ew_poly_clear(&ratio);
    ew_poly_clear(&power);
    ew_poly_clear(&value);
}
