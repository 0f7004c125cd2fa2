/* The text of an entry, or of a run of its coefficients, in a layout. */
#ifndef EW_NOTATION_H
#define EW_NOTATION_H

#include "decimal_fraction.h"
#include "entries.h"
#include "fraction.h"
#include "rounding.h"
#include "walk.h"

/* One thread's working space. */
typedef struct {
    const ew_layout *layout;
    ew_fraction fraction;
    ew_decimal_fraction decimal; /* its base is 0 unless the divisor is a power of a small base above 1 */
    ew_rounder rounder;          /* its digits are 0 for exact results */
    int vector;
    mpz_t denominator; /* the last one written, which the next coefficient often shares */
    char *denominator_text;
} ew_scribe;

/* Prepares a scribe. A coefficient after n steps stands for itself over the divisor after n steps. */
void ew_scribe_init(ew_scribe *scribe, const ew_layout *layout, const ew_divisor *divisor, long digits, int vector);
void ew_scribe_clear(ew_scribe *scribe);

/* How many coefficients the entry shows; 0 if it is left out. */
size_t ew_shown_length(const ew_entry *entry, const ew_layout *layout);

/* Bounds on the bytes of any coefficient's digits, and on all that a coefficient or an entry has beside them. */
size_t ew_digits_bound(const ew_entry *entry, const ew_divisor *divisor, long digits);
size_t ew_term_trim_bound(const ew_layout *layout);
size_t ew_entry_trim_bound(const ew_layout *layout);

/* Writes the coefficients from `begin` to `end` - 1, with the entry's opening and closing where they fall.
 * `written` counts the coefficients of the whole job before these. */
char *ew_put_entry(char *out, ew_scribe *scribe, const ew_entry *entry, size_t begin, size_t end, size_t written);

#endif
