/* The moves of one step, grouped by target, so that targets can be computed independently. */
#ifndef EW_TRANSITIONS_H
#define EW_TRANSITIONS_H

#include "entries.h"
#include "problem.h"

typedef struct {
    const ew_entry *source;
    const ew_poly *weight;
    int layer;
    long level;
    size_t next; /* the next transition to the same target; transition 0 ends the list */
} ew_transition;

typedef struct {
    ew_transition *transitions;
    size_t capacity;
    ew_buffer buffer;
    size_t *first; /* for each target, its first transition */
} ew_transitions;

/* Lists in `targets`, as zeros and in the table's order, the states that matter one step after `sources`.
 * Returns 0 if there is no memory. */
int ew_transitions_find(ew_transitions *transitions, ew_entries *targets, const ew_entries *sources,
                        const ew_problem *problem, unsigned long steps);
void ew_transitions_clear(ew_transitions *transitions);

#endif
