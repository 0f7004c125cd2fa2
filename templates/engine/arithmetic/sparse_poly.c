#include "sparse_poly.h"

#include "memory.h"

#include <stdlib.h>

enum { POWER, SIGNED_LIMBS, HEAD_WORDS }; /* the places of a term's words before its limbs, and their number */

/* Returns the coefficient of a term, as a number that reads the term's own limbs. */
static inline mpz_srcptr coefficient(mpz_ptr view, const mp_limb_t *term)
{
    *view = (__mpz_struct){0, (int)(long)term[SIGNED_LIMBS], (mp_limb_t *)term + HEAD_WORDS};
    return view;
}

static inline const mp_limb_t *next_term(const mp_limb_t *term)
{
    return term + HEAD_WORDS + labs((long)term[SIGNED_LIMBS]);
}

/* Appends a term, unless it is zero. `room` is the number of words that the polynomial has space for. */
static inline void append(ew_sparse_poly *poly, size_t *room, size_t power, mpz_srcptr number)
{
    size_t limbs = mpz_size(number), size = poly->size + HEAD_WORDS + limbs;
    if (!limbs)
        return;
    if (size > *room) {
        *room = size + size / 2;
        poly->words = ew_resize(poly->words, *room, sizeof *poly->words);
    }
    mp_limb_t *term = poly->words + poly->size;
    term[POWER] = power;
    term[SIGNED_LIMBS] = (mp_limb_t)(mpz_sgn(number) * (long)limbs);
    mpn_copyi(term + HEAD_WORDS, mpz_limbs_read(number), (mp_size_t)limbs);
    poly->size = size;
    poly->length++;
}

void ew_sparse_poly_clear(ew_sparse_poly *poly)
{
    ew_release(poly->words);
    *poly = (ew_sparse_poly){0};
}

void ew_sparse_poly_one(ew_sparse_poly *out)
{
    mpz_t one;
    mp_limb_t limb = 1;
    size_t room = 0;
    append(out, &room, 0, mpz_roinit_n(one, &limb, 1));
}

/* The first term of a summand that has not been added yet, and its power in the sum. */
typedef struct {
    size_t power;
    const mp_limb_t *term;
    const ew_sparse_summand *summand;
} cursor;

/* Puts a cursor into a heap that has the least power first, in place of the one at this index. */
static inline void sift_down(cursor *heap, size_t count, size_t index, cursor moved)
{
    for (size_t child; (child = 2 * index + 1) < count; index = child) {
        if (child + 1 < count && heap[child + 1].power < heap[child].power)
            child++;
        if (moved.power <= heap[child].power)
            break;
        heap[index] = heap[child];
    }
    heap[index] = moved;
}

/* Adds the cursor's term, times its summand's factor, to the sum. */
static inline void add_term(mpz_ptr sum, const cursor *at)
{
    mpz_t view;
    mpz_srcptr factor = at->summand->factor;
    if (mpz_size(factor) == 1 && mpz_getlimbn(factor, 0) == 1)
        (mpz_sgn(factor) > 0 ? mpz_add : mpz_sub)(sum, sum, coefficient(view, at->term));
    else
        mpz_addmul(sum, coefficient(view, at->term), factor);
}

/* The summands' terms are merged through a heap, so each term of the sum is finished before the next is begun. */
void ew_sparse_poly_sum(ew_sparse_poly *out, const ew_sparse_summand *const *summands, size_t count)
{
    cursor *heap;
    EW_NEW(heap, count);
    size_t room = 0;
    for (size_t i = count; i--;) {
        const ew_sparse_poly *poly = summands[i]->poly;
        sift_down(heap, count, i, (cursor){poly->words[POWER] + summands[i]->shift, poly->words, summands[i]});
        room = EW_MAX(room, poly->size + poly->size / 2);
    }
    EW_NEW(out->words, room);
    mpz_t sum;
    mpz_init(sum);
    while (count) {
        size_t power = heap->power;
        mpz_set_ui(sum, 0);
        while (count && heap->power == power) {
            cursor at = *heap;
            add_term(sum, &at);
            at.term = next_term(at.term);
            if (at.term < at.summand->poly->words + at.summand->poly->size)
                at.power = at.term[POWER] + at.summand->shift;
            else
                at = heap[--count];
            sift_down(heap, count, 0, at);
        }
        append(out, &room, power, sum);
    }
    mpz_clear(sum);
    ew_release(heap);
}

void ew_sparse_poly_add(ew_sparse_poly *out, const ew_sparse_poly *poly)
{
    if (!poly->length)
        return;
    ew_sparse_poly before = *out;
    ew_sparse_summand first = {.poly = poly}, second = {.poly = &before};
    const ew_sparse_summand *both[] = {&first, &second};
    mp_limb_t one = 1;
    mpz_roinit_n(first.factor, &one, 1);
    mpz_roinit_n(second.factor, &one, 1);
    *out = (ew_sparse_poly){0};
    ew_sparse_poly_sum(out, both, before.length ? 2 : 1);
    ew_sparse_poly_clear(&before);
}

void ew_sparse_poly_spread(ew_poly *coefficients, size_t *powers, const ew_sparse_poly *poly)
{
    const mp_limb_t *term = poly->words;
    coefficients->length = 0;
    ew_poly_extend(coefficients, poly->length);
    for (size_t i = 0; i < poly->length; i++, term = next_term(term)) {
        mpz_t view;
        mpz_set(coefficients->c + i, coefficient(view, term));
        powers[i] = term[POWER];
    }
}
