/* With z for a lag of one, the last equation is c q(z) A = the sum of g(z) X over the other series X, where q is
 * primitive. Divide each g by q: f g = P q + R, where f is a power of q's top coefficient. Then only W, with
 * q W = the sum of R X, has to be carried along, and the output is c f A = W + the sum of P X. */
#include "output.h"

#include "memory.h"

/* Whether the equation's multipliers are constants, and it reads another series than its own. */
static int can_split(const ew_equation *equation, int own)
{
    int reads_others = 0;
    for (const ew_product *product = equation->products; product < equation->products + equation->count; product++) {
        if (product->by_alpha->length > 1)
            return 0;
        reads_others |= product->series != own;
    }
    return reads_others;
}

/* The quotient goes to the output, and the remainder to the equation. */
static void divide(ew_equation *output, ew_equation *equation, const char *name, ew_poly *rest, const ew_poly *q)
{
    size_t order = q->length - 1;
    mpz_t quotient;
    mpz_init(quotient);
    for (size_t top = rest->length; top-- > order;) {
        mpz_divexact(quotient, rest->c + top, q->c + order);
        ew_equation_append(output, name, (long)(top - order), quotient);
        for (size_t j = 0; j <= order; j++)
            mpz_submul(rest->c + top - order + j, quotient, q->c + j);
    }
    for (size_t lag = 0; lag < rest->length; lag++)
        ew_equation_append(equation, name, (long)lag, rest->c + lag);
    mpz_clear(quotient);
}

int ew_split_off_output(ew_equation *output, ew_unrolling *unrolling)
{
    int own = unrolling->count - 1;
    ew_equation *equation = &unrolling->windows[own].equation;
    if (!can_split(equation, own))
        return 0;
    const char *name = equation->products->name;
    ew_poly *g, *q = EW_NEW(g, (size_t)unrolling->count) + own;
    size_t longest = 0;
    for (const ew_product *product = equation->products; product < equation->products + equation->count; product++) {
        ew_poly_extend(g + product->series, (size_t)product->lag + 1);
        mpz_set(g[product->series].c + product->lag, product->by_alpha->c);
        longest = EW_MAX(longest, (size_t)product->lag + 1);
    }
    ew_equation_clear(equation);
    ew_poly_negate(q);
    mpz_neg(q->c, q->c); /* only the first product was on the left */

    mpz_t content, factor, number;
    mpz_inits(content, factor, number, NULL);
    ew_poly_gather_content(content, q);
    ew_poly_divide_number(q, content);
    mpz_pow_ui(factor, q->c + q->length - 1, longest - (q->length - 1));
    mpz_mul(content, content, factor);
    ew_equation_append(output, "output", 0, content);
    mpz_set_ui(number, 1);
    ew_equation_append(output, name, 0, number);
    for (size_t lag = 0; lag < q->length; lag++) {
        (lag ? mpz_neg : mpz_set)(number, q->c + lag);
        ew_equation_append(equation, name, (long)lag, number);
    }
    for (int series = 0; series < own; series++) {
        ew_poly_scale(g + series, factor);
        divide(output, equation, unrolling->windows[series].equation.products->name, g + series, q);
    }
    ew_unrolling_link(unrolling, output);
    ew_polys_free(g, (size_t)unrolling->count);
    mpz_clears(content, factor, number, NULL);
    return 1;
}
