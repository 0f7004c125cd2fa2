/* Setting up a plan's sequence to be unrolled, with the term n scaled for stride * n + phase steps. */
#ifndef EW_SEQUENCE_H
#define EW_SEQUENCE_H

#include "unrolling.h"

/* Fills in and links the equations for the position k. Returns 0 if they cannot give the values up to m = `last`,
 * which happens where alpha makes a lead vanish. The unrolling must be cleared either way. */
int ew_sequence_equations(ew_unrolling *unrolling, const ew_sequence *sequence, const ew_scaling *scaling, long k,
                          long last);

/* Adds the given terms, which can be large. */
void ew_sequence_give(ew_unrolling *unrolling, const ew_sequence *sequence, const ew_scaling *scaling, long k);

#endif
