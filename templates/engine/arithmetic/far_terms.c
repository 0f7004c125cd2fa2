#include "far_terms.h"

#include <string.h>

enum { LANES = 2 }; /* So many points are taken together, since the loops for one are too short to run at full speed. */

typedef struct {
    uint64_t at[LANES];
} batch;

typedef struct {
    ew_unsigned_wide at[LANES];
} wide_batch;

/* Polynomials modulo one prime, each as its terms that are not zero. */
typedef struct {
    size_t *ends; /* of each polynomial's terms */
    size_t *powers;
    uint64_t *coefficients;
    size_t longest;
} reduced_polys;

/* Returns the polynomials' non-zero terms, one after another, with their coefficients modulo the field's prime. */
static reduced_polys reduce_polys(const ew_field *field, const ew_poly *polys, size_t count)
{
    reduced_polys made = {0};
    size_t terms = 0;
    for (size_t i = 0; i < count; i++)
        terms += polys[i].length;
    EW_NEW(made.ends, count + 1);
    EW_NEW(made.powers, terms + 1);
    EW_NEW(made.coefficients, terms + 1);
    terms = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t power = 0; power < polys[i].length; power++)
            if (mpz_sgn(polys[i].c + power)) {
                made.powers[terms] = power;
                made.coefficients[terms++] = ew_field_residue(field, polys[i].c + power);
            }
        made.ends[i] = terms;
        made.longest = EW_MAX(made.longest, polys[i].length);
    }
    return made;
}

static void clear_polys(reduced_polys *polys)
{
    ew_release(polys->ends);
    ew_release(polys->powers);
    ew_release(polys->coefficients);
}

EW_INLINED void add_product(wide_batch *sum, const batch *a, const batch *b)
{
    for (int lane = 0; lane < LANES; lane++)
        sum->at[lane] += (ew_unsigned_wide)a->at[lane] * b->at[lane];
}

EW_INLINED batch reduce(const ew_field *field, const wide_batch *sum)
{
    batch reduced;
    for (int lane = 0; lane < LANES; lane++)
        reduced.at[lane] = ew_field_reduce(field, sum->at[lane]);
    return reduced;
}

EW_INLINED batch repeated(uint64_t residue)
{
    batch same;
    for (int lane = 0; lane < LANES; lane++)
        same.at[lane] = residue;
    return same;
}

/* Sets the values of the polynomials at some points, whose powers are given. */
static void evaluate(batch *values, ew_field field, const reduced_polys *polys, size_t count, const batch *powers)
{
    const batch one = repeated(field.one);
    for (size_t i = 0, term = 0; i < count; i++) {
        values[i] = repeated(0);
        while (term < polys->ends[i]) { /* in runs whose sum fits two words */
            wide_batch sum = {0};
            add_product(&sum, values + i, &one);
            for (size_t end = EW_MIN(polys->ends[i], term + EW_MOST_ORDER); term < end; term++) {
                batch coefficient = repeated(polys->coefficients[term]);
                add_product(&sum, &coefficient, powers + polys->powers[term]);
            }
            values[i] = reduce(&field, &sum);
        }
    }
}

/* Sets the first `order` places of `square` to residue^2 x^shift, where x^order is the sum of multipliers[i] x^i.
 *
 * It goes down from the highest power. Each from x^order up is final when it is reached, and adds to those below. */
static void square_residue(batch *square, const batch *residue, const batch *multipliers, long order, long shift,
                           ew_field field)
{
    long top = 2 * order - 2 + shift;
    for (long power = top; power >= 0; power--) {
        wide_batch sum = {0};
        long j = EW_MIN(power - shift, order - 1), i = power - shift - j;
        for (; i < j; i++, j--)
            add_product(&sum, residue + i, residue + j);
        for (int lane = 0; lane < LANES; lane++)
            sum.at[lane] *= 2;
        if (i == j)
            add_product(&sum, residue + i, residue + i);
        for (long above = EW_MIN(top, power + order); above >= EW_MAX(power + 1, order); above--)
            add_product(&sum, square + above, multipliers + power + order - above);
        square[power] = reduce(&field, &sum);
    }
}

/* Returns x^index modulo the recurrence's polynomial, somewhere in `room`, which holds four times the order. */
static const batch *power_of_x(batch *room, const batch *multipliers, const ew_far_terms *self, ew_field field)
{
    batch *residue = room, *other = room + 2 * self->order;
    int bits_left = 0;
    while (self->index >> bits_left >= self->order)
        bits_left++;
    memset(residue, 0, self->order * sizeof *residue);
    residue[self->index >> bits_left] = repeated(field.one);
    while (bits_left--) {
        batch *square = other;
        square_residue(square, residue, multipliers, (long)self->order, (long)(self->index >> bits_left & 1), field);
        other = residue;
        residue = square;
    }
    return residue;
}

/* Lists so many powers, and at least two, of the points from this one on. */
static void list_powers(batch *powers, size_t count, const ew_points *points, size_t first)
{
    powers[0] = repeated(points->field->one);
    for (size_t lane = 0; lane < LANES; lane++)
        powers[1].at[lane] = points->points[EW_MIN(first + lane, points->count - 1)];
    for (size_t i = 2; i < count; i++) {
        wide_batch product = {0};
        add_product(&product, powers + i / 2, powers + i - i / 2);
        powers[i] = reduce(points->field, &product);
    }
}

/* Sets the wanted terms' values at all the points. Those of one sequence begin `size` places after the one before. */
static void find_values(uint64_t *values, const ew_far_terms *self, const ew_points *points)
{
    ew_field field = *points->field;
    size_t order = self->order, given = self->sequences * order;
    reduced_polys recurrence = reduce_polys(&field, self->multipliers, order);
    reduced_polys beginnings = reduce_polys(&field, self->first, given);
    size_t longest = EW_MAX(recurrence.longest, beginnings.longest);
    batch *room, *powers;
    EW_NEW(room, 5 * order + given);
    EW_NEW(powers, longest + 2);
    batch *multipliers = room + 4 * order, *first = multipliers + order;
    for (size_t point = 0; point < points->count; point += LANES) {
        list_powers(powers, longest, points, point);
        evaluate(multipliers, field, &recurrence, order, powers);
        evaluate(first, field, &beginnings, given, powers);
        const batch *residue = power_of_x(room, multipliers, self, field);
        for (size_t sequence = 0; sequence < self->sequences; sequence++) {
            wide_batch sum = {0};
            for (size_t i = 0; i < order; i++)
                add_product(&sum, residue + i, first + sequence * order + i);
            batch found = reduce(&field, &sum);
            memcpy(values + sequence * points->size + point, found.at,
                   EW_MIN(LANES, points->count - point) * sizeof *values);
        }
    }
    ew_release(powers);
    ew_release(room);
    clear_polys(&beginnings);
    clear_polys(&recurrence);
}

int ew_far_terms_start(ew_far_terms *self)
{
    self->primes = (self->bits + 1) / EW_PRIME_BITS + 1; /* one more bit is for the sign */
    EW_NEW(self->fields, self->primes);
    mpz_init_set_ui(self->product, 1);
    for (size_t i = 0; i < self->primes; i++) {
        self->fields[i] = ew_field_next(i ? self->fields + i - 1 : NULL, self->length);
        mpz_mul_ui(self->product, self->product, self->fields[i].prime);
    }
    ew_poly_extend(&self->cofactors, self->primes);
    for (size_t i = 0; i < self->primes; i++)
        mpz_divexact_ui(self->cofactors.c + i, self->product, self->fields[i].prime);
    size_t shares = self->sequences * self->length * self->primes;
    return ew_buffer_reserve(&self->shares, (shares + 1) * sizeof(uint64_t)) != NULL;
}

static uint64_t *shares_of(const ew_far_terms *self, size_t sequence, size_t power)
{
    return (uint64_t *)self->shares.data + (sequence * self->length + power) * self->primes;
}

void ew_far_terms_reduce(ew_far_terms *self, size_t prime)
{
    const ew_field *field = self->fields + prime;
    ew_points points;
    uint64_t *values;
    ew_points_init(&points, field, self->length);
    EW_NEW(values, self->sequences * points.size + 1);
    find_values(values, self, &points);
    /* The factor is a plain number, and so then is its product with a residue. */
    uint64_t cofactor = ew_field_residue(field, self->cofactors.c + prime);
    uint64_t factor = ew_field_reduce(field, ew_field_invert(field, cofactor));
    for (size_t sequence = 0; sequence < self->sequences; sequence++) {
        uint64_t *own = values + sequence * points.size;
        ew_points_interpolate(&points, own);
        for (size_t power = 0; power < self->length; power++)
            shares_of(self, sequence, power)[prime] = ew_field_multiply(field, own[power], factor);
    }
    ew_release(values);
    ew_points_clear(&points);
}

void ew_far_terms_coefficient(mpz_ptr out, const ew_far_terms *self, size_t sequence, size_t power)
{
    const uint64_t *shares = shares_of(self, sequence, power);
    mpz_set_ui(out, 0);
    for (size_t i = 0; i < self->primes; i++)
        mpz_addmul_ui(out, self->cofactors.c + i, shares[i]);
    mpz_tdiv_r(out, out, self->product);
    if (mpz_sizeinbase(out, 2) > self->bits)
        mpz_sub(out, out, self->product);
}

void ew_far_terms_clear(ew_far_terms *self)
{
    if (!self->fields)
        return;
    ew_release(self->fields);
    mpz_clear(self->product);
    ew_poly_clear(&self->cofactors);
    ew_buffer_clear(&self->shares);
}
