/* A system of numbers run in base 10^16, so that printing a term takes time proportional to its length. */
#ifndef EW_DECIMAL_UNROLLING_H
#define EW_DECIMAL_UNROLLING_H

#include "decimal_poly.h"
#include "unrolling.h"

typedef struct ew_decimals ew_decimals;

/* Takes over from a system that is ready and has not stepped. Returns NULL if a multiplier could outgrow a
 * word by the index `last`. */
ew_decimals *ew_decimals_new(ew_system *system, long last);
void ew_decimals_free(ew_decimals *decimals);
void ew_decimals_step(ew_decimals *decimals);

/* The newest term of the last series. Returns 0 if there is no memory. */
int ew_decimals_newest(ew_lanes *out, const ew_decimals *decimals);

#endif
