/* The moves of one step, grouped by target, so that targets can be computed independently. */
#ifndef EW_TRANSITIONS_H
#define EW_TRANSITIONS_H

#include "entries.h"
#include "problem.h"

typedef struct {
    const ew_cell *source;
    const ew_poly *weight;
    int layer;
    long level;
    size_t next; /* the next edge to the same target; edge 0 ends the list */
} ew_edge;

typedef struct {
    ew_edge *edges;
    size_t capacity;
    ew_buffer buffer;
    size_t *first; /* for each target, its first edge */
} ew_edges;

/* Lists in `targets`, as zeros and in the table's order, the states that matter one step after `sources`.
 * Returns 0 if there is no memory. */
int ew_edges_find(ew_edges *edges, ew_cells *targets, const ew_cells *sources, const ew_problem *problem,
                  unsigned long steps);
void ew_edges_clear(ew_edges *edges);

#endif
