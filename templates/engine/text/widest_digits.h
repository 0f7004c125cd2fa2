/* ew_put_coefficients for AVX-512, whose masks settle the loans between lanes without a pass of their own. */
#ifndef EW_WIDEST_DIGITS_H
#define EW_WIDEST_DIGITS_H

#include "digits.h"

enum { EW_WIDEST_LANES = 1024 }; /* the greatest width */

char *ew_put_coefficients_widest(char *out, const int32_t *digits, size_t width, size_t count, const char *separator);

#endif
