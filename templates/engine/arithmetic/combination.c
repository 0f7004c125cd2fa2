#include "combination.h"

#include "memory.h"

#include <gmp.h>
#include <stdlib.h>

typedef struct {
    const mp_limb_t *limbs;
    size_t length;
    uint64_t multiplier, flip; /* a negative addend has its limbs complemented */
} operand;

typedef struct {
    uint64_t carry, borrow, odd, inverse;
} chain;

/* Each limb of the sum is divided as soon as it is known, from the lowest up (Jebelean's exact division). */
EW_INLINED void run(mp_limb_t *restrict out, chain *state, const operand *operands, size_t count, size_t begin,
                    size_t end, int padded)
{
    chain at = *state;
    for (size_t i = begin; i < end; i++) {
        ew_unsigned_wide sum = 0;
        for (const operand *next = operands; next < operands + count; next++)
            sum +=
                (ew_unsigned_wide)((padded && i >= next->length ? 0 : next->limbs[i]) ^ next->flip) * next->multiplier;
        sum += at.carry;
        at.carry = (uint64_t)(sum >> 64);
        uint64_t quotient = out[i] = ((uint64_t)sum - at.borrow) * at.inverse;
        at.borrow = (uint64_t)((ew_unsigned_wide)quotient * at.odd >> 64) + ((uint64_t)sum < at.borrow);
    }
    *state = at;
}

/* With nothing to divide by, GMP's own loops are quicker. */
static void add_up(mpz_ptr out, long sign, size_t count, const ew_addend *addends)
{
    mpz_set_ui(out, 0);
    for (const ew_addend *next = addends; next < addends + count; next++)
        if (next->term)
            (sign * next->multiplier < 0 ? mpz_submul_ui : mpz_addmul_ui)(out, next->term,
                                                                          (unsigned long)labs(next->multiplier));
}

int ew_combine(void *out, long lead, size_t count, const ew_addend *addends)
{
    if (labs(lead) == 1)
        add_up(out, lead, count, addends);
    if (labs(lead) <= 1)
        return lead != 0;
    operand operands[EW_MOST_ADDENDS];
    int twos = __builtin_ctzl((unsigned long)lead);
    chain state = {.odd = (uint64_t)labs(lead) >> twos};
    state.inverse = 3 * state.odd ^ 2; /* right to 5 bits, and each round doubles those */
    for (int round = 0; round < 4; round++)
        state.inverse *= 2 - state.odd * state.inverse;
    size_t used = 0, shortest = SIZE_MAX, length = 1;
    for (const ew_addend *next = addends; next < addends + count; next++) {
        mpz_srcptr term = next->term;
        if (!term || !next->multiplier || !mpz_sgn(term))
            continue;
        uint64_t size = (uint64_t)labs(next->multiplier);
        uint64_t flip = -(uint64_t)((next->multiplier < 0) ^ (mpz_sgn(term) < 0) ^ (lead < 0));
        operands[used++] = (operand){mpz_limbs_read(term), mpz_size(term), size, flip};
        state.carry += size & flip;
        shortest = EW_MIN(shortest, mpz_size(term));
        length = EW_MAX(length, mpz_size(term) + 1);
    }
    mp_limb_t *limbs = mpz_limbs_write(out, (mp_size_t)(length | 31)); /* so that it seldom has to grow */
    switch (used) {                                                    /* the usual counts get loops of their own */
    case 0:
        shortest = 0;
        break;
    case 1:
        run(limbs, &state, operands, 1, 0, shortest, 0);
        break;
    case 2:
        run(limbs, &state, operands, 2, 0, shortest, 0);
        break;
    case 3:
        run(limbs, &state, operands, 3, 0, shortest, 0);
        break;
    case 4:
        run(limbs, &state, operands, 4, 0, shortest, 0);
        break;
    case 5:
        run(limbs, &state, operands, 5, 0, shortest, 0);
        break;
    case 6:
        run(limbs, &state, operands, 6, 0, shortest, 0);
        break;
    default:
        run(limbs, &state, operands, used, 0, shortest, 0);
    }
    run(limbs, &state, operands, used, shortest, length, 1);
    int negative = (int)(limbs[length - 1] >> 63);
    if (negative)
        mpn_neg(limbs, limbs, (mp_size_t)length);
    if (twos)
        mpn_rshift(limbs, limbs, (mp_size_t)length, (unsigned)twos);
    mpz_limbs_finish(out, negative ? -(mp_size_t)length : (mp_size_t)length);
    return 1;
}
