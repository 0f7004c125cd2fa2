/* Decimal digits. Each function returns the end of what it wrote, and may scribble on EW_DIGITS_SLACK more. */
#ifndef EW_DIGITS_H
#define EW_DIGITS_H

#include "lanes.h"

enum { EW_DIGITS_SLACK = 64 };

char *ew_put_long(char *out, long number);

/* The absolute value. */
char *ew_put_magnitude(char *out, mpz_srcptr number);

/* The number of a coefficient's lanes up to its highest non-zero one. */
static inline size_t ew_lanes_used(const int32_t *digits, size_t width)
{
    while (width && !digits[width - 1])
        width--;
    return width;
}

/* The absolute value of `used` lanes, at least one. `space` has room for used + 8 words. */
char *ew_put_lanes(char *out, const int32_t *digits, size_t used, uint32_t *space, int vector);

#endif
