/* One term of a recurrence in one pass over the limbs. */
#ifndef EW_COMBINATION_H
#define EW_COMBINATION_H

#include "walk.h"

enum { EW_MOST_ADDENDS = 256 };

__extension__ typedef __int128 ew_wide;
__extension__ typedef unsigned __int128 ew_unsigned_wide;

/* For mpz_t. `out` is none of the terms. */
ew_combination ew_combine;

#endif
