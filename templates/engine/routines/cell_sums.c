#include "cell_sums.h"

#include "flat_loops.h"

/* Every so many steps all sums take the general way, which drops the zeros that cancellation leaves at the top. */
enum { TRIMMED_EVERY = 64 };
enum { LINKS_AHEAD = 2 }; /* states; the digits push the links out of the first cache */

/* Returns the cell that a link comes from in the step that makes so many, or NULL if its value is zero. */
EW_INLINED ew_cell *source_of(const ew_cells *cells, const ew_band_link *link, unsigned long steps)
{
    return ew_cell_at(cells, link->same_step ? steps : steps - 1, link->source);
}

/* Tries the usual sum of numbers, with a loop of its own for each small count. */
EW_INLINED int usual_sum(ew_flat_loop *loop, ew_flat *out, const ew_flat_term *terms, size_t count,
                         const ew_radix *radix)
{
    if (count == 1)
        return ew_flat_usual_sum(loop, out, terms, 1, radix);
    if (count == 2)
        return ew_flat_usual_sum(loop, out, terms, 2, radix);
    if (count == 3)
        return ew_flat_usual_sum(loop, out, terms, 3, radix);
    if (count == 4)
        return ew_flat_usual_sum(loop, out, terms, 4, radix);
    return count <= EW_PASS_TERMS && ew_flat_usual_sum(loop, out, terms, count, radix);
}

/* Tries the usual sum over all of a state's links, which must come from the row before. It fails if a source is zero.
 * With a constant count its terms never leave the registers. */
EW_INLINED int sum_of_all(ew_flat_loop *loop, ew_flat *out, const ew_band_link *links, size_t count,
                          const ew_cell *before, unsigned long steps, const ew_radix *radix)
{
    ew_flat_term terms[EW_PASS_TERMS];
    for (size_t j = 0; j < count; j++) {
        const ew_cell *source = before + links[j].source;
        if (source->stamp != steps)
            return 0;
        terms[j] = (ew_flat_term){&source->flat, links[j].multiplier, 0};
    }
    return ew_flat_usual_sum(loop, out, terms, count, radix);
}

/* Lists the terms of a state whose sources are not zero, and returns their number. `spare` is set to the last
 * source if nothing else needs that, and otherwise to NULL. */
EW_INLINED size_t list_terms(ew_flat_term *terms, ew_flat **spare, const ew_cells *cells, const ew_band_links *list,
                             unsigned long steps)
{
    size_t count = 0;
    for (const ew_band_link *link = list->links; link != list->links + list->count; link++) {
        ew_cell *source = source_of(cells, link, steps);
        if (source) {
            terms[count++] = (ew_flat_term){&source->flat, link->multiplier, link->power * cells->width};
            *spare = link->only ? &source->flat : NULL;
        }
    }
    return count;
}

/* Each state takes the first way that applies, from the quickest to the most general. */
EW_INLINED int make_flat(ew_flat_loop *loop, ew_cells *cells, ew_maker *maker, unsigned long steps,
                         const ew_band_links *lists, ew_span states, ew_flat_term *terms)
{
    const ew_radix radix = cells->radix;
    const int may_be_usual = !cells->width && steps % TRIMMED_EVERY;
    const int all_from_before = may_be_usual && !cells->band.problem->falls;
    ew_cell *const row = cells->rows[steps % 2], *const before = cells->rows[1 - steps % 2];
    for (long state = states.end - 1; state >= states.low; state--) {
        const ew_band_links *list = lists + state;
        ew_flat *out = &row[state].flat;
        int made = 0;
        __builtin_prefetch(lists[EW_MAX(state - LINKS_AHEAD, 0)].links);
        if (all_from_before && list->count == 2)
            made = sum_of_all(loop, out, list->links, 2, before, steps, &radix);
        else if (all_from_before && list->count == 3)
            made = sum_of_all(loop, out, list->links, 3, before, steps, &radix);
        if (!made) {
            ew_flat *spare = NULL;
            size_t count = list->count ? list_terms(terms, &spare, cells, list, steps) : 0;
            if (!count)
                continue;
            if (count == 1 && spare) { /* so a value that waits is never copied */
                ew_flat_swap(out, spare);
            } else if (!may_be_usual || !usual_sum(loop, out, terms, count, &radix)) {
                if (!ew_flat_sum(out, terms, count, &cells->radix))
                    return 0;
                if (ew_flat_is_zero(out))
                    continue;
            }
        }
        row[state].stamp = steps + 1;
        maker->values++;
        maker->vectors += out->end - out->low;
    }
    return 1;
}

static int make_portably(ew_cells *cells, ew_maker *maker, unsigned long steps, const ew_band_links *lists,
                         ew_span states, ew_flat_term *terms)
{
    return make_flat(ew_portable_loop, cells, maker, steps, lists, states, terms);
}

EW_AVX2_FMA static int make_wide(ew_cells *cells, ew_maker *maker, unsigned long steps, const ew_band_links *lists,
                                 ew_span states, ew_flat_term *terms)
{
    return make_flat(ew_wide_loop, cells, maker, steps, lists, states, terms);
}

/* Makes the states of one row whose values are GMP's integers. */
static int make_binary(ew_cells *cells, ew_maker *maker, unsigned long steps, const ew_band_links *lists,
                       ew_span states)
{
    ew_poly_term *terms = ew_buffer_reserve(&maker->terms, cells->band.most_links * sizeof *terms);
    for (long state = states.end - 1; terms && state >= states.low; state--) {
        ew_cell *cell = cells->rows[steps % 2] + state;
        ew_poly *spare = NULL;
        size_t count = 0;
        for (uint32_t i = 0; i < lists[state].count; i++) {
            const ew_band_link *link = lists[state].links + i;
            ew_cell *source = source_of(cells, link, steps);
            if (source) {
                terms[count++] = (ew_poly_term){&source->binary, link->long_multiplier, link->power};
                spare = link->only ? &source->binary : NULL;
            }
        }
        if (count == 1 && spare)
            ew_poly_swap(&cell->binary, spare);
        else
            ew_poly_sum(&cell->binary, terms, count);
        if (!cell->binary.length)
            continue;
        cell->stamp = steps + 1;
        maker->values++;
        maker->vectors += cell->binary.length * (ew_poly_most_limbs(&cell->binary) / EW_FLAT_LANES + 1);
    }
    return terms != NULL;
}

int ew_cells_make(ew_cells *cells, ew_maker *maker, unsigned long steps, long phase, ew_span states)
{
    const ew_band_links *lists = cells->band.lists + phase * cells->band.grid.states;
    if (cells->binary)
        return make_binary(cells, maker, steps, lists, states);
    ew_flat_term *terms = ew_buffer_reserve(&maker->terms, cells->band.most_links * sizeof *terms);
    return terms && (cells->radix.vector ? make_wide : make_portably)(cells, maker, steps, lists, states, terms);
}
