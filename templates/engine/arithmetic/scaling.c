#include "scaling.h"

void ew_scaling_apply(ew_poly *out, const ew_scaling *scaling, const char *text, unsigned long steps)
{
    mpz_t number;
    mpz_init(number);
    ew_poly_parse(out, text);
    size_t degree = scaling->has_alpha && out->length ? out->length - 1 : 0;
    if (degree) {
        ew_poly_evaluate_ratio(number, out, mpq_numref(scaling->alpha), mpq_denref(scaling->alpha), degree);
        ew_poly_set_number(out, number);
    }
    mpz_pow_ui(number, scaling->unit, steps);
    ew_poly_scale(out, number);
    mpz_pow_ui(number, mpq_denref(scaling->alpha), degree);
    ew_poly_divide_number(out, number);
    mpz_clear(number);
}
