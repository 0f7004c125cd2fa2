/* Sums of flat values. One pass over the digits adds several terms, and carries if the result's digits could otherwise
 * be too large for the next sum. A longer sum takes more passes, each with the sum so far as its first term. */
#include "flat_loops.h"

/* Finds the digits of the terms at the vector number `at`, and returns where that stretch ends: at `end` or before. A
 * term without that vector gets the multiplier 0, and the digits of one that has it. Those of the first term are NULL
 * if none has. The vector of zeros above a value counts as its own, which often saves a stretch. */
EW_INLINED size_t find_stretch(ew_stretch *found, const ew_flat_term *terms, size_t count, size_t at, size_t end)
{
    const double *any = NULL;
    for (size_t j = 0; j < count; j++) {
        const ew_flat *value = terms[j].value;
        size_t low = value->low + terms[j].shift, high = value->end + terms[j].shift + 1;
        found->digits[j] = NULL;
        found->multipliers[j] = 0;
        if (at < low) {
            end = EW_MIN(end, low);
        } else if (at < high) {
            end = EW_MIN(end, high);
            any = found->digits[j] = value->digits + (at - low) * EW_FLAT_LANES;
            found->multipliers[j] = terms[j].multiplier;
        }
    }
    for (size_t j = 0; j < count; j++)
        if (!found->digits[j])
            found->digits[j] = any;
    return end;
}

/* Fills the vectors of `out` with the sum of a few terms, whose digits add up to at most `size`. */
EW_INLINED void pass(ew_flat_loop *loop, ew_flat *out, const ew_flat_term *terms, size_t count, double size,
                     const ew_radix *radix)
{
    int carries = ew_must_carry(out->end - out->low, size, radix);
    double carry = 0;
    for (size_t at = out->low, end; at < out->end; at = end) {
        ew_stretch found;
        end = find_stretch(&found, terms, count, at, out->end);
        double *digits = out->digits + (at - out->low) * EW_FLAT_LANES;
        if (!found.digits[0])
            carry = loop(digits, &found, 0, end - at, 1, carry, radix->inverse);
        else if (carries)
            carry = loop(digits, &found, count, end - at, 1, carry, radix->inverse);
        else
            loop(digits, &found, count, end - at, 0, 0, radix->inverse);
    }
    ew_close_sum(out, carries, carry, size, radix);
}

/* Makes room in `out` for the sum of the terms, and sets the sum of their sizes. Returns 0 if there is no memory. */
EW_INLINED int make_room(ew_flat *out, double *size, const ew_flat_term *terms, size_t count)
{
    size_t low = SIZE_MAX, end = 0;
    *size = 0;
    for (size_t j = 0; j < count; j++) {
        low = EW_MIN(low, terms[j].value->low + terms[j].shift);
        end = EW_MAX(end, terms[j].value->end + terms[j].shift);
        *size += ew_term_size(terms + j);
    }
    return ew_flat_reserve(out, low, end);
}

/* Makes a pass, with a loop of its own for each small count. */
EW_INLINED void pass_by_count(ew_flat_loop *loop, ew_flat *out, const ew_flat_term *terms, size_t count, double size,
                              const ew_radix *radix)
{
    if (count == 1)
        pass(loop, out, terms, 1, size, radix);
    else if (count == 2)
        pass(loop, out, terms, 2, size, radix);
    else if (count == 3)
        pass(loop, out, terms, 3, size, radix);
    else if (count == 4)
        pass(loop, out, terms, 4, size, radix);
    else
        pass(loop, out, terms, count, size, radix);
}

EW_INLINED void drop_top_zeros(ew_flat *value)
{
    for (; value->end > value->low; value->end--) {
        const double *top = value->digits + (value->end - 1 - value->low) * EW_FLAT_LANES;
        if (top[0] != 0 || top[1] != 0 || top[2] != 0 || top[3] != 0)
            return;
    }
}

/* Takes the terms for one more pass from the front of those that are left, behind the sum so far if there is one.
 * Returns their number in all, and sets the sum of their sizes. The radix leaves room for at least one new term. */
EW_INLINED size_t next_group(ew_flat_term *group, double *size, const ew_flat *so_far, const ew_flat_term **left,
                             const ew_flat_term *end, const ew_radix *radix)
{
    size_t used = 0;
    *size = so_far ? so_far->size : 0;
    if (so_far)
        group[used++] = (ew_flat_term){so_far, 1, 0};
    do {
        *size += ew_term_size(*left);
        group[used++] = *(*left)++;
    } while (*left < end && used < EW_PASS_TERMS && *size + ew_term_size(*left) <= radix->most_exact);
    return used;
}

/* Does what ew_flat_sum does, with this inner loop. */
EW_INLINED int sum(ew_flat_loop *loop, ew_flat *out, const ew_flat_term *terms, size_t count, const ew_radix *radix)
{
    double size;
    if (!make_room(out, &size, terms, count))
        return 0;
    if (count <= EW_PASS_TERMS && size <= radix->most_exact) {
        pass_by_count(loop, out, terms, count, size, radix);
    } else {
        for (const ew_flat_term *left = terms; left < terms + count;) {
            ew_flat_term group[EW_PASS_TERMS];
            size_t used = next_group(group, &size, left > terms ? out : NULL, &left, terms + count, radix);
            pass_by_count(loop, out, group, used, size, radix);
        }
    }
    drop_top_zeros(out);
    return 1;
}

static int sum_portably(ew_flat *out, const ew_flat_term *terms, size_t count, const ew_radix *radix)
{
    return sum(ew_portable_loop, out, terms, count, radix);
}

EW_AVX2_FMA static int sum_wide(ew_flat *out, const ew_flat_term *terms, size_t count, const ew_radix *radix)
{
    return sum(ew_wide_loop, out, terms, count, radix);
}

int ew_flat_sum(ew_flat *out, const ew_flat_term *terms, size_t count, const ew_radix *radix)
{
    return radix->vector ? sum_wide(out, terms, count, radix) : sum_portably(out, terms, count, radix);
}
