/* Shortening the lags of an unrolling of numbers, for a smaller companion matrix. */
#ifndef EW_OUTPUT_H
#define EW_OUTPUT_H

#include "unrolling.h"

/* If the last series has constant multipliers and reads others, replaces it by one that reads fewer of their
 * terms, and makes the linked equation that gives the old series from the new. Returns whether it did.
 * The last series must have no known terms, and the unrolling must be linked. */
int ew_split_off_output(ew_equation *output, ew_unrolling *unrolling);

#endif
