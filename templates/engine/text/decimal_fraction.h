/* Fractions in lowest terms, from numerators in a decimal radix over the powers of a base below 2^31. */
#ifndef EW_DECIMAL_FRACTION_H
#define EW_DECIMAL_FRACTION_H

#include "digits.h"

enum { EW_KEPT_DENOMINATORS = 13, EW_RESIDUE_RUN = 16 };

typedef struct {
    int32_t *space; /* the lanes follow a margin */
    size_t length, capacity;
} ew_lanes;

typedef struct {
    unsigned long steps;
    uint32_t common; /* 0 while there is no text */
    char *text;
    size_t length, capacity;
} ew_denominator;

typedef struct {
    uint32_t base, modulus; /* the modulus is base^exponent */
    unsigned exponent;
    int32_t places[EW_RESIDUE_RUN + 1]; /* the lanes' place values, by the modulus */
    unsigned long steps;
    ew_lanes power; /* base^steps */
    ew_lanes quotient;
    ew_denominator denominators[EW_KEPT_DENOMINATORS];
    int vector;
} ew_decimal_fraction;

void ew_decimal_fraction_init(ew_decimal_fraction *fraction, uint32_t base, int vector);
void ew_decimal_fraction_clear(ew_decimal_fraction *fraction);

/* Reduces numeral / base^steps: the numeral becomes the numerator, until the next call. Returns the denominator;
 * or NULL, with the numeral as it was, if more cancels than a word holds. */
const ew_denominator *ew_decimal_fraction_set(ew_decimal_fraction *fraction, ew_numeral *numeral, unsigned long steps);

#endif
