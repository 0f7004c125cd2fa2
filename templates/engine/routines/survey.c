/* The rows are stepped in rounds, each as long as all before it. The means over the last two rounds give the trends. */
#include "survey.h"

#include "costs.h"
#include "fraction.h"
#include "transitions.h"

#define SHARE_OF_JOB 0.02     /* the most that the survey adds to a job's time */
#define MOST_NANOSECONDS 5e6  /* for the whole survey */
#define MOST_STEP_NS 5e5      /* for one step, by the bounds; this keeps a row within a few megabytes */
#define MOST_WEIGHT_BITS 1e4  /* of the weight of a wait, and of a power of the base, that are computed here */
#define NEXT_ROUND_FACTOR 4.0 /* a round is taken to cost so many times as much as the one before */
#define CHANCE_BITS 4.0       /* that may cancel from a fraction by chance */
#define CANCELLED_SHARE 0.05  /* of a numerator's bits, beyond those, that count as much */

#define PACKED_LENGTH 0.5 /* the share of its bound that the length of a value in several parameters has */
enum { FIRST_ROUND = 2, MOST_DEGREE = 3 };

/* These are sums over some values. */
typedef struct {
    double values, length, nonzero, bits;
} tally;

/* These are sums over the rows of one round. */
typedef struct {
    tally all, largest;
    double rows, steps, kept, transitions, products;
} round_sums;

typedef struct {
    const ew_problem *problem;
    ew_entries row, next;
    ew_transitions transitions;
    ew_delays delays;
    unsigned long steps;
    double spent; /* nanoseconds, by the estimates */
} survey;

/* Returns the sizes of one value. */
static tally tally_of(const ew_poly *value)
{
    tally one = {.values = 1, .length = (double)(value->length - ew_poly_valuation(value))};
    for (size_t i = 0; i < value->length; i++)
        if (mpz_sgn(value->c + i)) {
            one.nonzero++;
            one.bits += (double)mpz_sizeinbase(value->c + i, 2);
        }
    return one;
}

static void add_tally(tally *sum, tally more)
{
    sum->values += more.values;
    sum->length += more.length;
    sum->nonzero += more.nonzero;
    sum->bits += more.bits;
}

/* Adds the sizes of the present row and of its transitions to a round's sums. */
static void record_row(round_sums *sums, const survey *self)
{
    const ew_problem *problem = self->problem;
    tally largest = {0};
    for (size_t i = 0; i < self->row.count; i++) {
        tally one = tally_of(&self->row.entries[i].poly);
        add_tally(&sums->all, one);
        if (one.bits > largest.bits)
            largest = one;
    }
    add_tally(&sums->largest, largest);
    for (size_t i = 1; i < self->transitions.count; i++)
        sums->products += tally_of(ew_transition_weight(self->transitions.transitions + i)).nonzero;
    sums->transitions += (double)(self->transitions.count - 1);
    sums->rows++;
    sums->steps += (double)self->steps;
    sums->kept += ew_bound_kept_states(problem, (double)self->steps, (double)(problem->query.last - self->steps));
}

/* Makes the next row, as the sweep would. Returns 0 if that could take too long, or if there is no memory. */
static int step(survey *self)
{
    const ew_problem *problem = self->problem;
    double steps = (double)self->steps + 1, sources = (double)(self->row.count + self->delays.count);
    if (problem->falls)
        sources += ew_bound_levels(problem, steps) * problem->model->layers;
    if (sources * problem->terms * ew_bound_pass(problem, steps) > MOST_STEP_NS)
        return 0;
    ew_delays_take(&self->delays, &self->row, self->steps);
    if (!ew_transitions_find(&self->transitions, &self->next, &self->row, &self->delays, problem, ++self->steps))
        return 0;
    for (size_t i = 0; i < self->next.count; i++)
        ew_transitions_add_up(&self->next.entries[i].poly, &self->transitions, i);
    ew_finish_step(&self->row, &self->next, problem);
    ew_delays_drop_arrivals(&self->delays, self->steps);
    return 1;
}

/* Steps until the step count has doubled. Returns whether it got there. */
static int run_round(round_sums *sums, survey *self)
{
    unsigned long end = EW_MAX(2 * self->steps, FIRST_ROUND);
    *sums = (round_sums){0};
    while (self->steps < end) {
        if (self->steps == self->problem->query.last || !step(self))
            return 0;
        record_row(sums, self);
    }
    return 1;
}

/* Returns the trend through a size in two rounds. Its degree is the binary logarithm of the growth between the rounds,
 * rounded, and no less than the least. */
static ew_trend trend_of(double steps, double earlier, double later, int least_degree)
{
    const double midway = 1.4; /* about the square root of 2 */
    ew_trend trend = {steps, EW_MIN(earlier, later), later, least_degree};
    while (trend.degree < MOST_DEGREE && later > earlier * midway * (double)(1 << trend.degree))
        trend.degree++;
    return trend;
}

static double mean(double sum, double count)
{
    return count ? sum / count : 0;
}

/* Returns the trends of a value's length, its non-zero coefficients and their bits, from the tallies of two rounds. */
static ew_value_trends value_trends(double steps, tally earlier, tally later)
{
    if (!earlier.values)
        earlier = later;
    return (ew_value_trends){
        .length = trend_of(steps, mean(earlier.length, earlier.values), mean(later.length, later.values), 1),
        .nonzero = trend_of(steps, mean(earlier.nonzero, earlier.values), mean(later.nonzero, later.values), 1),
        .bits = trend_of(steps, mean(earlier.bits, earlier.nonzero), mean(later.bits, later.nonzero), 1),
    };
}

/* Whether much cancels in the leading coefficient of the row's middle value, which stands for all. */
static int much_cancels(const survey *self)
{
    const ew_divisor *divisor = &self->problem->divisor;
    if (!self->row.count || !mpz_cmp_ui(divisor->base, 1) ||
        divisor->base_bits * (double)self->steps > MOST_WEIGHT_BITS)
        return 0;
    const ew_poly *value = &self->row.entries[self->row.count / 2].poly;
    ew_fraction fraction;
    ew_fraction_init(&fraction, divisor);
    ew_fraction_set(&fraction, value->c + value->length - 1, self->steps);
    double bits = (double)mpz_sizeinbase(value->c + value->length - 1, 2);
    double cancelled = bits - (double)mpz_sizeinbase(fraction.numerator, 2);
    ew_fraction_clear(&fraction);
    return cancelled > CHANCE_BITS + CANCELLED_SHARE * bits;
}

/* Returns all the trends that two rounds show. */
static ew_sizes sizes_from(const round_sums *earlier, const round_sums *later)
{
    double steps = later->steps / later->rows;
    return (ew_sizes){
        .known = earlier->all.values && later->all.values,
        .mean = value_trends(steps, earlier->all, later->all),
        .largest = value_trends(steps, earlier->largest, later->largest),
        .occupied = trend_of(steps, earlier->all.values / earlier->kept, later->all.values / later->kept, 0),
        .transitions = mean(later->transitions, later->all.values),
        .products = mean(later->products, later->all.values),
    };
}

/* Corrects the trends of the lengths for a packed walk. With several parameters, a value's length is mostly due to the
 * one with the highest power. The first rows may not have that one at all. */
static void correct_packed_lengths(ew_sizes *sizes, const ew_problem *problem)
{
    double last = (double)problem->query.last, length = PACKED_LENGTH * ew_bound_length(problem, last);
    sizes->mean.length = sizes->largest.length = (ew_trend){last, length / 2, length, 1};
}

/* Returns the estimated time of a round that has been run: that of its steps, and as much again for looking at them. */
static double round_cost(const round_sums *sums, const ew_problem *problem)
{
    return 2 * sums->rows * ew_cost_binary_step(problem, sums->steps / sums->rows);
}

void ew_survey(ew_problem *problem, double nanoseconds)
{
    survey self = {.problem = problem};
    round_sums earlier, later;
    double budget = EW_MIN(SHARE_OF_JOB * nanoseconds, MOST_NANOSECONDS);
    ew_delays_find(&self.delays, problem);
    if (self.delays.weight_bits <= MOST_WEIGHT_BITS) {
        ew_delays_open(&self.delays, problem);
        ew_start_row(&self.row, problem);
        for (int going = run_round(&earlier, &self); going && run_round(&later, &self); earlier = later) {
            problem->sizes = sizes_from(&earlier, &later);
            if (problem->query.terms.row > 0)
                correct_packed_lengths(&problem->sizes, problem);
            problem->sizes.much_cancels = much_cancels(&self);
            double round = round_cost(&later, problem);
            double sweep = ew_cost_between(ew_cost_binary_step, problem, 1, (double)problem->query.last);
            self.spent += round;
            going = self.spent + NEXT_ROUND_FACTOR * round <= EW_MIN(budget, SHARE_OF_JOB * sweep);
        }
    }
    ew_entries_clear(&self.row);
    ew_entries_clear(&self.next);
    ew_transitions_clear(&self.transitions);
    ew_delays_clear(&self.delays);
}
