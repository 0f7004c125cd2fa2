#include "entries.h"

ew_cell *ew_cells_append(ew_cells *list, unsigned long steps, int layer, long level)
{
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + 4;
        list->cells = ew_resize(list->cells, list->capacity, sizeof *list->cells);
    }
    ew_cell *cell = list->cells + list->count++;
    cell->steps = steps;
    cell->layer = layer;
    cell->level = level;
    cell->poly.length = cell->lanes.low = cell->lanes.length = 0;
    return cell;
}

void ew_cells_drop_zeros(ew_cells *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (ew_cell_length(list->cells + i) && kept++ != i) {
            ew_cell held = list->cells[kept - 1];
            list->cells[kept - 1] = list->cells[i];
            list->cells[i] = held;
        }
    list->count = kept;
}

void ew_cells_clear(ew_cells *list)
{
    for (size_t i = 0; i < list->capacity; i++) {
        ew_poly_clear(&list->cells[i].poly);
        ew_buffer_clear(&list->cells[i].lanes.buffer);
    }
    ew_release(list->cells);
    *list = (ew_cells){0};
}
