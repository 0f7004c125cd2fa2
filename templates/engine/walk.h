/* The engine's contract: a walk as data, and jobs that run on it in short slices.
 *
 * cffi reads its declarations from this file, so it holds nothing but plain declarations.
 * A polynomial in alpha is text: its integer coefficients from alpha^0 up, as in "1 -2 2".
 * The engine has no global state, prints nothing, and keeps pointers only to models, plans and layouts.
 */
#ifndef EW_WALK_H
#define EW_WALK_H

#include <stddef.h>
#include <stdint.h>

/* ---- The model. Its weights are multiplied by their common denominator. ---- */

/* What a move's jump is: a change of level; the new level; or a change to the highest of the levels from 0 up,
 * each of which gets the weight. A named state is reached with EW_TO and 0. */
enum { EW_BY, EW_TO, EW_BELOW };

/* With k = level / period - k_origin, the weight is multiplied by alpha^(shift + k_rate k), by k^k_power, and by
 * (ratio / the model's ratio_denominator)^k unless the ratio is NULL. Unless the divisor is NULL, it is then divided by
 * that polynomial in k; where that is zero, there is no move.
 *
 * An open fall to d levels below its highest is also multiplied by binomial(d + order, order). If the order is not 0,
 * the jump must not be positive. */
typedef struct {
    int layer;
    long jump;
    int reach;
    const char *weight;
    long shift, k_power, k_rate, k_origin;
    const char *ratio, *divisor;
    int order;
} ew_move;

/* coefficient * alpha^power, where the coefficient is one integer */
typedef struct {
    const char *coefficient;
    long power;
} ew_factor_term;

/* The moves from some levels of one layer. Of the rules for a state, the one with the least period applies. */
typedef struct {
    int layer;
    long period; /* the rule is for the levels period * k + level; with period 0, for one level */
    long level;
    const ew_move *moves;
    size_t moves_count;
    /* Where a state of this rule is shown, its weight is multiplied by the sum of these terms over the model's
     * factor_denominator. They come by increasing power. With no terms, or with no rule, the factor is 1. */
    const ew_factor_term *factor;
    size_t factor_count;
} ew_rule;

typedef struct {
    int layers;
    int named; /* the first `named` layers are named states, which have only level 0 */
    /* Queries and results have their own layers, again with the named states first. If they differ from those,
     * `shown` gives the one that each layer counts as, or -1 for none. */
    int shown_layers, shown_named;
    const int *shown;
    size_t shown_count;
    const ew_rule *rules; /* sorted by layer, period and level */
    size_t rules_count;
    int start_layer;
    long start_level;
    int integers;         /* whether there are levels below 0 */
    long lowest, highest; /* no reachable level lies outside */
    const char *denominator, *ratio_denominator;
    const char *factor_denominator; /* NULL if no rule has a factor */
} ew_model;

/* ---- Recurrences. ---- */

typedef struct {
    const char *coefficient;
    int n, m, k; /* the powers of the running index n, and of the parameters m and k */
} ew_monomial;

/* multiplier * series[n - lag], where the multiplier is the sum of the monomials */
typedef struct {
    const char *series;
    long lag;
    const ew_monomial *monomials;
    size_t monomials_count;
} ew_term;

typedef struct {
    long multiplier;
    void *term; /* a number in the radix of the moment, or NULL for zero */
} ew_addend;

/* out = the sum of the addends over the lead, which divides it. The multipliers' absolute sum is at most 2^61.
 * Returns 0, and does nothing, if the lead is zero. */
typedef int ew_combination(void *out, long lead, size_t count, const ew_addend *addends);

/* What a generated function needs for one term. Alpha is p / q, and the term n is scaled by u^n. */
typedef struct {
    long n, m, k, p, q, u;
    double N, H, U; /* at least 1, and the sizes of n, m and k; of p and q; of u */
    void *out;
    void *const *terms; /* as the recurrence lists them */
    ew_combination *solve;
} ew_operands;

/* The sum of the terms is zero. It defines the series of its first term, whose multiplier is called the lead.
 * That series' terms come first, by increasing lag. */
typedef struct {
    const ew_term *terms;
    size_t terms_count;
    /* The same as C, for numbers, or NULL. It returns 0 where the multipliers could outgrow a word. */
    int (*function)(const ew_operands *at);
} ew_recurrence;

typedef struct {
    long index; /* counted from the start of the series, before which all terms are zero */
    const char *value;
} ew_given;

/* The recurrence gives every term that is not given. So the given terms, by increasing index, are the initial
 * values and those at which the lead vanishes. */
typedef struct {
    ew_recurrence recurrence;
    const ew_given *given;
    size_t given_count;
} ew_series;

/* ---- The plan. ---- */

/* The values after stride * m + phase steps of a sum, as in ew_query; with a spacing, of those at the
 * single levels level + j * spacing, j >= 0.
 * Each member of the family has a position k = shift + j * k_step, and is zero while m < k. */
typedef struct {
    long stride, phase;
    int layer;
    long level, top, spacing;
    int moment;
    long shift, k_step;
} ew_family;

/* A family's values as the last of some series in n = m, each of which may read those before it.
 * They start at n = k, and their given terms are multiplied by ratio^k. With no series the values are zero.
 * The values have the rules' factors in them, and are multiplied by the model's factor_denominator. */
typedef struct {
    ew_family family;
    const char *ratio;
    const ew_series *series;
    size_t series_count;
} ew_sequence;

/* The kernel method also gives closed forms in C(m, k) = CT phi^m v^k, where phi = up / v + stay + down v
 * and CT takes the constant term in v. They have recurrences along a row and along the powers of alpha. */

enum { EW_TRINOMIAL, EW_OVER_POLE, EW_VALUE };

/* The coefficients of alpha^(n - delay) in C(m, k), in CT phi^m v^k g / pole, or in a sum of those.
 * Its m and k are the form's m - m_lag and k + k_offset. After its first term, it is zero where its lead is.
 * Over a pole it starts at n = start_m m + start_k k + delay, with the coefficient of x^(m - k) in
 * lowest^m numerator / pole; these three are polynomials in x, and the pole's constant term is 1. */
typedef struct {
    ew_recurrence recurrence;
    int kind;
    long m_lag, k_offset, delay, start_m, start_k;
    const char *lowest, *numerator, *pole;
} ew_power_series;

/* A trinomial phi and its recurrences. There is one for each direction in which the walk can leave its boundary. */
typedef struct {
    const char *up, *stay, *down;
    ew_recurrence row;           /* for C(m, m - n) */
    ew_recurrence row_over_pole; /* for the same with phi^m v^k over the common pole of the closed forms */
} ew_trinomial;

typedef struct {
    ew_family family;
    int trinomial;
    ew_recurrence row;             /* the value, at n = m - k, from the trinomial's row_over_pole; empty for a sum */
    const ew_power_series *powers; /* series that advance together, of which the last is the value; or none */
    size_t powers_count;
} ew_closed_form;

/* If there are closed forms, they and the sequences cover every state: one in no family has weight zero.
 * Otherwise the plan knows only the sums that have sequences, in all their phases.
 * Closed forms know no factors, so a plan that has them is not used for a model with factors. */
typedef struct {
    const ew_sequence *sequences;
    size_t sequences_count;
    const ew_trinomial *trinomials;
    size_t trinomials_count;
    const ew_closed_form *forms;
    size_t forms_count;
} ew_plan;

/* ---- Jobs. ---- */

enum { EW_ANY = -1, EW_ALL = -2 };

enum {
    EW_CHEAPEST,
    EW_SWEEP,
    EW_TILED_SWEEP,
    EW_CLOSED_ROW,
    EW_STEP_RECURRENCE,
    EW_POWER_RECURRENCE,
    EW_BINARY_SPLITTING,
    EW_POWERING,
    EW_MODULAR_POWERING,
    EW_LEVEL_SUM,
    EW_SPARSE_SWEEP
};

enum { EW_NO_VECTORS, EW_WIDE, EW_WIDEST }; /* portable C, AVX2, AVX-512 */

enum {
    EW_OK,      /* from ew_job_advance: results are ready */
    EW_WORKING, /* call again */
    EW_DONE,
    EW_BAD_QUERY,
    EW_NOT_APPLICABLE, /* the routine that the query names cannot answer it */
    EW_NO_MEMORY,
    EW_TOO_LARGE /* already the weights are, at the levels that the job could reach */
};

/* Upper bounds, from the caller, on the coefficients that are not zero at any step count up to a query's last. */
typedef struct {
    double row;    /* in the weights of all the model's states together */
    double value;  /* in one result */
    int dimension; /* the first grows about as this power of the steps, which bears only on the estimate of the time */
    double kept;   /* as `row`, without the states that can no longer reach the query's levels; 0 if not known */
} ew_term_bounds;

/* What a job is asked, and what it may use. The step counts run from `first` to `last` in strides of `every`. */
typedef struct {
    unsigned long first, last, every;
    int rows;  /* every state with a non-zero weight; otherwise for each step count the sum of level^moment * weight */
    int layer; /* over this layer, or EW_ANY that is not a named state, or EW_ALL states at all levels, */
    long level, top; /* from this level to that */
    int moment;
    const char *alpha; /* "p/q" in GMP's base 0, or NULL for polynomials */
    const char *scale; /* likewise: values after n steps are multiplied by scale^n; NULL for 1 */
    long max_level;
    int routine;
    int threads;   /* 0 for ew_cores() */
    int vector;    /* the widest vectors that may be used where the processor has them */
    int printed;   /* whether the results go to a printer, and so may be held in a decimal radix */
    long digits;   /* if not 0, the printer rounds to so many significant digits */
    double copies; /* of the results, that the caller will hold */
    double memory; /* the limit in bytes; 0 for what the process may use */
    ew_term_bounds terms; /* for EW_SPARSE_SWEEP, which runs only where the query names it */
    long monomial_width;  /* with several variables, a bound on the characters of their powers in one term */
} ew_query;

/* The routine that was chosen for a job, and what the job will take. */
typedef struct {
    int routine;
    double seconds; /* of one processor, roughly, for computing the results and for printing or copying them */
    double limit;   /* a routine that needs more is chosen only if all do, and then must not be run */
    double memory;  /* bytes, an upper bound, as are the rest */
    double result;  /* the results held at once */
    double bits;    /* of one numerator and its denominator */
    double text;    /* all the results in decimal */
    double longest; /* one entry in decimal */
} ew_estimate;

typedef struct {
    unsigned long steps;
    int layer;
    long level;
    size_t length; /* coefficients */
    size_t limbs;  /* enough for any of their numerators and denominators */
    int integral;  /* whether the denominators are known to be 1 */
    const size_t *powers; /* of alpha, one for each coefficient; NULL if those are 0, 1, 2 and so on */
} ew_entry_info;

typedef struct ew_job ew_job;

/* The bytes that the rlimits leave. */
double ew_address_space(void);
/* The bytes that a job may take: what is free, or `wanted` if that is not 0, and less than the rlimits leave.
 * Lowers `threads` to what fits beside the job under those. */
double ew_allowance(int *threads, double wanted);
/* The bytes left, or with `cores` the processors' time allowed, in the control groups of a system mounted at `root`. */
double ew_group_limit(const char *root, int cores);
/* The number of processors that this process may use. */
int ew_cores(void);
/* The number of the processor that this thread is on, or -1. */
int ew_processor(void);

/* Chooses the routine. Nothing large is allocated before the first ew_job_advance. The plan may be NULL. */
int ew_job_new(ew_job **job, ew_estimate *estimate, const ew_model *model, const ew_plan *plan, const ew_query *query);
void ew_job_free(ew_job *job);

/* Works for a few milliseconds. After EW_OK the entries can be read until the next call. */
int ew_job_advance(ew_job *job);
/* The share of the job's estimated time that has been spent, from 0 to 1. It never goes back. */
double ew_job_progress(const ew_job *job);
/* The number of entries that are ready, and the description of one. */
size_t ew_job_entries(const ew_job *job);
void ew_job_entry(ew_entry_info *info, const ew_job *job, size_t index);

/* Copies coefficients, which can be read once, to GMP limbs at the addresses in `spaces`: one for each, or unless they
 * are integral a numerator and a denominator. Sizes are in limbs, and have the number's sign. Not for a printed job. */
void ew_job_numbers(long *sizes, const uintptr_t *spaces, ew_job *job, size_t index, size_t first, size_t count);

/* ---- Text. All of it is laid out here, for the engine's own results and for numbers from elsewhere. ---- */

/* How one of several variables gets its exponent in a term of an entry. That is
 *     (by_steps * steps + by_level * level + by_label[the entry's label] + the sum of by_digit[i] * digit[i]) / divisor,
 * where the digits are those of the term's power of alpha in the layout's radices. */
typedef struct {
    long by_steps, by_level, divisor;
    const long *by_label, *by_digit;
    size_t by_label_count, by_digit_count;
} ew_exponent;

enum { EW_MOST_VARIABLES = 16 };

/* The words and spacing of a format. */
typedef struct {
    const char *between; /* before each entry but the first */
    int placed;          /* whether an entry begins with its steps and state */
    const char *before_steps, *before_state, *before_value, *after_value;
    int steps_width, state_width;
    const char *const *labels; /* the states' text, by layer; a single label serves every entry */
    size_t labels_count;
    int whole_labels; /* the first so many labels are whole states, and the others are followed by the level */
    int skip_zero;
    int numbered; /* whether each coefficient follows its index, counted from `offset` */
    long offset;
    long padding;          /* if not negative, a polynomial has padding * steps + 1 coefficients */
    const char *separator; /* between coefficients; NULL to write a sum of powers */
    const char *const *variables;
    size_t variables_count;
    /* A job in several variables has an exponent for each. The digits of the power i are i % radices[0],
     * i / radices[0] % radices[1], and so on; the last digit needs no radix. */
    const ew_exponent *exponents;
    size_t exponents_count;
    const long *radices;
    size_t radices_count;
    const char *times, *beta, *before_power, *after_power;
    const char *before_fraction, *bar, *after_fraction, *before_exponent, *after_exponent;
    int recorded; /* whether the pieces come with records */
} ew_layout;

/* Which entry ends where, for a format that keeps its columns apart. */
typedef struct {
    int64_t steps, layer, level;
    int64_t end; /* in bytes from the start of the job's text */
} ew_record;

typedef struct {
    const char *text;
    size_t length;
    const ew_record *records; /* of the entries that end in this piece */
    size_t records_count;
} ew_piece;

/* An entry whose coefficients are numerals, such as "12", "-3/4" or "1.5e-7", with a space between two. */
typedef struct {
    unsigned long steps;
    int layer;
    long level;
    const char *numerals;
    const long *exponents; /* with several variables, theirs for one numeral after another; otherwise NULL */
} ew_spelled_entry;

/* Writes the entry to `out`, which has room for the bound, and returns its length. `written` counts the
 * coefficients of the entries so far, and is advanced. */
size_t ew_spelled_bound(const ew_spelled_entry *entry, const ew_layout *layout);
size_t ew_spelled_write(char *out, size_t *written, const ew_spelled_entry *entry, const ew_layout *layout);

typedef struct ew_printer ew_printer;

/* Unless the descriptor is -1, the threads write the text there while it is in their caches, and the pieces come back
 * empty. Once a write fails or is very slow, all the rest is left to the caller. */
ew_printer *ew_printer_new(ew_job *job, const ew_layout *layout, int descriptor);
void ew_printer_free(ew_printer *printer);

enum { EW_SETS = 6 }; /* a printer that makes pieces in turn has so many sets of buffers */

/* Like ew_job_advance, but EW_OK gives the next pieces of text, which last until the next call. If they are made
 * `in_turn`, they are fewer and last through EW_SETS - 1 more, so that they can be written out meanwhile.
 * A caller that is `busy` with that, 1 or 0, counts as one of the threads. */
int ew_printer_advance(const ew_piece **pieces, size_t *count, ew_printer *printer, int in_turn, int busy);

#endif
