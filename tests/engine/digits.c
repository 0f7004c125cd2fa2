/* The decimal lanes against GMP, on the digits that random walks never give: zeros and long loans. */
#include "digits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    static const int32_t corners[] = {0, 0, 0, 1, -1, 9999, 10000, 99999999, -99999999, 50000000};
    ew_decimal_poly decimal = {0};
    mpz_t value;
    mpz_init(value);
    srand(1);
    for (int trial = 0; trial < 100000; trial++) {
        size_t width = 1 + (size_t)rand() % 40;
        ew_decimal_poly_reserve(&decimal, 0, 2, width);
        mpz_set_ui(value, 0);
        for (size_t i = width; i--;) {
            int32_t digit = rand() % 3 < trial % 4 ? corners[rand() % 10] : rand() % 199999999 - 99999999;
            decimal.digits[i] = -7; /* a neighbour, which must not matter */
            decimal.digits[width + i] = digit;
            mpz_mul_ui(value, value, EW_LANE_BASE);
            (digit < 0 ? mpz_sub_ui : mpz_add_ui)(value, value, (unsigned long)abs(digit));
        }
        for (int vector = 0; vector <= ew_widest_vectors(); vector++) {
            char found[400 + EW_DIGITS_SLACK], expected[400];
            *ew_put_coefficients(found, &decimal, 1, 2, "", vector) = 0;
            if (strcmp(found, mpz_get_str(expected, 10, value)))
                return printf("%s is not %s\n", found, expected), 1;
        }
    }
    mpz_clear(value);
    ew_buffer_clear(&decimal.buffer);
    puts("all agree");
    return 0;
}
