/* One term of a recurrence in one pass over the limbs. */
#ifndef EW_COMBINATION_H
#define EW_COMBINATION_H

#include "walk.h"

enum {
    EW_MOST_ADDENDS = 256,
    EW_SHORT_LIMBS = 24 /* up to this length, setting up vectors costs more than they save */
};

#define EW_MOST_LOAD (1L << 61) /* the most that a combination allows for the multipliers' absolute sum */

__extension__ typedef __int128 ew_wide;
__extension__ typedef unsigned __int128 ew_unsigned_wide;

/* Returns the combination of mpz_t that uses no wider vectors than these. Its `out` is none of the terms. */
ew_combination *ew_binary_combiner(int vector);
/* The same for one of a polynomial's many coefficients, which gets no room to grow. */
void ew_combine_coefficient(void *out, long lead, size_t count, const ew_addend *addends, int vector);

#endif
