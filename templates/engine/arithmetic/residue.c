#include "residue.h"

#include <string.h>

/* The value at 2^(64 width). */
static void pack(mpz_ptr out, const ew_poly *poly, size_t width)
{
    mpz_t negative;
    mpz_init(negative);
    mp_size_t size = (mp_size_t)(poly->length * width);
    for (int sign = -1; sign <= 1; sign += 2) {
        mp_limb_t *limbs = mpz_limbs_write(sign < 0 ? negative : out, size);
        mpn_zero(limbs, size);
        for (size_t i = 0; i < poly->length; i++)
            if (mpz_sgn(poly->c + i) == sign)
                memcpy(limbs + i * width, mpz_limbs_read(poly->c + i), mpz_size(poly->c + i) * sizeof *limbs);
        mpz_limbs_finish(sign < 0 ? negative : out, size);
    }
    mpz_sub(out, out, negative);
    mpz_clear(negative);
}

/* The digits of a positive number in that base, from minus a half of it to a half. */
static void unpack(mpz_ptr digits, size_t count, mpz_srcptr number, size_t width)
{
    mpz_t base, view;
    mpz_init(base);
    mpz_setbit(base, 64 * width);
    for (size_t i = 0, carry = 0; i < count; i++) {
        size_t begin = i * width < mpz_size(number) ? i * width : mpz_size(number), left = mpz_size(number) - begin;
        mpz_roinit_n(view, mpz_limbs_read(number) + begin, (mp_size_t)(left < width ? left : width));
        mpz_add_ui(digits + i, view, carry);
        if ((carry = mpz_sizeinbase(digits + i, 2) >= 64 * width))
            mpz_sub(digits + i, digits + i, base);
    }
    mpz_clear(base);
}

void ew_residue_square(ew_poly *residue, const ew_poly *modulus, size_t shift)
{
    if (!residue->length)
        return;
    size_t width = 2 * ew_poly_most_limbs(residue) + 1, count = 2 * residue->length - 1, degree = modulus->length - 1;
    mpz_t packed; /* one multiplication serves all coefficients (Kronecker) */
    mpz_init(packed);
    pack(packed, residue, width);
    mpz_mul(packed, packed, packed);
    residue->length = 0;
    ew_poly_extend(residue, count + shift);
    unpack(residue->c + shift, count, packed, width);
    mpz_clear(packed);
    for (; residue->length > degree; residue->length--)
        for (size_t i = 0, top = residue->length - 1; i < degree; i++)
            mpz_submul(residue->c + top - degree + i, residue->c + top, modulus->c + i);
    ew_poly_trim(residue);
}
