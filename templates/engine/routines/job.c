/* The choice of a routine, and the loop that runs it in slices. */
#include "job.h"

#include "growth.h"
#include "survey.h"

#include <stdlib.h>
#include <string.h>

#define MOST_BITS 6e10  /* GMP aborts on a number of 2^31 limbs, and products are longer than results */
#define MOST_BYTES 5e18 /* no limit is higher, so that a job beyond MOST_BITS is always over it */

/* For the bounds on text and memory. */
#define COEFFICIENT_TRIM 40.0 /* characters beside a coefficient's digits: its sign, its power and so on */
#define ENTRY_TRIM 200.0      /* characters beside an entry's coefficients */
#define JOB_BYTES 1e5         /* for the small structures of any job */
#define ROUNDING_BYTES 60.0   /* for each digit that a thread rounds to */
#define PRINTING_BYTES 6.0    /* for each bit of a fraction that a thread reduces and converts */
#define REDUCING_BYTES 2.0    /* for each bit of one that is only reduced */
#define PIECES_BYTES 12e6     /* for one thread's pieces of text */

/* These bear only on speed. */
#define TRIFLING_BYTES 4e6       /* not worth asking the system about */
#define TRIFLING_SECONDS 0.1     /* not worth looking for a quicker way */
#define UNSURVEYED_SECONDS 0.004 /* not worth a closer estimate */
#define PROGRESS_NANOSECONDS 1e6 /* between two reckonings of the progress */
enum {
    KEPT_LIMBS = 16,     /* a longer coefficient is freed once it has been copied */
    FETCHED_LIMBS = 512, /* of the next coefficient, into the cache */
    LIMBS_PER_LINE = 8   /* of the cache */
};

static const ew_routine *const routines[] = {
    [EW_SWEEP] = &ew_sweep,
    [EW_TILED_SWEEP] = &ew_tiled_sweep,
    [EW_CLOSED_ROW] = &ew_closed_row,
    [EW_STEP_RECURRENCE] = &ew_step_recurrence,
    [EW_POWER_RECURRENCE] = &ew_power_recurrence,
    [EW_BINARY_SPLITTING] = &ew_binary_splitting,
    [EW_POWERING] = &ew_powering,
    [EW_MODULAR_POWERING] = &ew_modular_powering,
    [EW_LEVEL_SUM] = &ew_level_sum,
    [EW_SPARSE_SWEEP] = &ew_sparse_sweep,
};

/* Returns the bounds on the results, which are the same for every routine. */
static ew_estimate bound_results(const ew_problem *problem, double values)
{
    double last = (double)problem->query.last, length = ew_bound_length(problem, last);
    double divisor_bits = ew_divisor_bits(&problem->divisor, last), bits = ew_bound_bits(problem, last) + divisor_bits;
    double digits = problem->query.digits ? (double)problem->query.digits : EW_DIGITS_PER_BIT * bits;
    double characters = digits + COEFFICIENT_TRIM + (double)problem->query.monomial_width;
    double mean_length = ew_is_sparse(problem) ? EW_MIN(length, ew_bound_shown_terms(problem) / values) : length;
    return (ew_estimate){.result =
                             values * (ew_bound_bytes_of(problem, last, mean_length) + mean_length * divisor_bits / 8),
                         .bits = bits,
                         .longest = length * characters + ENTRY_TRIM,
                         .text = (mean_length * characters + ENTRY_TRIM) * values * ew_problem_count(problem)};
}

/* Returns a bound on the bytes beside the routine's own: for the terms that wait to be handed over, for the caller's
 * copies, and for each thread's space to reduce and print one number. */
static double bytes_around(const ew_problem *problem, const ew_estimate *bounds, double values)
{
    const ew_query *query = &problem->query;
    double count = ew_problem_count(problem), waiting = 0;
    if (!query->rows && count > 1) /* a batch ends with the term that fills it, and its storage grows ahead */
        waiting = bounds->result + EW_MIN(3 * EW_BATCH_BYTES, bounds->result * count);
    double workers = EW_MIN(query->threads, values * ew_bound_length(problem, (double)query->last) * count);
    double bytes =
        JOB_BYTES + waiting + query->copies * bounds->result + ROUNDING_BYTES * workers * (double)query->digits;
    if (!query->printed)
        return bytes + REDUCING_BYTES * bounds->bits;
    /* The printer holds one batch while the job makes the next. */
    return bytes + waiting + PRINTING_BYTES * workers * bounds->bits + EW_MIN(PIECES_BYTES * workers, 3 * bounds->text);
}

/* Returns the nanoseconds to print or copy the results of the first so many step counts. */
static double delivery(const ew_problem *problem, const ew_cost *cost, double count)
{
    if (ew_is_sparse(problem)) /* that routine's own cost has it */
        return 0;
    return ew_cost_of_asked(cost->decimal ? ew_cost_decimal_delivery : ew_cost_binary_delivery, problem, count);
}

/* Whether a way with this time and memory is better than the best so far. Of two ways that fit in memory the quicker is
 * better, and otherwise the smaller. */
static int is_better(double seconds, double memory, const ew_estimate *best)
{
    return memory <= best->limit && best->memory <= best->limit ? seconds < best->seconds : memory < best->memory;
}

/* Sets the estimate and the job's cost to those of the best routine under a limit in bytes. Returns a status. */
static int choose(ew_estimate *estimate, ew_job *job, double limit)
{
    const ew_problem *problem = &job->problem;
    const ew_query *query = &problem->query;
    double values = query->rows ? ew_bound_states(problem, (double)query->last) : 1;
    *estimate = bound_results(problem, values);
    estimate->limit = limit;
    double around = bytes_around(problem, estimate, values);
    for (int i = EW_SWEEP; i <= EW_SPARSE_SWEEP; i++) {
        ew_cost cost;
        if ((query->routine && query->routine != i) || !ew_whole_cost(&cost, routines[i], problem))
            continue;
        double seconds = (cost.nanoseconds + delivery(problem, &cost, ew_problem_count(problem))) / 1e9;
        double memory = estimate->bits > MOST_BITS ? EW_MAX(cost.bytes, 2 * MOST_BYTES) : cost.bytes + around;
        if (!estimate->routine || is_better(seconds, memory, estimate)) {
            estimate->routine = i;
            estimate->seconds = seconds;
            estimate->memory = memory;
            job->cost = cost;
        }
    }
    return estimate->routine ? EW_OK : EW_NOT_APPLICABLE;
}

/* Chooses first by the bounds alone. For a job that is not trifling, it then looks at the walk and at the system's free
 * memory, and chooses again. */
static int choose_with_care(ew_estimate *estimate, ew_job *job)
{
    ew_query *query = &job->problem.query;
    double wanted = EW_MIN(query->memory, MOST_BYTES), limit = wanted ? wanted : MOST_BYTES;
    ew_refine_growth(&job->problem);
    int status = choose(estimate, job, limit);
    if (status != EW_OK)
        return status;
    if (estimate->seconds > UNSURVEYED_SECONDS && !ew_is_sparse(&job->problem)) {
        ew_survey(&job->problem, 1e9 * estimate->seconds);
        if (estimate->memory <= TRIFLING_BYTES) /* or else it is chosen again below */
            choose(estimate, job, limit);
    }
    if (estimate->memory > TRIFLING_BYTES)
        choose(estimate, job, ew_allowance(&query->threads, wanted));
    return EW_OK;
}

/* Makes the job and chooses its routine. Returns a status, and unless that is EW_OK there is no job. */
static int make_job(ew_job **result, ew_estimate *estimate, const ew_model *model, const ew_plan *plan,
                    const ew_query *query)
{
    ew_job *job;
    EW_NEW(job, 1);
    ew_fraction_init(&job->fraction, &job->problem.divisor);
    int status = ew_problem_init(&job->problem, model, plan, query);
    job->problem.query.vector = EW_MIN(query->vector, ew_widest_vectors());
    if (status == EW_OK)
        status = choose_with_care(estimate, job);
    if (status != EW_OK) {
        ew_job_free(job);
        job = NULL;
    } else {
        job->runner = ew_runner_of(routines[estimate->routine], &job->problem);
    }
    *result = job;
    return status;
}

/* Whether the query's ceiling changes no value. A walk that never falls cannot return from above the sum's levels. */
static int ceiling_is_harmless(const ew_problem *problem)
{
    const ew_query *query = &problem->query;
    return !query->rows && !problem->fall && query->top < EW_MIN(query->max_level, EW_FAR);
}

int ew_job_new(ew_job **result, ew_estimate *estimate, const ew_model *model, const ew_plan *plan,
               const ew_query *query)
{
    int status = make_job(result, estimate, model, plan, query);
    if (status != EW_OK || estimate->seconds < TRIFLING_SECONDS || !ceiling_is_harmless(&(*result)->problem))
        return status;
    /* Under the ceiling the walk loses its plan, but it is finite, and its values may have a far lower bound. */
    ew_query capped = *query;
    capped.max_level = query->top;
    ew_job *rival;
    ew_estimate other;
    if (make_job(&rival, &other, model, plan, &capped) == EW_OK && is_better(other.seconds, other.memory, estimate)) {
        ew_job_free(*result);
        *result = rival;
        *estimate = other;
    } else {
        ew_job_free(rival);
    }
    return EW_OK;
}

void ew_job_free(ew_job *job)
{
    if (!job)
        return;
    ew_runner_clear(&job->runner);
    ew_fraction_clear(&job->fraction);
    ew_problem_clear(&job->problem);
    ew_release(job);
}

/* Does one unit of the routine's work, and moves on to the next step count if that gave a result. */
static int work(ew_job *job)
{
    const ew_query *query = &job->problem.query;
    ew_run *run = &job->runner.run;
    int status = ew_runner_work(&job->runner);
    if (status == EW_OK) {
        job->held += ew_bound_bytes(&job->problem, (double)run->steps);
        job->finished = run->steps == query->last;
        if (!job->finished)
            run->steps += query->every;
    }
    return status;
}

static void raise_progress(ew_job *job, double progress)
{
    job->progress = EW_MAX(job->progress, EW_MIN(progress, 1));
}

/* Works out the progress, if the results of so many step counts have been delivered. This is done here and not in
 * ew_job_progress, which may be called while another thread advances the job. */
static void note_progress(ew_job *job, double delivered)
{
    const ew_problem *problem = &job->problem;
    double count = ew_problem_count(problem), answered = count, computed = job->cost.nanoseconds;
    if (!job->finished) {
        answered = ew_run_answered(&job->runner.run);
        computed *= EW_MIN(ew_runner_progress(&job->runner), 1);
    }
    double whole = job->cost.nanoseconds + delivery(problem, &job->cost, count) + 1;
    job->undelivered = (computed + delivery(problem, &job->cost, delivered)) / whole;
    job->delivered = (computed + delivery(problem, &job->cost, answered)) / whole;
    raise_progress(job, job->undelivered);
}

void ew_job_delivered(ew_job *job, const ew_entries *ready, size_t index, size_t power)
{
    if (index >= ready->count)
        return;
    double within = (double)power / (double)EW_MAX(ew_entry_length(ready->entries + index), power + 1);
    double share = ((double)index + within) / (double)ready->count;
    raise_progress(job, job->undelivered + share * (job->delivered - job->undelivered));
}

int ew_job_advance(ew_job *job)
{
    ew_run *run = &job->runner.run;
    if (job->ready) {
        job->ready = NULL;
        run->terms.count = 0;
        job->held = 0;
    }
    if (job->finished) {
        job->progress = 1;
        return EW_DONE;
    }
    double delivered = ew_run_answered(run), now = ew_nanoseconds(), deadline = now + EW_SLICE_NANOSECONDS;
    while (now <= deadline && !job->finished && !job->ready && job->held < EW_BATCH_BYTES) {
        int status = work(job);
        if (status != EW_OK && status != EW_WORKING)
            return status;
        if (status == EW_OK && job->problem.query.rows)
            job->ready = run->row;
        now = ew_nanoseconds();
    }
    if (now >= job->progress_due || job->finished) {
        note_progress(job, delivered);
        job->progress_due = now + PROGRESS_NANOSECONDS;
    }
    if (run->terms.count)
        job->ready = &run->terms;
    return job->ready ? EW_OK : EW_WORKING;
}

double ew_job_progress(const ew_job *job)
{
    return job->progress;
}

size_t ew_job_entries(const ew_job *job)
{
    return job->ready->count;
}

void ew_job_entry(ew_entry_info *info, const ew_job *job, size_t index)
{
    const ew_entry *entry = job->ready->entries + index;
    size_t denominator = (size_t)(ew_divisor_bits(&job->problem.divisor, (double)entry->steps) / 64) + 2;
    size_t numerator = ew_poly_most_limbs(&entry->poly);
    *info = (ew_entry_info){entry->steps,
                            entry->layer,
                            entry->level,
                            ew_entry_length(entry),
                            EW_MAX(numerator, denominator),
                            ew_divisor_is_one(&job->problem.divisor),
                            entry->powers};
}

/* Copies a number's limbs to an address, and returns their count with its sign. */
static long copy_limbs(uintptr_t limbs, mpz_srcptr number)
{
    memcpy((void *)limbs, mpz_limbs_read(number), mpz_size(number) * sizeof(mp_limb_t));
    return mpz_sgn(number) * (long)mpz_size(number);
}

void ew_job_numbers(long *sizes, const uintptr_t *spaces, ew_job *job, size_t index, size_t first, size_t count)
{
    const ew_entry *entry = job->ready->entries + index;
    ew_job_delivered(job, job->ready, index, first);
    for (mpz_ptr number = entry->poly.c + first; number < entry->poly.c + first + count; number++) {
        if (number + 1 < entry->poly.c + entry->poly.length)
            for (size_t i = 0; i < EW_MIN(mpz_size(number + 1), FETCHED_LIMBS); i += LIMBS_PER_LINE)
                ew_prefetch(number[1]._mp_d + i, 0);
        ew_fraction_set(&job->fraction, number, entry->steps);
        *sizes++ = copy_limbs(*spaces++, job->fraction.numerator);
        if (!ew_divisor_is_one(&job->problem.divisor))
            *sizes++ = copy_limbs(*spaces++, job->fraction.denominator);
        if (mpz_size(number) > KEPT_LIMBS && !job->problem.query.rows && entry->poly.length > 1) {
            mpz_clear(number); /* the caller's next numbers can have its memory */
            mpz_init(number);
        }
    }
}
