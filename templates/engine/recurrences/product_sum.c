#include "product_sum.h"

#include "combination.h"
#include "memory.h"

#include <stdlib.h>

/* These bear only on speed. */
#define COEFFICIENT_NS 20.0    /* to add a multiple of one coefficient, */
#define LIMB_NS 0.5            /* and more for each limb of a middle one */
enum { RUNS_PER_THREAD = 16 }; /* so that the threads end at about the same time, though the coefficients differ */

/* A long polynomial times one monomial of its multiplier. */
typedef struct {
    const ew_poly *term;
    mpz_srcptr factor;
    size_t shift;
    long word; /* the factor, if all of them fit words */
} pass;

typedef struct {
    ew_poly *out;
    pass *passes;
    size_t count;
    size_t run; /* the coefficients of `out` that one task makes */
    long lead;  /* with words, the divisor is lead * alpha^lead_power */
    size_t lead_power;
    int vector;
} product_sum;

/* Lists a pass for each non-zero coefficient of each multiplier. */
static void list_passes(product_sum *self, const ew_multiple *multiples, size_t count)
{
    size_t most = 1;
    for (const ew_multiple *next = multiples; next < multiples + count; next++)
        most += next->multiplier.length;
    self->passes = ew_resize(NULL, most, sizeof *self->passes);
    for (const ew_multiple *next = multiples; next < multiples + count; next++)
        for (size_t shift = 0; shift < next->multiplier.length; shift++)
            if (mpz_sgn(next->multiplier.c + shift))
                self->passes[self->count++] = (pass){next->term, next->multiplier.c + shift, shift, 0};
}

/* Sets the words, and returns whether the divisor is one monomial and all factors suit a combination. */
static int set_words(product_sum *self, const ew_poly *divisor)
{
    self->lead_power = divisor->length - 1;
    mpz_srcptr lead = divisor->c + self->lead_power;
    if (ew_poly_valuation(divisor) < self->lead_power || self->count > EW_MOST_ADDENDS)
        return 0;
    if (mpz_cmpabs_ui(lead, EW_MOST_LOAD) > 0)
        return 0;
    self->lead = mpz_get_si(lead);
    long load = labs(self->lead);
    for (pass *next = self->passes; next < self->passes + self->count; next++) {
        if (mpz_cmpabs_ui(next->factor, (unsigned long)(EW_MOST_LOAD - load)) > 0)
            return 0;
        next->word = mpz_get_si(next->factor);
        load += labs(next->word);
    }
    return 1;
}

/* Returns the coefficient that the pass multiplies for this power of the sum, or NULL if that is zero. */
static mpz_ptr source_of(const pass *at, size_t power)
{
    size_t source = power - at->shift;
    if (power < at->shift || source >= at->term->length || !mpz_sgn(at->term->c + source))
        return NULL;
    return at->term->c + source;
}

/* Makes a run of the quotient's coefficients, each in one pass over the limbs. */
static void combine_run(void *context, size_t index, int worker)
{
    const product_sum *self = context;
    size_t begin = index * self->run, end = EW_MIN(begin + self->run, self->out->length);
    ew_addend addends[EW_MOST_ADDENDS];
    (void)worker;
    for (size_t power = begin; power < end; power++) {
        size_t count = 0;
        for (const pass *next = self->passes; next < self->passes + self->count; next++) {
            mpz_ptr source = source_of(next, power + self->lead_power);
            if (source)
                addends[count++] = (ew_addend){next->word, source};
        }
        if (count)
            ew_combine_coefficient(self->out->c + power, self->lead, count, addends, self->vector);
    }
}

/* Makes a run of the sum's coefficients. */
static void sum_run(void *context, size_t index, int worker)
{
    const product_sum *self = context;
    size_t begin = index * self->run, end = EW_MIN(begin + self->run, self->out->length);
    (void)worker;
    for (size_t power = begin; power < end; power++)
        for (const pass *next = self->passes; next < self->passes + self->count; next++) {
            mpz_srcptr source = source_of(next, power);
            if (source)
                mpz_addmul(self->out->c + power, source, next->factor);
        }
}

void ew_product_sum(ew_poly *out, const ew_multiple *multiples, size_t count, const ew_poly *divisor, int vector,
                    ew_team *team, int threads)
{
    product_sum work = {.out = out, .vector = vector};
    list_passes(&work, multiples, count);
    double nanoseconds = 0;
    size_t length = 0;
    for (const pass *next = work.passes; next < work.passes + work.count; next++) {
        const ew_poly *term = next->term;
        length = EW_MAX(length, term->length + next->shift);
        nanoseconds += (double)term->length * (COEFFICIENT_NS + LIMB_NS * (double)mpz_size(term->c + term->length / 2));
    }
    int in_words = set_words(&work, divisor);
    if (in_words)
        length -= EW_MIN(length, work.lead_power);
    out->length = 0;
    ew_poly_extend(out, length);
    work.run = length / (RUNS_PER_THREAD * (size_t)threads) + 1;
    size_t runs = (length + work.run - 1) / work.run;
    ew_parallel(team, in_words ? combine_run : sum_run, &work, runs, threads, nanoseconds);
    ew_poly_trim(out);
    if (!in_words)
        ew_poly_divide(out, divisor);
    ew_release(work.passes);
}
