/* Lists of values: a row of the table, or a run of a sequence's terms. */
#ifndef EW_ENTRIES_H
#define EW_ENTRIES_H

#include "decimal_poly.h"
#include "poly.h"

/* At most one of poly and lanes is non-zero. */
typedef struct {
    unsigned long steps;
    int layer;
    long level;
    ew_poly poly;
    ew_lanes lanes;
} ew_cell;

/* Cells beyond the count keep their storage for reuse. */
typedef struct {
    ew_cell *cells;
    size_t count, capacity;
} ew_cells;

/* Appends a zero. Pointers to the other cells may move. */
ew_cell *ew_cells_append(ew_cells *list, unsigned long steps, int layer, long level);
void ew_cells_drop_zeros(ew_cells *list);
void ew_cells_clear(ew_cells *list);

static inline size_t ew_cell_length(const ew_cell *cell)
{
    return cell->poly.length + cell->lanes.length;
}

#endif
