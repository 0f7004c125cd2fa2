/* A job's results as text: cut into pieces, which the threads format side by side.
 * Meanwhile one of them makes a sequence's next terms. */
#define _POSIX_C_SOURCE 200809L
#include "digits.h"
#include "job.h"
#include "notation.h"
#include "parallel.h"

#include <stdatomic.h>
#include <unistd.h>

/* These bear only on speed. A piece's load is its bytes, weighted by how slowly they are made. */
enum { PIECE_BYTES = 1 << 19, PIECES_PER_THREAD = 4 * EW_SETS };
enum { DECIMAL_LOAD = 1, EXACT_LOAD = 4, ROUNDED_LOAD = 10 };
#define LOAD_NANOSECONDS 0.5
#define WRITING_NANOSECONDS (20 * EW_SLICE_NANOSECONDS) /* for one round's writes */

/* A place in the ready entries. */
typedef struct {
    size_t entry, power;
    size_t written; /* coefficients before this one, in the whole job */
} cursor;

struct ew_printer {
    ew_job *job;
    const ew_layout *layout;
    size_t term_trim, entry_trim, most;
    cursor at;
    cursor *cuts;       /* piece i runs from cuts[i] to cuts[i + 1] */
    ew_buffer *buffers; /* `most` of them: one set, or EW_SETS that are used in turn */
    ew_buffer *records; /* likewise */
    ew_piece *pieces;
    size_t set, turn; /* where the set in hand begins; how many have gone before */
    size_t length;    /* of the text that has been handed over */
    ew_scribe *scribes;
    const ew_entries *ready;
    ew_entries terms;         /* taken over from the job, so that it can go on */
    int going, ahead, status; /* whether it goes on in this round; whether it has, and with what status */
    int descriptor;
    double deadline;                /* for the round's writes, so that a slow disk does not hold up Ctrl-C */
    atomic_int *formatted, sending; /* for each piece of the round; whether a thread is writing to the descriptor */
    size_t sent;                    /* pieces of the round */
};

ew_printer *ew_printer_new(ew_job *job, const ew_layout *layout, int descriptor)
{
    size_t threads = (size_t)job->problem.query.threads;
    ew_printer *printer;
    EW_NEW(printer, 1);
    *printer = (ew_printer){.job = job,
                            .layout = layout,
                            .descriptor = descriptor,
                            .term_trim = ew_term_trim_bound(layout),
                            .entry_trim = ew_entry_trim_bound(layout),
                            .most = PIECES_PER_THREAD * threads};
    EW_NEW(printer->cuts, printer->most + 1);
    EW_NEW(printer->buffers, printer->most);
    EW_NEW(printer->records, printer->most);
    EW_NEW(printer->pieces, printer->most);
    EW_NEW(printer->formatted, printer->most + 1);
    EW_NEW(printer->scribes, threads);
    for (size_t i = 0; i < threads; i++)
        ew_scribe_init(printer->scribes + i, layout, &job->problem.divisor, job->problem.query.digits,
                       job->problem.query.vector);
    return printer;
}

void ew_printer_free(ew_printer *printer)
{
    for (size_t i = 0; i < printer->most / PIECES_PER_THREAD; i++)
        ew_scribe_clear(printer->scribes + i);
    for (size_t i = 0; i < printer->most; i++) {
        ew_buffer_clear(printer->buffers + i);
        ew_buffer_clear(printer->records + i);
    }
    ew_entries_clear(&printer->terms);
    ew_release(printer->cuts);
    ew_release(printer->buffers);
    ew_release(printer->records);
    ew_release(printer->pieces);
    ew_release(printer->formatted);
    ew_release(printer->scribes);
    ew_release(printer);
}

/* Returns the load of one byte of an entry's text. */
static size_t load_per_byte(const ew_entry *entry, const ew_problem *problem)
{
    if (problem->query.digits)
        return ROUNDED_LOAD;
    return entry->poly.length || !ew_divisor_is_one(&problem->divisor) ? EXACT_LOAD : DECIMAL_LOAD;
}

/* Moves the cursor over one piece. Returns a bound on its bytes, and adds its rough time. */
static size_t cut(ew_printer *printer, double *nanoseconds)
{
    const ew_entries *ready = printer->ready;
    const ew_problem *problem = &printer->job->problem;
    cursor *at = &printer->at;
    size_t bytes = 0, load = 0;
    while (at->entry < ready->count && load < PIECE_BYTES) {
        const ew_entry *entry = ready->entries + at->entry;
        size_t each = ew_digits_bound(entry, &problem->divisor, problem->query.digits) + printer->term_trim;
        size_t weight = load_per_byte(entry, problem);
        size_t left = ew_shown_length(entry, printer->layout) - at->power;
        size_t taken = EW_MIN(left, (PIECE_BYTES - load) / (each * weight) + 1);
        bytes += taken * each + printer->entry_trim;
        load += taken * each * weight + printer->entry_trim;
        at->written += taken;
        at->power += taken;
        if (taken == left) {
            at->entry++;
            at->power = 0;
        }
    }
    *nanoseconds += LOAD_NANOSECONDS * (double)load;
    return bytes;
}

/* Writes the pieces that are next in order, unless another thread is at it. */
static void send_pieces(ew_printer *printer)
{
    if (atomic_exchange(&printer->sending, 1))
        return;
    while (atomic_exchange(printer->formatted + printer->sent, 0)) {
        ew_piece *piece = printer->pieces + printer->set + printer->sent++;
        while (piece->length && printer->descriptor >= 0) {
            ssize_t taken = write(printer->descriptor, piece->text, piece->length);
            if (taken > 0) {
                piece->text += taken;
                piece->length -= (size_t)taken;
            }
            if (taken <= 0 || ew_nanoseconds() > printer->deadline)
                printer->descriptor = -1;
        }
    }
    atomic_store(&printer->sending, 0);
}

/* Formats one piece. In a round in which the job goes on, the first task does that instead. */
static void format(void *context, size_t index, int worker)
{
    ew_printer *printer = context;
    if (printer->going && !index--) {
        printer->status = ew_job_advance(printer->job);
        return;
    }
    cursor at = printer->cuts[index], end = printer->cuts[index + 1];
    char *text = printer->buffers[printer->set + index].data, *out = text;
    ew_record *records = printer->records[printer->set + index].data;
    size_t count = 0;
    for (; at.written < end.written; at.entry++, at.power = 0) {
        const ew_entry *entry = printer->ready->entries + at.entry;
        size_t stop = at.entry == end.entry ? end.power : ew_shown_length(entry, printer->layout);
        if (stop)
            out = ew_put_entry(out, printer->scribes + worker, entry, at.power, stop, at.written);
        if (records && stop && at.entry != end.entry)
            records[count++] = (ew_record){(int64_t)entry->steps, entry->layer, entry->level, out - text};
        at.written += stop - at.power;
    }
    printer->pieces[printer->set + index] = (ew_piece){text, (size_t)(out - text), records, count};
    atomic_store(printer->formatted + index, 1);
    send_pieces(printer);
}

/* Makes room for the text and the records of the piece that was just cut. Returns 0 if there is no memory. */
static int reserve(ew_printer *printer, size_t index, size_t bytes)
{
    size_t entries = printer->at.entry - printer->cuts[index].entry;
    return ew_buffer_reserve(printer->buffers + printer->set + index, bytes + EW_DIGITS_SLACK) &&
           (!printer->layout->recorded ||
            ew_buffer_reserve(printer->records + printer->set + index, entries * sizeof(ew_record)));
}

/* Makes the records count from the start of the whole text. A piece's count from its own start until the lengths of
 * those before it are known. */
static void place_records(ew_printer *printer, size_t made)
{
    for (size_t i = printer->set; i < printer->set + made; i++) {
        ew_record *records = printer->records[i].data;
        for (size_t j = 0; j < printer->pieces[i].records_count; j++)
            records[j].end += (int64_t)printer->length;
        printer->length += printer->pieces[i].length;
    }
}

/* Takes the job's next entries. A run of terms changes hands, so that the job can go on. Returns the job's status. */
static int take_entries(ew_printer *printer)
{
    ew_job *job = printer->job;
    int status = printer->ahead ? printer->status : ew_job_advance(job);
    printer->at.entry = 0;
    printer->ahead = 0;
    printer->ready = status == EW_OK ? job->ready : NULL;
    if (printer->ready == &job->runner.run.terms) {
        ew_entries spare = printer->terms;
        printer->terms = job->runner.run.terms;
        job->runner.run.terms = spare;
        printer->ready = &printer->terms;
    }
    return status;
}

int ew_printer_advance(const ew_piece **pieces, size_t *count, ew_printer *printer, int in_turn, int busy)
{
    ew_job *job = printer->job;
    job->problem.query.threads = EW_MAX((int)(printer->most / PIECES_PER_THREAD) - busy, 1);
    if (!printer->ready || printer->at.entry == printer->ready->count) {
        int status = take_entries(printer);
        if (status != EW_OK)
            return status;
    }
    size_t made = 0, total = 0, most = printer->most / (in_turn ? EW_SETS : 1);
    double nanoseconds = 0;
    printer->set = in_turn ? printer->turn++ % EW_SETS * most : 0;
    printer->cuts[0] = printer->at;
    /* Numbers far longer than a piece go one to a thread. */
    while (made < most && printer->at.entry < printer->ready->count &&
           (made < (size_t)job->problem.query.threads || total < most * PIECE_BYTES)) {
        size_t bytes = cut(printer, &nanoseconds);
        if (!reserve(printer, made, bytes))
            return EW_NO_MEMORY;
        total += bytes;
        printer->cuts[++made] = printer->at;
    }
    printer->going = printer->ready == &printer->terms && !printer->ahead && !job->finished;
    printer->ahead |= printer->going;
    printer->deadline = ew_nanoseconds() + WRITING_NANOSECONDS;
    ew_parallel(job->problem.team, format, printer, made + (size_t)printer->going, job->problem.query.threads,
                nanoseconds);
    send_pieces(printer);
    printer->sent = 0;
    place_records(printer, made);
    if (!printer->ahead)
        ew_job_delivered(job, printer->ready, printer->at.entry, printer->at.power);
    *pieces = printer->pieces + printer->set;
    *count = made;
    return EW_OK;
}
