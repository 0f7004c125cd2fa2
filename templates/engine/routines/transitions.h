/* The moves of one step, grouped by target, so that targets can be computed independently. */
#ifndef EW_TRANSITIONS_H
#define EW_TRANSITIONS_H

#include "delays.h"
#include "entries.h"
#include "problem.h"

/* One summand of a target: the source's value times a weight. */
typedef struct {
    const ew_entry *source;
    const ew_poly *weight; /* NULL if it is `own` */
    ew_poly own;
    size_t shift; /* the weight is multiplied by alpha^shift */
    int layer;    /* of the target, as is the level */
    long level;
    size_t next; /* the next transition to the same target; transition 0 ends the list */
} ew_transition;

/* All zero bytes make an empty set. */
typedef struct {
    ew_transition *transitions;
    size_t count, capacity;
    size_t *first;             /* for each target, its first transition */
    ew_buffer buffer, columns; /* the space of `first`, and that for numbering the targets' layers */
} ew_transitions;

/* The next two list their targets as zeros and in the table's order, and return 0 if there is no memory. */

/* Finds the transitions of the step that makes so many, from the sources and from the delays' arrivals, to the states
 * that still matter. An open fall goes to its highest level, in a layer whose number is higher by 1 + its order times
 * the model's count of layers; ew_spread_falls passes that on once it is summed. */
int ew_transitions_find(ew_transitions *found, ew_entries *targets, const ew_entries *sources, const ew_delays *delays,
                        const ew_problem *problem, unsigned long steps);

/* Finds the transitions to the states that the sources are shown as, with their factors for weights. */
int ew_transitions_show(ew_transitions *found, ew_entries *targets, const ew_entries *sources,
                        const ew_problem *problem, unsigned long steps);

/* Adds the transitions to one target, from sources in binary. */
void ew_transitions_add_up(ew_poly *out, const ew_transitions *found, size_t target);

void ew_transitions_clear(ew_transitions *found);

/* Adds each open fall to all its levels, by running sums from the highest level down. A layer has one for each order,
 * which also sums that of the next higher order. It leaves zeros in the falls' own entries. */
void ew_spread_falls(ew_entries *row, const ew_problem *problem);

/* Makes an empty list the row after 0 steps, in binary. */
void ew_start_row(ew_entries *row, const ew_problem *problem);

/* Makes the summed targets of a step the row, with its falls spread and without zeros. They exchange their storage. */
void ew_finish_step(ew_entries *row, ew_entries *targets, const ew_problem *problem);

static inline const ew_poly *ew_transition_weight(const ew_transition *transition)
{
    return transition->weight ? transition->weight : &transition->own;
}

#endif
