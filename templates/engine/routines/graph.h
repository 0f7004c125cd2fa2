/* One step of a finite walk, as a sparse matrix. */
#ifndef EW_GRAPH_H
#define EW_GRAPH_H

#include "entries.h"
#include "problem.h"

typedef struct {
    size_t from, to;
    ew_poly weight;
} ew_link;

/* The states and the weighted links between them. All zero bytes make an empty graph. */
typedef struct {
    ew_entries states; /* those that matter to the query, from the start on, with zeros for values */
    ew_link *links;
    size_t count;
} ew_graph;

/* Finds the states by following the moves from the start. Returns 0 if there is no memory. */
int ew_graph_init(ew_graph *graph, const ew_problem *problem);
void ew_graph_clear(ew_graph *graph);

/* Sets the vector that is 1 at this state. A vector has a value for each state, and room for as many again. */
void ew_graph_unit_vector(ew_poly *vector, const ew_graph *graph, size_t state);
/* Multiplies the vector by the matrix, which takes a row one step on. */
void ew_graph_step(ew_poly *vector, const ew_graph *graph);

#endif
