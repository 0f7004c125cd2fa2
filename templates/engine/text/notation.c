#include "notation.h"

#include <string.h>

/* For the bounds on text. */
enum {
    LONG_DIGITS = 21,  /* a long has at most 19 digits, a sign and a NUL */
    LIMB_DIGITS = 20,  /* 2^64 < 10^20 */
    ROUNDED_TRIM = 10, /* beside its digits and exponent, a rounded number has at most a sign and "0.000000" */
    NUMBER_TRIM = 3    /* a sign, a NUL, and the digit that GMP may count too many */
};

enum { LEAST_POSITIONAL = -6 }; /* a rounded number with a lower power of 10 is written with its exponent */

void ew_scribe_init(ew_scribe *scribe, const ew_layout *layout, const ew_divisor *divisor, long digits, int vector)
{
    *scribe = (ew_scribe){.layout = layout, .vector = vector};
    ew_fraction_init(&scribe->fraction, divisor);
    mpz_init(scribe->denominator);
    if (digits)
        ew_rounder_init(&scribe->rounder, divisor, digits);
    else if (ew_divisor_small_base(divisor))
        ew_decimal_fraction_init(&scribe->decimal, (uint32_t)ew_divisor_small_base(divisor), vector);
}

void ew_scribe_clear(ew_scribe *scribe)
{
    ew_fraction_clear(&scribe->fraction);
    ew_decimal_fraction_clear(&scribe->decimal);
    if (scribe->rounder.digits)
        ew_rounder_clear(&scribe->rounder);
    mpz_clear(scribe->denominator);
    ew_release(scribe->denominator_text);
}

size_t ew_shown_length(const ew_entry *entry, const ew_layout *layout)
{
    if (!ew_entry_length(entry) && layout->skip_zero)
        return 0;
    return EW_MAX(ew_entry_length(entry), (size_t)EW_MAX(layout->padding, 0) * entry->steps + 1);
}

size_t ew_digits_bound(const ew_entry *entry, const ew_divisor *divisor, long digits)
{
    if (digits)
        return (size_t)digits + LONG_DIGITS + ROUNDED_TRIM;
    size_t denominator = 0;
    if (!ew_divisor_is_one(divisor))
        denominator = (size_t)(EW_DIGITS_PER_BIT * ew_divisor_bits(divisor, (double)entry->steps)) + NUMBER_TRIM;
    size_t numerator =
        entry->decimal.length ? 8 * entry->decimal.width : LIMB_DIGITS * ew_poly_most_limbs(&entry->poly);
    return numerator + denominator + NUMBER_TRIM;
}

size_t ew_term_trim_bound(const ew_layout *layout)
{
    size_t size = strlen(layout->before_fraction) + strlen(layout->bar) + strlen(layout->after_fraction) + 3;
    size += strlen(layout->before_exponent) + strlen(layout->after_exponent);
    if (layout->separator)
        return size + strlen(layout->separator) + (layout->numbered ? LONG_DIGITS + 1 : 0);
    size_t power = strlen(layout->times) + strlen(layout->before_power) + strlen(layout->after_power) + LONG_DIGITS;
    for (size_t i = 0; i < layout->variables_count; i++)
        size += power + strlen(layout->variables[i]);
    return size + power + strlen(layout->beta);
}

size_t ew_entry_trim_bound(const ew_layout *layout)
{
    size_t label = 0;
    for (size_t i = 0; i < layout->labels_count; i++)
        label = EW_MAX(label, strlen(layout->labels[i]));
    return label + strlen(layout->between) + strlen(layout->before_steps) + strlen(layout->before_state) +
           strlen(layout->before_value) + strlen(layout->after_value) + 2 * LONG_DIGITS +
           (size_t)(layout->steps_width + layout->state_width);
}

static inline char *put(char *out, const char *text)
{
    while (*text)
        *out++ = *text++;
    return out;
}

static char *put_part(char *out, const char *text, size_t length)
{
    return (char *)memcpy(out, text, length) + length;
}

static char *put_spaces(char *out, long count)
{
    while (count-- > 0)
        *out++ = ' ';
    return out;
}

/* Writes the entry's step count and state, padded to the layout's widths. */
static char *put_place(char *out, const ew_scribe *scribe, const ew_entry *entry)
{
    const ew_layout *layout = scribe->layout;
    int label = layout->labels_count > 1 ? entry->layer : 0;
    char steps[LONG_DIGITS];
    char *end = ew_put_long(steps, (long)entry->steps);
    *end = 0;
    out = put_spaces(put(out, layout->before_steps), layout->steps_width - (end - steps));
    const char *state = out = put(put(out, steps), layout->before_state);
    out = put(out, layout->labels[label]);
    if (label >= layout->whole_labels)
        out = ew_put_long(out, entry->level);
    long characters = 0;
    for (; state < out; state++)
        if ((*state & 0xC0) != 0x80) /* in UTF-8, this byte begins a character */
            characters++;
    return put_spaces(out, layout->state_width - characters);
}

static inline int sign_of(const ew_entry *entry, size_t power, const ew_numeral *numeral)
{
    if (power < entry->numerals_count) {
        const char *text = entry->numerals[power];
        return *text == '-' ? -1 : *text != '0' || text[1] == '.';
    }
    return power < entry->poly.length ? mpz_sgn(entry->poly.c + power) : numeral->sign;
}

/* Writes the size of a value over its divisor, in lowest terms. */
static char *put_binary(char *out, ew_scribe *scribe, mpz_srcptr value, unsigned long steps)
{
    ew_fraction *fraction = &scribe->fraction;
    ew_fraction_set(fraction, value, steps);
    if (!mpz_cmp_ui(fraction->denominator, 1))
        return ew_put_magnitude(out, fraction->numerator);
    if (mpz_cmp(fraction->denominator, scribe->denominator)) {
        mpz_set(scribe->denominator, fraction->denominator);
        scribe->denominator_text = ew_resize(scribe->denominator_text, mpz_sizeinbase(scribe->denominator, 10) + 2, 1);
        mpz_get_str(scribe->denominator_text, 10, scribe->denominator);
    }
    out = put(ew_put_magnitude(put(out, scribe->layout->before_fraction), fraction->numerator), scribe->layout->bar);
    return put(out + strlen(strcpy(out, scribe->denominator_text)), scribe->layout->after_fraction);
}

/* Does the same from the decimal radix, and falls back on binary if much cancels. */
static char *put_decimal(char *out, ew_scribe *scribe, ew_numeral numeral, unsigned long steps)
{
    unsigned long exponent = ew_divisor_is_constant(scribe->fraction.divisor) ? 1 : steps;
    const ew_denominator *denominator = ew_decimal_fraction_set(&scribe->decimal, &numeral, exponent);
    if (!denominator) {
        mpz_t value;
        mpz_init(value);
        ew_numeral_value(value, &numeral);
        out = put_binary(out, scribe, value, steps);
        mpz_clear(value);
        return out;
    }
    if (denominator->length == 1 && *denominator->text == '1')
        return ew_put_numeral(out, &numeral, scribe->vector);
    out = put(ew_put_numeral(put(out, scribe->layout->before_fraction), &numeral, scribe->vector), scribe->layout->bar);
    return put(put_part(out, denominator->text, denominator->length), scribe->layout->after_fraction);
}

enum { SAFE_DIGITS = 18 }; /* any number of so many digits fits a long */

/* Writes the rounder's digits, of which the first stands for 10^exponent. */
static char *put_rounded(char *out, const ew_scribe *scribe, long exponent)
{
    mpz_srcptr kept = scribe->rounder.kept;
    long digits = scribe->rounder.digits;
    int positional = LEAST_POSITIONAL <= exponent && exponent < digits;
    long whole = positional ? exponent + 1 : 1; /* digits before the point */
    char *first = whole > 0 ? out + 1 : put_part(out, "0.000000", (size_t)(2 - whole));
    char *end = digits <= SAFE_DIGITS ? ew_put_long(first, mpz_get_si(kept)) : ew_put_magnitude(first, kept);
    if (whole > 0) {
        memmove(out, first, (size_t)whole);
        out[whole] = '.';
        if (whole == digits) /* no point at the end */
            end--;
    }
    const ew_layout *layout = scribe->layout;
    return positional ? end : put(ew_put_long(put(end, layout->before_exponent), exponent), layout->after_exponent);
}

/* Writes a numeral without its sign, with the layout's fraction bar or exponent. */
static char *put_spelled(char *out, const ew_layout *layout, const char *text)
{
    if (*text == '-')
        text++;
    size_t head = strcspn(text, " /e");
    char mark = text[head];
    out = put_part(put(out, mark == '/' ? layout->before_fraction : ""), text, head);
    if (mark == '/' || mark == 'e') {
        size_t tail = strcspn(text += head + 1, " ");
        out = put_part(put(out, mark == '/' ? layout->bar : layout->before_exponent), text, tail);
        out = put(out, mark == '/' ? layout->after_fraction : layout->after_exponent);
    }
    return out;
}

/* Writes the absolute value of one of the entry's coefficients, from whichever form it is held in. */
static inline char *put_magnitude(char *out, ew_scribe *scribe, const ew_entry *entry, size_t power,
                                  const ew_numeral *numeral)
{
    if (scribe->rounder.digits && sign_of(entry, power, numeral))
        return put_rounded(out, scribe,
                           numeral->sign ? ew_round_numeral(&scribe->rounder, numeral, entry->steps)
                                         : ew_round_binary(&scribe->rounder, entry->poly.c + power, entry->steps));
    if (numeral->sign && scribe->decimal.base)
        return put_decimal(out, scribe, *numeral, entry->steps);
    if (numeral->sign)
        return ew_put_numeral(out, numeral, scribe->vector);
    if (power < entry->poly.length)
        return put_binary(out, scribe, entry->poly.c + power, entry->steps);
    if (power < entry->numerals_count)
        return put_spelled(out, scribe->layout, entry->numerals[power]);
    *out = '0';
    return out + 1;
}

/* Multiplies the term that begins at `term` by a power, which replaces a bare 1. */
static char *put_power(char *out, char *term, const ew_layout *layout, const char *variable, long exponent)
{
    if (exponent <= 0)
        return out;
    out = put(out == term + 1 && *term == '1' ? term : put(out, layout->times), variable);
    return exponent == 1 ? out : put(ew_put_long(put(out, layout->before_power), exponent), layout->after_power);
}

/* Sets each variable's exponent in the term with the entry's coefficient number `index`. */
static inline void find_exponents(long *exponents, const ew_layout *layout, const ew_entry *entry, size_t index)
{
    if (entry->exponents) {
        memcpy(exponents, entry->exponents + index * layout->variables_count, layout->variables_count * sizeof(long));
        return;
    }
    long digits[EW_MOST_VARIABLES], rest = (long)(entry->powers ? entry->powers[index] : index);
    for (size_t i = 0; i < layout->radices_count; rest /= layout->radices[i++])
        digits[i] = rest % layout->radices[i];
    exponents[0] = digits[layout->radices_count] = rest;
    for (size_t i = 0; i < layout->exponents_count; i++) {
        const ew_exponent *rule = layout->exponents + i;
        long sum = rule->by_steps * (long)entry->steps + rule->by_level * entry->level;
        sum += rule->by_label[rule->by_label_count > 1 ? entry->layer : 0];
        for (size_t j = 0; j < rule->by_digit_count; j++)
            sum += rule->by_digit[j] * digits[j];
        exponents[i] = rule->divisor == 1 ? sum : sum / rule->divisor;
    }
}

/* Writes one term of a sum of powers. */
static char *put_summand(char *out, ew_scribe *scribe, const ew_entry *entry, size_t power, const ew_numeral *numeral,
                         int first)
{
    const ew_layout *layout = scribe->layout;
    int sign = sign_of(entry, power, numeral);
    if (!sign)
        return put(out, first ? "0" : "");
    const char *plus = first ? "" : " + ", *minus = first ? "-" : " - ";
    char *term = put(out, sign < 0 ? minus : plus);
    out = put_magnitude(term, scribe, entry, power, numeral);
    long exponents[EW_MOST_VARIABLES];
    find_exponents(exponents, layout, entry, power);
    for (size_t i = 0; i < layout->variables_count; i++)
        out = put_power(out, term, layout, layout->variables[i], exponents[i]);
    return put_power(out, term, layout, layout->beta, layout->padding * (long)entry->steps - (long)power);
}

/* Writes one item of a list, the job's coefficient number `index`. */
static inline char *put_item(char *out, ew_scribe *scribe, const ew_entry *entry, size_t power,
                             const ew_numeral *numeral, size_t index)
{
    const ew_layout *layout = scribe->layout;
    if (power)
        out = put(out, layout->separator);
    if (layout->numbered)
        out = put(ew_put_long(out, layout->offset + (long)index), " ");
    *out = '-';
    return put_magnitude(out + (sign_of(entry, power, numeral) < 0), scribe, entry, power, numeral);
}

/* Returns the first power with a non-zero coefficient, or 0. */
static size_t lowest_power(const ew_entry *entry)
{
    for (size_t power = 0; power < entry->numerals_count; power++)
        if (sign_of(entry, power, NULL))
            return power;
    return entry->decimal.length ? entry->decimal.low : ew_poly_valuation(&entry->poly);
}

char *ew_put_entry(char *out, ew_scribe *scribe, const ew_entry *entry, size_t begin, size_t end, size_t written)
{
    const ew_layout *layout = scribe->layout;
    size_t lowest = lowest_power(entry);
    int whole_runs = entry->decimal.length && layout->separator && strlen(layout->separator) <= 8 &&
                     !layout->numbered && !scribe->decimal.base && !scribe->rounder.digits;
    if (!begin) {
        out = put(out, written ? layout->between : "");
        out = put(layout->placed ? put_place(out, scribe, entry) : out, layout->before_value);
    }
    size_t singly = whole_runs ? EW_MAX(begin, 1) : end; /* the first coefficient has no separator */
    for (size_t start = begin; start < singly; start += EW_NUMERALS_RUN) {
        ew_numeral numerals[EW_NUMERALS_RUN];
        size_t stop = EW_MIN(start + EW_NUMERALS_RUN, singly);
        ew_numerals_read(numerals, &entry->decimal, start, stop, scribe->vector);
        for (size_t power = start; power < stop; power++)
            out = layout->separator
                      ? put_item(out, scribe, entry, power, numerals + power - start, written + power - begin)
                      : put_summand(out, scribe, entry, power, numerals + power - start, power == lowest);
    }
    if (singly < end)
        out = ew_put_coefficients(out, &entry->decimal, singly, end, layout->separator, scribe->vector);
    return end == ew_shown_length(entry, layout) ? put(out, layout->after_value) : out;
}
