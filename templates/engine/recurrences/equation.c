#include "equation.h"

#include "combination.h"
#include "memory.h"

#include <stdlib.h>
#include <string.h>

static ew_product *append(ew_equation *equation, const char *name, long lag, size_t length)
{
    equation->products = ew_resize(equation->products, equation->count + 1, sizeof *equation->products);
    ew_product *product = equation->products + equation->count++;
    *product = (ew_product){.name = name, .lag = lag, .length = length};
    EW_NEW(product->by_alpha, length);
    return product;
}

void ew_equation_append(ew_equation *equation, const char *name, long lag, mpz_srcptr multiplier)
{
    if (mpz_sgn(multiplier))
        ew_poly_set_number(append(equation, name, lag, 1)->by_alpha, multiplier);
}

/* Returns the highest degree in alpha of the recurrence's multipliers. A space parts each two of a polynomial's
 * coefficients. */
static size_t degree_in_alpha(const ew_recurrence *recurrence)
{
    size_t most = 0;
    for (size_t i = 0; i < recurrence->terms_count; i++)
        for (size_t j = 0; j < recurrence->terms[i].monomials_count; j++) {
            size_t spaces = 0;
            for (const char *c = recurrence->terms[i].monomials[j].coefficient; (c = strchr(c, ' ')); c++)
                spaces++;
            most = EW_MAX(most, spaces);
        }
    return most;
}

static void multiply_by_power(mpz_ptr number, long base, int exponent)
{
    while (exponent--)
        mpz_mul_si(number, number, base);
}

/* Adds the term's product, times `factor`, unless it is zero. */
static void add_term(ew_equation *equation, const ew_term *term, const ew_scaling *scaling, long m, long k,
                     size_t degree, mpz_srcptr factor)
{
    ew_product *product = append(equation, term->series, term->lag, scaling->has_alpha ? 1 : degree + 1);
    ew_poly coefficient = {0};
    mpz_t number;
    mpz_init(number);
    for (const ew_monomial *monomial = term->monomials; monomial < term->monomials + term->monomials_count;
         monomial++) {
        ew_poly_parse(&coefficient, monomial->coefficient);
        if (scaling->has_alpha) {
            ew_poly_evaluate_ratio(number, &coefficient, mpq_numref(scaling->alpha), mpq_denref(scaling->alpha),
                                   degree);
            ew_poly_set_number(&coefficient, number);
        }
        mpz_set(number, factor);
        multiply_by_power(number, m, monomial->m);
        multiply_by_power(number, k, monomial->k);
        for (size_t i = 0; i < coefficient.length; i++) {
            ew_poly *in_n = product->by_alpha + i;
            ew_poly_extend(in_n, (size_t)monomial->n + 1);
            mpz_addmul(in_n->c + monomial->n, coefficient.c + i, number);
            ew_poly_trim(in_n);
        }
    }
    while (product->length && !product->by_alpha[product->length - 1].length)
        ew_poly_clear(product->by_alpha + --product->length);
    if (!product->length)
        ew_release(equation->products[--equation->count].by_alpha);
    ew_poly_clear(&coefficient);
    mpz_clear(number);
}

/* Divides the multipliers by their content, and by a leading one that is linear in n if it divides all. */
void ew_equation_simplify(ew_equation *equation)
{
    const ew_product *lead = equation->products, *end = lead + equation->count;
    ew_poly linear = {0};
    mpz_t content, root, value;
    mpz_inits(content, root, value, NULL);
    ew_poly_set(&linear, lead->by_alpha + lead->length - 1);
    ew_poly_gather_content(content, &linear);
    ew_poly_divide_number(&linear, content);
    int divides = linear.length == 2;
    mpz_neg(root, linear.c);
    mpz_set_ui(content, 0);
    for (const ew_product *product = lead; product < end; product++)
        for (const ew_poly *in_n = product->by_alpha; in_n < product->by_alpha + product->length; in_n++) {
            ew_poly_gather_content(content, in_n);
            if (divides) {
                ew_poly_evaluate_ratio(value, in_n, root, linear.c + 1, in_n->length);
                divides = !mpz_sgn(value);
            }
        }
    for (const ew_product *product = lead; product < end; product++)
        for (ew_poly *in_n = product->by_alpha; in_n < product->by_alpha + product->length; in_n++) {
            ew_poly_divide_number(in_n, content);
            if (divides)
                ew_poly_divide(in_n, &linear);
        }
    ew_poly_clear(&linear);
    mpz_clears(content, root, value, NULL);
}

enum { MOST_OPERAND_BITS = 61 }; /* An ew_combination takes multipliers up to 2^61, so a longer operand is of no use. */

/* Lets the equation use its recurrence's generated function, if alpha and the unit's power fit that function's
 * words. */
static void bind_function(ew_equation *equation, const ew_recurrence *recurrence, const ew_scaling *scaling, long m,
                          long k, unsigned long unit_steps)
{
    mpz_srcptr p = mpq_numref(scaling->alpha), q = mpq_denref(scaling->alpha);
    if (mpz_sizeinbase(p, 2) > MOST_OPERAND_BITS || mpz_sizeinbase(q, 2) > MOST_OPERAND_BITS ||
        mpz_sizeinbase(scaling->unit, 2) * unit_steps > MOST_OPERAND_BITS)
        return;
    ew_operands at = {.m = m, .k = k, .p = mpz_get_si(p), .q = mpz_get_si(q), .u = 1};
    while (unit_steps--)
        at.u *= mpz_get_si(scaling->unit);
    at.N = (double)EW_MAX(EW_MAX(labs(m), labs(k)), 1);
    at.H = (double)EW_MAX(labs(at.p), at.q);
    at.U = (double)EW_MAX(labs(at.u), 1);
    equation->generated = recurrence;
    equation->operands = at;
}

int ew_equation_init(ew_equation *equation, const ew_recurrence *recurrence, const ew_scaling *scaling, long m, long k,
                     unsigned long unit_steps)
{
    const char *own = recurrence->terms[0].series;
    size_t degree = degree_in_alpha(recurrence);
    mpz_t factor;
    mpz_init(factor);
    *equation = (ew_equation){0};
    for (const ew_term *term = recurrence->terms; term < recurrence->terms + recurrence->terms_count; term++) {
        mpz_pow_ui(factor, scaling->unit, unit_steps * (unsigned long)term->lag);
        if (equation->count) /* to the other side */
            mpz_neg(factor, factor);
        size_t before = equation->count;
        add_term(equation, term, scaling, m, k, degree, factor);
        if (equation->count > before)
            equation->products[before].term = (size_t)(term - recurrence->terms);
    }
    mpz_clear(factor);
    if (!equation->count || strcmp(equation->products[0].name, own))
        return 0;
    equation->delay = equation->products[0].lag;
    for (size_t i = 0; i < equation->count; i++)
        if (!strcmp(equation->products[i].name, own))
            equation->products[i].lag -= equation->delay;
    if (recurrence->function && !equation->products->term && (scaling->has_alpha || !degree))
        bind_function(equation, recurrence, scaling, m, k, unit_steps);
    return 1;
}

void ew_equation_clear(ew_equation *equation)
{
    for (size_t i = 0; i < equation->count; i++)
        ew_polys_free(equation->products[i].by_alpha, equation->products[i].length);
    ew_release(equation->products);
    *equation = (ew_equation){0};
}

int ew_equation_solvable(const ew_recurrence *recurrence, const ew_scaling *scaling, long delay)
{
    /* Only the own series' terms matter, and their multipliers vanish with alpha alone, whatever m and k are. */
    ew_recurrence own = {recurrence->terms, 1, NULL};
    while (own.terms_count < recurrence->terms_count && !strcmp(own.terms[own.terms_count].series, own.terms->series))
        own.terms_count++;
    ew_equation equation;
    int solvable = ew_equation_init(&equation, &own, scaling, 1, 1, 0) && equation.delay <= delay;
    ew_equation_clear(&equation);
    return solvable;
}

long ew_equation_most_lag(const ew_equation *equation, int series)
{
    long most = -1;
    for (size_t i = 0; i < equation->count; i++)
        if (equation->products[i].series == series)
            most = EW_MAX(most, equation->products[i].lag);
    return most;
}

double ew_equation_passes(const ew_equation *equation, long n, size_t limbs)
{
    double passes = 0, index_limbs = (64 - __builtin_clzl((unsigned long)n | 1)) / 64.0;
    for (const ew_product *product = equation->products; product < equation->products + equation->count; product++)
        for (const ew_poly *in_n = product->by_alpha; in_n < product->by_alpha + product->length; in_n++)
            if (in_n->length) {
                double size = (double)ew_poly_most_limbs(in_n) + index_limbs * (double)(in_n->length - 1);
                passes += EW_MAX((double)((size_t)size / limbs), 1);
            }
    return passes;
}

/* Sets the multipliers at n, and returns whether they are numbers that fit words. With `bound`, every coefficient
 * counts as positive, which gives no less than the size of the multiplier at n or at any lower index. */
static int word_multipliers(ew_addend *out, const ew_equation *equation, long n, int bound)
{
    long load = 0;
    if (equation->count > EW_MOST_ADDENDS)
        return 0;
    for (size_t j = 0; j < equation->count; j++) {
        const ew_product *product = equation->products + j;
        ew_wide value = 0;
        for (size_t i = product->by_alpha->length; i--;) {
            mpz_srcptr c = product->by_alpha->c + i;
            value = value * n + (bound ? 1 : mpz_sgn(c)) * (ew_wide)mpz_getlimbn(c, 0);
            if (mpz_size(c) > 1 || value > EW_MOST_LOAD || value < -EW_MOST_LOAD)
                return 0;
        }
        out[j].multiplier = (long)value;
        if (product->length > 1 || (load += labs((long)value)) > EW_MOST_LOAD)
            return 0;
    }
    return 1;
}

int ew_equation_fits_words(const ew_equation *equation, long last)
{
    ew_addend addends[EW_MOST_ADDENDS];
    return word_multipliers(addends, equation, last + 1, 1);
}

/* Sets the term n by the generated function. Returns 0 if that declines, as when a multiplier would outgrow a word. */
static int solve_generated(void *out, const ew_equation *equation, long n, const ew_radix *radix)
{
    void *terms[EW_MOST_ADDENDS];
    memset(terms, 0, equation->generated->terms_count * sizeof *terms);
    for (const ew_product *next = equation->products + 1; next < equation->products + equation->count; next++)
        terms[next->term] = radix->term(radix->context, next->series, n - next->lag);
    ew_operands at = equation->operands;
    at.n = n;
    at.N = EW_MAX(at.N, (double)labs(n));
    at.out = out;
    at.terms = terms;
    at.solve = radix->solve;
    return equation->generated->function(&at);
}

int ew_equation_solve_in_words(void *out, const ew_equation *equation, long n, const ew_radix *radix)
{
    if (equation->generated && solve_generated(out, equation, n, radix))
        return 1;
    ew_addend addends[EW_MOST_ADDENDS];
    if (!equation->count || !word_multipliers(addends, equation, n, 0))
        return 0;
    for (size_t j = 1; j < equation->count; j++)
        addends[j].term = radix->term(radix->context, equation->products[j].series, n - equation->products[j].lag);
    return radix->solve(out, addends->multiplier, equation->count - 1, addends + 1) || radix->solve(out, 1, 0, addends);
}

void ew_product_multiplier(ew_poly *out, const ew_product *product, long n)
{
    out->length = 0;
    ew_poly_extend(out, product->length);
    for (size_t i = 0; i < product->length; i++)
        ew_poly_evaluate(out->c + i, product->by_alpha + i, (unsigned long)n);
    ew_poly_trim(out);
}
